"""Estimate(A, c, p, k) of Theorem 2, and schedules that take their probabilities from it.

Write the probability as sin²θ, and keep a confidence interval for θ. Each look runs A with the most
rounds for which (2·rounds + 1)·θ surely stays below π/2, where the outcome still determines θ. Look t
may fail with chance 2^−k / (t(t + 1)), and these add up to 2^−k. No controlled A is needed.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import scipy.special

from ..gates.block import count_steps
from ..gates.tally import Tally
from ..tables import Displayed, Report, figure
from .nesting import NO_WORKSPACE, Level, Workspace, nest
from .sampling import Sampling
from .schedule import paper_rounds, trace

SCHEDULE_ERROR = 0.1
"""The relative error c of the probabilities behind a schedule."""

ROUGH_SPREAD = 0.3
"""How far the amplitudes behind a tuned schedule may be off. It is about four standard errors."""

# The last level's error also enters the success probability that the plan states.
_STAGE_ERROR, _FINAL_ERROR = 0.08, 0.055
_ROUGH_RISK = 1e-3
_FIRST_SHOTS = 32
_SHOTS_PER_NAT = 8
_MOST_SHOTS = 100_000


@dataclass(frozen=True)
class Estimate(Displayed):
    """An estimated probability, and what finding it took in all."""

    probability: float
    evaluations: int = 0
    """Runs of the estimated circuit, forwards or backwards."""
    shots: int = 0
    queries: float = 0.0
    preparations: int = 0
    cx: int = 0

    def _report(self) -> Report:
        spent = [
            ("shots", self.shots),
            ("evaluations of the circuit", self.evaluations),
            ("queries", self.queries),
            ("preparations of b", self.preparations),
            ("CX", self.cx),
        ]
        facts = [(name, figure(value)) for name, value in spent if value]
        return Report("Estimate, and what it spent", [("probability", figure(self.probability)), *facts])


def estimate_probability(
    look: Callable[[int, int], tuple[int, int]], relative_error: float, promise: float, confidence_bits: float
) -> float:
    """The estimate. `look(rounds, shots)` runs the amplified circuit, and gives its hits and shots."""
    low, high = 0.0, math.pi / 2
    looks, last_sweeps, effort = 0, 0, 1
    while True:
        least, most = math.sin(low) ** 2, math.sin(high) ** 2
        if most < promise and least == 0:
            return 0.0
        if most - least < relative_error * (most + least):
            return (most + least) / 2
        looks += 1
        rounds = math.floor((math.pi / 2 / high - 1) / 2)
        sweeps = 2 * rounds + 1
        # Once the rounds stop growing, only more shots narrow the interval.
        effort = 2 * effort if sweeps < 1.5 * last_sweeps else 1
        last_sweeps = sweeps
        risk = 2.0**-confidence_bits / (looks * (looks + 1))
        wanted, hits, shots = effort * math.ceil(_SHOTS_PER_NAT * math.log(2 / risk)), 0, 0
        while shots < wanted:
            more_hits, more_shots = look(rounds, min(wanted - shots, _MOST_SHOTS))
            hits, shots = hits + more_hits, shots + more_shots
        lower, upper = (math.asin(math.sqrt(end)) / sweeps for end in clopper_pearson(hits, shots, risk))
        # Two intervals that do not meet mean that one look failed. The later one is kept.
        low, high = (max(low, lower), min(high, upper)) if lower < high and upper > low else (lower, upper)


def rough_amplitude(
    look: Callable[[int, int], tuple[int, int]], least_amplitude: float, error: float
) -> float:
    """The amplitude with this relative standard error, or 0 if it is plainly below `least_amplitude`.

    A schedule needs little, since success is flat at its peak. Looks with the same rounds are pooled.
    """
    high, sweeps, hits, shots, wanted = math.pi / 2, 1, 0, 0, _FIRST_SHOTS
    while True:
        more_hits, more_shots = look(sweeps // 2, wanted - shots)
        hits, shots = hits + more_hits, shots + more_shots
        angle = math.asin(math.sqrt(hits / shots))
        # The angle's standard error is 1/(2√shots), whatever the angle.
        enough = (2 * error * angle) ** -2 if hits else math.inf
        if shots >= enough:
            return math.sin(angle / sweeps)
        high = min(high, math.asin(math.sqrt(clopper_pearson(hits, shots, _ROUGH_RISK)[1])) / sweeps)
        if not hits and math.sin(high) < least_amplitude / 2:
            return 0.0
        safe = 2 * math.floor((math.pi / 2 / high - 1) / 2) + 1
        if safe >= 2 * sweeps:
            sweeps, hits, shots, wanted = safe, 0, 0, _FIRST_SHOTS
        else:
            wanted = math.ceil(min(3 * shots, 1.1 * enough))


def clopper_pearson(hits: int, shots: int, risk: float) -> tuple[float, float]:
    """An interval that misses the true rate with chance at most `risk`."""
    lower = scipy.special.betaincinv(hits, shots - hits + 1, risk / 2) if hits else 0.0
    upper = scipy.special.betainccinv(hits + 1, shots - hits, risk / 2) if hits < shots else 1.0
    return float(lower), float(upper)


@dataclass
class Estimator:
    """Runs Estimate on the levels of one nested algorithm, and keeps the bill."""

    sampling: Sampling
    num_qubits: int
    space: Workspace = NO_WORKSPACE
    evaluations: int = 0
    shots: int = 0
    spent: Tally = Tally()  # noqa: RUF009 (a Tally is immutable)

    def live_probability(
        self,
        levels: Sequence[Level],
        rounds: Sequence[int],
        error: float,
        promise: float,
        confidence_bits: float,
    ) -> float:
        """The live probability of the last of `levels`, when the earlier ones take these rounds."""
        return estimate_probability(partial(self._look, levels, rounds), error, promise, confidence_bits)

    def _look(
        self, levels: Sequence[Level], rounds: Sequence[int], count: int, shots: int
    ) -> tuple[int, int]:
        steps = self.space.around(nest(levels, [*rounds, count], self.num_qubits, self.space)[-1].after)
        hits, shots = self.sampling.hits(steps, self.num_qubits, levels[-1].live, shots)
        self.evaluations += (2 * count + 1) * shots
        self.shots += shots
        self.spent += count_steps(steps, self.num_qubits) * shots
        return hits, shots

    def norms(self, levels: Sequence[Level], least_amplitude: float) -> list[float]:
        """Every level's unamplified live amplitude, found as Algorithm 3 does: each B_i calls A_{i−1}."""
        num_stages = len(levels) - 1
        norms: list[float] = []
        rounds: list[int] = []
        for index in range(len(levels)):
            factor = trace(norms, rounds).factor
            promise = min(1.0, (least_amplitude * factor) ** 2) / 2
            bits = math.log2(len(levels)) + 5
            amplitude = math.sqrt(
                self.live_probability(levels[: index + 1], rounds, SCHEDULE_ERROR, promise, bits)
            )
            # The live part never grows, so an estimate that says otherwise is trimmed.
            norms.append(min(amplitude / factor, norms[-1] if norms else 1.0))
            amplitude = norms[-1] * factor
            rounds.append(paper_rounds(amplitude, index, num_stages))
        return norms

    def rough_norms(
        self,
        levels: Sequence[Level],
        least_amplitude: float,
        expected: Sequence[float],
        tune: Callable[[Sequence[float]], Sequence[int]],
    ) -> list[float]:
        """The same, only as well as `tune` needs them. Each level is reached by the best rounds so far.

        Levels yet to be measured keep the ratios of `expected`. So does the last stage, which gets no rounds.
        """
        norms, last, known = list(expected), len(levels) - 1, 1.0
        for index in (*range(last - 1), last):
            rounds = tune(norms)[:index]
            factor = trace(norms[:index], rounds).factor
            look = partial(self._look, levels[: index + 1], rounds)
            error, ceiling = _FINAL_ERROR if index == last else _STAGE_ERROR, known
            known = min(rough_amplitude(look, least_amplitude * factor, error) / factor, ceiling)
            if not known:
                return [0.0] * len(levels)
            start, ratio = index - (index == last), known / norms[index]
            norms[start:] = [min(norm * ratio, ceiling) for norm in norms[start:]]
        return norms

    def bill(self, probability: float) -> Estimate:
        spent = self.spent
        return Estimate(
            probability, self.evaluations, self.shots, spent.queries, spent.preparations, spent.cx
        )
