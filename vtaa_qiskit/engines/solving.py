"""From a solver to x: undo the amplification, and check the answer."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..methods.base import shortfall
from ..methods.solver import SolverCircuit
from .base import Simulation
from .checking import check_x


def find_x(
    solver: SolverCircuit,
    run: Callable[[SolverCircuit], Simulation],
    *,
    is_factor_exact: bool,
    error_bound: float,
) -> tuple[np.ndarray, Simulation]:
    simulation = run(solver)
    amplitudes = simulation.amplitudes
    length = float(np.linalg.norm(amplitudes))
    if not length > (1e-12 if simulation.factor is None else 0):
        raise InputError(
            f"The circuit succeeds with probability {length**2:.1e}, which leaves no x to read. Use "
            "schedule='tuned'."
        )
    if solver.gauge is None and (simulation.factor is not None or is_factor_exact):
        unamplified = amplitudes / (simulation.factor or abs(solver.factor))
    else:
        unamplified = _at_true_scale(amplitudes, solver, run(solver.unamplified()).amplitudes)
    system = solver.system
    if system.matrix.is_real and system.rhs.is_real:
        unamplified = unamplified.real
    notes = (*simulation.notes, *solver.oracle.caveats(), *check_x(solver, unamplified, error_bound))
    return solver.solution_from(unamplified), replace(simulation, notes=notes)


def _at_true_scale(amplitudes: np.ndarray, solver: SolverCircuit, gauged: np.ndarray) -> np.ndarray:
    """The direction of `amplitudes`, at the scale that a circuit with no rounds shows by its own.

    They are compared before any scaling of the columns, where the design's error holds.
    """
    scales = 1.0 if solver.system.column_scales is None else solver.system.column_scales
    length, gauged = np.linalg.norm(amplitudes / scales), gauged / scales
    size = np.vdot(amplitudes / scales / length, gauged)
    return amplitudes / length * size / shortfall(float(np.linalg.norm(gauged) / solver.design.peak) ** 2)
