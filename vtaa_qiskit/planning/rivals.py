"""Holding a plan to the promise that another objective's plan does not beat it at its own game."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..errors import VtaaError
from ..gates.currency import Currency
from ..gates.logical import count_logical
from ..gates.tally import Tally
from ..methods.base import Design
from .choice import Choice
from .options import Options

_MOST_ROWS_WITH_LOOKUPS = 256
"""Beyond this, a plan that looks its tables up is several times ahead of any that does not."""


class Attempt(NamedTuple):
    choice: Choice
    designs: list[Design]
    options: Options


def unbeaten(attempt: Callable[[Options], Attempt], options: Options) -> Attempt:
    """The attempt for these options, or that for the objective's rival if its real gates cost less.

    The search goes by estimates, and stops near the best design. So where both have the same constructions,
    the rival's search can land a few percent lower.
    """
    own, objective = attempt(options), options.goal.objective
    solver = own.choice.solver
    is_far_ahead = bool(solver.layout["G"]) and solver.system.size > _MOST_ROWS_WITH_LOOKUPS
    # A second schedule from a sampler would spend its shots again.
    if objective.rival is None or is_far_ahead or own.choice.rounds.estimation:
        return own
    with suppress(VtaaError):
        other = attempt(replace(options, goal=replace(options.goal, objective=objective.rival)))
        return min(own, other, key=lambda each: _per_success(each.choice, objective.currency))
    return own


def _per_success(choice: Choice, currency: Currency) -> float:
    solver = choice.solver
    gates = count_logical(
        solver.steps,
        solver.layout.num_qubits,
        make_angles=solver.design.has_tables,
        dynamic=currency.is_dynamic,
    )
    price = currency.price(Tally(toffoli=gates.toffoli, t=gates.t, rotations=gates.rotations))
    return price / max(choice.planned.after[-1] ** 2, 1e-300)
