"""The search for the cheapest design, over every oracle on offer and every allowed method."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache

from ..errors import InputError, NumericalError, VtaaError
from ..methods.base import Design, Family, Method
from ..oracles.base import Oracle
from .climbing import Trail
from .forecasts import Forecast, unlike_forecasts
from .judging import Judge
from .offers import ORACLE_SHARE
from .options import Options

SPARE_SHARE = 1e-4
"""The part of its tolerance that every design leaves unused, for rounding and for another b's preparation."""

# Scores are logarithms of cost.
_SLIGHT = 0.01  # A smaller gain counts as none.
_FAR_BEHIND_IF_SHORT = 2.0  # One call more or less changes a short design's score by up to this.
_SHORTEST, _SHORT = 24, 40  # In calls. Such designs are quick to make.
_MOST_MADE_REAL = 6  # Forecasts, in the closer look.
_MOST_KEPT = 24  # Designs, for `with_b`.

JudgeFor = Callable[[Oracle, Options], Judge]


class Search:
    """The designs on one oracle. A climb ends early where it is far behind `rival`, a score from elsewhere."""

    def __init__(self, judge: Judge, rival: float = math.inf) -> None:
        self.judge, self._rival = judge, rival
        self.found: list[Design] = []
        self._trails: list[Trail] = []
        self._forecast_errors: dict[Forecast, float] = {}

    @property
    def score(self) -> float:
        return min(map(self.judge.score, self.found), default=math.inf)

    @property
    def hope(self) -> float:
        """The best score of any design or forecast."""
        return min(trail.score for trail in self._trails)

    def ranked(self) -> list[Design]:
        return sorted(dict.fromkeys(self.found), key=self.judge.score)[:_MOST_KEPT]

    def scan(self) -> "Search":
        """Each method, at the numbers of stages around its likely one."""
        for method in _methods_on(self.judge):
            trails = self._scan_stages(method, _stage_counts(method, self.judge.options))
            self.found += [trail.design(trail.best) for trail in trails if not trail.family.refinement]
            for trail in sorted(trails, key=lambda trail: trail.score):
                if trail.family.refinement and trail.score < self.score - _SLIGHT:
                    self._make_real(Forecast(trail, trail.best))
                    if self.found:
                        break
        if not self.found:
            raise NumericalError("No design reaches this epsilon. Raise it, or try another method or oracle.")
        return self

    def look_closer(self, to_beat: float) -> None:
        """Where a climb misleads: among short designs, and among forecasts of unlike shapes."""
        for trail in self._trails:
            sketches = trail.design(trail.best).sketches
            calls = sum(sketch.calls for sketch in sketches)
            if len(sketches) <= 2 and calls <= _SHORT and trail.score < to_beat + _FAR_BEHIND_IF_SHORT:
                if len(sketches) == 1 and calls <= _SHORTEST:
                    trail.try_the_shortest()
                trail.climb_patiently()
            if not trail.family.refinement:
                self.found.append(trail.design(trail.best))
        forecasts, errors = unlike_forecasts(self._trails), self._forecast_errors
        for _ in range(_MOST_MADE_REAL):
            hopes = {each: each.hope(errors) for each in forecasts if each not in errors}
            if min(hopes.values(), default=math.inf) > min(to_beat, self.score):
                break
            forecasts.remove(chosen := min(hopes, key=hopes.__getitem__))
            if (settled := chosen.settled()) not in errors:
                self._make_real(settled)

    def _scan_stages(self, method: Method, counts: Sequence[int]) -> list[Trail]:
        """The cost is roughly convex in the number of stages. A single stage differs, and is always tried."""
        first, likely, judge = len(self._trails), method.likely_stage_count(), self.judge
        one, four = (judge.cost(judge.oracle.queries(1.0, n), judge.oracle.price(1.0, n)) for n in (1, 4))
        if four < 2 * one:
            likely += likely // 4  # Long calls cost no more than short ones, so finer stages pay.

        @cache
        def score(count: int) -> float:
            trails = [trail for family in method.families(count) if (trail := self._climb(family))]
            self._trails += trails
            return min((trail.score for trail in trails), default=math.inf)

        start = min(counts, key=lambda count: abs(count - likely))
        lowest = score(start)
        for direction in (-1, 1):
            count = start + direction
            while count in counts and score(count) < lowest - _SLIGHT:
                lowest, count = score(count), count + direction
        score(counts[0])
        return self._trails[first:]

    def _make_real(self, forecast: Forecast) -> None:
        refinement = forecast.trail.family.refinement
        assert refinement is not None
        trail = self._climb(refinement(**forecast.trail.settings(forecast.position)))
        self._forecast_errors[forecast] = math.inf if trail is None else trail.score - forecast.score
        self.found += [] if trail is None else [trail.design(trail.best)]

    def _climb(self, family: Family) -> Trail | None:
        trail = Trail(family, self.judge.score)
        trail.climb(self._rival)
        self._rival = min(self._rival, trail.score)
        return trail if trail.score < math.inf else None


def scan_oracles(oracles: list[Oracle], options: Options, judge_for: JudgeFor = Judge) -> list[Search]:
    """A search on each oracle that could win, the best first."""
    searches: list[Search] = []
    refusals = []
    for judge in sorted((judge_for(oracle, options) for oracle in oracles), key=lambda judge: judge.floor()):
        rival = min((search.score for search in searches), default=math.inf)
        if judge.floor() > rival:
            break
        try:
            searches.append(Search(judge, rival).scan())
        except VtaaError as error:
            refusals.append(error)
    if not searches:
        raise refusals[0]
    return sorted(searches, key=lambda search: search.score)


def cheapest_designs(oracles: list[Oracle], options: Options, judge_for: JudgeFor = Judge) -> list[Design]:
    """The best design, and after it the runners-up on the same oracle."""
    goal = options.goal
    best = _best_search(oracles, options, judge_for)
    if goal.hazard or not isinstance(goal.schedule, str):
        # Noise and fixed rounds make the scores rugged, so the design that wins without them gets a look too.
        tuned = goal.schedule if goal.hazard else "tuned"
        stages = options.stages or (None if goal.hazard else best.ranked()[0].num_stages)
        plain = replace(options, goal=replace(goal, hazard=0.0, schedule=tuned), stages=stages)
        usual = _best_search(oracles, plain, judge_for).ranked()[0]
        if judge_for(usual.oracle, options).score(usual) < best.score:
            return [usual, *(design for design in best.ranked() if design.oracle is usual.oracle)]
    return best.ranked()


def _best_search(oracles: list[Oracle], options: Options, judge_for: JudgeFor) -> Search:
    searches = scan_oracles(oracles, options, judge_for)
    min(searches, key=lambda search: search.hope).look_closer(searches[0].score)
    return min(searches, key=lambda search: search.score)


def _methods_on(judge: Judge) -> list[Method]:
    """Each with the part of ε that the oracle and the system leave."""
    oracle, options = judge.oracle, judge.options
    epsilon = options.epsilon / oracle.system.error_growth
    tolerance = (1 - SPARE_SHARE) * ((1 + epsilon) / ((1 + oracle.error) * (1 + oracle.system.error)) - 1)
    size = judge.outlook.solution_size(oracle, tolerance)
    return [
        kind(oracle, tolerance, size, options.seed, **options.method_options)
        for kind in options.methods
        if kind.adapt(oracle, ORACLE_SHARE * epsilon) is oracle
        # Among rivals, a method that is only as good as its ‖x‖ would win on a guess.
        and (kind.has_stages or len(options.methods) == 1 or judge.outlook.basis != "assumed")
    ]


def _stage_counts(method: Method, options: Options) -> Sequence[int]:
    counts, schedule = method.searched_stage_counts(), options.goal.schedule
    wanted = options.stages or (None if isinstance(schedule, str) or len(counts) == 1 else len(schedule))
    if wanted is not None and wanted not in method.stage_counts():
        raise InputError(
            f"stages={wanted} is too many: at this kappa, method={method.name!r} has at most "
            f"{method.stage_counts()[-1]}."
        )
    return counts if wanted is None else [wanted]
