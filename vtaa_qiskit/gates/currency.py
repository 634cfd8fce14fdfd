"""A price for each kind of gate. Every choice between constructions is made in one currency."""

from dataclasses import dataclass

from .tally import Tally


@dataclass(frozen=True)
class Currency:
    name: str
    cx: float = 0.0
    toffoli: float = 0.0
    t: float = 0.0
    """Of a T gate outside the Toffolis."""
    rotation: float = 0.0
    is_dynamic: bool = False
    """Whether work qubits are cleared by measurement."""

    def price(self, tally: Tally) -> float:
        tally = tally.dynamic if self.is_dynamic else tally
        return (
            self.cx * tally.cx
            + self.toffoli * tally.toffoli
            + self.t * (tally.t - tally.toffoli_t)
            + self.rotation * tally.rotations
        )

    def of_table(self, cx: float) -> float:
        """The price of gates that are not built yet, and have about one rotation for each CX."""
        return (self.cx + self.rotation) * cx


CX = Currency("CX", cx=1.0)
T = Currency("T", toffoli=4.0, t=1.0, rotation=32.0, is_dynamic=True)
"""Under error correction. A rotation to about 20 bits takes 32 T gates, and Clifford gates are nearly free."""
