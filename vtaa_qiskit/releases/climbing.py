"""Hill climbing over a few discrete knobs, as versions 0.1 and 0.2 did it."""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import islice, product
from typing import Any

from ..methods.base import Knob

_SWEEPS = 3
_TIE = 1e-9
# How far a score may lie above the rival's and still be worth more work. Scores are logarithms.
_GIVE_UP_AT_FIRST = math.log(6)
_GIVE_UP_LATER = math.log(2.5)
_GIVE_UP_AFTER_A_SWEEP = 0.2
_PATIENCE = 3
_LOW_END = 3

Position = tuple[int, ...]


class Landscape:
    """The scores of a family's settings, as far as they have been looked at. Where no design exists, infinite."""

    def __init__(self, knobs: Mapping[str, Knob], score_of: Callable[[dict[str, Any]], float]) -> None:
        self._knobs, self._score_of = knobs, score_of
        self.seen: dict[Position, float] = {}
        self.best = tuple(knob.values.index(knob.start) for knob in knobs.values())

    def settings(self, position: Position) -> dict[str, Any]:
        pairs = zip(self._knobs.items(), position, strict=True)
        return {name: knob.values[index] for (name, knob), index in pairs}

    def score_at(self, position: Position) -> float:
        if position not in self.seen:
            self.seen[position] = self._score_of(self.settings(position))
        return self.seen[position]

    def climb(self, rival: float) -> None:
        """Turn one knob at a time while that helps. The climb ends early if it is far behind `rival`."""
        for sweep in range(_SWEEPS):
            before = self.best
            for axis, knob in enumerate(self._knobs.values()):
                self._turn(axis, math.inf if knob.is_rugged and not sweep else 1)
                behind = _GIVE_UP_AT_FIRST if sweep == axis == 0 else _GIVE_UP_LATER
                if rival + behind < self.score_at(self.best) < math.inf:
                    return
            if self.best == before or self.score_at(self.best) > rival + _GIVE_UP_AFTER_A_SWEEP:
                return

    def climb_patiently(self) -> None:
        """Look past a few worse settings too. Whole numbers of rounds and calls leave ridges in the scores."""
        for _ in range(_SWEEPS):
            before = self.best
            for axis, knob in enumerate(self._knobs.values()):
                self._turn(axis, math.inf if knob.is_rugged else _PATIENCE)
            if self.best == before:
                return

    def try_the_low_end(self) -> None:
        """Try every setting at which the last knob has one of its first values."""
        lengths = [len(knob.values) for knob in self._knobs.values()]
        axes = [*map(range, lengths[:-1]), *(range(min(length, _LOW_END)) for length in lengths[-1:])]
        self.best = min([self.best, *product(*axes)], key=self.score_at)

    def valley_of(self, position: Position, is_allowed: Callable[[Position], bool]) -> Position:
        """Where single steps downhill lead from `position`, on the knobs that are not rugged."""
        while True:
            steps = [
                step
                for axis, knob in enumerate(self._knobs.values())
                for direction in (() if knob.is_rugged else (1, -1))
                for step in islice(_line(position, axis, direction, len(knob.values)), 2)
                if self.score_at(step) < self.score_at(position) - _TIE and is_allowed(step)
            ]
            if not steps:
                return position
            position = min(steps, key=self.score_at)

    def borrow(self, other: "Landscape") -> None:
        """Try the places of another family's best knobs, where the two have knobs of the same name."""
        places = dict(zip(other._knobs, other.best, strict=True))
        position = tuple(
            min(places.get(name, index), len(knob.values) - 1)
            for (name, knob), index in zip(self._knobs.items(), self.best, strict=True)
        )
        self.best = min(self.best, position, key=self.score_at)

    def _turn(self, axis: int, patience: float) -> None:
        length = len(list(self._knobs.values())[axis].values)
        for direction in (1, -1):
            misses, last = 0, math.nan
            for position in _line(self.best, axis, direction, length):
                score = self.score_at(position)
                if score < self.score_at(self.best) - _TIE:
                    self.best, misses = position, 0
                elif score > self.score_at(self.best) + _TIE and score != last:
                    misses += 1
                if misses >= patience:
                    break
                last = score if score < math.inf else math.nan


def _line(start: Position, axis: int, direction: int, length: int) -> Iterator[Position]:
    for index in range(start[axis] + direction, length if direction > 0 else -1, direction):
        yield (*start[:axis], index, *start[axis + 1 :])
