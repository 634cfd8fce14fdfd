"""Stage functions whose product telescopes to 1/λ.

With z = e^{2iφ}, u = ρz and n_j = r_1⋯r_j, early stage j multiplies the running branch by

    1 + u^{n_{j−1}} + ⋯ + u^{(r_j − 1)·n_{j−1}}  =  (1 − u^{n_j}) / (1 − u^{n_{j−1}}),

scaled to 1 at φ = 0. That takes r_j − 1 long oracle calls. The product so far is (1 − u^{n_j}) / (1 − u):
about 1/λ above the resolution 1/n_j, and flat below it. With n for the last n_j, the last stage is

    (1 − u)·K(φ)·(S(z) − S(1)·c(φ)·w^{−lag}),    S = 1 + u^n + ⋯ + u^{(r − 1)n},

where c is a low-pass filter and K ≈ 1/λ. The whole product is K·(1 − u^{rn} − (1 − u^n)·S(1)·c·w^{−lag}),
so the relative error is at most η^r + leakage·(1 + η)·S(1), with η = ρ^n. Only the last stage is
accurate, and no record of the stopping time has to be erased.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .band import KERNEL_SHARE, Band, Kernel, fit_kernel
from .filters import WIDEST_GAP, LowPass
from .laurent import HEADROOM, coefficients, largest, sample_phases

_EARLY_HEADROOM = 0.9995


@dataclass(frozen=True)
class Cascade:
    radices: tuple[int, ...]
    log_rho: float
    """−ln ρ."""
    kernel: Kernel
    low_pass: LowPass
    repeats: int
    """r, the number of terms of S."""
    lag: int

    @property
    def span(self) -> int:
        """n, the resolution reached by the early stages."""
        return math.prod(self.radices)

    @property
    def strides(self) -> list[int]:
        """The length of one oracle call in each stage."""
        return [math.prod(self.radices[:index]) for index in range(len(self.radices))] + [1]

    @property
    def degrees(self) -> list[int]:
        """The number of oracle calls in each stage."""
        reach = self.low_pass.degree
        if self.radices:
            centre = self.span - 1 - self.lag
            reach = max(reach - centre, reach + centre + 2, (2 * self.repeats - 1) * self.span + 1)
        return [radix - 1 for radix in self.radices] + [reach + self.kernel.added_degree]

    @property
    def error(self) -> float:
        eta = self._eta
        filtering = eta**self.repeats + self.low_pass.leakage * (1 + eta) * self._sum_at_zero
        return (1 + filtering) * (1 + self.kernel.error) - 1

    @property
    def gain(self) -> float:
        """The product of the stage functions is gain/λ."""
        early = math.expm1(-self.log_rho) / math.expm1(-self.log_rho * self.span) if self.radices else 1.0
        return early * _EARLY_HEADROOM ** len(self.radices) * HEADROOM / self._peak

    def stage_function(self, index: int, phases: np.ndarray) -> np.ndarray:
        if index == len(self.radices):
            return self._last(phases) * (HEADROOM / self._peak)
        stride, radix = self.strides[index], self.radices[index]
        at_zero = math.expm1(-self.log_rho * stride * radix) / math.expm1(-self.log_rho * stride)
        centring = np.exp(-1j * (radix - 1) * stride * phases)
        return self._geometric_sum(stride, radix, phases) * centring * (_EARLY_HEADROOM / at_zero)

    def series(self, index: int) -> np.ndarray:
        """A stage's coefficients, as a polynomial in the phase of one of its calls."""
        stride = self.strides[index]
        return coefficients(lambda phases: self.stage_function(index, phases / stride), self.degrees[index])

    @property
    def _eta(self) -> float:
        return math.exp(-self.log_rho * self.span) if self.radices else 0.0

    @property
    def _sum_at_zero(self) -> float:
        return (1 - self._eta**self.repeats) / (1 - self._eta)

    def _geometric_sum(self, stride: int, terms: int, phases: np.ndarray) -> np.ndarray:
        log_u = stride * (2j * phases - self.log_rho)
        return np.expm1(terms * log_u) / np.expm1(log_u)

    def _envelope(self, phases: np.ndarray) -> np.ndarray:
        return self.kernel(phases) * (-np.expm1(2j * phases - self.log_rho) if self.radices else 1)

    def _last(self, phases: np.ndarray) -> np.ndarray:
        if not self.radices:
            return self._envelope(phases) * (1 - self.low_pass(phases))
        filtered = self._sum_at_zero * self.low_pass(phases) * np.exp(-1j * self.lag * phases)
        difference = self._geometric_sum(self.span, self.repeats, phases) - filtered
        return self._envelope(phases) * difference * np.exp(1j * (self.span - 1) * phases)

    @cached_property
    def _peak(self) -> float:
        """An upper bound on the last stage's size, in work that does not grow with its degree."""
        degree, edge = self.degrees[-1], self.low_pass.gap + 2 * self.low_pass.shift
        near = 3 * edge + (math.pi / self.span if self.radices else 0)
        if near >= math.pi / 2:
            return largest(self._last, sample_phases(8 * degree + 16))
        points = 2 * math.ceil(3 * near * degree) + 16
        close = largest(self._last, sample_phases(points) * (2 * near / math.pi))
        far = np.union1d(np.geomspace(near, math.pi / 2, 16), np.linspace(near, math.pi / 2, 100))
        bound = np.abs(self._envelope(np.concatenate([far, -far]))).max()
        return max(close, 1.01 * float(bound) * self._sum_at_zero * (1 + self.low_pass.leakage))


def design_cascade(
    band: Band, tolerance: float, radices: tuple[int, ...], *, damping: float, shift: float, lag: float
) -> Cascade | None:
    """The cascade of lowest degree with this shape, or None if there is none.

    `damping` is −ln η, and `shift` the filter's, in units of the gap. `lag` is the part of the early
    stages' delay that the filter absorbs.
    """
    gap = min(band.lowest_phase, WIDEST_GAP)
    shift *= gap
    kernel = fit_kernel(band, KERNEL_SHARE * tolerance)
    if kernel is None or gap + shift > WIDEST_GAP or band.highest_phase + gap + 2 * shift > math.pi:
        return None
    budget = (1 + tolerance) / (1 + kernel.error) - 1
    if not radices:
        low_pass = LowPass.with_leakage(budget, gap, shift)
        return Cascade((), 0.0, kernel, replace(low_pass, degree=low_pass.degree + low_pass.degree % 2), 1, 0)

    span = math.prod(radices)
    log_rho, eta = damping / span, math.exp(-damping)
    fewest = math.floor(-math.log(0.9 * budget) / damping) + 1
    candidates = []
    for repeats in range(fewest, fewest + 3):
        leakage = (budget - eta**repeats) * (1 - eta) / ((1 + eta) * (1 - eta**repeats))
        low_pass = LowPass.with_leakage(leakage, gap, shift)
        delay = round(lag * span)
        candidates.append(
            Cascade(radices, log_rho, kernel, low_pass, repeats, delay - (delay + low_pass.degree) % 2)
        )
    return min(candidates, key=lambda cascade: cascade.degrees[-1])


def even_radices(span: float, count: int) -> tuple[int, ...]:
    """`count` whole numbers of at least 2, nearly equal, whose product is close to `span`."""
    radices = []
    for remaining in range(count, 0, -1):
        radices.append(max(2, round(span ** (1 / remaining))))
        span /= radices[-1]
    return tuple(radices)
