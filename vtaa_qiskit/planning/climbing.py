"""Hill climbing over a few discrete knobs."""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from typing import Any

from ..methods.base import Knob

_SWEEPS = 3
_TIE = 1e-9
# How far a score may lie above the rival's and still be worth more work. Scores are logarithms.
_GIVE_UP_AT_FIRST = math.log(6)
_GIVE_UP_LATER = math.log(2.5)
_GIVE_UP_AFTER_A_SWEEP = 0.2

_Position = tuple[int, ...]


def climb(
    knobs: Mapping[str, Knob], score_of: Callable[[dict[str, Any]], float], rival: float
) -> dict[str, Any]:
    """The settings with the lowest score that turning one knob at a time finds.

    `score_of` is infinite where no design exists. The climb ends early if it is far behind `rival`.
    """

    def settings(position: _Position) -> dict[str, Any]:
        return {name: knob.values[index] for (name, knob), index in zip(knobs.items(), position, strict=True)}

    @cache
    def score(position: _Position) -> float:
        return score_of(settings(position))

    best = tuple(knob.values.index(knob.start) for knob in knobs.values())
    for sweep in range(_SWEEPS):
        before = best
        for axis, knob in enumerate(knobs.values()):
            for direction in (1, -1):
                for position in _line(best, axis, direction, len(knob.values)):
                    if score(position) < score(best) - _TIE:
                        best = position
                    elif score(position) > score(best) + _TIE and (sweep or not knob.is_rugged):
                        break
            if rival + (_GIVE_UP_AT_FIRST if sweep == axis == 0 else _GIVE_UP_LATER) < score(best) < math.inf:
                return settings(best)
        if best == before or score(best) > rival + _GIVE_UP_AFTER_A_SWEEP:
            break
    return settings(best)


def _line(start: _Position, axis: int, direction: int, length: int) -> Iterator[_Position]:
    for index in range(start[axis] + direction, length if direction > 0 else -1, direction):
        yield (*start[:axis], index, *start[axis + 1 :])
