"""The plans of version 0.2 (commit d64b1f8): for `plan`, for the rungs of `ladder`, and after `with_b`."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..gates.budget import Budget
from ..methods import METHODS
from ..methods.base import Design, Method
from ..methods.dalzell.method import Dalzell, DalzellDesign
from ..oracles.base import Oracle
from ..planning.choice import Choice
from ..planning.known_norm import AnyB, Guessed
from ..planning.mixture import fewest_shares, least_successes, norm_ranges
from ..planning.options import Call, Options
from ..planning.systems import systems_for
from .designs import ORACLE_SHARE, cheapest_designs, designs_on, in_order, search_for, with_rounds
from .spectra import EliminatingSpectrum


class _DalzellDesign(DalzellDesign):
    """Its twin was read as if its amplitude were linear, with a gain that suits the expected ‖x‖."""

    def _make_gauge(self) -> float:
        size, tolerance = self._size, self._tolerance
        spread = (size.high**2 - size.low**2) / 2
        self._gauge = max(3 * size.high, math.sqrt(spread / (0.15 * tolerance)))
        self._gauge_reflection = self._shortest(self._gauge, 0.15 * tolerance)
        self.gain = self._gauge_reflection.height * self._gauge / (self._gauge**2 + size.low**2 + spread)
        bending = spread / (self._gauge**2 + size.low**2)
        return float((1 + bending) * (1 + self._stray(self._gauge_reflection, self._gauge, size.high)) - 1)


class _Dalzell(Dalzell):
    design = _DalzellDesign


_METHODS: dict[str, type[Method]] = {name: METHODS[name] for name in ("qsp", "qpe", "ambainis", "hhl")}
_METHODS["dalzell"] = _Dalzell
_ORACLES = ("dense", "sparse", "banded", "pauli", "trotter", "encoding", "evolution")


def choices(calls: Sequence[Call]) -> list[Choice]:
    first, *later = (replace(call, options=_as_then(call.options)) for call in calls)
    if isinstance(first.options.knowledge, AnyB):
        starts = [([design], options) for design, options in _rungs(_offers(first), first.options)]
    else:
        starts = [(cheapest_designs(_offers(first), first.options, polished=3), first.options)]
    found = []
    for designs, options in starts:
        for call in later:
            designs, options = _for_another_b(designs, call), call.options
        found.append(with_rounds(designs[0], options))
    return found


def _as_then(options: Options) -> Options:
    return replace(
        options, methods=[_METHODS[kind.name] for kind in options.methods if kind.name in _METHODS]
    )


def _offers(call: Call) -> list[Oracle]:
    options, systems = call.options, systems_for(replace(call, multiplied=EliminatingSpectrum))
    found: list[Oracle] = []
    for kind in (kind for kind in systems if kind.name in _ORACLES):
        try:
            for system in systems[kind]:
                tolerance = ORACLE_SHARE * options.epsilon / system.error_growth
                for oracle in kind.offers(system, Budget(tolerance)):
                    found += dict.fromkeys(
                        filter(None, (each.adapt(oracle, tolerance) for each in options.methods))
                    )
        except InputError:
            continue
    if not found:
        raise InputError("Version 0.2 had no oracle for this call.")
    return options.goal.objective.comparable(found) if len(systems) > 1 else found


def _for_another_b(designs: list[Design], call: Call) -> list[Design]:
    before, options = designs[0].oracle, call.options
    if not before.takes(call.rhs):
        return cheapest_designs(_offers(call), options, 0 if isinstance(options.knowledge, Guessed) else 3)
    oracle = before.with_b(call.rhs)
    search = search_for(oracle, options)
    size = search.outlook.solution_size(oracle, options.epsilon / oracle.system.error_growth)
    found = [search.assess(design.on(oracle, size)) for design in designs]
    is_urgent = oracle.needs_decomposition and oracle.system.size > 1024
    if not is_urgent and options.knowledge.has_moved(before, oracle):
        rival, leading = min(each.score for each in found), replace(options, methods=options.methods[:1])
        found += designs_on(oracle, search_for(oracle, options, rival), leading)
    return in_order(found)


def _rungs(oracles: list[Oracle], options: Options) -> list[tuple[Design, Options]]:
    edges = norm_ranges(oracles)

    def guesses(spacing: float, most: int) -> dict[float, Options]:
        count = min(1 + math.ceil(math.log(edges[-1] / edges[0]) / spacing), most)
        norms = np.geomspace(edges[0], edges[-1], count).tolist()
        return {norm: replace(options, knowledge=Guessed(norm)) for norm in norms}

    anchors = guesses(1.6, 7)
    found = [cheapest_designs(oracles, guess, polished=0)[0] for guess in anchors.values()]
    rungs, costs, successes = [], [], []
    for norm, guess in guesses(0.25, 60).items():
        for nearby in np.argsort(np.abs(np.log(np.array(list(anchors)) / norm)))[:2]:
            oracle = found[nearby].oracle
            search = search_for(oracle, guess)
            design = found[nearby].on(oracle, search.outlook.solution_size(oracle, options.epsilon))
            rounds, _ = search.outlook.arrange(design, search.tuning(design))
            rungs.append((design, guess))
            costs.append(search.prices(design).total(rounds))
            successes.append(least_successes(design, rounds, edges))
    shares = fewest_shares(np.array(costs), np.array(successes))
    return [rung for rung, share in zip(rungs, shares, strict=True) if share]
