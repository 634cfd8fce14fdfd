"""How versions 0.1 and 0.2 chose among oracles and methods."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..errors import InputError, NumericalError, VtaaError
from ..methods.base import Design, Method
from ..oracles.base import Oracle
from ..planning.choice import Choice, choose
from ..planning.objectives import Goal
from ..planning.options import Options
from .search import Search, counts_queries, score_of
from .trails import FORECAST_ERROR, Candidate

ORACLE_SHARE = 0.2
# When queries are counted, a call of e times the CX must save this share of them.
_QUERIES_PER_DEARER_CALL = 0.02
_MOST_KEPT = 24


@dataclass
class _Entry:
    """What the search found on one oracle."""

    search: Search
    candidates: list[Candidate]
    handicap: float

    @property
    def score(self) -> float:
        return min(candidate.score for candidate in self.candidates) + self.handicap


def search_for(oracle: Oracle, options: Options, rival: float = math.inf) -> Search:
    return Search(oracle, options.knowledge.outlook(oracle), options.goal, rival)


def with_rounds(design: Design, options: Options) -> Choice:
    return choose(design, options, search_for(design.oracle, options).tuning(design))


def cheapest_designs(oracles: list[Oracle], options: Options, polished: int) -> list[Design]:
    """The best design, and after it the runners-up on the same oracle. So many oracles get a closer look."""
    goal = options.goal
    entries = _entries(oracles, options, goal, polished)
    if goal.hazard or not isinstance(goal.schedule, str):
        # Noise and fixed rounds make the search's landscape rugged, so the usual winner gets a look too.
        plain = replace(goal, hazard=0.0, schedule=goal.schedule if goal.hazard else "tuned")
        usual = min(_entries(oracles, options, plain, polished), key=lambda entry: entry.score)
        design = in_order(usual.candidates)[0]
        search = search_for(design.oracle, options)
        known = [
            found for entry in entries for found in entry.candidates if found.design.oracle is design.oracle
        ]
        entries.append(_Entry(search, [*known, search.assess(design)], usual.handicap))
    return in_order(min(entries, key=lambda entry: entry.score).candidates)


def _entries(oracles: list[Oracle], options: Options, goal: Goal, polished: int) -> list[_Entry]:
    """Designs that `options` allow, judged by `goal`, on each oracle that could win."""
    judged = replace(options, goal=goal)
    entries: list[_Entry] = []
    refusals = []

    def best_score() -> float:
        return min((entry.score for entry in entries), default=math.inf)

    for floor, oracle in sorted(((_floor(each, judged), each) for each in oracles), key=lambda pair: pair[0]):
        if floor > best_score():
            break
        handicap = _handicap(oracle, options)
        try:
            search = search_for(oracle, judged, best_score() - handicap)
            entries.append(_Entry(search, designs_on(oracle, search, options), handicap))
        except VtaaError as error:
            refusals.append(error)
    if not entries:
        raise refusals[0]
    hopeful = sorted(entries, key=lambda entry: entry.search.hope + entry.handicap)
    for rank, entry in enumerate(hopeful[:polished]):
        if not rank or entry.search.hope + entry.handicap < best_score() + FORECAST_ERROR / 2:
            entry.candidates += entry.search.polished(best_score() - entry.handicap)
    return entries


def in_order(candidates: list[Candidate]) -> list[Design]:
    ranked = sorted(candidates, key=lambda candidate: candidate.score)
    return list(dict.fromkeys(candidate.design for candidate in ranked))[:_MOST_KEPT]


def _handicap(oracle: Oracle, options: Options) -> float:
    return _QUERIES_PER_DEARER_CALL * math.log1p(oracle.price(1.0, 1)) * counts_queries(options.goal)


def _floor(oracle: Oracle, options: Options) -> float:
    """A score that no design beats: a single unamplified stage, at half of a filter's usual length."""
    calls = math.ceil(max(1.0, math.log(2 / options.epsilon) / 2 * (oracle.resolving_calls - 1)))
    cost = oracle.queries(1.0, calls) if counts_queries(options.goal) else oracle.price(1.0, calls)
    return score_of(options.goal, cost + 1e-3, 1.0, oracle.layout.num_qubits, 1) + _handicap(oracle, options)


def designs_on(oracle: Oracle, search: Search, options: Options) -> list[Candidate]:
    system = oracle.system
    epsilon = options.epsilon / system.error_growth
    tolerance = 0.9999 * ((1 + epsilon) / ((1 + oracle.error) * (1 + system.error)) - 1)
    methods = [
        kind(
            oracle,
            tolerance,
            search.outlook.solution_size(oracle, tolerance),
            options.seed,
            **options.method_options,
        )
        for kind in options.methods
        if kind.adapt(oracle, ORACLE_SHARE * epsilon) is oracle
        # Among rivals, a method that is only as good as its ‖x‖ would win on a guess.
        and (kind.has_stages or len(options.methods) == 1 or search.outlook.basis != "assumed")
    ]
    return _searched(search, methods, options)


def _searched(search: Search, methods: list[Method], options: Options) -> list[Candidate]:
    candidates, schedule = [], options.goal.schedule
    for method in methods:
        counts: Sequence[int] = method.searched_stage_counts()
        wanted = options.stages or (None if isinstance(schedule, str) or len(counts) == 1 else len(schedule))
        if wanted is not None:
            if wanted not in method.stage_counts():
                raise InputError(
                    f"stages={wanted} is too many: at this kappa, method={method.name!r} has at most "
                    f"{method.stage_counts()[-1]}."
                )
            counts = [wanted]
        candidates += search.best_designs(method, counts)
    if not candidates:
        raise NumericalError("No design reaches this epsilon. Raise it, or try another method or oracle.")
    return sorted(candidates, key=lambda candidate: candidate.score)
