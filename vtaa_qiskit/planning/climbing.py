"""Hill climbing over the knobs of one family of designs."""

import math
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice, product
from typing import Any

from ..methods.base import Design, Family

_SWEEPS = 3
_TIE = 1e-9
# How far a score may lie above the rival's and still be worth more work. Scores are logarithms.
_GIVE_UP_AT_FIRST = math.log(6)
_GIVE_UP_LATER = math.log(2.5)
_GIVE_UP_AFTER_A_SWEEP = 0.2
_PATIENCE = 3  # The worse settings that a patient climb looks past.
_LOW_END = 3  # The first values of the last knob, which sets a design's length.

Position = tuple[int, ...]


class Trail:
    """The scores of a family's settings, as far as they have been looked at. Where no design exists, infinite."""

    def __init__(self, family: Family, judge: Callable[[Design], float]) -> None:
        self.family, self._build, self._judge = family, cache(family.build), judge
        self._knobs = list(family.knobs.values())
        self.seen: dict[Position, float] = {}
        self.best = tuple(knob.values.index(knob.start) for knob in self._knobs)

    @property
    def score(self) -> float:
        return self.score_at(self.best)

    def settings(self, position: Position) -> dict[str, Any]:
        pairs = zip(self.family.knobs.items(), position, strict=True)
        return {name: knob.values[index] for (name, knob), index in pairs}

    def design(self, position: Position) -> Design:
        design = self._build(**self.settings(position))
        assert design is not None
        return design

    def score_at(self, position: Position) -> float:
        if position not in self.seen:
            design = self._build(**self.settings(position))
            self.seen[position] = math.inf if design is None else self._judge(design)
        return self.seen[position]

    def climb(self, rival: float = math.inf, patience: int = 1) -> None:
        """Turn one knob at a time while that helps. The climb ends early if it is far behind `rival`."""
        for sweep in range(_SWEEPS):
            before = self.best
            for axis, knob in enumerate(self._knobs):
                self._turn(axis, math.inf if knob.is_rugged and (patience > 1 or not sweep) else patience)
                behind = _GIVE_UP_AT_FIRST if sweep == axis == 0 else _GIVE_UP_LATER
                if rival + behind < self.score < math.inf:
                    return
            if self.best == before or self.score > rival + _GIVE_UP_AFTER_A_SWEEP:
                return

    def climb_patiently(self) -> None:
        """Look past a few worse settings too. Whole numbers of rounds and calls leave ridges in the scores."""
        self.climb(patience=_PATIENCE)

    def try_the_shortest(self) -> None:
        """Try every setting at which the last knob has one of its first values."""
        lengths = [len(knob.values) for knob in self._knobs]
        axes = [*map(range, lengths[:-1]), *(range(min(length, _LOW_END)) for length in lengths[-1:])]
        self.best = min([self.best, *product(*axes)], key=self.score_at)

    def valley_of(self, position: Position, is_allowed: Callable[[Position], bool]) -> Position:
        """Where short steps downhill lead from `position`, on the knobs that are not rugged."""
        while True:
            steps = [
                step
                for axis, knob in enumerate(self._knobs)
                for direction in (() if knob.is_rugged else (1, -1))
                for step in islice(self._line(position, axis, direction), 2)
                if self.score_at(step) < self.score_at(position) - _TIE and is_allowed(step)
            ]
            if not steps:
                return position
            position = min(steps, key=self.score_at)

    def _turn(self, axis: int, patience: float) -> None:
        for direction in (1, -1):
            misses, last = 0, math.nan
            for position in self._line(self.best, axis, direction):
                score = self.score_at(position)
                if score < self.score - _TIE:
                    self.best, misses = position, 0
                elif score > self.score + _TIE and score != last:
                    misses += 1
                if misses >= patience:
                    break
                last = score if score < math.inf else math.nan

    def _line(self, start: Position, axis: int, direction: int) -> Iterator[Position]:
        end = len(self._knobs[axis].values) if direction > 0 else -1
        for index in range(start[axis] + direction, end, direction):
            yield (*start[:axis], index, *start[axis + 1 :])
