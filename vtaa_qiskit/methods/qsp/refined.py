"""A last stage for a cascade whose filter is optimised for cost, by linear programming.

The stage is (1 − u)·K·(S − c), with S = (1 + η/v)/(1 − η²) as in `cascade` and c = S at φ = 0. Only the real
part of (1 − ηv)·c has to be small, and only on the promised spectrum. That freedom buys a far lower
degree than Dolph–Chebyshev's. c is a sum of a few shifted Dirichlet kernels, so the programme has the
same small size at any κ.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import scipy.optimize

from ...polynomials.band import Band
from ...polynomials.laurent import sample_phases
from .cascade import ChebyshevStage, LastStage

_LEAST_TOLERANCE = 0.9e-4
_SIDES = 8
_MARGIN = 0.97
_FAR_MULTIPLES = np.array([1, 1.08, 1.2, 1.4, 1.7, 2.2, 3, 5, 10, 100])


@dataclass(frozen=True)
class RefinedStage(LastStage):
    """`samples` are c at the nodes kπ/(filter_degree + 1), for k = −K, …, K."""

    filter_degree: int
    samples: tuple[complex, ...]

    @property
    def degree(self) -> int:
        return self.filter_degree + self.kernel.added_degree + 1

    @property
    def has_real_series(self) -> bool:
        return not self.kernel.band.is_positive

    @property
    def spacing(self) -> float:
        return math.pi / (self.filter_degree + 1)

    @property
    def _nodes(self) -> np.ndarray:
        return np.arange(len(self.samples)) - len(self.samples) // 2

    @property
    def _near(self) -> float:
        """Beyond this phase, bounds that ignore the ripples stand in for a fine grid."""
        return min(math.pi / 2, self.kernel.band.lowest_phase + (len(self.samples) // 2 + 3) * self.spacing)

    def _basis(self, phases: np.ndarray) -> np.ndarray:
        distance = phases[..., None] - self._nodes * self.spacing
        turns = np.round(distance / math.pi)
        distance -= turns * math.pi
        sign = 1 - 2 * (turns * self.filter_degree % 2)
        return sign * np.sinc(distance / self.spacing) / np.sinc(distance / math.pi)

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        return self.envelope(phases) * (self.ripple(phases) - self._basis(phases) @ self.samples)

    def _error_rows(self, phases: np.ndarray) -> np.ndarray:
        """The real part of these, times the samples, is the relative error of the whole cascade."""
        turn = np.exp(1j * self.span * phases)
        return (turn.conj() - self.eta * turn)[:, None] * self._basis(phases)

    def _tail_rows(self, phases: np.ndarray) -> np.ndarray:
        """The size of these, times the samples, bounds |c| away from the nodes, and has no ripple."""
        sines = np.sin(phases[:, None] - self._nodes * self.spacing)
        return (-1.0) ** self._nodes / ((self.filter_degree + 1) * sines)

    def _promised_phases(self, per_node: int, far_points: int) -> tuple[np.ndarray, np.ndarray]:
        """A grid over the band where the filter has its nodes, and a sparse one over the rest."""
        band = self.kernel.band
        end = band.highest_phase
        split = self._near if self._near < min(end, math.pi - end) else end
        points = math.ceil(per_node * (split - band.lowest_phase) / self.spacing) + 2
        # The first ripples after the pass band are the narrowest, so the grid is densest there.
        near = band.lowest_phase + (split - band.lowest_phase) * np.linspace(0, 1, points) ** 1.7
        return near, np.geomspace(split, end, far_points) if split < end else np.zeros(0)

    @cached_property
    def error(self) -> float:
        # Without one sign the samples are symmetric, and so is the error.
        near, far = self._promised_phases(100, 400)
        close = np.abs((self._error_rows(near) @ self.samples).real).max()
        distant = (1 + self.eta) * self._filter_tail(far).max(initial=0)
        return (1 + 1.003 * float(max(close, distant))) * (1 + self.kernel.error) - 1

    def _filter_width(self) -> float:
        return 3 * self._near

    def _filter_tail(self, phases: np.ndarray) -> np.ndarray:
        return np.abs(self._tail_rows(phases) @ self.samples)

    def optimised(self, tolerance: float) -> "RefinedStage | None":
        """The samples with the lowest peak among those whose error is within `tolerance`."""
        count, centre = len(self.samples), len(self.samples) // 2
        # The unknowns are the samples' free real parameters, and then the peak.
        real, imaginary = np.eye(count), 1j * np.eye(count)
        if self.kernel.band.is_positive:
            unknowns = np.delete(np.hstack([real, imaginary]), [centre, count + centre], axis=1)
        else:
            unknowns = np.hstack([(real + real[::-1])[:, :centre], (imaginary - imaginary[::-1])[:, :centre]])
        fixed = real[centre] / (1 - self.eta)

        near, far = self._promised_phases(13, 2)
        far = np.minimum(far[0] * _FAR_MULTIPLES, far[1]) if len(far) else far
        circle = sample_phases(2 * math.ceil(3 * self._near / self.spacing)) * (2 * self._near / math.pi)
        circle = circle if self.kernel.band.is_positive else circle[circle > 0]
        turns = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)[:, None, None]
        tails = (1 + self.eta) / math.cos(math.pi / _SIDES) * turns * self._tail_rows(far)
        errors = np.vstack([self._error_rows(near), -self._error_rows(near), *tails]) / (_MARGIN * tolerance)
        # A polygon stands for |·| ≤ peak. Turning it from point to point makes it rounder.
        sizes = (
            turns * (self.envelope(circle) * np.exp(1j * np.pi / _SIDES * np.arange(len(circle))))[:, None]
        )
        sizes = sizes / np.abs(self.envelope(circle)).max()
        rows = np.vstack([errors, *(-sizes * self._basis(circle))])
        offsets = np.append(-np.ones(len(errors)), (sizes[..., 0] * self.ripple(circle)).real)
        result = scipy.optimize.linprog(
            np.append(np.zeros(unknowns.shape[1]), 1),
            A_ub=np.column_stack([(rows @ unknowns).real, -1.0 * (np.arange(len(rows)) >= len(errors))]),
            b_ub=-offsets - (rows @ fixed).real,
            bounds=(-20, 20),
            options={"presolve": False, "maxiter": 2000},
        )
        return replace(self, samples=tuple(fixed + unknowns @ result.x[:-1])) if result.success else None


def _nodes_a_side(tolerance: float) -> int:
    return 2 + math.ceil(-math.log10(tolerance) - 0.1)


def can_refine(band: Band, tolerance: float) -> bool:
    """Whether the filter is long enough to gain, and the programme small enough to be quick."""
    return tolerance >= _LEAST_TOLERANCE and math.acosh(1 / tolerance) / band.gap > 10 * _nodes_a_side(
        tolerance
    )


def _filter_degree(stage: ChebyshevStage, shrink: float) -> int:
    # On both signs, the real part of (1 − ηv)·c must be about Dolph–Chebyshev, and v adds to its degree.
    spared = 0 if stage.kernel.band.is_positive else 0.8 * stage.span
    degree = max(stage.span, round(shrink * stage.low_pass.degree - spared))
    return degree + (degree - stage.span) % 2


@lru_cache(maxsize=256)
def refine(stage: ChebyshevStage, tolerance: float, shrink: float) -> RefinedStage | None:
    """`stage` with a filter of `shrink` times the degree, or None if that cannot meet the tolerance."""
    degree, nodes = _filter_degree(stage, shrink), _nodes_a_side(tolerance)
    if degree <= 2 * nodes + 2:
        return None
    blank = RefinedStage(stage.kernel, stage.span, stage.log_rho, degree, (0j,) * (2 * nodes + 1))
    refined = blank.optimised((1 + tolerance) / (1 + stage.kernel.error) - 1)
    return refined if refined is not None and refined.error <= tolerance else None


@dataclass(frozen=True)
class _Forecast(ChebyshevStage):
    shrink: float = 1.0

    @property
    def degree(self) -> int:
        return _filter_degree(self, self.shrink) + self.kernel.added_degree + 1


@lru_cache(maxsize=1024)
def foresee(stage: ChebyshevStage, shrink: float) -> LastStage:
    """`stage` at the price of its refinement, whose gain is about the same. It is for comparing, not building."""
    return _Forecast(stage.kernel, stage.span, stage.log_rho, stage.low_pass, shrink)
