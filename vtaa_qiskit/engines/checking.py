"""The check of a simulated x against the plan's promise, and the cause if it fails."""

import math
import warnings

import numpy as np

from .. import effort, limits
from ..errors import InputError, NumericalError, SingularMatrixError, VtaaError, VtaaWarning
from ..methods.solver import SolverCircuit
from ..problem.arrays import ROUNDING
from ..spectra.base import Bounds
from ..spectra.decomposition import SINGULAR
from ..spectra.residual import judge
from ..spectra.system import System, check_promise
from . import spectral

_UNCHECKED_KAPPA = (
    "Checking kappa would take too long. If it is below the true condition number, x may be wrong."
)


class NormError(NumericalError):
    """x misses, and the norm that the circuit was made for is the only cause that is left."""


def check_x(solver: SolverCircuit, unamplified: np.ndarray, error_bound: float) -> list[str]:
    """Refuse an x that misses the promise, wherever A can multiply it. The result says what is unchecked."""
    system, scales = solver.system, solver.system.column_scales
    if not system.matrix.can_multiply:
        return ["A cannot multiply a vector, so x was not checked, and kappa is taken on trust."]
    solution = unamplified / solver.design.gain * (system.norm / abs(solver.oracle.scale))
    allowed = 1.01 * error_bound / system.error_growth
    error, bounds = judge(
        system, solution if scales is None else solution / scales, allowed, is_pointwise=solver.gauge is None
    )
    if bounds.is_singular and not system.spectrum.least_squares:
        raise SingularMatrixError(SINGULAR)
    if error is not None and error > allowed:
        size = f"by {error * system.error_growth:.2g}" if math.isfinite(error) else "by any amount"
        kind, cause = _cause(solver, unamplified, bounds, error - allowed, allowed)
        raise kind(f"x misses {size}, and the plan promises {error_bound:.2g}. {cause}")
    if not system.is_trusted and bounds.refutes(system.bounds):
        doubt = f"The plan's error bound does not hold for every b. {_missed(system, bounds)}"
    elif error is None and system.is_trusted:
        doubt = _UNCHECKED_KAPPA
    else:
        return ["Checking x would take too long, so it was not checked."] if error is None else []
    warnings.warn(doubt, VtaaWarning, stacklevel=4)
    return [doubt]


def check_kappa(system: System) -> list[str]:
    """For a result that has no x to check. Refuses a false κ where products with A show it, or says the doubt."""
    if not system.matrix.can_be_listed:
        return []
    if not system.is_trusted:
        _, bounds = system.spectrum.confirmed(system.bounds, limits.MAX_ANALYSIS_SECONDS)
        if bounds.refutes(system.bounds):
            raise InputError(_missed(system, bounds))
        return []
    bounds = system.spectrum.independent.bounds(limits.MAX_ANALYSIS_SECONDS)
    if bounds.is_singular and not system.spectrum.least_squares:
        raise SingularMatrixError(SINGULAR)
    check_promise(bounds.norm / system.smallest, bounds)
    return [_UNCHECKED_KAPPA] if bounds.kappa is None else []


def _cause(
    solver: SolverCircuit, unamplified: np.ndarray, bounds: Bounds, excess: float, allowed: float
) -> tuple[type[VtaaError], str]:
    """Why x misses by `excess` more than is `allowed`. What can be shown comes before what is only possible."""
    system, length = solver.system, float(np.linalg.norm(unamplified))
    if system.is_trusted and bounds.least_kappa > system.kappa:
        return InputError, (
            f"kappa={system.given.kappa:g} is below the true condition number, which is at least "
            f"{bounds.least_kappa:.4g}. Raise it."
        )
    if bounds.refutes(system.bounds):
        return InputError, _missed(system, bounds)
    if solver.oracle.caveats():
        return InputError, "Your circuit does not hold the matrix that was given with it."
    if excess * length <= ROUNDING * solver.unamplified().tally.gates * system.error_growth:
        return NumericalError, "Rounding has taken over. Raise epsilon."
    if spectral.expected_seconds(solver) <= effort.SECONDS_FOR_ENTRIES:
        modelled = spectral.simulate(solver).amplitudes
        modelled /= np.linalg.norm(modelled)
        distance = np.linalg.norm(unamplified / length - modelled * np.vdot(modelled, unamplified / length))
        if distance > allowed / 10:
            return NumericalError, (
                f"The simulator's state is {distance:.2g} away from the circuit's exact model. Use "
                "engine='spectral', or a simulator that has double precision and truncates nothing."
            )
    if solver.gauge:
        return NormError, "The circuit was made for another norm of x. method='qsp' needs none."
    return NumericalError, (
        "Neither kappa nor rounding accounts for that, so the fault is in the gates or their simulation. Try "
        "another engine, method or oracle."
    )


def _missed(system: System, bounds: Bounds) -> str:
    tidy = ", with precondition='none'" if system.preconditioner else ""
    return (
        "The random vector from which the plan found kappa missed part of A's spectrum, and another shows that "
        f"kappa is at least {bounds.least_kappa:.4g}. Plan again with a kappa above that{tidy}."
    )


def residual_notes(system: System, residual: float | None, epsilon: float) -> list[str]:
    """Why the residual of a right x is above ε, if it is."""
    if residual is None or residual <= epsilon:
        return []
    if system.may_be_singular:
        return ["The residual holds the part of b outside A's range, which no x can fit."]
    return ["epsilon bounds the error of x. The residual can be kappa times that: lower epsilon to cut it."]
