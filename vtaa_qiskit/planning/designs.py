"""The cheapest design over every offered oracle and every allowed method."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from .. import limits
from ..errors import InputError, NumericalError, VtaaError
from ..methods.base import Design, Method
from ..oracles.base import Oracle
from ..problem.vector import Vector
from ..spectra.outside import check_range
from .offers import ORACLE_SHARE, offer_oracles
from .options import Options
from .promise import Guess, Promise
from .search import Goal, Search
from .trails import FORECAST_ERROR, Candidate
from .weights import weights_outlook

# When queries are counted, a call of e times the CX must save this share of them.
_QUERIES_PER_DEARER_CALL = 0.02
_MOST_ORACLES_POLISHED = 3
_MOST_KEPT = 24
_FAR = 3.0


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
    if options.solution_norm is None:
        outlook = weights_outlook(oracle, options.weights, is_blind=options.is_blind)
    else:
        outlook = (Guess if options.is_rung else Promise).of(oracle, options.solution_norm)
    return Search(oracle, outlook, options.goal, rival)


def cheapest_designs(oracles: list[Oracle], options: Options) -> list[Design]:
    """The best design, and after it the runners-up on the same oracle."""
    goal = options.goal
    entries = _entries(oracles, options, goal)
    if goal.hazard or not isinstance(goal.schedule, str):
        # Noise and fixed rounds make the search's landscape rugged, so the usual winner gets a look too.
        plain = replace(goal, hazard=0.0, schedule=goal.schedule if goal.hazard else "tuned")
        usual = min(_entries(oracles, options, plain), key=lambda entry: entry.score)
        design = _in_order(usual.candidates)[0]
        search = search_for(design.oracle, options)
        known = [
            found for entry in entries for found in entry.candidates if found.design.oracle is design.oracle
        ]
        entries.append(_Entry(search, [*known, search.assess(design)], usual.handicap))
    return _in_order(min(entries, key=lambda entry: entry.score).candidates)


def _entries(oracles: list[Oracle], options: Options, goal: Goal) -> list[_Entry]:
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
            entries.append(_Entry(search, _designs_on(oracle, search, options), handicap))
        except VtaaError as error:
            refusals.append(error)
    if not entries:
        raise refusals[0]
    if not (options.is_first_release or options.is_rung):
        hopeful = sorted(entries, key=lambda entry: entry.search.hope + entry.handicap)
        for rank, entry in enumerate(hopeful[:_MOST_ORACLES_POLISHED]):
            if not rank or entry.search.hope + entry.handicap < best_score() + FORECAST_ERROR / 2:
                entry.candidates += entry.search.polished(best_score() - entry.handicap)
    return entries


def designs_for_another_b(designs: list[Design], rhs: Vector, options: Options) -> list[Design]:
    """The same designs in their new order, and a few more if b is far from the old one."""
    before = designs[0].oracle
    if not before.takes(rhs):
        return cheapest_designs(offer_oracles(before.system.given.matrix, rhs, options), options)
    oracle = before.with_b(rhs)
    check_range(oracle.system)
    search = search_for(oracle, options)
    size = search.outlook.solution_size(oracle, options.epsilon / oracle.system.error_growth)
    found = [search.assess(design.on(oracle, size)) for design in designs]
    # Where the first plan was mostly one decomposition, even a short search would be a large part of it.
    is_urgent = oracle.needs_decomposition and oracle.system.size > limits.MAX_UNASKED_DIMENSION
    if not is_urgent and _has_moved(before, oracle, options):
        rival = min(candidate.score for candidate in found)
        leading = replace(options, methods=options.methods[:1])
        found += _designs_on(oracle, search_for(oracle, options, rival), leading)
    return _in_order(found)


def _has_moved(before: Oracle, after: Oracle, options: Options) -> bool:
    """Whether the new b needs so much more or less amplifying that other stages may suit it."""
    if options.is_blind:
        return options.solution_norm is not None
    old, new = before.system.weights, after.system.weights
    return bool(old and new and not 1 / _FAR < old.solution_norm / new.solution_norm < _FAR)


def _in_order(candidates: list[Candidate]) -> list[Design]:
    ranked = sorted(candidates, key=lambda candidate: candidate.score)
    return list(dict.fromkeys(candidate.design for candidate in ranked))[:_MOST_KEPT]


def _handicap(oracle: Oracle, options: Options) -> float:
    counts_queries = options.goal.minimise == "queries"
    return _QUERIES_PER_DEARER_CALL * math.log1p(oracle.price(1.0, 1)) * counts_queries


def _floor(oracle: Oracle, options: Options) -> float:
    """A score that no design beats: a single unamplified stage, at half of a filter's usual length."""
    calls = math.ceil(max(1.0, math.log(2 / options.epsilon) / 2 * (oracle.resolving_calls - 1)))
    cost = oracle.price(1.0, calls) if options.goal.minimise == "cx" else oracle.queries(1.0, calls)
    return options.goal.score(cost + 1e-3, 1.0, oracle.layout.num_qubits, 1) + _handicap(oracle, options)


def _designs_on(oracle: Oracle, search: Search, options: Options) -> list[Candidate]:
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
