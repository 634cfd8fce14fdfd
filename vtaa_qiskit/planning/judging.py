"""What a design is worth, from its sketches and its model. No gate is built."""

import math
from functools import cache, cached_property

from ..amplification.schedule import Prices
from ..gates.currency import Currency
from ..gates.logic import reflection_cx_estimate
from ..gates.tally import Tally
from ..methods.base import Design
from ..methods.rescaling import rescaling_price
from ..oracles.base import Oracle
from .options import Options
from .outlook import Outlook, Tuning

_MOST_VALUES = 160  # Of the weights by which designs are compared.
PER_QUBIT_TOO_MANY = 1e15  # Any design that fits beats any that does not.


class Judge:
    """Scores the designs on one oracle by the logarithm of their cost per success. The lowest wins."""

    def __init__(self, oracle: Oracle, options: Options) -> None:
        self.oracle, self.options, self.goal = oracle, options, options.goal
        self._call_price = oracle.price(1.0, 1)
        self._price_per_query = (self._call_price + 1) / oracle.queries(1.0, 1)
        self._scores: dict[Design, float] = {}

    @cached_property
    def outlook(self) -> Outlook:
        return self.options.knowledge.outlook(self.oracle)

    @cached_property
    def coarse_outlook(self) -> Outlook:
        return self.outlook.coarse(_MOST_VALUES)

    def score(self, design: Design) -> float:
        if design not in self._scores:
            self._scores[design] = self._within_width(design)
        return self._scores[design]

    def floor(self) -> float:
        """A score that no design beats: a single unamplified stage, at half of a filter's usual length."""
        oracle = self.oracle
        calls = math.ceil(max(1.0, math.log(2 / self.options.epsilon) / 2 * (oracle.resolving_calls - 1)))
        cost = self.cost(oracle.queries(1.0, calls), oracle.price(1.0, calls))
        return self._effort(cost) + self.goal.objective.penalty(oracle.layout.num_qubits, 1, self._call_price)

    def width(self, design: Design) -> int:
        own = design.sketches[-1].qubits
        return design.starting_layout(own).num_qubits + own + (design.system.column_scales is not None)

    def cost(self, queries: float, price: float) -> float:
        return self.goal.objective.cost(queries, price, self._price_per_query)

    def tuning(self, design: Design) -> Tuning:
        return Tuning(self.goal.schedule, self.prices(design), self.goal.hazard)

    def prices(self, design: Design) -> Prices:
        """Of each stage and of its reflections. The last level holds the final steps."""
        layout, currency, widest = self.oracle.layout, self.oracle.currency, design.sketches[-1].qubits
        base = len(layout["I"]) + len(layout["D"]) + len(layout["A"])
        has_work = bool(design.starting_layout(widest)["W"])
        sizes = [(sketch.qubits, sketch.marked) for sketch in design.sketches]
        sizes.append((widest, base + widest - len(layout["I"])))
        reflections = [
            self.reflection_price(base + used, has_clean=has_work or used < widest)
            + self.reflection_price(marked, has_clean=True)
            for used, marked in sizes
        ]
        stages = [self.cost(sketch.queries, sketch.price) for sketch in design.sketches]
        stages[0] += self._preparation_cost
        erasure = currency.of_table(2 * max(design.num_stages - 2, 0))
        stages.append(self.cost(0, erasure + rescaling_price(layout, design.system.preconditioner, currency)))
        return Prices(stages, [self.cost(0, price) for price in reflections], self._readout_cost)

    def reflection_price(self, num_qubits: int, *, has_clean: bool) -> float:
        return _reflection_price(self.oracle.currency, num_qubits, has_clean, len(self.oracle.layout["W"]))

    def _log_cost(self, design: Design) -> float:
        """The score, but for the objective's penalty. A subclass may be after something else than a success."""
        tuning = self.tuning(design)
        rounds, amplitude = self.coarse_outlook.arrange(design, tuning)
        return self._effort(tuning.prices.total(rounds)) - 2 * math.log(max(abs(amplitude), 1e-300))

    def _within_width(self, design: Design) -> float:
        if (qubits := self.width(design)) > self.goal.most_qubits:
            return PER_QUBIT_TOO_MANY * qubits
        last = design.sketches[-1]
        qubits = self.oracle.layout.num_qubits + last.qubits
        return self._log_cost(design) + self.goal.objective.penalty(qubits, last.entries, self._call_price)

    def _effort(self, cost: float) -> float:
        """On a device a run is as good as its chance to pass without error."""
        return self.goal.hazard * cost if self.goal.hazard else math.log(cost)

    @cached_property
    def _preparation_cost(self) -> float:
        return self.cost(0, self.oracle.currency.price(self.oracle.preparation().tally))

    @cached_property
    def _readout_cost(self) -> float:
        return self.cost(0, self.oracle.readout_price())


@cache
def _reflection_price(currency: Currency, num_qubits: int, has_clean: bool, num_work: int) -> float:
    cx = reflection_cx_estimate(num_qubits, has_clean=has_clean)
    if has_clean or num_qubits <= 3:
        # Each work qubit that is cleared by measurement spares a Toffoli.
        spared = min(max(num_work - 1, 0), num_qubits - 3) if currency.is_dynamic else 0
        return currency.price(Tally(cx=cx, toffoli=max(2 * num_qubits - 5 - spared, 0)))
    return currency.of_table(cx)
