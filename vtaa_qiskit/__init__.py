"""Variable-time amplitude amplification and a linear-system solver, as Qiskit circuits.

Names are imported on first use, so that the command line can answer before Qiskit has loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, NumericalError, SingularMatrixError, TooLargeError, VtaaError, VtaaWarning

if TYPE_CHECKING:
    from .planning.cost import Cost
    from .planning.plan import Plan, Solution
    from .planning.planner import plan, solve
    from .problem.block_encoding import BlockEncoding
    from .problem.evolution import Evolution
    from .problem.poisson import Poisson
    from .problem.toeplitz import Toeplitz

__all__ = [
    "BlockEncoding",
    "Cost",
    "Evolution",
    "InputError",
    "NumericalError",
    "Plan",
    "Poisson",
    "SingularMatrixError",
    "Solution",
    "Toeplitz",
    "TooLargeError",
    "VtaaError",
    "VtaaWarning",
    "plan",
    "solve",
]

_HOMES = {
    "BlockEncoding": "problem.block_encoding",
    "Cost": "planning.cost",
    "Evolution": "problem.evolution",
    "Plan": "planning.plan",
    "Poisson": "problem.poisson",
    "Solution": "planning.plan",
    "Toeplitz": "problem.toeplitz",
    "plan": "planning.planner",
    "solve": "planning.planner",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
