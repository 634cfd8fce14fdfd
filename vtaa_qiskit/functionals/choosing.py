"""From a question to the cheapest job that answers it: size it, offer oracles, search, and share out."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .. import limits
from ..errors import InputError, NumericalError, TooLargeError
from ..oracles.base import Oracle
from ..oracles.cheaper_b import with_cheaper_c
from ..planning.choice import check_width, exact_norms
from ..planning.given import check_precision
from ..planning.offers import offer_oracles
from ..planning.options import Call, Options
from ..planning.search import cheapest_designs
from ..planning.systems import Systems, systems_for
from ..problem.vector import Vector
from ..spectra.system import System
from .judging import BillJudge
from .measuring import Measuring
from .probes import SUCCESS_MARGIN
from .question import Question, Sizing, norm_at_most, scaled_like, size_up

_SOLVER_SHARE = 1 / 8  # Of the tolerance. The solver's cost grows only with the logarithm of its accuracy.
_C_SHARE = 0.01  # Of the solver's error, for c's preparation.
_RUNS_PER_PRECISION = 64  # Ample, with the padding. Their logarithm is the qubits left to the estimate.
_SLIGHT = 0.01  # Of ε. A system that sets less aside is kept as it is.
LOOSEST_EPSILON = 0.05  # The solver's ε is never above this, whatever the tolerance.


class _Route(NamedTuple):
    """Systems that have one solution, and what is asked of that."""

    systems: Systems
    question: Question
    sizing: Sizing

    @property
    def epsilon(self) -> float:
        """The solver's error is relative to the solution's norm, and may lie wholly along c."""
        most = SUCCESS_MARGIN * self.question.c.norm * self.sizing.norm
        return min(_SOLVER_SHARE * self.sizing.tolerance / most, LOOSEST_EPSILON)


def choose_job(call: Call, question: Question) -> tuple[Measuring, bool]:
    """The job, and whether the solver's exact model was run to size it."""
    judges: dict[Oracle, Callable[[Options], BillJudge]] = {}
    refusals = []
    for route in _routes(call, question):
        try:
            judges |= _offers(route, call.options)
        except InputError as error:
            refusals.append(error)
    if not judges:
        raise refusals[0]
    design = cheapest_designs(list(judges), call.options, lambda oracle, options: judges[oracle](options))[0]
    judge, knowledge = judges[design.oracle](call.options), call.options.knowledge
    exact = exact_norms(design, knowledge.model_seconds(design)) if knowledge.may_look else None
    rounds, tasks = judge.best_tasks(design, exact or judge.outlook.norms(design))
    if not tasks:
        raise NumericalError("No design leaves room in this tolerance. Raise it, or try another method.")
    job = Measuring(judge, design, rounds, tasks)
    check_width(job.num_qubits, call.options)
    return job, exact is not None


def _routes(call: Call, question: Question) -> Iterator[_Route]:
    """The systems whose solution is x, and then each whose columns are scaled, with c scaled to match."""
    first = whole = _sized(call, question)
    reserved = max(system.reserved_error for system in _each(first.systems))
    if limits.MIN_EPSILON <= first.epsilon < min(reserved / _SLIGHT, LOOSEST_EPSILON):
        # What set a part of the loosest ε aside must be made anew, and may have misled the sizing.
        with suppress(TooLargeError):
            whole = _sized(replace(call, options=replace(call.options, epsilon=first.epsilon)), question)
    unscaled = {kind: [s for s in its if s.column_scales is None] for kind, its in whole.systems.items()}
    if _each(unscaled):
        yield whole._replace(systems=unscaled)
    for system in _each(first.systems):
        if (change := system.preconditioner) and change.columns is not None:
            changes = (*change.changes, "c was scaled to match")
            bare = replace(system, preconditioner=replace(change, columns=None, changes=changes))
            yield _Route(
                {kind: [bare] for kind in whole.systems if kind.takes_preconditioning},
                replace(question, c=scaled_like(question.c, system)),
                replace(whole.sizing, norm=norm_at_most(bare, call.options.knowledge)),
            )


def _sized(call: Call, question: Question) -> _Route:
    systems = systems_for(call)
    easiest = min(_each(systems), key=lambda system: system.kappa)
    return _Route(systems, question, size_up(question, easiest, call.options.knowledge))


def _each(systems: Systems) -> list[System]:
    return list({id(system): system for its in systems.values() for system in its}.values())


def _offers(route: _Route, options: Options) -> dict[Oracle, Callable[[Options], BillJudge]]:
    """Each oracle on the systems that double precision can invert so well, and what makes its judge."""
    epsilon, goal = route.epsilon, options.goal
    kept: Systems = {kind: [] for kind in route.systems}
    for kind, its_systems in route.systems.items():
        for system in its_systems:
            with suppress(TooLargeError):
                kept[kind].append(check_precision(system, epsilon))
    if epsilon < limits.MIN_EPSILON or not _each(kept):
        raise TooLargeError(
            f"The tolerance is so small beside ‖c‖·‖x‖ that x would be needed to {epsilon:.1e} of its norm, "
            "which double precision cannot deliver for this A and b. Raise rtol, or give a larger atol."
        )
    reserved = 1 if goal.hazard else 1 + math.log2(_RUNS_PER_PRECISION * _SOLVER_SHARE / epsilon)
    narrower = replace(goal, most_qubits=goal.most_qubits - reserved)

    def judge(oracle: Oracle, c: Vector, options: Options) -> BillJudge:
        return BillJudge(oracle, replace(options, epsilon=epsilon), route.question, route.sizing, c)

    offered = offer_oracles(kept, replace(options, epsilon=epsilon, goal=narrower))
    held = (with_cheaper_c(oracle, route.question.c, _C_SHARE * epsilon) for oracle in offered)
    return {oracle: partial(judge, oracle, c) for oracle, c in held}
