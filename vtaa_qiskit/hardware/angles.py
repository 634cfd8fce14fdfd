"""One circuit's estimate of an angle θ, whose sine is the amplitude of the states that it marks."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from qiskit.primitives import BitArray

from ..amplification.estimate import clopper_pearson
from ..amplification.window import Window
from ..errors import InputError
from .schema import Probability, Within, require

MOST_WINDOW_BITS = 50
"""Beyond this a float no longer tells neighbouring outcomes apart."""


class Interval(NamedTuple):
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class AngleReading:
    """With a `window`, one shot holds the angle. Without, a shot is all zeros with the chance sin²θ."""

    bits: Annotated[int, Within(1, 10**6)]
    share: Annotated[float, Within(1e-9, 1)]
    """Its part of the risk that any interval of the job misses."""
    window: Window | None = None
    survival: Probability = 1.0
    """The chance that the device runs a shot without error."""

    def read(self, shots: BitArray, risk: float) -> Interval:
        if shots.num_bits != self.bits:
            raise InputError(f"The results must hold {self.bits} classified bits for each shot.")
        if self.window and shots.num_shots % 2 == 0:
            shots = shots.slice_shots(range(1, shots.num_shots))
        return self.interval(shots.get_int_counts(), risk)

    def interval(self, counts: Mapping[int, int], risk: float) -> Interval:
        """`risk` is that of the whole job."""
        risk *= self.share
        if self.window is None:
            hits, total = counts.get(0, 0), sum(counts.values())
            low, high = clopper_pearson(hits, total, risk)
            kept = max(self.survival, 1e-300)  # A shot with an error may read anything.
            rates = np.clip([hits / total, (low - (1 - kept)) / kept, high / kept], 0, 1)
            return Interval(*np.arcsin(np.sqrt(rates)).tolist())
        # Some samplers take more shots than were asked for. The median of an odd number misses less often.
        size = 2**self.bits
        folded = np.repeat([min(outcome, size - outcome) for outcome in counts], list(counts.values()))
        angle, radius = math.pi * float(np.median(folded)) / size, self.window.error(risk) / 2
        return Interval(angle, max(angle - radius, 0.0), min(angle + radius, math.pi / 2))

    def check(self) -> None:
        if window := self.window:
            require(window.bits == self.bits <= MOST_WINDOW_BITS, "a window does not fit its bits")
            require(0 < 2 * len(window.cosines) <= min(window.length, 64), "a window has too many cosines")
            require(window.length <= 2**window.bits, "a window is longer than its outcomes")
            require(abs(math.hypot(*window.cosines) - 1) < 1e-9, "a window is no unit vector")
