"""The filter c that cancels a shifted walk's poles: large at them, and small on the promised phases.

It is a Dolph–Chebyshev window times a sum of a few Dirichlet kernels that sit near the poles. The sum's
weights come from a linear programme, which so has the same small size at any κ. The window makes
whatever smallness is beyond the programme's precision, and alone it is the filter in closed form.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ....polynomials.filters import LowPass
from ....polynomials.poles import PoleBand


@dataclass(frozen=True)
class Bump:
    """Both degrees are even. `weights` go with the `nodes`."""

    band: PoleBand
    window_degree: int
    sum_degree: int = 0
    nodes_a_side: int = 0
    weights: tuple[float, ...] = (1.0,)

    @property
    def degree(self) -> int:
        return self.window_degree + self.sum_degree

    @property
    def spacing(self) -> float:
        return math.pi / (self.sum_degree + 1)

    @cached_property
    def nodes(self) -> np.ndarray:
        """The kernels peak at ± these multiples of `spacing`."""
        middle = round(self.band.centre / self.spacing)
        top = min(middle + self.nodes_a_side, self.sum_degree // 2)
        return np.arange(max(0, middle - self.nodes_a_side), top + 1)

    @property
    def reach(self) -> float:
        """Further than this from the band's centre, `tails` stand in for a fine grid."""
        if not self.sum_degree:
            return 4 * self.band.rate + 4 * math.pi / (self.degree + 1)
        return 2 * self.band.gap + (self.nodes_a_side + 2) * self.spacing

    @property
    def _leakage(self) -> float:
        return 1 / math.cosh(self.window_degree * self.band.rate)

    def _window(self, phases: np.ndarray) -> np.ndarray:
        if not self.window_degree:
            return np.ones(phases.shape)
        low_pass, centre = LowPass(self.window_degree, self.band.gap), self.band.centre
        both = (low_pass(phases - centre) + low_pass(phases + centre)) / 2 if centre else low_pass(phases)
        return both * (self._leakage / low_pass.leakage)

    def _kernels(self, phases: np.ndarray) -> np.ndarray:
        offsets = phases[..., None, None] + np.outer(self.nodes, [-self.spacing, self.spacing])
        offsets = offsets - math.pi * np.round(offsets.real / math.pi)
        return np.mean(np.sinc(offsets / self.spacing) / np.sinc(offsets / math.pi), axis=-1)

    def terms(self, phases: np.ndarray) -> np.ndarray:
        """A column for each weight."""
        return self._window(phases)[..., None] * self._kernels(phases)

    @cached_property
    def terms_at_pole(self) -> np.ndarray:
        if self.band.pole >= 0:
            return self.terms(np.array([self.band.centre]))[0]
        return self._kernels(np.array([self.band.pole_phase]))[0].real

    def tails(self, phases: np.ndarray) -> np.ndarray:
        """Beyond `reach`, the size of these times the weights bounds |c|, and has no ripple."""
        if not self.sum_degree:
            return np.full((len(phases), 1), self._leakage)
        offsets = phases[:, None, None] + np.outer(self.nodes, [-self.spacing, self.spacing])
        factors = (-1.0) ** self.nodes * self._leakage / (self.sum_degree + 1)
        return factors * np.mean(1 / np.sin(offsets), axis=-1)

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        return self.terms(phases) @ self.weights

    def through(self, value: float, weights: np.ndarray) -> "Bump":
        """With these weights, scaled so that c has exactly this value at the pole."""
        return replace(self, weights=tuple(weights * (value / (self.terms_at_pole @ weights))))


def even_degree(least: float) -> int:
    return 2 * math.ceil(least / 2 - 1e-9)


def window_degree(band: PoleBand, leakage: float) -> int:
    """The lowest degree at which the window is this small on the promised phases."""
    return even_degree(math.acosh(max(1 / leakage, 1.0)) / band.rate)
