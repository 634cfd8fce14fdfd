"""Variable-time amplitude amplification and a linear-system solver, as Qiskit circuits.

Names are imported on first use, so that the command line can answer before Qiskit has loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, NumericalError, SingularMatrixError, TooLargeError, VtaaError, VtaaWarning

if TYPE_CHECKING:
    from . import builders, plots
    from .amplification.amplify import Amplification, amplify, estimate
    from .amplification.estimate import Estimate
    from .amplification.search import variable_time_search
    from .amplification.variable_time import VariableTimeAlgorithm
    from .hardware.check import DeviceCheck
    from .hardware.experiment import Experiment
    from .hardware.measurement import Measurement
    from .hardware.statistics import Measured
    from .planning.cost import Cost
    from .planning.plan import Plan, Solution
    from .planning.planner import plan, solve
    from .problem.block_encoding import BlockEncoding
    from .problem.evolution import Evolution
    from .problem.poisson import Poisson
    from .problem.toeplitz import Toeplitz

__all__ = [
    "Amplification",
    "BlockEncoding",
    "Cost",
    "DeviceCheck",
    "Estimate",
    "Evolution",
    "Experiment",
    "InputError",
    "Measured",
    "Measurement",
    "NumericalError",
    "Plan",
    "Poisson",
    "SingularMatrixError",
    "Solution",
    "Toeplitz",
    "TooLargeError",
    "VariableTimeAlgorithm",
    "VtaaError",
    "VtaaWarning",
    "amplify",
    "builders",
    "estimate",
    "plan",
    "plots",
    "solve",
    "variable_time_search",
]

_HOMES = {
    "Amplification": "amplification.amplify",
    "amplify": "amplification.amplify",
    "estimate": "amplification.amplify",
    "Estimate": "amplification.estimate",
    "VariableTimeAlgorithm": "amplification.variable_time",
    "variable_time_search": "amplification.search",
    "BlockEncoding": "problem.block_encoding",
    "Cost": "planning.cost",
    "Evolution": "problem.evolution",
    "DeviceCheck": "hardware.check",
    "Experiment": "hardware.experiment",
    "Measured": "hardware.statistics",
    "Measurement": "hardware.measurement",
    "Plan": "planning.plan",
    "Poisson": "problem.poisson",
    "Solution": "planning.plan",
    "Toeplitz": "problem.toeplitz",
    "plan": "planning.planner",
    "solve": "planning.planner",
}


def __getattr__(name: str) -> Any:
    if name in ("builders", "plots"):
        return import_module(f".{name}", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
