"""How x moves when the gates hold a matrix A′ in place of A: ‖x′ − x‖ ≤ ‖A′⁻¹‖·‖A′ − A‖·‖x‖."""

import math
from dataclasses import replace

from ..gates.budget import Budget
from ..spectra.system import System

_ROUNDING_SHARE = 0.75
"""Of an oracle's tolerance, for the rounding of its tables. The rest is for what else makes it inexact."""
_MOST_ROUNDING_ERROR = 0.1
"""Gershgorin's discs show that A is definite only by a margin of this much of its smallest eigenvalue."""
_MOST_METHOD_QUBITS, _FEWEST_METHOD_QUBITS, _METHOD_SHARE = 8, 2, 0.03
"""What lookups, which grow to fill any room, leave to the stages of the qubits that are allowed."""


def error_from(system: System, distance: float) -> float:
    """A bound on the relative change in x, if ‖A′ − A‖ ≤ `distance`."""
    smallest = system.norm / system.kappa
    return distance / (smallest - distance) if distance < smallest else math.inf


def allowed_distance(system: System, tolerance: float) -> float:
    """The ‖A′ − A‖ that changes x by at most `tolerance`."""
    return system.norm / system.kappa * tolerance / (1 + tolerance)


def encoding_budget(system: System, budget: Budget) -> Budget:
    """What a block encoding of A may spend. Its tolerance is on ‖A′ − A‖."""
    # Rounding would lift a kernel off zero, and let in the part of b that least squares must leave out.
    has_kernel = system.may_be_singular or system.spectrum.least_squares
    tolerance = 0.0 if has_kernel else min(_ROUNDING_SHARE * budget.tolerance, _MOST_ROUNDING_ERROR)
    left = min(_FEWEST_METHOD_QUBITS + _METHOD_SHARE * budget.most_qubits, _MOST_METHOD_QUBITS)
    left = left if budget.currency.rotation else 1
    return replace(
        budget, tolerance=allowed_distance(system, tolerance), most_qubits=budget.most_qubits - int(left)
    )
