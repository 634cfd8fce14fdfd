"""The last stage of the cascade in `lorentzian`, Q_1·K·(S − c), and the linear programme for its filter c."""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import scipy.linalg
import scipy.optimize

from ....polynomials.laurent import largest
from ....polynomials.poles import PoleBand
from .bump import Bump, even_degree, window_degree

_MOST_RIPPLE_SHARE, _LEAST_RIPPLE_SHARE = 0.2, 0.005
_LEAST_PROGRAMMED_LEAKAGE = 1e-3
_MOST_DAMPING = 100
_MARGIN = 0.975
_MOST_EXCHANGES = 3
_AT_POLE = 1e-6
_FEW_FRACTIONS = np.array([0, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.6, 1])
_MANY_FRACTIONS = np.linspace(0, 1, 120) ** 2


@dataclass(frozen=True)
class Ripple:
    """Q_n for n = `span` and n·a = `damping`, and S, its inverse by a Chebyshev polynomial of this `order`."""

    span: int = 1
    damping: float = 0.0
    order: int = 1

    @classmethod
    def suiting(cls, band: PoleBand, span: int, damping: float) -> "Ripple | None":
        """Its poles lie further from the real axis than K's, or it is None because Q would overflow."""
        if span == 1:
            return cls()
        damping = max(damping, 1.02 * span * band.pole_phase.imag)
        return cls(span, damping) if damping < _MOST_DAMPING else None

    def at(self, stride: int, phases: np.ndarray) -> np.ndarray:
        """Q for this n. With no early stages it is 1."""
        if self.span == 1:
            return np.ones(phases.shape)
        return 1 + (np.sin(stride * phases) / math.sinh(self.damping * stride / self.span)) ** 2

    @property
    def highest(self) -> float:
        return 1.0 if self.span == 1 else math.tanh(self.damping) ** -2

    @property
    def error(self) -> float:
        """The largest |Q_n·S − 1|."""
        return 0.0 if self.span == 1 else 1 / math.cosh(2 * self.order * self.damping)

    @property
    def degree(self) -> int:
        return 2 * self.span * (self.order - 1)

    def inverse(self, phases: np.ndarray) -> np.ndarray:
        return (1 - self.error * np.cos(2 * self.span * self.order * phases)) / self.at(self.span, phases)

    def inverse_at_pole(self, band: PoleBand) -> float:
        return float(self.inverse(np.array([band.pole_phase]))[0].real)

    def within(self, error: float) -> "Ripple":
        if self.span == 1:
            return self
        return replace(self, order=math.ceil(math.acosh(1 / error) / (2 * self.damping)))

    def filling(self, degree: int, tolerance: float) -> "Ripple":
        """As accurate as this degree allows and is of use, but always accurate enough."""
        least, most = (self.within(share * tolerance) for share in (_MOST_RIPPLE_SHARE, _LEAST_RIPPLE_SHARE))
        return replace(self, order=max(least.order, min(most.order, degree // (2 * self.span) + 1)))


@dataclass(frozen=True)
class PoleStage:
    """The last stage, before it is scaled."""

    ripple: Ripple
    bump: Bump

    @property
    def degree(self) -> int:
        return max(self.ripple.degree, self.bump.degree)

    def _envelope(self, phases: np.ndarray) -> np.ndarray:
        return self.ripple.at(1, phases) / self.bump.band.distance(phases)

    def _quotient(self, phases: np.ndarray) -> np.ndarray:
        return self._envelope(phases) * (self.ripple.inverse(phases) - self.bump(phases))

    def __call__(self, phases: np.ndarray) -> np.ndarray:
        band = self.bump.band
        phases = np.abs(phases - math.pi * np.round(phases / math.pi))
        # At a real pole the closed form is 0/0, so the mean of two neighbours stands in.
        nudge = 2 * _AT_POLE * band.rate * (np.abs(phases - band.pole_phase) < _AT_POLE * band.rate)
        if nudge.any():
            return (self._quotient(phases - nudge) + self._quotient(phases + nudge)) / 2
        return self._quotient(phases)

    def _spacing(self, per_ripple: float) -> float:
        return math.pi / (self.degree + 2 * self.ripple.span) / per_ripple

    @cached_property
    def peak(self) -> float:
        """An upper bound on its size, in work that does not grow with its degree."""
        bump = self.bump
        close = largest(self, bump.band.around_centre(bump.reach, self._spacing(8)))
        far = bump.band.beyond(bump.reach, _MANY_FRACTIONS[::4], only_promised=False)
        far = np.append(far, [math.pi / 2] if len(far) and far.max() > bump.band.centre else [])
        sizes = np.abs(self._envelope(far)) * (1 + self.ripple.error + np.abs(bump.tails(far) @ bump.weights))
        return max(close, 1.001 * float(sizes.max(initial=0)))

    def _error_rows(self, per_ripple: float, fractions: np.ndarray) -> np.ndarray:
        """These times the filter's weights are Q_n·c on the promised phases, or bounds on it."""
        bump, ripple = self.bump, self.ripple
        if not bump.sum_degree:
            return ripple.highest * bump.tails(np.zeros(1))
        near = bump.band.promised_near(bump.reach, self._spacing(per_ripple))
        far = bump.band.beyond(bump.reach, fractions, only_promised=True)
        close = ripple.at(ripple.span, near)[:, None] * bump.terms(near)
        return np.vstack([close, ripple.highest * bump.tails(far)])

    @cached_property
    def error(self) -> float:
        leakage = np.abs(self._error_rows(60, _MANY_FRACTIONS) @ self.bump.weights).max()
        return self.ripple.error + 1.003 * float(leakage)

    def optimised(self, tolerance: float) -> "PoleStage | None":
        """The filter with the lowest peak among those whose error is within `tolerance`."""
        allowed = _MARGIN * (tolerance - self.ripple.error)
        errors = self._error_rows(10, _FEW_FRACTIONS) / allowed
        for _ in range(_MOST_EXCHANGES):
            stage = self._with_lowest_peak(errors)
            if stage is None or stage.error <= tolerance:
                return stage
            fine = self._error_rows(60, _MANY_FRACTIONS) / allowed
            errors = np.vstack([errors, fine[np.abs(fine @ stage.bump.weights) > 1.01][::2]])
        return None

    def _with_lowest_peak(self, errors: np.ndarray) -> "PoleStage | None":
        """Among the weights that keep each of these rows within ±1."""
        bump, wanted = self.bump, self.ripple.inverse_at_pole(self.bump.band)
        # The unknowns are the weights' moves that leave c at the pole as it is, and then the peak.
        fixed = bump.terms_at_pole * (wanted / np.sum(bump.terms_at_pole**2))
        moves = scipy.linalg.null_space(bump.terms_at_pole[None])
        grid = bump.band.around_centre(0.7 * bump.reach, self._spacing(5))
        envelope = self._envelope(grid) * bump.band.clearance
        rows = np.vstack([errors, envelope[:, None] * bump.terms(grid)])
        offsets = rows @ fixed - np.append(np.zeros(len(errors)), envelope * self.ripple.inverse(grid))
        is_size = np.arange(len(rows)) >= len(errors)
        result = scipy.optimize.linprog(
            np.append(np.zeros(moves.shape[1]), 1),
            A_ub=np.vstack([np.column_stack([sign * rows @ moves, -1.0 * is_size]) for sign in (1, -1)]),
            b_ub=np.concatenate([~is_size - sign * offsets for sign in (1, -1)]),
            bounds=(-1e3, 1e3),
            options={"presolve": False, "maxiter": 2000},
        )
        weights = fixed + moves @ result.x[:-1] if result.success else 0 * fixed
        # Far from the real axis the terms are so large that rounding can undo the condition at the pole.
        is_sound = math.isclose(bump.terms_at_pole @ weights, wanted, rel_tol=1e-6)
        return PoleStage(self.ripple, bump.through(wanted, weights)) if is_sound else None


@lru_cache(maxsize=1024)
def _closed_form(band: PoleBand, tolerance: float, ripple: Ripple) -> PoleStage:
    degree = window_degree(band, tolerance / ripple.highest)
    while True:
        filled = ripple.filling(degree, tolerance)
        stage = PoleStage(filled, Bump(band, degree).through(filled.inverse_at_pole(band), np.ones(1)))
        if stage.error <= tolerance:
            return stage
        degree += even_degree(max(math.log(stage.error / tolerance), 0.02) / band.rate)


@lru_cache(maxsize=1024)
def _programmed(band: PoleBand, tolerance: float, ripple: Ripple, degree: int) -> PoleStage | None:
    window = window_degree(band, tolerance / _LEAST_PROGRAMMED_LEAKAGE)
    if degree - window < max(2, window / 4):
        return None
    nodes = 4 + math.ceil((degree - window) * band.gap / math.pi)
    blank = PoleStage(ripple.filling(degree, tolerance), Bump(band, window, degree - window, nodes))
    return blank.optimised(tolerance)


def design_pole_stage(band: PoleBand, tolerance: float, ripple: Ripple, length: float) -> PoleStage:
    """The stage of `length` times a plain filter's degree, or the closed form where that is too short."""
    degree = even_degree(length * math.acosh(1 / tolerance) / band.rate)
    degree = max(degree, ripple.filling(0, tolerance).degree)
    return _programmed(band, tolerance, ripple, degree) or _closed_form(band, tolerance, ripple)


@dataclass(frozen=True)
class _Forecast(PoleStage):
    """What a stage with no early stages makes, divided by their product. It is for comparing, not building."""

    forecast_degree: int = 0

    @property
    def degree(self) -> int:
        return self.forecast_degree

    @property
    def error(self) -> float:
        return 0.0

    def _quotient(self, phases: np.ndarray) -> np.ndarray:
        return self._envelope(phases) * (1 - self.bump(phases)) / self.ripple.at(self.ripple.span, phases)


@lru_cache(maxsize=1024)
def foresee_pole_stage(band: PoleBand, tolerance: float, ripple: Ripple, length: float) -> PoleStage:
    """About what `design_pole_stage` gives, from one linear programme for all ripples."""
    bump, ripple = design_pole_stage(band, tolerance, Ripple(), length).bump, ripple.filling(0, tolerance)
    first_lobe = np.array([min(2 * band.width, math.pi / 2 / ripple.span)])
    extra = math.log(ripple.at(ripple.span, first_lobe)[0]) / band.rate / 2
    return _Forecast(ripple, bump, max(bump.degree + round(extra), ripple.degree))
