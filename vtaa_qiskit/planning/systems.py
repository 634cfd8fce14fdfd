"""What a circuit might invert: the kinds of oracle that are worth trying, and the systems that each can take."""

from contextlib import suppress

from .. import limits
from ..errors import InputError, TooLargeError
from ..oracles import ORACLES
from ..oracles.base import Oracle
from ..oracles.dense import has_writable_basis
from ..problem.entries import SparseMatrix
from ..spectra.system import System
from .given import diagonalised_system, given_system
from .options import Call
from .preconditioned import preconditioned_systems

Systems = dict[type[Oracle], list[System]]


def systems_for(call: Call) -> Systems:
    *preferred, last = _kinds_in_turn(call)
    for kinds in preferred:
        with suppress(TooLargeError):
            return _systems_of(kinds, call)
    return _systems_of(last, call)


def _kinds_in_turn(call: Call) -> list[list[type[Oracle]]]:
    """The kinds that compete, and then any to fall back on."""
    name = call.options.oracle
    if name not in ("auto", "scalable"):
        return [[ORACLES[name]]]
    if (name == "auto" or call.matrix.holds_inverse) and (usual := _usual_kinds(call)):
        return [[kind] for kind in usual]
    return [
        [kind for kind in ORACLES.values() if not kind.needs_decomposition and kind.may_suit(call.matrix)]
    ]


def _usual_kinds(call: Call) -> list[type[Oracle]]:
    """The oracle that keeps A's structure, and for a moderate sparse A the dense one, should that fail."""
    matrix, methods = call.matrix, call.options.methods
    takes_walks = any(method.takes_walks for method in methods)
    takes_evolutions = any(method.takes_evolutions for method in methods)
    if isinstance(matrix, SparseMatrix) and matrix.size <= limits.MAX_DIMENSION and takes_evolutions:
        is_writable = has_writable_basis(matrix)
        return [ORACLES[name] for name in ("sparse", "dense")[is_writable or not takes_walks :]]
    kinds = [ORACLES[name] for name in matrix.oracles if ORACLES[name].is_walk or takes_evolutions]
    return sorted(kinds, key=lambda kind: kind.is_walk and not takes_walks)[:1]


def _systems_of(kinds: list[type[Oracle]], call: Call) -> Systems:
    kinds = _able(kinds, call)
    if any(kind.takes_preconditioning for kind in kinds):
        systems = preconditioned_systems(call)
    else:
        systems = [diagonalised_system(call) if kinds[0].needs_decomposition else given_system(call)]
    own = [system for system in systems if system.preconditioner is None]
    return {kind: systems if kind.takes_preconditioning else own for kind in kinds}


def _able(kinds: list[type[Oracle]], call: Call) -> list[type[Oracle]]:
    """Those that can hold this form of A. If none can, that is said before any work on the spectrum."""
    able, refusals = [], []
    for kind in kinds:
        try:
            kind.check_form(call.matrix)
            able.append(kind)
        except InputError as error:
            refusals.append(error)
    if not able:
        raise refusals[0]
    return able
