"""How far an x is from the truth, judged by its residual. This checks x, and never changes it."""

import numpy as np

from .. import limits
from ..problem.arrays import split_scale
from ..problem.vector import as_vector
from .base import Bounds
from .system import System


def _residual(system: System, solution: np.ndarray) -> np.ndarray:
    """b − A·solution / norm, for the unit b."""
    padded = np.pad(solution, (0, system.matrix.size - len(solution)))
    return system.rhs.amplitudes - system.spectrum.entries @ (padded / system.norm)


def relative_residual(system: System, x: np.ndarray) -> float | None:
    """‖Ax − b‖/‖b‖, if A can multiply a vector."""
    if not system.matrix.can_multiply:
        return None
    unit, scale = split_scale(x)
    return float(np.linalg.norm(_residual(system, unit * (scale * system.norm / system.rhs.norm))))


def judge(
    system: System, solution: np.ndarray, allowed: float, *, is_pointwise: bool
) -> tuple[float | None, Bounds]:
    """The relative error of `solution` as (A / norm)⁺·b, or None if it cannot be told, and the bounds used.

    They do not rest on the random vector that the plan used, so what it missed is not missed again.

    A small residual alone proves little, since the error hides in the smallest singular values. It
    is enough where κ is known and the design `is_pointwise`: accurate at every singular value. In any
    other case the error is ‖A⁺·residual‖, which the residual's weights give.
    """
    residual, seconds = _residual(system, solution), limits.MAX_ANALYSIS_SECONDS
    relative = float(np.linalg.norm(residual))
    if system.may_be_singular:
        entries = system.spectrum.entries
        before, after = (each.conj() / system.norm @ entries for each in (system.rhs.amplitudes, residual))
        relative = float(np.linalg.norm(after) / np.linalg.norm(before))
    if relative == 0:
        return relative, system.bounds
    if system.is_trusted:
        spectrum = system.spectrum.independent
        bounds = spectrum.bounds(seconds)
    else:
        spectrum, bounds = system.spectrum.confirmed(system.bounds, seconds)
    if bounds.is_singular and not spectrum.least_squares:
        return np.inf, bounds
    if bounds.kappa is not None:
        floor, vector = bounds.norm / bounds.kappa, as_vector(residual, system.matrix.size)
        is_covered = floor >= system.smallest or (bounds is system.bounds and not system.is_trusted)
        if is_pointwise and relative <= allowed and is_covered:
            return relative, bounds
        weights, whole = (
            spectrum.weights(each, system.norm, floor, seconds) for each in (vector, system.rhs)
        )
        if weights is not None and whole is not None:
            return vector.norm * weights.solution_norm / whole.solution_norm, bounds
    return np.inf if bounds.least_kappa * system.smallest > 1.001 * bounds.norm else None, bounds
