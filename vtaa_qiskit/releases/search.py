"""The search of versions 0.1 and 0.2 on one oracle, with their prices."""

import math
from collections.abc import Sequence
from functools import cache

from ..amplification.schedule import Prices
from ..gates.logic import reflection_cx_estimate
from ..methods.base import Design, Family, Method
from ..oracles.base import Oracle
from ..planning.objectives import OBJECTIVES, Goal
from ..planning.outlook import Outlook, Tuning
from .trails import FORECAST_ERROR, Candidate, Forecast, Trail, unlike_forecasts

# Scores are logarithms of cost per success.
_SLIGHT = 0.01
_MOST_REFINED = 3
_MOST_MISSES = 2
_MOST_POLISHED = 2
_MOST_UNLIKE = 6
_SHORT = 24
_QUICK = 40
_MOST_VALUES = 160


def counts_queries(goal: Goal) -> bool:
    return goal.objective == OBJECTIVES["queries"]


def score_of(goal: Goal, cost: float, amplitude: float, qubits: int, entries: int) -> float:
    if qubits > goal.most_qubits:
        return 1e15 * qubits
    effort = goal.hazard * cost if goal.hazard else math.log(cost)
    per_qubit, per_doubling = (0.015, 0.04) if counts_queries(goal) else (0.004, 0.0)
    size = per_qubit * min(qubits, 1000) + per_doubling * math.log2(entries)
    return effort + size - 2 * math.log(max(abs(amplitude), 1e-300))


class Search:
    def __init__(self, oracle: Oracle, outlook: Outlook, goal: Goal, rival: float = math.inf) -> None:
        """A climb ends early where it is far behind `rival`, the score of a design on another oracle."""
        self.outlook = outlook
        self._oracle, self._coarse, self._goal = oracle, outlook.coarse(_MOST_VALUES), goal
        self._preparation_cx = oracle.preparation().tally.cx
        self._readout_cx = oracle.readout_price()
        self._cx_per_query = (oracle.price(1.0, 1) + 1) / oracle.queries(1.0, 1)
        self._best = rival
        self._errors: dict[Forecast, float] = {}
        self._trails: list[Trail] = []
        self._tried: list[tuple[Method, Sequence[int], dict[int, Trail | None]]] = []
        self.assess = cache(self._assess)

    def best_designs(self, method: Method, stage_counts: Sequence[int]) -> list[Candidate]:
        """The best designs that can be built, for the numbers of stages that were worth trying."""
        likely = method.likely_stage_count()
        if not counts_queries(self._goal) and self._oracle.price(1.0, 4) < 2 * self._oracle.price(1.0, 1):
            likely += likely // 4  # Long calls cost no more than short ones, so finer stages pay.
        start = min(stage_counts, key=lambda count: abs(count - likely))
        found: dict[int, Trail | None] = {}
        self._tried.append((method, stage_counts, found))

        def score(count: int) -> float:
            if count not in found:
                found[count] = self._best_trail(method, count)
            trail = found[count]
            return math.inf if trail is None else trail.score

        # The cost is roughly convex in the number of stages, with steps where rounds are whole numbers.
        lowest = score(start)
        for direction in (-1, 1):
            count, misses = start + direction, 0
            while count in stage_counts and misses < _MOST_MISSES and score(count) < lowest + 0.3:
                misses = 0 if score(count) < lowest - _SLIGHT else misses + 1
                lowest = min(lowest, score(count))
                count += direction
        score(stage_counts[0])
        trails = sorted(filter(None, found.values()), key=lambda trail: trail.score)
        real = [trail.candidate() for trail in trails if trail.family.refinement is None]
        for trail in trails[:_MOST_REFINED]:
            if trail.family.refinement and all(trail.score < other.score - _SLIGHT for other in real):
                real += self._refined(Forecast(trail, trail.best))
        return real

    @property
    def hope(self) -> float:
        """The best score of any design or forecast so far."""
        return min((trail.score for trail in self._trails), default=math.inf)

    def polished(self, to_beat: float) -> list[Candidate]:
        """More designs, from a closer look at whatever came near `to_beat`, the best score so far."""
        for method, counts, found in self._tried:
            if any(trail and trail.score < to_beat + FORECAST_ERROR for trail in found.values()):
                # The scan ends at the first rise, and a second valley may lie at fewer stages.
                fewer = min(set(found) - {1}, default=0) // 2
                if fewer > 1 and fewer in counts:
                    self._best_trail(method, fewer)
        for trail in self._trails:
            # Among the shortest polynomials one call more or less changes everything, and they are quick to make.
            first, *later = trail.design(trail.best).sketches
            if not later and first.calls <= _SHORT and trail.score < to_beat + 3 * FORECAST_ERROR:
                trail.try_the_low_end()
            calls = first.calls + sum(sketch.calls for sketch in later)
            if len(later) <= 1 and calls <= _QUICK and trail.score < to_beat + 4 * FORECAST_ERROR:
                trail.climb_patiently()
        near = sorted(self._trails, key=lambda trail: trail.score)
        near = [trail for trail in near if trail.score < to_beat + FORECAST_ERROR]
        for rank, trail in enumerate(near):
            if rank < _MOST_POLISHED or trail.design(trail.best).num_stages == 1:
                trail.climb_patiently()
        for trail in near[: 2 * _MOST_POLISHED + 1]:
            trail.borrow(min(near, key=lambda trail: trail.score))
            trail.climb(min(to_beat, self.hope))
        real = [trail.candidate() for trail in near if trail.family.refinement is None]
        forecasts = unlike_forecasts(self._trails)
        for _ in range(_MOST_UNLIKE):
            to_beat = min([to_beat, *(candidate.score for candidate in real)])
            hopes = {each: each.hope(self._errors) for each in forecasts if each not in self._errors}
            if min(hopes.values(), default=math.inf) > to_beat:
                break
            chosen = min(hopes, key=hopes.__getitem__)
            forecasts.remove(chosen)
            if (settled := chosen.settled()) not in self._errors:
                real += self._refined(settled)
        return real

    def _best_trail(self, method: Method, num_stages: int) -> Trail | None:
        trails = list(filter(None, map(self._climb, method.families(num_stages))))
        self._trails += trails
        return min(trails, key=lambda trail: trail.score, default=None)

    def _refined(self, forecast: Forecast) -> list[Candidate]:
        refinement = forecast.trail.family.refinement
        assert refinement is not None
        trail = self._climb(refinement(**forecast.trail.settings(forecast.position)))
        self._errors[forecast] = math.inf if trail is None else trail.score - forecast.score
        return [] if trail is None else [trail.candidate()]

    def _climb(self, family: Family) -> Trail | None:
        trail = Trail(family, self.assess)
        trail.climb(self._best)
        self._best = min(self._best, trail.score)
        return trail if trail.score < math.inf else None

    def _assess(self, design: Design) -> Candidate:
        prices = self.prices(design)
        rounds, amplitude = self._coarse.arrange(
            design, Tuning(self._goal.schedule, prices, self._goal.hazard)
        )
        qubits = self._oracle.layout.num_qubits + design.sketches[-1].qubits
        entries = design.sketches[-1].entries
        return Candidate(score_of(self._goal, prices.total(rounds), amplitude, qubits, entries), design)

    def _price(self, queries: float, cx: float) -> float:
        """The goal's cost. A little of the other one breaks ties, also where the goal's is zero."""
        if not counts_queries(self._goal):
            return cx + 1e-3 * (queries + 1)
        return queries + 0.02 * (cx + 1) / self._cx_per_query

    def tuning(self, design: Design) -> Tuning:
        return Tuning(self._goal.schedule, self.prices(design), self._goal.hazard)

    def prices(self, design: Design) -> Prices:
        price, layout = self._price, self._oracle.layout
        base, widest = layout.num_qubits - len(layout["W"]), design.sketches[-1].qubits
        has_work = bool(layout["W"]) or base + widest > 24
        sizes = [(sketch.qubits, sketch.marked) for sketch in design.sketches]
        sizes.append((widest, base + widest - len(layout["I"])))
        reflections = [
            reflection_cx_estimate(base + used, has_clean=has_work or used < widest)
            + reflection_cx_estimate(marked, has_clean=True)
            for used, marked in sizes
        ]
        stages = [price(sketch.queries, sketch.price) for sketch in design.sketches]
        stages[0] += price(0, self._preparation_cx)
        rescaling_cx = 0 if self._oracle.system.column_scales is None else 2 ** len(layout["I"])
        stages.append(price(0, 2 * max(design.num_stages - 2, 0) + rescaling_cx))
        return Prices(stages, [price(0, cx) for cx in reflections], price(0, self._readout_cx))
