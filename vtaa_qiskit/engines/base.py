"""What every simulation engine does and returns."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..methods.solver import SolverCircuit


@dataclass(frozen=True)
class Simulation:
    amplitudes: np.ndarray
    """The first N amplitudes of the final state."""
    factor: float | None = None
    """What amplification multiplied them by, if the engine knows."""
    notes: tuple[str, ...] = ()


class Engine(Protocol):
    def obstacle(self, solver: SolverCircuit) -> str | None:
        """Why it cannot run this circuit, if it cannot."""

    def simulate(self, solver: SolverCircuit) -> Simulation: ...
