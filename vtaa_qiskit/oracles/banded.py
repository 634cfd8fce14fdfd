"""The oracle for a matrix that is a sum of shifts."""

from dataclasses import replace

from ..encodings.banded import stencil_encodings
from ..encodings.stencil import Stencil, stencil_of
from ..gates.budget import Budget
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..spectra.system import System
from .base import Oracle
from .perturbation import encoding_budget
from .shifting import Shiftable, shifted_walks
from .walk import WalkOracle


def held_stencil(system: System) -> Stencil:
    stencil = stencil_of(system.matrix)
    is_exact = system.matrix.is_hermitian and not isinstance(system.matrix, EntryMatrix)
    # The system's error already holds the skew part.
    return stencil.hermitian_part() if system.is_hermitian and not is_exact else stencil


def _shiftable(stencil: Stencil, sign: int) -> Shiftable:
    centre, radius = sign * stencil.diagonal.real, stencil.shifted(-stencil.diagonal, 1).one_norm
    is_negative = all(value == -sign * abs(value) for value in stencil.bands.values())
    is_bipartite = all(offset % 2 for _, offset in stencil.bands) and "neumann" not in stencil.boundaries
    return Shiftable(
        sign,
        centre - radius,
        centre + radius,
        mirror=centre if is_negative or is_bipartite else None,
        encode=lambda shift, budget: stencil_encodings(
            stencil.shifted(shift, -sign), None, replace(budget, tolerance=0.0)
        ),
    )


class BandedOracle(WalkOracle):
    name = "banded"

    @classmethod
    def may_suit(cls, matrix: Matrix) -> bool:
        return cls.name in matrix.oracles or (isinstance(matrix, EntryMatrix) and matrix.can_be_formed)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        stencil_of(matrix)

    @classmethod
    def walks(cls, system: System, budget: Budget) -> list[WalkOracle]:
        return cls._walks_of(system, budget, held_stencil(system))

    @classmethod
    def _walks_of(cls, system: System, budget: Budget, stencil: Stencil) -> list[WalkOracle]:
        encodings = stencil_encodings(stencil, None, encoding_budget(system, budget))
        return [cls(system, budget, encoding) for encoding in encodings]

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        stencil = held_stencil(system)
        walks = cls._walks_of(system, budget, stencil)
        if not system.is_hermitian:
            return list(walks)
        sign = system.bounds.sign or (-1 if stencil.diagonal.real < 0 else 1)
        return [*walks, *shifted_walks(walks, _shiftable(stencil, sign))]
