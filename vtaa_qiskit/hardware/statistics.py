"""Error bars for functions of several circuits' shots.

A seeded simulator may give every circuit the same random numbers, so circuits are not independent.
An estimate therefore keeps each shot's pull on it, and the pulls of the shots with one index are
added before they are squared. That gives the right variance, whether the circuits are correlated or not.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
import scipy.special

from ..amplification.estimate import clopper_pearson
from ..backends.check import ENOUGH_SUCCESSES, shots_for
from ..errors import InputError
from ..problem.arrays import real_number
from ..tables import measured
from .schema import Within

Confidence = Annotated[float, Within(0.5, math.nextafter(1, 0))]


class Measured(NamedTuple):
    """An estimate from shots, and the ends of its confidence interval. It prints as value  [low, high]."""

    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return "{}  [{}, {}]".format(*self._figures())

    def _figures(self) -> list[str]:
        return [measured(value, (self.high - self.low) / 2) for value in self]


@dataclass(frozen=True)
class Noisy:
    value: float
    pulls: np.ndarray
    """The first-order effect of each shot on the value."""
    grain: float
    """What one shot could do at most. It keeps an interval open when every shot came out alike."""

    def measured(self, confidence: float, least: float = -math.inf, most: float = math.inf) -> Measured:
        margin = float(half_width(self.pulls, self.grain, confidence))
        return Measured(*(min(max(self.value + shift, least), most) for shift in (0.0, -margin, margin)))


def check_confidence(confidence: float) -> None:
    if not 0.5 <= real_number("confidence", confidence) < 1:
        raise InputError(f"confidence must be at least 0.5 and below 1, such as 0.95, not {confidence:g}.")


def half_width(pulls: np.ndarray, grain: float, confidence: float) -> np.ndarray:
    """Along the first axis, which is the shots. With no hit in n shots it is z²/n, as Wilson's bound is."""
    z = float(scipy.special.ndtri((1 + confidence) / 2))
    return z * np.hypot(np.hypot.reduce(np.abs(pulls), axis=0), z * grain)


def mean(values: np.ndarray, selected: np.ndarray | None = None, span: float = 1.0) -> Noisy:
    """The mean over the selected shots, of values that can differ by `span`."""
    selected = np.ones(len(values), dtype=bool) if selected is None else selected
    count, value = int(selected.sum()), float(values[selected].mean())
    return Noisy(value, np.where(selected, values - value, 0.0) / count, span / count)


def combine(value: float, slopes: Iterable[tuple[float, Noisy]]) -> Noisy:
    """A function of estimates, from its value and its slope along each of them."""
    slopes = list(slopes)
    pulls = sum((slope * part.pulls for slope, part in slopes), np.zeros(1))
    return Noisy(value, pulls, math.hypot(*(slope * part.grain for slope, part in slopes)))


def proportion(hits: int, shots: int, confidence: float) -> Measured:
    return Measured(hits / shots, *clopper_pearson(hits, shots, 1 - confidence))


def shortage(hits: int, shots: int, what: str, planned_rate: float = 1.0) -> str | None:
    """What to tell the user when too few shots succeeded."""
    if hits >= ENOUGH_SUCCESSES:
        return None
    if hits:
        return (
            f"Only {hits} of {shots:,} shots succeeded for {what}, so the estimate is rough. About "
            f"{shots_for(hits / shots)} shots are needed for {ENOUGH_SUCCESSES} successes."
        )
    rate = min(planned_rate, clopper_pearson(0, shots, 0.1)[1])
    return (
        f"None of {shots:,} shots succeeded for {what}, so there is nothing to read. At least "
        f"{shots_for(rate)} shots are needed for {ENOUGH_SUCCESSES} successes."
    )


def require_success(succeeded: np.ndarray, what: str, planned_rate: float = 1.0) -> None:
    if not succeeded.any():
        raise InputError(shortage(0, len(succeeded), what, planned_rate))
