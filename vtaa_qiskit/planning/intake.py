"""From the user's arguments to an oracle and an error budget, with every argument checked first."""

from typing import Any

from .. import limits
from ..errors import InputError, TooLargeError
from ..methods import METHODS
from ..methods.base import Method
from ..oracles import ORACLES
from ..oracles.base import Oracle
from ..problem.arrays import one_of, real_number
from ..problem.forms import as_matrix
from ..problem.matrix import Matrix
from ..problem.system import examine
from ..problem.vector import Vector

_ORACLE_SHARE = 0.2
_SKEW_SHARE = 0.02


def read_epsilon(epsilon: Any) -> float:
    value = real_number("epsilon", epsilon)
    if not limits.MIN_EPSILON <= value < 1:
        raise InputError(
            f"epsilon is the relative error of x. It must be at least {limits.MIN_EPSILON:g} and below 1, "
            f"not {value:g}."
        )
    return value


def read_methods(method: Any, options: dict[str, Any]) -> list[type[Method]]:
    """The methods to search, each of which takes all of `options`."""
    name = one_of("method", method, ("auto", *METHODS))
    methods = [kind for kind in METHODS.values() if kind.name == name or (name == "auto" and kind.competes)]
    for option in options:
        if not all(option in kind.options for kind in methods):
            takers = [f"method={kind.name!r}" for kind in METHODS.values() if option in kind.options]
            advice = f"It belongs to {' and '.join(takers)}." if takers else "No method has it."
            raise InputError(f"{option} is not an option of method={name!r}. {advice}")
    return methods


def _oracle_kind(matrix: Matrix, name: Any, methods: list[type[Method]]) -> type[Oracle]:
    name = one_of("oracle", name, ("auto", *ORACLES))
    kinds = [ORACLES[choice] for choice in (matrix.oracles if name == "auto" else (name,))]
    for kind in kinds:
        if not kind.is_walk or all(method.takes_walks for method in methods):
            return kind
    raise InputError(
        f"method={methods[0].name!r} cannot work with oracle={kinds[0].name!r}: it needs an evolution, and that "
        "is a block encoding. Use method='qsp' or 'qpe', or an evolution such as oracle='dense' or 'trotter'."
    )


def build_oracle(
    A: Any,
    b: Any,
    epsilon: float,
    kappa: Any,
    oracle: Any,
    methods: list[type[Method]],
    *,
    wants_spectrum: bool,
) -> Oracle:
    promised = None if kappa is None else real_number("kappa", kappa)
    matrix = as_matrix(A)
    kind = _oracle_kind(matrix, oracle, methods)
    rhs = Vector(b, matrix.size)
    needs_kappa = promised is None and matrix.known_kappa() is None
    system = examine(
        matrix,
        rhs,
        promised,
        diagonalise=kind.needs_decomposition or (matrix.can_be_formed and (wants_spectrum or needs_kappa)),
        skew_tolerance=_SKEW_SHARE * epsilon if kind.needs_decomposition else 0.0,
    )
    if system.error > epsilon / 2:
        raise TooLargeError(
            f"At kappa = {system.kappa:.3g}, double precision cannot deliver epsilon = {epsilon:g}. Raise epsilon "
            f"to {2.1 * system.error:.1e} or more."
        )
    return kind(system, _ORACLE_SHARE * epsilon)


def design_tolerance(oracle: Oracle, epsilon: float) -> float:
    """What is left of ε for the stages."""
    return 0.9999 * ((1 + epsilon) / ((1 + oracle.error) * (1 + oracle.system.error)) - 1)
