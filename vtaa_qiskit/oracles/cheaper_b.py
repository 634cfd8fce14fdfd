"""Giving oracles a b, or a c, that is cheaper to prepare, for a little of the error in x."""

import math
from dataclasses import replace

import numpy as np

from ..gates.budget import Budget
from ..problem.grids import Grid
from ..problem.vector import Vector
from ..spectra.outside import is_consistent
from ..spectra.system import System
from .approximation import cheapest_near
from .base import Oracle
from .right_side import fits, registers_for
from .shifted import ShiftedWalk
from .walk import WalkOracle

_STAGES_QUBITS = 8  # Left to the stages under a limit on qubits, since lookups grow to fill any room.


def with_cheaper_b(oracles: list[Oracle], allowed: float, stages_qubits: int = 0) -> list[Oracle]:
    """The same oracles, each with the cheapest b that moves the user's x by at most `allowed`, relatively."""
    # Oracles go on sharing a system where qubits are no concern, so that b's weights are found once.
    known: dict[tuple[int, Grid], System] = {}
    found = []
    for oracle in oracles:
        can_widen = isinstance(oracle, WalkOracle | ShiftedWalk)
        most_qubits = oracle.budget.most_qubits - max(stages_qubits, _STAGES_QUBITS) if can_widen else 0
        budget = Budget(allowed / oracle.system.error_growth, oracle.currency, most_qubits)
        system = known.get(key := (id(oracle.system), oracle.grid))
        if system is None or most_qubits < math.inf or not fits(system.rhs, oracle.layout, most_qubits):
            # A decomposed A has b prepared in its eigenbasis, where b is not smooth.
            system = known[key] = oracle.system if oracle.needs_decomposition else _near(oracle, budget)
        found.append(_holding(oracle, system))
    return found


def with_cheaper_c(oracle: Oracle, c: Vector, distance: float) -> tuple[Oracle, Vector]:
    """The cheapest vector within `distance` of c for `Oracle.projection`, and the oracle with room for its gates."""
    if oracle.needs_decomposition:
        return oracle, c
    most_qubits = (
        oracle.budget.most_qubits - _STAGES_QUBITS if isinstance(oracle, WalkOracle | ShiftedWalk) else 0
    )
    held = cheapest_near(c, Budget(distance, oracle.currency, most_qubits), oracle.layout, oracle.x_grid)
    return _with_room(oracle, held), held


def _holding(oracle: Oracle, system: System) -> Oracle:
    return oracle if system is oracle.system else _with_room(oracle, system.rhs).with_system(system)


def _with_room(oracle: Oracle, vector: Vector) -> Oracle:
    if fits(vector, oracle.layout, 0):
        return oracle
    assert isinstance(oracle, WalkOracle | ShiftedWalk)
    return oracle.widened(registers_for(vector))


def _near(oracle: Oracle, budget: Budget) -> System:
    system = oracle.system
    growth = _growth(system)
    budget = replace(budget, tolerance=budget.tolerance / growth)
    held = cheapest_near(system.rhs, budget, oracle.layout, oracle.grid)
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
