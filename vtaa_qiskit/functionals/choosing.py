"""From a question to the cheapest job that answers it: size it, offer oracles, search, and share out."""

import math
from contextlib import suppress
from dataclasses import replace

from .. import limits
from ..errors import NumericalError, TooLargeError
from ..oracles.base import Oracle
from ..oracles.cheaper_b import with_cheaper_c
from ..planning.choice import check_width, exact_norms
from ..planning.given import check_precision
from ..planning.offers import offer_oracles
from ..planning.options import Call, Options
from ..planning.search import cheapest_designs
from ..planning.systems import Systems, systems_for
from .judging import BillJudge
from .measuring import Measuring
from .probes import SUCCESS_MARGIN
from .question import Question, size_up

_SOLVER_SHARE = 1 / 8  # Of the tolerance. The solver's cost grows only with the logarithm of its accuracy.
_C_SHARE = 0.01  # Of the solver's error, for c's preparation.
_RUNS_PER_PRECISION = 64  # Ample, with the padding. Their logarithm is the qubits left to the estimate.
LOOSEST_EPSILON = 0.05


def choose_job(call: Call, question: Question) -> tuple[Measuring, bool]:
    """The job, and whether the solver's exact model was run to size it."""
    systems = systems_for(call)
    easiest = min((system for each in systems.values() for system in each), key=lambda system: system.kappa)
    sizing = size_up(question, easiest, call.options.knowledge)
    # The solver's error is relative to ‖x‖, and may lie wholly along c.
    epsilon = _SOLVER_SHARE * sizing.tolerance / (SUCCESS_MARGIN * question.c.norm * sizing.norm)
    goal, runs = call.options.goal, _RUNS_PER_PRECISION / epsilon * _SOLVER_SHARE
    goal = replace(goal, most_qubits=goal.most_qubits - (1 if goal.hazard else 1 + max(math.log2(runs), 4)))
    options = replace(call.options, epsilon=min(epsilon, LOOSEST_EPSILON), goal=goal)
    oracles = offer_oracles(_at_epsilon(systems, replace(call, options=options)), options)
    held = dict(with_cheaper_c(oracle, question.c, _C_SHARE * options.epsilon) for oracle in oracles)

    def judge_for(oracle: Oracle, options: Options) -> BillJudge:
        return BillJudge(oracle, options, question, sizing, held[oracle])

    design = cheapest_designs(list(held), options, judge_for)[0]
    judge, knowledge = judge_for(design.oracle, options), options.knowledge
    exact = exact_norms(design, knowledge.model_seconds(design)) if knowledge.may_look else None
    rounds, tasks = judge.best_tasks(design, exact or judge.outlook.norms(design))
    if not tasks:
        raise NumericalError("No design leaves room in this tolerance. Raise it, or try another method.")
    job = Measuring(judge, design, rounds, tasks)
    check_width(job.num_qubits, options)
    return job, exact is not None


def _at_epsilon(systems: Systems, call: Call) -> Systems:
    """Those that double precision can invert so well. What sets a part of ε aside must be made anew."""
    epsilon = call.options.epsilon
    try:
        if epsilon < limits.MIN_EPSILON:
            raise TooLargeError(f"The least is {limits.MIN_EPSILON:g}.")
        kept: Systems = {kind: [] for kind in systems}
        for kind, its_systems in systems.items():
            for system in its_systems:
                with suppress(TooLargeError):
                    kept[kind].append(check_precision(system, epsilon))
        is_reserved = any(system.reserved_error for each in systems.values() for system in each)
        return kept if any(kept.values()) and not is_reserved else systems_for(call)
    except TooLargeError as error:
        raise TooLargeError(
            f"The tolerance is so small beside ‖c‖·‖x‖ that x would be needed to {epsilon:.1e} of its norm, "
            "which double precision cannot deliver for this A and b. Raise rtol, or give a larger atol."
        ) from error
