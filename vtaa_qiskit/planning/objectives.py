"""What a plan minimises, and within what."""

import math
from dataclasses import dataclass

from ..amplification.choices import Schedule
from ..gates.currency import CX, Currency, T
from ..oracles.base import Oracle


@dataclass(frozen=True)
class Objective:
    """The fewest gates per success, each at its price in `currency`."""

    currency: Currency
    rival: "Objective | None" = None
    """One whose plan must not be the cheaper in this currency."""

    def cost(self, queries: float, price: float, price_per_query: float) -> float:
        """Queries only break ties, as between circuits that are too small to have a price."""
        return price + 1e-3 * (queries + 1)

    def penalty(self, qubits: int, angles: int, call_price: float) -> float:
        """Added to the logarithm of the cost. Of two circuits that cost about the same, the narrower wins."""
        return 0.004 * min(qubits, 1000)

    def comparable(self, oracles: list[Oracle]) -> list[Oracle]:
        """Those among which it can choose."""
        return oracles


class _FewestQueries(Objective):
    def cost(self, queries: float, price: float, price_per_query: float) -> float:
        """The other gates count a little, lest they grow without limit."""
        return queries + 0.02 * (price + 1) / price_per_query

    def penalty(self, qubits: int, angles: int, call_price: float) -> float:
        """The share of the queries that a qubit, twice the angles, or an e times dearer call must save."""
        return 0.015 * min(qubits, 1000) + 0.04 * math.log2(angles) + 0.02 * math.log1p(call_price)

    def comparable(self, oracles: list[Oracle]) -> list[Oracle]:
        """An evolution's queries are time and a walk's are calls, so only gates can choose between the two."""
        walks = [oracle for oracle in oracles if oracle.is_walk]
        return walks or [min(oracles, key=lambda oracle: (oracle.price(1.0, 4) + 1) / oracle.gap)]


class _FewestTGates(Objective):
    def penalty(self, qubits: int, angles: int, call_price: float) -> float:
        """Lookups buy their T gates with hundreds of qubits, so those only break ties."""
        return 1e-4 * math.log(qubits)


OBJECTIVES = {"cx": Objective(CX), "queries": _FewestQueries(CX), "t": _FewestTGates(T, rival=Objective(CX))}
"""By the value of `minimise`."""


@dataclass(frozen=True)
class Goal:
    objective: Objective
    schedule: Schedule = "tuned"
    hazard: float = 0.0
    """On a device, −ln of the chance that one CX and its share of the rest pass without error."""
    most_qubits: float = math.inf
