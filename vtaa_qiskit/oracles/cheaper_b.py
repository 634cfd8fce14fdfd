"""Giving oracles a right-hand side that is cheaper to prepare, for a little of the error in x."""

from dataclasses import replace

import numpy as np

from ..gates.budget import Budget
from ..spectra.outside import is_consistent
from ..spectra.system import System
from .approximation import cheapest_near
from .base import Oracle


def with_cheaper_b(oracles: list[Oracle], allowed: float) -> list[Oracle]:
    """The same oracles, each with the cheapest b that moves the user's x by at most `allowed`, relatively."""
    # Oracles that shared a system go on sharing one, so that b's weights are found once.
    systems: dict[int, System] = {}
    found = []
    for oracle in oracles:
        if (
            not oracle.needs_decomposition
        ):  # Such an oracle prepares b in the eigenbasis, where it is not smooth.
            system = oracle.system
            if id(system) not in systems:
                systems[id(system)] = _near(
                    system, replace(oracle.budget, tolerance=allowed / system.error_growth)
                )
            oracle = oracle if systems[id(system)] is system else oracle.with_system(systems[id(system)])
        found.append(oracle)
    return found


def _near(system: System, budget: Budget) -> System:
    growth = _growth(system)
    held = cheapest_near(system.rhs, replace(budget, tolerance=budget.tolerance / growth))
    if held is system.rhs:
        return system
    near = replace(system, rhs=held, rhs_error=growth * held.distance, made_from=system.given)
    # An oracle may have been offered only because b keeps out of A's kernel.
    return near if is_consistent(near) or not is_consistent(system) else system


def _growth(system: System) -> float:
    """A bound on x's relative change, for each unit of change in the unit b. It needs no knowledge of ‖x‖.

    The change is at most 1/`smallest` for each unit, and ‖x‖ is at least b's part in A's range over ‖A‖.
    """
    kappa = system.norm_bound / system.smallest
    if not system.may_be_singular:
        return kappa
    if not (system.matrix.can_be_listed and system.rhs.is_at_hand):
        return np.inf
    least_in_range = np.linalg.norm(
        system.rhs.amplitudes.conj() @ (system.matrix.sparse() / system.norm_bound)
    )
    return kappa / float(least_in_range)
