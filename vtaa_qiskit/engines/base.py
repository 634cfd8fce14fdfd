"""What every simulation engine returns."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Simulation:
    amplitudes: np.ndarray
    """The first N amplitudes of the final state."""
    factor: float | None = None
    """What amplification multiplied them by, if the engine knows."""
    notes: tuple[str, ...] = ()
