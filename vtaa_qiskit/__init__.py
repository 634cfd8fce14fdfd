"""Variable-time amplitude amplification and a linear-system solver, as Qiskit circuits.

Names are imported on first use, so that the command line can answer before Qiskit has loaded.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError, NumericalError, SingularMatrixError, TooLargeError, VtaaError, VtaaWarning

if TYPE_CHECKING:
    from . import builders as builders
    from . import plots as plots
    from .amplification.amplify import Amplification, amplify, estimate
    from .amplification.estimate import Estimate
    from .amplification.search import variable_time_search
    from .amplification.variable_time import VariableTimeAlgorithm
    from .backends.check import DeviceCheck
    from .costs.bill import Bill
    from .costs.cost import Cost
    from .functionals.asking import functional
    from .functionals.functional import Functional
    from .hardware.experiment import Experiment
    from .hardware.functional import FunctionalResult
    from .hardware.measurement import Measurement
    from .hardware.saved import SavedExperiment, load_experiment, read_result
    from .hardware.statistics import Measured
    from .plans.inverse import inverse
    from .plans.ladder import Ladder, LadderRun, ladder
    from .plans.plan import Plan, Solution
    from .plans.solving import plan, solve
    from .problem.block_encoding import BlockEncoding
    from .problem.evolution import Evolution
    from .problem.parts.operators import identity, kron, kronsum, operator
    from .problem.poisson import Poisson
    from .problem.toeplitz import Toeplitz

__all__ = [
    "Amplification",
    "Bill",
    "BlockEncoding",
    "Cost",
    "DeviceCheck",
    "Estimate",
    "Evolution",
    "Experiment",
    "Functional",
    "FunctionalResult",
    "InputError",
    "Ladder",
    "LadderRun",
    "Measured",
    "Measurement",
    "NumericalError",
    "Plan",
    "Poisson",
    "SavedExperiment",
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
    "functional",
    "identity",
    "inverse",
    "kron",
    "kronsum",
    "ladder",
    "load_experiment",
    "operator",
    "plan",
    "plots",
    "read_result",
    "solve",
    "variable_time_search",
]

_MODULES = {
    "amplification.amplify": ("Amplification", "amplify", "estimate"),
    "amplification.estimate": ("Estimate",),
    "amplification.search": ("variable_time_search",),
    "amplification.variable_time": ("VariableTimeAlgorithm",),
    "backends.check": ("DeviceCheck",),
    "costs.bill": ("Bill",),
    "functionals.asking": ("functional",),
    "functionals.functional": ("Functional",),
    "hardware.functional": ("FunctionalResult",),
    "hardware.experiment": ("Experiment",),
    "hardware.measurement": ("Measurement",),
    "hardware.saved": ("SavedExperiment", "load_experiment", "read_result"),
    "hardware.statistics": ("Measured",),
    "costs.cost": ("Cost",),
    "plans.inverse": ("inverse",),
    "plans.ladder": ("Ladder", "LadderRun", "ladder"),
    "plans.plan": ("Plan", "Solution"),
    "plans.solving": ("plan", "solve"),
    "problem.block_encoding": ("BlockEncoding",),
    "problem.evolution": ("Evolution",),
    "problem.parts.operators": ("identity", "kron", "kronsum", "operator"),
    "problem.poisson": ("Poisson",),
    "problem.toeplitz": ("Toeplitz",),
}


def __getattr__(name: str) -> Any:
    if name in ("builders", "plots"):
        return import_module(f".{name}", __name__)
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
