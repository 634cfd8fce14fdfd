"""The choices that release a63eb5d made, by whose digest the results of its jobs are named.

Only reading such results needs them: the rounds, the gain and the registers must come out the same.
"""

from dataclasses import replace
from functools import cached_property

from ..encodings.banded import encode_stencil
from ..encodings.pauli import encode_paulis
from ..gates.budget import Budget
from ..oracles import ORACLES
from ..oracles.banded import BandedOracle, held_stencil
from ..oracles.base import Oracle
from ..oracles.framing import Framed
from ..oracles.pauli import PauliOracle, held_terms
from ..oracles.supplied import SuppliedEncoding
from ..oracles.walk import WalkOracle
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..problem.poisson import Poisson
from ..problem.vector import Vector
from ..spectra.base import Spectrum
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System, examine
from .choice import Choice, schedule
from .designs import cheapest_designs
from .offers import ORACLE_SHARE
from .options import Options

_METHODS = ("qsp", "qpe", "ambainis", "hhl")
_ORACLES = ("auto", "dense", "pauli", "trotter", "banded", "encoding", "evolution")
_SKEW_SHARE = 0.02


def first_release_choice(matrix: Matrix, rhs: Vector, options: Options) -> Choice | None:
    """None if that release could not have made this call, or if making it again would submit jobs."""
    methods = [kind for kind in options.methods if kind.name in _METHODS]
    is_new_form = isinstance(matrix, Poisson) and set(matrix.boundaries) != {"dirichlet"}
    if not methods or options.oracle not in _ORACLES or options.least_squares or is_new_form:
        return None
    if options.solution_norm is not None:
        return None
    if options.sampling is not None and not options.sampling.is_local:
        return None
    usual = ("dense",) if isinstance(matrix, EntryMatrix) else matrix.oracles
    kinds = [ORACLES[name] for name in (usual if options.oracle == "auto" else (options.oracle,))]
    kinds = [kind for kind in kinds if not kind.is_walk or all(method.takes_walks for method in methods)]
    if not kinds:
        return None
    options = replace(options, methods=methods, is_first_release=True)
    oracle = _oracle(kinds[0], _system(matrix, rhs, options, kinds[0].needs_decomposition), options)
    return schedule(cheapest_designs([oracle], options)[0], options)


def _system(matrix: Matrix, rhs: Vector, options: Options, is_dense: bool) -> System:
    if not is_dense and not matrix.can_be_formed:
        return examine(Spectrum(matrix), rhs, options.kappa, look=False)
    spectrum = DiagonalisedSpectrum(matrix, skew_tolerance=_SKEW_SHARE * options.epsilon * is_dense)
    return examine(spectrum, rhs, options.kappa, look=is_dense or not options.is_blind)


class _PlainWalk(WalkOracle):
    """It merged nothing between calls, and prepared b by one full table."""

    _turn = None
    _preparation_steps = Oracle._preparation_steps

    @cached_property
    def framed(self) -> Framed:
        return Framed([], self.query, [])


class _Banded(_PlainWalk, BandedOracle):
    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        return [cls(system, budget, encode_stencil(held_stencil(system)))]


class _Pauli(_PlainWalk, PauliOracle):
    @classmethod
    def offers(cls, system: System, budget: Budget) -> list[Oracle]:
        terms, error = held_terms(system, budget.tolerance)
        return [cls(system, budget, encode_paulis(terms), error)]


class _Supplied(_PlainWalk, SuppliedEncoding):
    pass


def _oracle(kind: type[Oracle], system: System, options: Options) -> Oracle:
    own: dict[str, type[Oracle]] = {"banded": _Banded, "pauli": _Pauli, "encoding": _Supplied}
    return own.get(kind.name, kind).offers(system, Budget(ORACLE_SHARE * options.epsilon))[0]
