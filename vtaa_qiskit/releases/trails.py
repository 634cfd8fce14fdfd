"""What the search of versions 0.1 and 0.2 saw of each family, and which forecasts it made real."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ..methods.base import Design, Family
from .climbing import Landscape, Position

FORECAST_ERROR = 0.5
"""How far a design's score may be from its forecast's."""

_DEPTHS_TOLD_APART = 8
_MOST_ERROR_PER_DEPTH = 1.0
_MOST_DRIFT = 0.2
_LUCK = 0.08


@dataclass(frozen=True)
class Candidate:
    score: float
    design: Design


class Trail(Landscape):
    """One family's designs. If the family has a refinement, they are only forecasts."""

    def __init__(self, family: Family, assess: Callable[[Design], Candidate]) -> None:
        super().__init__(family.knobs, self._score_settings)
        self.family, self._build, self._assess = family, cache(family.build), assess

    def _score_settings(self, settings: dict[str, Any]) -> float:
        design = self._build(**settings)
        return math.inf if design is None else self._assess(design).score

    @property
    def score(self) -> float:
        return self.score_at(self.best)

    def design(self, position: Position) -> Design:
        design = self._build(**self.settings(position))
        assert design is not None
        return design

    def candidate(self) -> Candidate:
        return self._assess(self.design(self.best))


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
        return self.score + max(
            min(error, FORECAST_ERROR) - _MOST_ERROR_PER_DEPTH * distance - _LUCK, -FORECAST_ERROR
        )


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
