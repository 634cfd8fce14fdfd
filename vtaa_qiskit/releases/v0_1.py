"""The plans of version 0.1 (commit a63eb5d), which had one oracle for each call and no preconditioning."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from ..amplification.estimate import SCHEDULE_ERROR, Estimator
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
from ..planning.choice import Choice
from ..planning.knowledge import Draft, Given, Knowledge, Rounds, Sampled
from ..planning.known_norm import AnyB, Promised
from ..planning.options import Call, Options
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..problem.poisson import Poisson
from ..problem.vector import Vector
from ..spectra.base import Spectrum
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System, examine
from .designs import ORACLE_SHARE, cheapest_designs, with_rounds

_METHODS = ("qsp", "qpe", "ambainis", "hhl")
_ORACLES = ("dense", "pauli", "trotter", "banded", "encoding", "evolution")
_SKEW_SHARE = 0.02


class _Given(Given):
    def rounds(self, draft: Draft) -> Rounds:
        return Rounds.tuned_to(draft.outlook.coarse(4096).norms(draft.design), draft.tuning, "given")


class _Sampled(Sampled):
    def _measure(self, estimator: Estimator, draft: Draft, least: float) -> tuple[list[float], float]:
        return estimator.norms(draft.staged.levels, least), SCHEDULE_ERROR


def choices(calls: Sequence[Call]) -> list[Choice]:
    """None where that release could not have made the last call."""
    matrix, rhs, options = calls[-1].matrix, calls[-1].rhs, calls[-1].options
    methods = [kind for kind in options.methods if kind.name in _METHODS]
    is_new_form = isinstance(matrix, Poisson) and set(matrix.boundaries) != {"dirichlet"}
    is_new = is_new_form or options.least_squares or isinstance(options.knowledge, Promised | AnyB)
    usual = ("dense",) if isinstance(matrix, EntryMatrix) else matrix.oracles
    names = [name for name in (usual if options.oracle == "auto" else (options.oracle,)) if name in _ORACLES]
    kinds = [ORACLES[name] for name in names]
    kinds = [kind for kind in kinds if not kind.is_walk or all(method.takes_walks for method in methods)]
    if is_new or not methods or not kinds:
        return []
    options = replace(options, methods=methods, knowledge=_as_then(options.knowledge))
    oracle = _oracle(kinds[0], _system(matrix, rhs, options, kinds[0].needs_decomposition), options)
    return [with_rounds(cheapest_designs([oracle], options, polished=0)[0], options)]


def _as_then(knowledge: Knowledge) -> Knowledge:
    if isinstance(knowledge, Sampled):
        return _Sampled(knowledge.sampling, knowledge.guess)
    return _Given(knowledge.weights) if isinstance(knowledge, Given) else knowledge


def _system(matrix: Matrix, rhs: Vector, options: Options, is_dense: bool) -> System:
    if not is_dense and not matrix.can_be_formed:
        return examine(Spectrum(matrix), rhs, options.kappa, look=False)
    spectrum = DiagonalisedSpectrum(matrix, skew_tolerance=_SKEW_SHARE * options.epsilon * is_dense)
    return examine(spectrum, rhs, options.kappa, look=is_dense or options.knowledge.may_look)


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
