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
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from .band import KERNEL_SHARE, Band, Kernel, fit_kernel
from .filters import WIDEST_GAP, LowPass
from .laurent import HEADROOM, coefficients, largest, sample_phases

_EARLY_HEADROOM = 0.9995
_FRACTIONS = np.linspace(0, 1, 40)


def _geometric_sum(log_rho: float, stride: int, terms: int, phases: np.ndarray) -> np.ndarray:
    log_u = stride * (2j * phases - log_rho)
    return np.expm1(terms * log_u) / np.expm1(log_u)


@dataclass(frozen=True)
class LastStage:
    """The accurate stage, before it is scaled. With no early stages it is just K·(1 − c)."""

    kernel: Kernel
    low_pass: LowPass
    span: int = 1
    """n, the resolution that the early stages reach."""
    log_rho: float = math.inf
    """−ln ρ."""
    repeats: int = 1
    """r, the number of terms of S."""
    lag: int = 0

    @property
    def degree(self) -> int:
        reach = self.low_pass.degree
        if self.span > 1:
            centre = self.span - 1 - self.lag
            reach = max(reach - centre, reach + centre + 2, (2 * self.repeats - 1) * self.span + 1)
        return reach + self.kernel.added_degree

    @property
    def error(self) -> float:
        filtering = self._eta**self.repeats + self.low_pass.leakage * (1 + self._eta) * self._sum_at_zero
        return (1 + filtering) * (1 + self.kernel.error) - 1

    @property
    def _eta(self) -> float:
        return math.exp(-self.log_rho * self.span)

    @property
    def _sum_at_zero(self) -> float:
        return (1 - self._eta**self.repeats) / (1 - self._eta)

    def _envelope(self, phases: np.ndarray) -> np.ndarray:
        return self.kernel(phases) * (-np.expm1(2j * phases - self.log_rho) if self.span > 1 else 1)

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        if self.span == 1:
            return self._envelope(phases) * (1 - self.low_pass(phases))
        filtered = self._sum_at_zero * self.low_pass(phases) * np.exp(-1j * self.lag * phases)
        difference = _geometric_sum(self.log_rho, self.span, self.repeats, phases) - filtered
        return self._envelope(phases) * difference * np.exp(1j * (self.span - 1) * phases)

    @cached_property
    def peak(self) -> float:
        """An upper bound on its size, in work that does not grow with its degree."""
        edge = self.low_pass.gap + 2 * self.low_pass.shift
        near = min(math.pi / 2, 3 * edge + min(math.pi / self.span, 6 * edge))
        points = 2 * math.ceil(2.5 * near * self.degree) + 48
        close = largest(self, sample_phases(points) * (2 * near / math.pi))
        if near == math.pi / 2:
            return close
        # Further out the filter has stopped, and |S| ≤ S(1).
        far = np.append(
            near * (math.pi / 2 / near) ** _FRACTIONS[::3], near + (math.pi / 2 - near) * _FRACTIONS
        )
        bound = np.abs(self._envelope(np.append(far, -far))).max()
        return max(close, 1.01 * float(bound) * self._sum_at_zero * (1 + self.low_pass.leakage))


@dataclass(frozen=True)
class Cascade:
    radices: tuple[int, ...]
    last: LastStage

    @cached_property
    def strides(self) -> list[int]:
        """The length of one oracle call in each stage."""
        return [math.prod(self.radices[:index]) for index in range(len(self.radices))] + [1]

    @cached_property
    def degrees(self) -> list[int]:
        """The number of oracle calls in each stage."""
        return [radix - 1 for radix in self.radices] + [self.last.degree]

    @property
    def error(self) -> float:
        return self.last.error

    @property
    def gain(self) -> float:
        """The product of the stage functions is gain/λ."""
        early = math.expm1(-self.last.log_rho) / math.expm1(-self.last.log_rho * self.last.span)
        return early * _EARLY_HEADROOM ** len(self.radices) * HEADROOM / self.last.peak

    def stage_function(self, index: int, phases: np.ndarray) -> np.ndarray:
        if index == len(self.radices):
            return self.last(phases) * (HEADROOM / self.last.peak)
        stride, radix, log_rho = self.strides[index], self.radices[index], self.last.log_rho
        at_zero = math.expm1(-log_rho * stride * radix) / math.expm1(-log_rho * stride)
        centring = np.exp(-1j * (radix - 1) * stride * phases)
        return _geometric_sum(log_rho, stride, radix, phases) * centring * (_EARLY_HEADROOM / at_zero)

    def has_real_series(self, index: int) -> bool:
        """Whether a stage's coefficients are real, up to one common phase."""
        return index < len(self.radices) or not (self.last.low_pass.shift or self.last.kernel.cosines)

    def series(self, index: int) -> np.ndarray:
        """A stage's coefficients, as a polynomial in the phase of one of its calls."""
        stride = self.strides[index]
        return coefficients(lambda phases: self.stage_function(index, phases / stride), self.degrees[index])


def design_cascade(
    band: Band, tolerance: float, radices: tuple[int, ...], *, damping: float, shift: float, lag: float
) -> Cascade | None:
    """The cascade of lowest degree with this shape, or None if there is none.

    `damping` is −ln η, and `shift` the filter's, in units of the gap. `lag` is the part of the early
    stages' delay that the filter absorbs.
    """
    last = _design_last_stage(band, tolerance, math.prod(radices), damping, shift, lag)
    return None if last is None else Cascade(radices, last)


@lru_cache(maxsize=1024)
def _design_last_stage(
    band: Band, tolerance: float, span: int, damping: float, shift: float, lag: float
) -> LastStage | None:
    gap = min(band.lowest_phase, WIDEST_GAP)
    shift *= gap
    if gap + shift > WIDEST_GAP or band.highest_phase + gap + 2 * shift > math.pi:
        return None
    kernel = fit_kernel(band, KERNEL_SHARE * tolerance)
    if kernel is None:
        return None
    budget = (1 + tolerance) / (1 + kernel.error) - 1
    if span == 1:
        return LastStage(kernel, LowPass.with_leakage(budget, gap, shift).made_even())

    eta, delay = math.exp(-damping), round(lag * span)
    fewest = math.floor(-math.log(0.9 * budget) / damping) + 1
    candidates = []
    for repeats in range(fewest, fewest + 3):
        leakage = (budget - eta**repeats) * (1 - eta) / ((1 + eta) * (1 - eta**repeats))
        low_pass = LowPass.with_leakage(leakage, gap, shift)
        matched = delay - (delay + low_pass.degree) % 2  # c·w^−lag must be a polynomial in z.
        candidates.append(LastStage(kernel, low_pass, span, damping / span, repeats, matched))
    return min(candidates, key=lambda stage: stage.degree)


def even_radices(span: float, count: int) -> tuple[int, ...]:
    """`count` whole numbers of at least 2, nearly equal, whose product is close to `span`."""
    radices = []
    for remaining in range(count, 0, -1):
        radices.append(max(2, round(span ** (1 / remaining))))
        span /= radices[-1]
    return tuple(radices)
