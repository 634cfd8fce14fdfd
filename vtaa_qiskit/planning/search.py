"""The search for the cheapest design and schedule. It reads the model, and builds no gate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from ..amplification.choices import Schedule, choose_rounds
from ..amplification.schedule import Prices, trace
from ..gates.logic import reflection_cx_estimate
from ..methods.base import Design, Family, Method
from ..methods.blueprint import MOST_QUBITS_WITHOUT_WORK
from ..methods.model import respond
from ..oracles.base import Oracle
from .weights import Weights

# Scores are logarithms of cost per success.
_PENALTY_PER_QUBIT = {"cx": 0.004, "queries": 0.015}
_HOPELESS = math.log(2.5)
_NEGLIGIBLE = 1e-9


@dataclass(frozen=True)
class Goal:
    minimise: str
    """What is counted per success: "cx" or "queries"."""
    schedule: Schedule = "tuned"
    hazard: float = 0.0
    """On a device, −ln of the chance that one CX and its share of the rest pass without error."""
    most_qubits: float = math.inf

    def score(self, cost: float, amplitude: float, qubits: int) -> float:
        if qubits > self.most_qubits:
            return 1e15 * qubits
        effort = self.hazard * cost if self.hazard else math.log(cost)
        # Of two designs that cost about the same, the narrower one is the better.
        width = _PENALTY_PER_QUBIT[self.minimise] * min(qubits, 1000)
        return effort + width - 2 * math.log(max(abs(amplitude), 1e-300))


@dataclass(frozen=True)
class Candidate:
    score: float
    design: Design


class Search:
    def __init__(self, oracle: Oracle, weights: Weights, goal: Goal) -> None:
        self._oracle, self._weights, self._goal = oracle, weights.coarse(), goal
        self._preparation_cx = oracle.preparation().tally.cx
        self._readout_cx = oracle.readout_cx_estimate()
        self._cx_per_query = (oracle.cx_estimate(1.0, 1) + 1) / oracle.queries(1.0, 1)
        self._best = math.inf
        self.assess = cache(self._assess)

    def best_designs(self, method: Method, stage_counts: Sequence[int]) -> list[Candidate]:
        """The best design for each number of stages that was worth trying."""
        start = min(stage_counts, key=lambda count: abs(count - method.likely_stage_count()))
        found: dict[int, Candidate | None] = {}

        def score(count: int) -> float:
            if count not in found:
                climbs = (self._climb(family) for family in method.families(count))
                found[count] = min(filter(None, climbs), key=lambda candidate: candidate.score, default=None)
            candidate = found[count]
            return math.inf if candidate is None else candidate.score

        # The cost is roughly convex in the number of stages, with steps where rounds are whole numbers.
        lowest = score(start)
        for direction in (-1, 1):
            count = start + direction
            while count in stage_counts and score(count) < lowest + 0.02:
                lowest = min(lowest, score(count))
                count += direction
        score(stage_counts[0])
        return [candidate for candidate in found.values() if candidate]

    def _climb(self, family: Family) -> Candidate | None:
        """Turn one knob at a time, for as long as that helps."""
        knobs = list(family.knobs.values())
        tried: dict[tuple[int, ...], Candidate | None] = {}

        def score(position: tuple[int, ...]) -> float:
            if position not in tried:
                values = (knob.values[index] for knob, index in zip(knobs, position, strict=True))
                design = family.build(**dict(zip(family.knobs, values, strict=True)))
                tried[position] = None if design is None else self.assess(design)
            candidate = tried[position]
            return math.inf if candidate is None else candidate.score

        def turns(position: tuple[int, ...], axis: int, direction: int) -> Iterable[tuple[int, ...]]:
            indices = range(
                position[axis] + direction, len(knobs[axis].values) if direction > 0 else -1, direction
            )
            return [(*position[:axis], index, *position[axis + 1 :]) for index in indices]

        best = tuple(knob.values.index(knob.start) for knob in knobs)
        for sweep in range(3):
            before = best
            for axis in range(len(knobs)):
                for direction in (1, -1):
                    for position in turns(best, axis, direction):
                        if score(position) < score(best) - _NEGLIGIBLE:
                            best = position
                        elif score(position) > score(best) + _NEGLIGIBLE:
                            break
                if self._best + _HOPELESS * (2 if sweep == axis == 0 else 1) < score(best) < math.inf:
                    return tried[best]
            if best == before or score(best) > self._best + 0.2:
                break
        self._best = min(self._best, score(best))
        return tried[best]

    def _assess(self, design: Design) -> Candidate:
        norms = respond(design, self._weights.values).norms(self._weights.shares)
        prices = self.prices(design)
        rounds = choose_rounds(self._goal.schedule, norms, prices, self._goal.hazard)
        qubits = self._oracle.layout.num_qubits + design.sketches[-1].qubits
        return Candidate(
            self._goal.score(prices.total(rounds), trace(norms, rounds).after[-1], qubits), design
        )

    def _price(self, queries: float, cx: float) -> float:
        """The goal's cost. A little of the other one breaks ties, also where the goal's is zero."""
        if self._goal.minimise == "cx":
            return cx + 1e-3 * (queries + 1)
        return queries + 0.02 * (cx + 1) / self._cx_per_query

    def prices(self, design: Design) -> Prices:
        price, layout = self._price, self._oracle.layout
        base, widest = layout.num_qubits - len(layout["W"]), design.sketches[-1].qubits
        has_work = bool(layout["W"]) or base + widest > MOST_QUBITS_WITHOUT_WORK
        sizes = [(sketch.qubits, sketch.marked) for sketch in design.sketches]
        sizes.append((widest, base + widest - len(layout["I"])))
        reflections = [
            reflection_cx_estimate(base + used, has_clean=has_work or used < widest)
            + reflection_cx_estimate(marked, has_clean=True)
            for used, marked in sizes
        ]
        stages = [price(sketch.queries, sketch.cx) for sketch in design.sketches]
        stages[0] += price(0, self._preparation_cx)
        stages.append(price(0, 2 * max(design.num_stages - 2, 0)))
        return Prices(stages, [price(0, cx) for cx in reflections], price(0, self._readout_cx))
