"""From a solver to x: choose the engine, undo the amplification, and check the answer."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from qiskit_aer import AerSimulator

from .. import effort, limits
from ..errors import InputError
from ..methods.base import shortfall
from ..methods.solver import SolverCircuit
from ..problem.arrays import one_of
from . import ENGINES, aer, spectral
from .base import Simulation
from .checking import check_x


def check_engine(engine: Any) -> None:
    if not isinstance(engine, AerSimulator):
        one_of("engine", engine, ("auto", *ENGINES))


def choose_engine(solver: SolverCircuit, engine: Any) -> tuple[str, Callable[[SolverCircuit], Simulation]]:
    check_engine(engine)
    if isinstance(engine, AerSimulator):
        return "aer", partial(aer.simulate, simulator=engine)
    if engine == "auto":
        model_seconds = spectral.expected_seconds(solver)
        is_modelled = model_seconds <= limits.MAX_ANALYSIS_SECONDS
        is_modelled |= bool(aer.obstacle(solver)) and math.isfinite(model_seconds)
        engine = "spectral" if is_modelled and not _is_affordable(solver) else "aer"
    return engine, ENGINES[engine]


def _is_affordable(solver: SolverCircuit) -> bool:
    return not aer.obstacle(solver) and aer.expected_seconds(solver) <= effort.SECONDS_ON_AER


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
