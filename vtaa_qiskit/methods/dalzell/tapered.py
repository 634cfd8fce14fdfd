"""A low-pass filter whose leakage falls as 1/sin φ beyond the gap, for a little more degree than a flat one's."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy.optimize

from ...polynomials.filters import LowPass

# The gap's place on the oscillating part: past the main lobe's shoulder, and before its first zero.
_TURN_AT_GAP = 2.35
_FIRST_RIPPLE = np.linspace(math.pi, 1.5 * math.pi, 200)


@dataclass(frozen=True)
class TaperedLowPass(LowPass):
    """c(φ) = U_d(cos φ / cos edge), scaled so that c(0) = 1. U is Chebyshev's polynomial of the second kind.

    From `gap` to π − gap, |c| ≤ `leakage`·sin(gap)/sin φ. The degree is even, and there is no shift.
    """

    @classmethod
    @lru_cache(maxsize=256)
    def shortest(cls, leakage: float, gap: float) -> "TaperedLowPass":
        def excess(order: float) -> float:
            return cls(2 * math.ceil(order / 2), gap).leakage - leakage

        least = max(2.0, 1.2 * _TURN_AT_GAP / gap)
        if excess(least) > 0:
            most = least + (8 + 2 * math.log(1 / leakage)) / gap
            least = scipy.optimize.bisect(excess, least, most, xtol=0.5, rtol=1e-5)
        while excess(least) > 0:
            least += max(1, 1e-5 * least)
        return cls(2 * math.ceil(least / 2), gap)

    @cached_property
    def _edge(self) -> float:
        """Where c begins to oscillate."""
        turn = _TURN_AT_GAP / (self.degree + 1)
        return math.atan2(
            math.sqrt(math.sin(self.gap - turn) * math.sin(self.gap + turn)), math.cos(self.gap)
        )

    @property
    def _at_zero(self) -> float:
        slope = math.tan(self._edge)
        return math.sinh(min((self.degree + 1) * math.asinh(slope), 600)) / slope

    @property
    def leakage(self) -> float:
        # With cos φ = cos(edge)·cos t, U is sin((d + 1)·t)/sin t, and sin φ/sin t falls as t grows.
        turns = np.append(_TURN_AT_GAP, _FIRST_RIPPLE)
        angles = np.minimum(turns / (self.degree + 1), math.pi / 2)
        outline = np.hypot(math.sin(self._edge) / np.sin(angles), math.cos(self._edge))
        ripple = np.abs(np.sin(np.append(_TURN_AT_GAP, [*_FIRST_RIPPLE[1:], _FIRST_RIPPLE[-1]])))
        return float(np.max(outline * ripple)) / math.sin(self.gap) / self._at_zero

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        order, edge = self.degree + 1, self._edge
        excess = np.sin(edge - phases) * np.sin(edge + phases)
        root = np.maximum(np.sqrt(np.abs(excess)), 1e-200)
        passing = np.sinh(np.minimum(order * np.arcsinh(root / math.cos(edge)), 600))
        stopping = np.sin(order * np.arctan2(root, np.abs(np.cos(phases))))
        return np.where(excess > 0, passing, stopping) / root * (math.cos(edge) / self._at_zero)
