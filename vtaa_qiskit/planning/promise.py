"""What the planner expects of b when all that it is told is ‖x‖, within a factor."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..amplification.bounds import NormBounds
from ..amplification.schedule import Trace, trace
from ..errors import InputError
from ..methods.base import Design, SolutionSize
from ..oracles.base import Oracle
from ..spectra.weights import Weights
from .outlook import Outlook, Tuning

NORM_FACTOR = 1.5
"""`solution_norm` promises ‖x‖ within this factor, either way."""

_CASES = 64  # The pieces into which a range of sizes is cut, to bound the success on each.
# A rung of a ladder is judged by its mean success at these multiples of its size.
_RUNG_WINDOW = np.exp(np.linspace(-1.0, 1.0, 9))


def size_per_norm(oracle: Oracle) -> float:
    """‖H⁻¹b‖ for the unit b, over ‖x‖. Preconditioning changes b's norm and A's scale, and keeps x."""
    return abs(oracle.scale) / oracle.system.rhs.norm


def possible_sizes(oracle: Oracle) -> tuple[float, float]:
    """The least and the most ‖H⁻¹b‖ of a unit b. A part outside A's range can make it as small as it likes."""
    system = oracle.system
    least = 0.0 if system.may_be_singular else abs(oracle.scale) / system.norm_bound
    return least, min(abs(oracle.scale) / system.smallest, 1 / oracle.gap)


def least_success(design: Design, rounds: tuple[int, ...], low: float, high: float) -> float:
    """A lower bound on the success probability, over every b with ‖H⁻¹b‖ from `low` to `high`."""
    if not low:
        return 0.0
    edges = np.geomspace(low, high, _CASES + 1)
    return float(design.norm_bounds(edges[:-1], edges[1:]).least_success(rounds).min())


@dataclass(frozen=True)
class Promise(Outlook):
    """‖H⁻¹b‖ lies from `low` to `high`. The rounds and the success probability hold for every such b."""

    low: float = 1.0
    high: float = 1.0
    samples: int | None = None
    """How many values of H stand for the spectrum in a search. By default, enough for true bounds."""

    @classmethod
    def of(cls, oracle: Oracle, solution_norm: float) -> "Promise":
        size, (least, most) = solution_norm * size_per_norm(oracle), possible_sizes(oracle)
        low, high = max(size / NORM_FACTOR, least), min(size * NORM_FACTOR, most)
        if not 1e-100 < low <= high * (1 + 1e-9):
            ends = " and ".join(f"{end / size_per_norm(oracle):.4g}" for end in (least, most))
            raise InputError(
                f"solution_norm={solution_norm:g} is impossible: with this b and kappa, ‖A⁻¹b‖ lies between "
                f"{ends}. Give it for A and b as you passed them, not normalised."
            )
        typical = Weights(np.array([1 / math.sqrt(low * high)]), np.ones(1))
        return cls(typical, "bounded", low=low, high=max(low, high))

    @property
    def sizes(self) -> tuple[float, float]:
        return self.low, self.high

    def coarse(self, most_values: int) -> "Promise":
        return replace(self, samples=most_values)

    def solution_size(self, oracle: Oracle, tolerance: float) -> SolutionSize:
        margin = 1 + oracle.error + oracle.system.error
        return SolutionSize(self.weights.solution_norm, self.low / margin, self.high * margin)

    def norms(self, design: Design) -> list[float]:
        """The most that each level can have. Rounds that suit these overshoot for no b."""
        return list(self._bounds(design, np.array([self.high])).high[:, 0])

    def arrange(self, design: Design, tuning: Tuning) -> tuple[tuple[int, ...], float]:
        bounds = self._bounds(design, self._judged_sizes(design.oracle))
        if tuning.schedule == "tuned":
            rounds = bounds.safest_rounds(tuning.prices, self._merit, tuning.hazard)
        else:
            rounds = tuning.rounds(self.norms(design))
        return rounds, math.sqrt(self._merit(bounds.least_success(rounds)))

    def worst_trace(self, design: Design, rounds: tuple[int, ...]) -> Trace:
        """The amplitudes of the b that loses most on the way, ending at the floor."""
        bounds = self._bounds(design, np.array([self.low]))
        planned = trace([*bounds.high[:-1, 0], bounds.low[-1, 0]], rounds)
        floor = least_success(design, rounds, self.low, self.high)
        return replace(planned, after=(*planned.after[:-1], math.sqrt(floor)))

    @staticmethod
    def _merit(success: np.ndarray, axis: int | None = None) -> np.ndarray:
        return success.min(axis=axis)

    def _judged_sizes(self, oracle: Oracle) -> np.ndarray:
        return self.low * (self.high / self.low) ** np.linspace(0, 1, 3 if self.samples else 9)

    def _bounds(self, design: Design, sizes: np.ndarray) -> NormBounds:
        return design.norm_bounds(sizes, sizes, self.samples)


@dataclass(frozen=True)
class Guess(Promise):
    """A rung of a ladder: ‖x‖ may be anything, so accuracy never rests on it, and near misses count too."""

    def solution_size(self, oracle: Oracle, tolerance: float) -> SolutionSize:
        return SolutionSize(self.weights.solution_norm, 1.0, 1 / oracle.gap)

    @staticmethod
    def _merit(success: np.ndarray, axis: int | None = None) -> np.ndarray:
        return success.mean(axis=axis)

    def _judged_sizes(self, oracle: Oracle) -> np.ndarray:
        return np.clip(self.weights.solution_norm * _RUNG_WINDOW, *possible_sizes(oracle))
