"""The oracles among which the planner chooses, for the user's `oracle=`."""

from collections.abc import Iterator

from .. import limits
from ..errors import InputError, TooLargeError
from ..gates.budget import Budget
from ..oracles import ORACLES
from ..oracles.base import Oracle
from ..oracles.dense import has_writable_basis
from ..problem.entries import SparseMatrix
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from ..spectra.system import System
from .options import Options
from .systems import given_system, preconditioned_systems

ORACLE_SHARE = 0.2
"""The part of ε that an inexact oracle may take."""


def offer_oracles(matrix: Matrix, rhs: Vector, options: Options) -> list[Oracle]:
    """One or more, each of which some method of `options` can use."""
    if options.oracle not in ("auto", "scalable"):
        return _offers([ORACLES[options.oracle]], matrix, rhs, options)
    usual = _usual_kinds(matrix, options) if options.oracle == "auto" else []
    if not usual:
        kinds = [kind for kind in ORACLES.values() if not kind.needs_decomposition and kind.may_suit(matrix)]
        return _comparable(_offers(kinds, matrix, rhs, options), options)
    try:
        return _offers(usual[:1], matrix, rhs, options)
    except TooLargeError:
        if len(usual) == 1:
            raise
        return _offers(usual[1:], matrix, rhs, options)


def _usual_kinds(matrix: Matrix, options: Options) -> list[type[Oracle]]:
    """The oracle that keeps A's structure, and for a moderate sparse A the dense one, should that fail."""
    takes_walks = any(method.takes_walks for method in options.methods)
    takes_evolutions = any(method.takes_evolutions for method in options.methods)
    if isinstance(matrix, SparseMatrix) and matrix.size <= limits.MAX_DIMENSION and takes_evolutions:
        is_writable = has_writable_basis(matrix)
        return [ORACLES[name] for name in ("sparse", "dense")[is_writable or not takes_walks :]]
    kinds = [ORACLES[name] for name in matrix.oracles if ORACLES[name].is_walk or takes_evolutions]
    return sorted(kinds, key=lambda kind: kind.is_walk and not takes_walks)[:1]


def _offers(kinds: list[type[Oracle]], matrix: Matrix, rhs: Vector, options: Options) -> list[Oracle]:
    if len(kinds) == 1:
        kinds[0].check_form(matrix)  # With nothing to fall back on, refuse before working on the spectrum.
    if any(kind.takes_preconditioning for kind in kinds):
        systems = preconditioned_systems(matrix, rhs, options)
    else:
        systems = [given_system(matrix, rhs, options, diagonalise=kinds[0].needs_decomposition)]
    found: list[Oracle] = []
    refusals = []
    for kind in kinds:
        try:
            kind.check_form(matrix)
            for system in systems:
                if kind.takes_preconditioning or system.preconditioner is None:
                    found += _usable(kind, system, options)
        except InputError as error:
            refusals.append(error)
    if not found:
        raise refusals[0] if refusals else _unsuited(kinds[0], options)
    return found


def _usable(kind: type[Oracle], system: System, options: Options) -> Iterator[Oracle]:
    tolerance = ORACLE_SHARE * options.epsilon / system.error_growth
    for oracle in kind.offers(system, Budget(tolerance)):
        forms = (method.adapt(oracle, tolerance) for method in options.methods)
        yield from dict.fromkeys(filter(None, forms))


def _comparable(oracles: list[Oracle], options: Options) -> list[Oracle]:
    """An evolution's queries are time and a walk's are calls, so only CX can choose between the two."""
    if options.goal.minimise == "cx":
        return oracles
    walks = [oracle for oracle in oracles if oracle.is_walk]
    return walks or [min(oracles, key=lambda oracle: (oracle.price(1.0, 4) + 1) / oracle.gap)]


def _unsuited(kind: type[Oracle], options: Options) -> InputError:
    name = options.methods[0].name
    return InputError(
        f"method={name!r} cannot work with oracle={kind.name!r}: it needs a block encoding, and that is an "
        "evolution. Use method='qsp', or oracle='scalable' (--oracle scalable)."
    )
