"""Which engine runs a circuit, and the way out where the one that was asked for cannot."""

from collections.abc import Callable
from functools import partial
from typing import Any

from qiskit_aer import AerSimulator

from .. import effort
from ..errors import TooLargeError
from ..methods.solver import SolverCircuit
from ..problem.arrays import one_of
from . import ENGINES, aer, spectral
from .base import Simulation

_TITLES = {"aer": "Aer", "spectral": "the spectral engine"}


def check_engine(engine: Any) -> None:
    if not isinstance(engine, AerSimulator):
        one_of("engine", engine, ("auto", *ENGINES))


def choose_engine(solver: SolverCircuit, engine: Any) -> tuple[str, Callable[[SolverCircuit], Simulation]]:
    check_engine(engine)
    if isinstance(engine, AerSimulator):
        simulator = aer.exact_form(engine)
        _refuse(solver, "aer", aer.obstacle(solver, simulator))
        return "aer", partial(aer.simulate, simulator=simulator)
    if engine == "auto":
        engine = "aer" if spectral.obstacle(solver) or _is_quick_on_aer(solver) else "spectral"
    _refuse(solver, engine, ENGINES[engine].obstacle(solver))
    return engine, ENGINES[engine].simulate


def _is_quick_on_aer(solver: SolverCircuit) -> bool:
    """The norm of x may take a second run, of a circuit without rounds."""
    runs = (solver, solver.unamplified())
    return not aer.obstacle(solver) and sum(map(aer.expected_seconds, runs)) <= effort.SECONDS_ON_AER


def _refuse(solver: SolverCircuit, name: str, reason: str | None) -> None:
    """Name only the ways out that are open."""
    if reason is None:
        return
    other = "spectral" if name == "aer" else "aer"
    if (also := ENGINES[other].obstacle(solver)) is None:
        ways = f"Use engine={other!r}, which is exact too."
    else:
        ways = f"Nor can {_TITLES[other]} run it: {also}. Count it with cost(), or simulate a smaller system."
        if aer.obstacle(solver, AerSimulator()) is None:
            ways += " An AerSimulator that you pass has no limit on qubits or time."
    raise TooLargeError(f"This circuit is too large for {_TITLES[name]}: {reason}. {ways}")
