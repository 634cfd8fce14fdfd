"""The oracle for a sum of Pauli strings."""

from dataclasses import replace

import numpy as np
from qiskit.quantum_info import SparsePauliOp

from .. import limits
from ..encodings.base import Encoding
from ..encodings.pauli import pauli_encodings
from ..gates.budget import Budget
from ..problem.dominance import one_norm
from ..problem.matrix import Matrix
from ..problem.pauli_sum import PauliSum
from ..spectra.system import System
from .base import Oracle
from .pauli_terms import check_decomposable, has_few_strings, pauli_terms
from .perturbation import encoding_budget, error_from
from .shifting import Shiftable, shifted_walks
from .walk import WalkOracle


def held_terms(system: System, tolerance: float) -> tuple[PauliSum, float]:
    """The sum that the gates hold, and the relative error in x from its not being quite A."""
    terms, distance = pauli_terms(system, PauliOracle.name, limits.MAX_PAULI_TERMS, tolerance)
    return terms, error_from(system, distance)


def _shiftable(terms: PauliSum, known_sign: int) -> Shiftable | None:
    is_identity = ~(terms.paulis.x | terms.paulis.z).any(axis=1)
    if is_identity.all():
        return None
    identity = float(terms.coefficients[is_identity].real.sum())
    sign = known_sign or (-1 if identity < 0 else 1)
    rest = SparsePauliOp(terms.paulis[~is_identity], -sign * terms.coefficients[~is_identity].real)
    centre, radius = sign * identity, one_norm(rest.coeffs)

    def encode(shift: float, budget: Budget) -> list[Encoding]:
        shifted = PauliSum(rest + SparsePauliOp("I" * terms.num_qubits, np.array([shift - centre])))
        return pauli_encodings(shifted, replace(budget, tolerance=0.0))

    return Shiftable(sign, centre - radius, centre + radius, None, encode)


class PauliOracle(WalkOracle):
    name = "pauli"

    @classmethod
    def may_suit(cls, matrix: Matrix) -> bool:
        return has_few_strings(matrix, limits.MAX_PAULI_TERMS)

    @classmethod
    def check_form(cls, matrix: Matrix) -> None:
        check_decomposable(matrix, cls.name)

    @classmethod
    def walks(cls, system: System, budget: Budget) -> list[WalkOracle]:
        return cls._walks_of(system, budget, *held_terms(system, budget.tolerance))

    @classmethod
    def _walks_of(cls, system: System, budget: Budget, terms: PauliSum, error: float) -> list[WalkOracle]:
        left = encoding_budget(system, replace(budget, tolerance=budget.tolerance - error))
        return [cls(system, budget, encoding, error) for encoding in pauli_encodings(terms, left)]

    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        terms, error = held_terms(system, budget.tolerance)
        walks = cls._walks_of(system, budget, terms, error)
        matrix = _shiftable(terms, system.bounds.sign) if system.is_hermitian else None
        return [*walks, *(shifted_walks(walks, matrix) if matrix else [])]
