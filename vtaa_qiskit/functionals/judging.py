"""What a design is worth to a functional: the cost of all the circuits that measure c†x with it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..amplification.schedule import Prices, amplified
from ..amplification.window import padding
from ..gates.block import count_steps
from ..methods.base import Design
from ..oracles.base import Oracle
from ..planning.judging import PER_QUBIT_TOO_MANY, Judge
from ..planning.options import Options
from ..planning.outlook import Outlook
from ..planning.promise import Promise, possible_sizes
from ..problem.vector import Vector
from ..spectra.weights import Weights
from .probes import Aim, needs_of
from .question import Question, Sizing
from .sharing import REPEATED, WINDOWED, Task, share_out, total_cost

# Every level's rounds turn it up to one of these angles. The further, the more its own angle matters.
_TARGET_ANGLES = (0.0, 0.2, 0.35, 0.55, 0.85)
_LONGER = 1.03  # A real window may be this much longer than its estimate.

Rounds = tuple[int, ...]


class BillJudge(Judge):
    """`c` is the vector that this oracle's gates really prepare."""

    def __init__(
        self, oracle: Oracle, options: Options, question: Question, sizing: Sizing, c: Vector
    ) -> None:
        super().__init__(oracle, options)
        self.question, self.sizing, self.c = question, sizing, c
        self.estimator = REPEATED if self.goal.hazard else WINDOWED
        self.unit = question.c.norm * (oracle.system.rhs.norm / oracle.scale)
        """c†x over ⟨c|H⁻¹|b⟩."""

    @cached_property
    def outlook(self) -> Outlook:
        """A promise cannot rest on assumed weights, so there the circuits must suit every b."""
        outlook = super().outlook
        if outlook.basis != "assumed":
            return outlook
        least, most = possible_sizes(self.oracle)
        return Promise(Weights(np.array([1 / most]), np.ones(1)), "assumed", low=least or 1.0, high=most)

    @cached_property
    def aim(self) -> Aim:
        system, sizing, unit = self.oracle.system, self.sizing, abs(self.unit)
        is_real = system.matrix.is_real and system.rhs.is_real and self.question.c.is_real
        most = min(sizing.most / unit, max(self.outlook.sizes[1], sizing.least / unit))
        return Aim(
            sizing.tolerance / unit, sizing.least / unit, most, self.outlook.sizes, is_real, self.c.distance
        )

    def floor(self) -> float:
        """No amplitude is above 1, so each must be measured to the tolerance over ‖x‖, or better."""
        runs = self.sizing.least / self.sizing.tolerance
        return super().floor() + (0.0 if self.goal.hazard else math.log(max(runs, 1.0)))

    def prices(self, design: Design) -> Prices:
        return replace(super().prices(design), once=self._projection_cost)

    def best_tasks(self, design: Design, norms: Sequence[float]) -> tuple[Rounds, list[Task]]:
        """From the best of the even schedules, one level's rounds change at a time while that helps."""
        prices = self.prices(design)

        def score(rounds: Rounds) -> float:
            return self._log_total(design, self._tasks(design, rounds, norms, prices))

        best = min(_even_schedules(norms), key=score)
        while (better := min([best, *_neighbours(best)], key=score)) != best:
            best = better
        return best, self._tasks(design, best, norms, prices)

    def _log_cost(self, design: Design) -> float:
        norms, prices = self.coarse_outlook.norms(design), self.prices(design)
        return min(
            self._log_total(design, self._tasks(design, each, norms, prices))
            for each in _even_schedules(norms)
        )

    def _tasks(self, design: Design, rounds: Rounds, norms: Sequence[float], prices: Prices) -> list[Task]:
        """None where the solver's own error takes the whole tolerance."""
        needs = needs_of(design, rounds, norms, prices, self.aim)
        if not needs.allowed > 0:
            return []
        return share_out(needs, self.aim.reach, 1 - self.question.confidence, self.estimator)

    def _log_total(self, design: Design, tasks: list[Task]) -> float:
        if not tasks:
            return math.inf
        if self.goal.most_qubits < math.inf:
            qubits = self.width(design) + max(self._own_qubits(design, task) for task in tasks)
            if qubits > self.goal.most_qubits:
                return PER_QUBIT_TOO_MANY * qubits
        noise = self.goal.hazard * max(task.probe.cost for task in tasks)
        return math.log(total_cost(tasks)) + noise

    def _own_qubits(self, design: Design, task: Task) -> int:
        """Those that a probe adds to the solver's, as `setting_of` lays them out."""
        control = int(task.probe.part != "size")
        if self.estimator is REPEATED:
            return control
        length, work = math.ceil(_LONGER * task.runs), design.starting_layout(design.sketches[-1].qubits)["W"]
        return control + (length - 1).bit_length() + max(padding(length) - len(work), 0)

    def _within_width(self, design: Design) -> float:
        """A solver that is too wide by itself still ranks by the width of its whole job."""
        is_too_wide = self.width(design) > self.goal.most_qubits
        return self._log_cost(design) if is_too_wide else super()._within_width(design)

    @cached_property
    def _projection_cost(self) -> float:
        tally = count_steps(self.oracle.projection(self.c), self.oracle.layout.num_qubits)
        return self.cost(0, self.oracle.currency.price(tally))


def _even_schedules(norms: Sequence[float]) -> list[Rounds]:
    """The last stage and the final level have no rounds: the estimate's own do the same work."""
    found = []
    for target in _TARGET_ANGLES:
        factor, rounds = 1.0, []
        for norm in norms[:-2]:
            amplitude = min(max(norm * factor, 1e-18), 1.0)
            rounds.append(max(0, round((target / math.asin(amplitude) - 1) / 2)))
            factor *= amplified(amplitude, rounds[-1]) / amplitude
        found.append((*rounds, 0, 0))
    return list(dict.fromkeys(found))


def _neighbours(rounds: Rounds) -> Iterator[Rounds]:
    for level, count in enumerate(rounds[:-2]):
        step = 1 + count // 8
        for other in (count + step, count - step):
            if other >= 0:
                yield (*rounds[:level], other, *rounds[level + 1 :])
