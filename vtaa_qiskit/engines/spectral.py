"""The exact model of the nested circuit, from the tables and angles that its gates hold."""

import math

import numpy as np

from .. import limits
from ..amplification.schedule import trace
from ..methods.model import Model
from ..methods.solver import SolverCircuit
from ..progress import working
from .base import Simulation


def expected_seconds(solver: SolverCircuit) -> float:
    model = Model(solver.design)
    return model.seconds if model.gives_x else math.inf


def obstacle(solver: SolverCircuit) -> str | None:
    """Why the model cannot be run, if it cannot."""
    seconds = expected_seconds(solver)
    if math.isinf(seconds):
        return (
            "it needs products of A with a vector, and A is too large for them or its entries are not known"
        )
    if seconds > limits.MAX_ANALYSIS_SECONDS:
        return f"it would take about {seconds / 60:,.0f} minutes, and the limit is {limits.MAX_ANALYSIS_SECONDS // 60}"
    return None


def simulate(solver: SolverCircuit) -> Simulation:
    with working("Running the circuit's exact model"):
        run = Model(solver.design).run(read_gates=True)
    assert run.amplitudes is not None
    factor = trace(run.norms, solver.rounds).factor
    notes = ("Finding this many angles would take long, so x comes from the polynomials that they make.",)
    sign = np.sign(solver.factor) or 1.0
    amplitudes = run.amplitudes.astype(complex) * (factor * solver.sign)
    return Simulation(amplitudes, factor * sign, () if run.from_gates else notes)
