"""Which forecasts are worth making real. A forecast stands in for a design that takes a linear programme."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from .climbing import Position, Trail

FORECAST_ERROR = 0.5
"""How far a design's score may be from its forecast's."""

_DEPTHS_TOLD_APART = 8  # For each unit of depth.
_MOST_DRIFT = 0.2  # The change of depth up to which two forecasts are alike.
_LUCK = 0.08  # By how much the errors of forecasts of one depth may differ.


class Forecast(NamedTuple):
    trail: Trail
    position: Position

    @property
    def score(self) -> float:
        return self.trail.score_at(self.position)

    @property
    def depth(self) -> float:
        """How long the early stages are beside the last. A forecast's error goes mostly with this."""
        *early, last = self.trail.design(self.position).sketches
        return math.sqrt(sum(sketch.calls for sketch in early) / last.calls)

    def settled(self) -> "Forecast":
        """The best forecast nearby that has about the same depth."""

        def is_alike(position: Position) -> bool:
            return abs(Forecast(self.trail, position).depth - self.depth) < _MOST_DRIFT

        return Forecast(self.trail, self.trail.valley_of(self.position, is_alike))

    def hope(self, errors: dict["Forecast", float]) -> float:
        """The best that its real score might be, given by how much the real scores of others were higher."""
        distances = [(abs(other.depth - self.depth), error) for other, error in errors.items()]
        distance, error = min(distances, default=(math.inf, 0.0))
        return self.score + max(min(error, FORECAST_ERROR) - distance - _LUCK, -FORECAST_ERROR)


def unlike_forecasts(trails: Iterable[Trail]) -> list[Forecast]:
    """The best forecast for each step and depth."""
    best: dict[tuple[float, int], Forecast] = {}
    for trail in trails:
        for position, score in trail.seen.items():
            if trail.family.refinement and score < math.inf:
                forecast = Forecast(trail, position)
                shape = trail.design(position).step, round(_DEPTHS_TOLD_APART * forecast.depth)
                if shape not in best or score < best[shape].score:
                    best[shape] = forecast
    return list(best.values())
