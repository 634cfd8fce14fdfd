"""Giving an oracle a b, or a c, that is cheaper to prepare, for a little of the error in x."""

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

_LEAST_SHARE, _MOST_SHARE = 1e-3, 0.05  # Of ε.
_MOST_GAIN_LOST = 0.25  # The part of b's price that the stages may cost more, for the ε that they give up.
_KERNEL_MARGIN = 20  # b's error must be a small part of what it may have in a kernel.
_STAGES_QUBITS = 8  # Left to the stages under a limit on qubits, since lookups grow to fill any room.


def each_with_cheaper_b(oracles: list[Oracle], epsilon: float) -> list[Oracle]:
    """Oracles go on sharing a system where qubits are no concern, so that b's weights are found once."""
    known: dict[tuple[int, Grid], System] = {}
    found = []
    for oracle in oracles:
        system, room = known.get(key := (id(oracle.system), oracle.grid)), _room(oracle, 0)
        if system is None or room < math.inf or not fits(system.rhs, oracle.layout, room):
            system = known[key] = _near(oracle, _share(oracle) * epsilon, room)
        found.append(_holding(oracle, system))
    return found


def with_cheaper_b(oracle: Oracle, allowed: float, stages_qubits: int) -> Oracle:
    """With the cheapest b that moves the user's x by at most `allowed`, relatively."""
    return _holding(oracle, _near(oracle, allowed, _room(oracle, stages_qubits)))


def with_cheaper_c(oracle: Oracle, c: Vector, distance: float) -> tuple[Oracle, Vector]:
    """The cheapest vector within `distance` of c for `Oracle.projection`, and the oracle with room for its gates."""
    if oracle.needs_decomposition:
        return oracle, c
    held = cheapest_near(c, Budget(distance, oracle.currency, _room(oracle, 0)), oracle.layout, oracle.x_grid)
    return _with_room(oracle, held), held


def _share(oracle: Oracle) -> float:
    """Giving up a small share of ε lengthens the stages by that share of the calls that resolve A."""
    price = oracle.currency.price(oracle.preparation().tally)
    share = _MOST_GAIN_LOST * price / ((oracle.price(1.0, 1) + 1) * oracle.resolving_calls)
    return min(max(share, _LEAST_SHARE), _MOST_SHARE)


def _room(oracle: Oracle, stages_qubits: int) -> float:
    """The qubits to which its layout may be widened."""
    return oracle.budget.most_qubits - max(stages_qubits, _STAGES_QUBITS) if oracle.is_walk else 0


def _holding(oracle: Oracle, system: System) -> Oracle:
    return oracle if system is oracle.system else _with_room(oracle, system.rhs).with_system(system)


def _with_room(oracle: Oracle, vector: Vector) -> Oracle:
    return oracle if fits(vector, oracle.layout, 0) else oracle.widened(registers_for(vector))


def _near(oracle: Oracle, allowed: float, room: float) -> System:
    system = oracle.system
    if oracle.needs_decomposition:
        return system  # It prepares b in A's eigenbasis, where b is not smooth.
    error = allowed / system.error_growth
    if system.may_be_singular:
        error = min(error, system.reserved_error / _KERNEL_MARGIN)
    budget = Budget(error / _growth(system), oracle.currency, room)
    held = cheapest_near(system.rhs, budget, oracle.layout, oracle.grid)
    if held is system.rhs:
        return system
    # All of the error is set aside, so that another b can have as much.
    near = replace(system, rhs=held, rhs_error=error, made_from=system.given)
    # The oracle may have been offered only because b keeps out of A's kernel.
    return near if is_consistent(near) or not is_consistent(system) else system


def _growth(system: System) -> float:
    """A bound on x's relative change, for each unit of change in the unit b. It needs no knowledge of ‖x‖.

    The change is at most 1/`smallest` for each unit, and ‖x‖ is at least b's part in A's range over ‖A‖.
    """
    kappa = system.norm_bound / system.smallest
    if not system.may_be_singular:
        return kappa
    if not (system.matrix.can_multiply and system.rhs.is_at_hand):
        return math.inf
    seen = system.rhs.amplitudes.conj() @ (system.spectrum.entries / system.norm_bound)
    least_in_range = float(np.linalg.norm(seen))
    return kappa / least_in_range if least_in_range else math.inf
