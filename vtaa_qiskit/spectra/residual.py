"""How far an x is from the truth, judged by its residual. This checks x, and never changes it."""

from dataclasses import dataclass

import numpy as np

from .. import limits
from ..problem.arrays import split_scale
from ..problem.vector import as_vector
from .system import System


@dataclass(frozen=True)
class Verdict:
    error: float | None
    """The relative error of the solution, or None if it cannot be told."""
    least_kappa: float


def _residual(system: System, solution: np.ndarray) -> np.ndarray:
    """b − A·solution / norm, for the unit b."""
    padded = np.pad(solution, (0, system.matrix.size - len(solution)))
    return system.rhs.amplitudes - system.matrix.sparse() @ (padded / system.norm)


def relative_residual(system: System, x: np.ndarray) -> float | None:
    """‖Ax − b‖/‖b‖, if A can multiply a vector."""
    if not system.matrix.can_be_listed:
        return None
    unit, scale = split_scale(x)
    return float(np.linalg.norm(_residual(system, unit * (scale * system.norm / system.rhs.norm))))


def judge(system: System, solution: np.ndarray, allowed: float, *, is_pointwise: bool) -> Verdict:
    """`solution` should be (A / norm)⁺·b, for the unit b.

    A small residual alone proves little, since the error hides in the smallest singular values. It
    is enough where κ is known and the design `is_pointwise`: accurate at every singular value. In any
    other case the error is ‖A⁺·residual‖, which the residual's weights give.
    """
    residual, spectrum = _residual(system, solution), system.spectrum
    relative = float(np.linalg.norm(residual))
    if system.may_be_singular:
        entries = system.matrix.sparse()
        before, after = (each.conj() / system.norm @ entries for each in (system.rhs.amplitudes, residual))
        relative = float(np.linalg.norm(after) / np.linalg.norm(before))
    is_small = is_pointwise and relative <= allowed
    if relative == 0 or (is_small and not system.is_trusted):
        return Verdict(relative, system.bounds.least_kappa)
    bounds = spectrum.bounds(limits.MAX_ANALYSIS_SECONDS) if system.is_trusted else system.bounds
    if bounds.is_singular and not spectrum.least_squares:
        return Verdict(np.inf, np.inf)
    if bounds.kappa is not None:
        floor, vector = bounds.norm / bounds.kappa, as_vector(residual, system.matrix.size)
        if is_small and floor >= system.smallest:
            return Verdict(relative, bounds.least_kappa)
        weights = spectrum.weights(vector, system.norm, floor, limits.MAX_ANALYSIS_SECONDS)
        whole = spectrum.weights(system.rhs, system.norm, floor, limits.MAX_ANALYSIS_SECONDS)
        if weights is not None and whole is not None:
            return Verdict(vector.norm * weights.solution_norm / whole.solution_norm, bounds.least_kappa)
    is_false = bounds.least_kappa * system.smallest > 1.001 * bounds.norm
    return Verdict(np.inf if is_false else None, bounds.least_kappa)
