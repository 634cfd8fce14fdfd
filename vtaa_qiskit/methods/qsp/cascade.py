"""Stage functions whose product telescopes to 1/λ.

With z = e^{2iφ}, u = ρz and n_j = r_1⋯r_j, early stage j multiplies the running branch by

    1 + u^{n_{j−1}} + ⋯ + u^{(r_j − 1)·n_{j−1}}  =  (1 − u^{n_j}) / (1 − u^{n_{j−1}}),

scaled to 1 at φ = 0. That takes r_j − 1 long oracle calls. The product so far is (1 − u^{n_j}) / (1 − u):
about 1/λ above the resolution 1/n_j, and flat below it. With n for the last n_j, v = z^n and η = ρ^n,
the last stage is

    (1 − u) · (1 + η/v) / (1 − η²) · K(φ)·(1 − c(φ)),

where c is a low-pass filter and K ≈ 1/λ. The real part of (1 − ηv)(1 + η/v) is 1 − η², so the real
part of the whole product is exactly K·(1 − c), and the relative error is the filter's leakage. Only
the last stage is accurate, and no record of the stopping time has to be erased.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from ...polynomials.band import Band, Kernel
from ...polynomials.filters import WIDEST_GAP, LowPass, kernel_and_filter
from ...polynomials.laurent import HEADROOM, coefficients, largest, sample_phases

_EARLY_HEADROOM = 0.9995
_FRACTIONS = np.linspace(0, 1, 40)


def _geometric_sum(log_rho: float, stride: int, terms: int, phases: np.ndarray) -> np.ndarray:
    log_u = stride * (2j * phases - log_rho)
    return np.expm1(terms * log_u) / np.expm1(log_u)


@dataclass(frozen=True)
class LastStage(ABC):
    """The accurate stage before it is scaled: `envelope` × (`ripple` − a filter)."""

    kernel: Kernel
    span: int
    """n, the resolution that the early stages reach. It is 1 if there are none."""
    log_rho: float
    """−ln ρ."""

    @property
    def eta(self) -> float:
        return math.exp(-self.log_rho * self.span)

    def envelope(self, phases: np.ndarray) -> np.ndarray:
        """K·(1 − u)/w."""
        if self.span == 1:
            return self.kernel(phases)
        return self.kernel(phases) * -np.expm1(2j * phases - self.log_rho) * np.exp(-1j * phases)

    def ripple(self, phases: np.ndarray) -> np.ndarray:
        """wⁿ·(1 + η/v)/(1 − η²). The powers of w centre the polynomials."""
        if self.span == 1:
            return np.ones(phases.shape)
        turn = np.exp(1j * self.span * phases)
        return (turn + self.eta * turn.conj()) / (1 - self.eta**2)

    @cached_property
    def peak(self) -> float:
        """An upper bound on its size, in work that does not grow with its degree."""
        near = min(math.pi / 2, self._filter_width())
        points = 2 * math.ceil(2.5 * near * self.degree) + 48
        close = largest(self, sample_phases(points) * (2 * near / math.pi))
        if near == math.pi / 2:
            return close
        far = np.append(near * (math.pi / 2 / near) ** _FRACTIONS, near + (math.pi / 2 - near) * _FRACTIONS)
        far = np.append(far, -far)
        bound = np.abs(self.envelope(far)) * (1 / (1 - self.eta) + self._filter_tail(far))
        return max(close, 1.01 * float(bound.max()))

    @abstractmethod
    def __call__(self, phases: np.ndarray) -> np.ndarray: ...

    @property
    @abstractmethod
    def degree(self) -> int: ...

    @property
    @abstractmethod
    def error(self) -> float: ...

    @property
    @abstractmethod
    def has_real_series(self) -> bool: ...

    @abstractmethod
    def _filter_width(self) -> float:
        """The phase beyond which `_filter_tail` bounds the filter."""

    @abstractmethod
    def _filter_tail(self, phases: np.ndarray) -> np.ndarray | float: ...


@dataclass(frozen=True)
class ChebyshevStage(LastStage):
    """The last stage in closed form. With no early stages it is just K·(1 − c)."""

    low_pass: LowPass

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        return self.envelope(phases) * self.ripple(phases) * (1 - self.low_pass(phases))

    @property
    def degree(self) -> int:
        return self.low_pass.degree + self.kernel.added_degree + (self.span + 1 if self.span > 1 else 0)

    @property
    def error(self) -> float:
        return (1 + self.low_pass.leakage) * (1 + self.kernel.error) - 1

    @property
    def has_real_series(self) -> bool:
        return not (self.low_pass.shift or self.kernel.cosines)

    def _filter_width(self) -> float:
        edge = self.low_pass.gap + 2 * self.low_pass.shift
        return 3 * edge + min(math.pi / self.span, 6 * edge)

    def _filter_tail(self, phases: np.ndarray) -> float:
        return self.low_pass.leakage / (1 - self.eta)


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
        return index < len(self.radices) or self.last.has_real_series

    def series(self, index: int) -> np.ndarray:
        """A stage's coefficients, as a polynomial in the phase of one of its calls."""
        stride = self.strides[index]
        return coefficients(lambda phases: self.stage_function(index, phases / stride), self.degrees[index])


@lru_cache(maxsize=1024)
def design_chebyshev_stage(
    band: Band, tolerance: float, span: int, *, damping: float, shift: float
) -> ChebyshevStage | None:
    """The stage of lowest degree, or None. `damping` is −ln η, and `shift` the filter's, in gaps."""
    gap = min(band.lowest_phase, WIDEST_GAP)
    shift *= gap
    if gap + shift > WIDEST_GAP or band.highest_phase + gap + 2 * shift > math.pi:
        return None
    parts = kernel_and_filter(band, tolerance, shift)
    if parts is None:
        return None
    kernel, low_pass = parts
    return ChebyshevStage(kernel, span, damping / span if span > 1 else math.inf, low_pass)


def even_radices(span: float, count: int) -> tuple[int, ...]:
    """`count` whole numbers of at least 2, nearly equal, whose product is close to `span`."""
    radices = []
    for remaining in range(count, 0, -1):
        radices.append(max(2, round(span ** (1 / remaining))))
        span /= radices[-1]
    return tuple(radices)
