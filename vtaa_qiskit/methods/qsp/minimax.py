"""Short single-stage designs: the polynomial of a given degree with the highest gain, by linear programming.

For small κ, and above all for a spectrum of one sign, this is far shorter than a filter.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import scipy.optimize

from ...polynomials.band import Band
from ...polynomials.laurent import HEADROOM, coefficients, largest, sample_phases

HIGHEST_DEGREE = 40


@dataclass(frozen=True)
class DirectFit:
    """A real polynomial within `error` of gain/λ over the band. It has the interface of a `Cascade`."""

    band: Band
    degree: int
    weights: tuple[float, ...]
    gain: float
    error: float

    @property
    def strides(self) -> list[int]:
        return [1]

    @property
    def degrees(self) -> list[int]:
        return [self.degree]

    def stage_function(self, index: int, phases: np.ndarray) -> np.ndarray:
        return _basis(self.band, self.degree, phases) @ self.weights

    def has_real_series(self, index: int) -> bool:
        return not self.band.is_positive

    def series(self, index: int) -> np.ndarray:
        return coefficients(lambda phases: self.stage_function(index, phases), self.degree)


def _basis(band: Band, degree: int, phases: np.ndarray) -> np.ndarray:
    """Sines alone make the function odd, which covers negative eigenvalues too."""
    sines = np.sin(phases[..., None] * np.arange(degree, 0, -2))
    if not band.is_positive:
        return sines
    return np.concatenate([sines, np.cos(phases[..., None] * np.arange(degree, -1, -2))], axis=-1)


def _band_phases(band: Band, size: int) -> np.ndarray:
    spread = (1 - np.cos(np.linspace(0, math.pi, size))) / 2
    return band.lowest_phase + (band.highest_phase - band.lowest_phase) * spread


def _products(band: Band, degree: int) -> np.ndarray:
    """Rows that give λ·f(λ) on a grid over the band."""
    phases = _band_phases(band, 5 * degree + 8)
    return _basis(band, degree, phases) * band.eigenvalues(phases)[:, None]


@lru_cache(maxsize=512)
def lowest_degree(band: Band, tolerance: float) -> int | None:
    """About the lowest degree that is accurate enough, however little gain it leaves."""
    for degree in range(0 if band.is_positive else 1, HIGHEST_DEGREE + 1, 2 if band.is_walk else 1):
        products = _products(band, degree)
        weights = np.linalg.lstsq(products, np.ones(len(products)), rcond=1e-9)[0]
        if np.abs(products @ weights - 1).max() <= 1.1 * tolerance:
            return degree
    return None


@lru_cache(maxsize=512)
def fit_directly(band: Band, tolerance: float, degree: int) -> DirectFit | None:
    """The best fit, verified on a fine grid, or None if this degree cannot reach the tolerance."""
    products = _products(band, degree)
    circle = sample_phases(4 * degree + 8)
    values = _basis(band, degree, circle if band.is_positive else circle[circle > 0])
    # The unknowns are the weights and the gain. The grid can miss a little, hence the margin.
    allowed, ones, zeros = 0.95 * tolerance, np.ones((len(products), 1)), np.zeros((len(values), 1))
    accuracy = np.block([[products, -(1 + allowed) * ones], [-products, (1 - allowed) * ones]])
    size = np.block([[values, zeros], [-values, zeros]])
    result = scipy.optimize.linprog(
        np.append(np.zeros(products.shape[1]), -1),
        A_ub=np.vstack([accuracy / max(tolerance, 1e-6), size]),
        b_ub=np.append(np.zeros(len(accuracy)), np.ones(len(size))),
        bounds=(-2, 2),
        options={"presolve": False, "maxiter": 2000},
    )
    if not result.success or result.x[-1] < 1e-3 * band.gap:
        return None

    weights = result.x[:-1]
    peak = largest(lambda phases: _basis(band, degree, phases) @ weights, sample_phases(32 * degree + 32))
    weights = weights * (HEADROOM / peak)
    phases = _band_phases(band, 100 * degree + 100)
    gains = _basis(band, degree, phases) @ weights * band.eigenvalues(phases)
    error = 1.001 * float((gains.max() - gains.min()) / (gains.max() + gains.min()))
    if not 0 <= error <= tolerance:
        return None
    return DirectFit(band, degree, tuple(weights), float(gains.max() + gains.min()) / 2, error)
