"""What a construction is asked to be cheap in, and what it may spend for that."""

import math
from dataclasses import dataclass

from .currency import CX, Currency


@dataclass(frozen=True)
class Budget:
    tolerance: float = 0.0
    """The relative error in x that it may cause."""
    currency: Currency = CX
    most_qubits: float = math.inf
    """Of the whole circuit."""


FREE = Budget()
"""The fewest CX, exactly, on any number of qubits."""
