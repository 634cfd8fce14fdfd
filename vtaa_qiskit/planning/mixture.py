"""The mixture of circuits with the least cost per success, for the b that suits it least.

Runs that are drawn with shares qᵢ cost Σ qᵢ·costᵢ / Σ qᵢ·successᵢ for each success. The possible values of
‖x‖ are cut into narrow ranges, each circuit's success is bounded on each, and a linear programme finds q.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import scipy.optimize

from ..errors import InputError, NumericalError
from ..methods.base import Design
from ..oracles.base import Oracle
from .judging import Judge
from .known_norm import Guessed
from .options import Options
from .promise import possible_sizes, size_per_norm
from .search import scan_oracles

# Distances are in ln ‖x‖: between the edges of ranges, the guesses that get a search, and those that get rounds.
_RANGE_WIDTH, _MOST_RANGES = 0.015, 1000
_SEARCH_SPACING, _MOST_SEARCHES = 1.6, 7
_GUESS_SPACING, _MOST_GUESSES = 0.25, 60
_RANGES_POOLED = 3  # Into one row of the linear programme, while rungs are weeded out.
# A ladder with fewer rungs may cost this much more.
_FOR_FEWER_RUNGS = 1.02


class Rung(NamedTuple):
    design: Design
    options: Options


def on_the_best_system(oracles: list[Oracle], options: Options) -> list[Oracle]:
    """Those of one system. How ‖x‖ on two systems compares depends on b, so no mixture of both suits every b."""
    by_system: dict[int, list[Oracle]] = {}
    for oracle in oracles:
        by_system.setdefault(id(oracle.system.spectrum), []).append(oracle)

    def score(its_oracles: list[Oracle]) -> float:
        low, high = norm_ranges(its_oracles)[[0, -1]]
        return scan_oracles(its_oracles, _guessing(math.sqrt(low) * math.sqrt(high), options))[0].score

    return min(by_system.values(), key=score) if len(by_system) > 1 else oracles


def _guessing(norm: float, options: Options) -> Options:
    return replace(options, knowledge=Guessed(float(norm)))


def norm_ranges(oracles: list[Oracle]) -> np.ndarray:
    """The edges of narrow ranges that cover every ‖x‖ which the promised spectrum allows."""
    ends = np.array([np.array(possible_sizes(oracle)) / size_per_norm(oracle) for oracle in oracles])
    low, high = ends[:, 0].max(), ends[:, 1].min()
    if not 1e-300 < low < 1e300 or not high < 1e300:
        raise InputError("x is outside the range of a float. Rescale A or b.")
    low, high = sorted((low, high))
    return np.geomspace(low, high, 2 + min(round(math.log(high / low) / _RANGE_WIDTH), _MOST_RANGES - 1))


def least_successes(design: Design, rounds: tuple[int, ...], edges: np.ndarray) -> np.ndarray:
    """A lower bound on the success probability, for each range of ‖x‖."""
    sizes = edges * size_per_norm(design.oracle)
    return design.norm_bounds(sizes[:-1], sizes[1:]).least_success(rounds)


def choose_rungs(oracles: list[Oracle], options: Options, edges: np.ndarray) -> tuple[list[Rung], np.ndarray]:
    """The rungs by rising ‖x‖, and their shares. Designs are searched at a few guesses, and rounds at many."""

    def spread(spacing: float, most: int) -> np.ndarray:
        count = min(1 + math.ceil(math.log(edges[-1] / edges[0]) / spacing), most)
        return np.geomspace(edges[0], edges[-1], count)

    anchors = spread(_SEARCH_SPACING, _MOST_SEARCHES)
    found = [scan_oracles(oracles, _guessing(norm, options))[0].ranked()[0] for norm in anchors]
    rungs, costs, successes = [], [], []
    for norm in spread(_GUESS_SPACING, _MOST_GUESSES):
        for nearby in np.argsort(np.abs(np.log(anchors / norm)))[:2]:
            oracle = found[nearby].oracle
            judge = Judge(oracle, _guessing(norm, options))
            design = found[nearby].on(oracle, judge.outlook.solution_size(oracle, options.epsilon))
            tuning = judge.tuning(design)
            rounds, _ = judge.outlook.arrange(design, tuning)
            rungs.append(Rung(design, judge.options))
            costs.append(tuning.prices.total(rounds))
            successes.append(least_successes(design, rounds, edges))
    shares = fewest_shares(np.array(costs), np.array(successes))
    return [rung for rung, share in zip(rungs, shares, strict=True) if share], shares[shares > 0]


def fewest_shares(costs: np.ndarray, successes: np.ndarray) -> np.ndarray:
    """Nearly the best shares, with as many of them 0 as is cheap."""
    pooled = np.minimum.reduceat(successes, np.arange(0, successes.shape[1], _RANGES_POOLED), axis=1)
    if not pooled.max(axis=0).min() > 0:
        raise InputError(
            "With these options, some b would never succeed on any rung. Use schedule='tuned', or lower epsilon."
        )
    runs = _best_runs(costs, pooled)
    allowed = _FOR_FEWER_RUNGS * (costs @ runs)
    for index in np.argsort(runs * costs):
        others = np.flatnonzero((runs > 0) & (np.arange(len(runs)) != index))
        if runs[index] and len(others) and pooled[others].max(axis=0).min() > 1e-3 * pooled.max(axis=0).min():
            fewer = np.zeros(len(runs))
            fewer[others] = _best_runs(costs[others], pooled[others])
            runs = fewer if costs @ fewer <= allowed else runs
    kept = np.flatnonzero(runs)
    runs[kept] = _best_runs(costs[kept], successes[kept])
    return runs / runs.sum()


def _best_runs(costs: np.ndarray, successes: np.ndarray) -> np.ndarray:
    """The cheapest numbers of runs that give one success on average, in every range."""
    worth = successes.T / costs
    # Each row is scaled by itself, since a schedule without rounds has probabilities down to 1/κ².
    best = worth.max(axis=1)
    result = scipy.optimize.linprog(np.ones(len(costs)), -worth / best[:, None], -best.min() / best)
    if not result.success:
        raise NumericalError(f"No shares were found for the ladder's rungs: {result.message}")
    runs = np.where(result.x > 1e-9 * result.x.max(), result.x, 0) / costs
    return runs / (runs @ successes).min()
