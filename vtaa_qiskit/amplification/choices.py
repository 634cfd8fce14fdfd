"""The user's choice of schedule: a name, or the rounds themselves."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import InputError
from ..problem.arrays import one_of, whole_number
from .schedule import Prices, paper_schedule, tuned_schedule

Schedule = str | tuple[int, ...]


def read_schedule(schedule: Any) -> Schedule:
    if isinstance(schedule, str):
        return one_of("schedule", schedule, ("tuned", "paper", "none"))
    if (
        not isinstance(schedule, Sequence | np.ndarray)
        or getattr(schedule, "ndim", 1) != 1
        or not len(schedule)
    ):
        raise InputError(f"schedule must be 'tuned', 'paper', 'none' or a list of rounds, not {schedule!r}.")
    return tuple(whole_number("Each number of rounds in schedule", count, 0) for count in schedule)


def choose_rounds(
    schedule: Schedule, norms: Sequence[float], prices: Prices, hazard: float = 0.0
) -> tuple[int, ...]:
    """The rounds of every stage, and then of the final amplification."""
    if schedule == "tuned":
        return tuned_schedule(norms, prices, hazard=hazard)
    if schedule == "paper":
        return paper_schedule(norms)
    if isinstance(schedule, str):
        return (0,) * len(norms)
    stages = len(norms) - 1
    if len(schedule) not in (stages, stages + 1):
        raise InputError(
            f"schedule has {len(schedule)} entries for {stages} stages. Give the rounds of each stage, and "
            "optionally those of the final amplification."
        )
    return (*schedule, 0)[: stages + 1]
