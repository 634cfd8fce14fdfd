"""An even polynomial in a singular value that is 1 at 0 and nearly −1 beyond a gap, and its phases."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...polynomials.angles import find_rotations, realised_series
from ...polynomials.filters import WIDEST_GAP, LowPass
from ...polynomials.laurent import HEADROOM, coefficients


@dataclass(frozen=True)
class Reflection:
    """f(σ) = height·c(arcsin σ) − offset, with c a low-pass filter, so that f just stays within ±1."""

    low_pass: LowPass

    @classmethod
    def with_leakage(cls, leakage: float, gap: float) -> "Reflection":
        return cls(LowPass.with_leakage(leakage, min(gap, WIDEST_GAP)).made_even())

    @property
    def degree(self) -> int:
        return self.low_pass.degree

    @property
    def height(self) -> float:
        return 2 * HEADROOM / (1 + self.low_pass.leakage)

    @property
    def offset(self) -> float:
        return self.height - HEADROOM

    def __call__(self, sizes: np.ndarray) -> np.ndarray:
        return self._at(np.arcsin(np.clip(sizes, -1, 1)))

    def _at(self, phases: np.ndarray) -> np.ndarray:
        return self.height * (self.low_pass(phases) - 1) + HEADROOM

    @cached_property
    def _series(self) -> np.ndarray:
        """In e^{iθ} with σ = cos θ."""
        series = coefficients(self._at, self.degree).real
        return series * (-1.0) ** (np.arange(self.degree + 1) - self.degree // 2)

    @cached_property
    def phases(self) -> np.ndarray:
        """The φ for which ⟨0|e^{iφ₀Z}·Π e^{iθX}·e^{iφₖZ}|0⟩ has the imaginary part f(cos θ)."""
        return np.arctan(find_rotations(self._series).real)

    def chebyshev_series(self, from_phases: bool) -> np.ndarray:
        """The aⱼ with f(σ) = Σ aⱼ·Tⱼ(2σ² − 1): as designed, or as the phases make it."""
        series = realised_series(np.tan(self.phases)).real if from_phases else self._series
        middle = self.degree // 2
        return np.append(series[middle], series[middle + 1 :] + series[middle - 1 :: -1])
