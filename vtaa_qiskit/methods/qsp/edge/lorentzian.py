"""Real stage functions whose product telescopes to K(θ) = 1/(sin²θ − pole).

Let Q_n = 1 + sin²(nθ)/sinh²(na), and n_j = r_1⋯r_j. Early stage j multiplies the running branch by
Q_{n_j}/Q_{n_{j−1}}, a polynomial of 2·(r_j − 1) long calls that peaks at 1. The product so far is
Q_{n_j}/Q_1: flat below the resolution 1/n_j, and about 1/θ² above it. With n for the last n_j, the last stage is

    Q_1 · K · (S − c),

where S is the best short polynomial for 1/Q_n, and the filter c equals S at the poles. The whole product
is K·(Q_n·S − Q_n·c), so only the last stage is accurate.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ....polynomials.laurent import HEADROOM, coefficients
from .pole_stage import PoleStage

_EARLY_HEADROOM = 0.9995


@dataclass(frozen=True)
class LorentzianCascade:
    """A radix of 1 makes a stage that does nothing."""

    radices: tuple[int, ...]
    last: PoleStage

    @cached_property
    def strides(self) -> list[int]:
        """The length of one oracle call in each stage."""
        return [math.prod(self.radices[:index]) for index in range(len(self.radices))] + [1]

    @cached_property
    def degrees(self) -> list[int]:
        """The number of oracle calls in each stage."""
        return [2 * (radix - 1) for radix in self.radices] + [self.last.degree]

    @property
    def gain(self) -> float:
        """The product of the stage functions is gain·K."""
        return _EARLY_HEADROOM ** sum(radix > 1 for radix in self.radices) * HEADROOM / self.last.peak

    def stage_function(self, index: int, phases: np.ndarray) -> np.ndarray:
        if index == len(self.radices):
            return self.last(phases) * (HEADROOM / self.last.peak)
        stride, radix, ripple = self.strides[index], self.radices[index], self.last.ripple
        if radix == 1:
            return np.ones(phases.shape)
        return _EARLY_HEADROOM * ripple.at(stride * radix, phases) / ripple.at(stride, phases)

    def series(self, index: int) -> np.ndarray:
        """A stage's coefficients, as a polynomial in the θ of one of its calls."""
        stride = self.strides[index]
        series = coefficients(lambda phases: self.stage_function(index, phases / stride), self.degrees[index])
        return (series + series[::-1]).real / 2
