"""The check of a simulated x against the plan's promise, and what is said when it fails."""

import math
import warnings

import numpy as np

from ..errors import InputError, NumericalError, VtaaWarning
from ..methods.solver import SolverCircuit
from ..spectra.residual import judge


def check_x(solver: SolverCircuit, unamplified: np.ndarray, error_bound: float) -> list[str]:
    """Refuse an x that misses the promise, wherever A can multiply it. The result says what is unchecked."""
    system, scales = solver.system, solver.system.column_scales
    if not system.matrix.can_be_listed:
        return ["A cannot multiply a vector, so x was not checked, and kappa is taken on trust."]
    solution = unamplified / solver.design.gain * (system.norm / abs(solver.oracle.scale))
    allowed = 1.01 * error_bound / system.error_growth
    verdict = judge(
        system, solution if scales is None else solution / scales, allowed, is_pointwise=solver.gauge is None
    )
    if verdict.error is None:
        doubt = (
            "Checking kappa would take too long. If it is below the true condition number, x may be wrong."
        )
        if system.is_trusted:
            warnings.warn(doubt, VtaaWarning, stacklevel=4)
        return [doubt] if system.is_trusted else ["Checking x would take too long, so it was not checked."]
    if verdict.error <= allowed:
        return []
    size = f"by {verdict.error:.2g}" if math.isfinite(verdict.error) else "by any amount"
    finding = f"x misses {size}, and the plan promises {error_bound:.2g}."
    if system.is_trusted and verdict.least_kappa > system.kappa:
        raise InputError(
            f"{finding} kappa={system.given.kappa:g} is below the true condition number, which is at least "
            f"{verdict.least_kappa:.4g}. Raise it."
        )
    if solver.oracle.caveats():
        raise InputError(f"{finding} Your circuit does not hold the matrix that was given with it.")
    raise NumericalError(f"{finding} Rounding has taken over. Raise epsilon.")
