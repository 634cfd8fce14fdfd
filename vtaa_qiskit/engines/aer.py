"""Runs the gates on Aer's statevector simulator."""

import math

from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from .. import effort, limits
from ..amplification.statevectors import final_state, own_simulator
from ..backends.simulators import is_ideal_aer
from ..errors import InputError, TooLargeError
from ..gates.block import touched_by
from ..gates.flatten import flatten
from ..gates.wires import Wires, union, width
from ..methods.solver import SolverCircuit
from ..progress import working
from .base import Simulation

_MOST_TABLE_ENTRIES = 2**27
_MOST_AMPLITUDES_READ = 2**26


def _simulated_qubits(solver: SolverCircuit) -> Wires:
    """Aer's own multi-controlled gates need no work qubits, and each one left out halves the time."""
    return union((solver.layout["I"],), touched_by(solver.steps))


def expected_seconds(solver: SolverCircuit) -> float:
    tally, amplitudes = solver.tally, 2.0 ** min(width(_simulated_qubits(solver)), 200)
    basis_change = amplitudes * 2.0 ** len(solver.layout["I"]) * len(solver.staged.readout)
    return effort.aer_seconds(tally.simulated, tally.simulated * amplitudes + basis_change, tally.entries)


def obstacle(solver: SolverCircuit) -> str | None:
    """Why the package's own simulator cannot run this circuit, if it cannot."""
    qubits = width(_simulated_qubits(solver))
    if qubits > limits.MAX_AER_QUBITS:
        return f"it has {qubits:,} qubits, and the limit is {limits.MAX_AER_QUBITS}"
    if reason := _obstacle_to_any_simulator(solver, solver.tally.simulated, solver.tally.entries):
        return reason
    if (seconds := expected_seconds(solver)) > limits.MAX_AER_SECONDS:
        return (
            f"it would take about {seconds / 3600:,.1f} hours, and the limit is {limits.MAX_AER_SECONDS:,} s"
        )
    return None


def _obstacle_to_any_simulator(solver: SolverCircuit, gates: int, entries: int) -> str | None:
    """The list of gates and x are held in this process, wherever the state is."""
    if gates > limits.MAX_FLAT_GATES:
        return f"it has {gates:,} gates, and the limit is {limits.MAX_FLAT_GATES:,}"
    if entries > _MOST_TABLE_ENTRIES:
        return f"its gates hold {entries:,} numbers, and the limit is {_MOST_TABLE_ENTRIES:,}"
    if solver.system.size > _MOST_AMPLITUDES_READ:
        return f"x has {solver.system.size:,} entries, and the limit is {_MOST_AMPLITUDES_READ:,}"
    return None


def simulate(solver: SolverCircuit, simulator: AerSimulator | None = None) -> Simulation:
    """A given simulator may be a GPU, a cluster or a matrix product state, so it has no limit on qubits or time."""
    if simulator is None:
        _refuse(solver, obstacle(solver))
        return _run(solver, own_simulator(), expected_seconds(solver))
    noise = simulator.options.noise_model
    if noise is not None and not noise.is_ideal():
        raise InputError("A noisy simulator has no single statevector. Take shots with plan.run(simulator).")
    if simulator.options.method not in ("automatic", "statevector", "matrix_product_state"):
        raise InputError(f"Aer's method {simulator.options.method!r} gives no amplitudes. Use 'statevector'.")
    simulator, tally = _without_device(simulator), solver.tally
    size = (tally.simulated, tally.entries) if _takes_whole_gates(solver, simulator) else (tally.gates, 0)
    _refuse(solver, _obstacle_to_any_simulator(solver, *size))
    return _run(solver, simulator, None)


def _refuse(solver: SolverCircuit, reason: str | None) -> None:
    if reason:
        is_modelled = solver.system.matrix.can_be_listed
        raise TooLargeError(
            f"This circuit is too large for Aer: {reason}. "
            + ("Use engine='spectral', which is exact" if is_modelled else "Count it with cost()")
            + ", or lower kappa or raise epsilon."
        )


def _without_device(simulator: AerSimulator) -> AerSimulator:
    """Without noise, a device's gates and connections change no amplitude. So only the options are kept."""
    described, plain = simulator.configuration(), AerSimulator(method=simulator.options.method)
    if not described.coupling_map and set(described.basis_gates) >= set(plain.configuration().basis_gates):
        return simulator
    options = dict(simulator.options.items())
    return AerSimulator(**{name: options[name] for name in plain.options if name != "noise_model"})


def _takes_whole_gates(solver: SolverCircuit, simulator: AerSimulator) -> bool:
    """Aer crashes on a dense matrix that is wider than its chunks."""
    chunk = simulator.options.blocking_qubits or math.inf
    is_too_wide = solver.oracle.needs_decomposition and len(solver.layout["I"]) > chunk
    return is_ideal_aer(simulator) and not is_too_wide


def _run(solver: SolverCircuit, simulator: AerSimulator, seconds: float | None) -> Simulation:
    with working("Simulating on Aer", seconds):
        phase, for_aer = solver.empty_circuit().global_phase, _takes_whole_gates(solver, simulator)
        kept = _simulated_qubits(solver) if for_aer else (range(solver.layout.num_qubits),)
        circuit = QuantumCircuit(width(kept), global_phase=phase)
        flatten(circuit, solver.steps, for_aer=for_aer, kept=kept)
        return Simulation(final_state(circuit, simulator, length=solver.system.size))
