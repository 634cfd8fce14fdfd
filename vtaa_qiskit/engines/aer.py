"""Runs the gates on Aer's statevector simulator."""

import math

from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from .. import effort, limits
from ..amplification.statevectors import final_state, own_simulator
from ..backends.simulators import is_ideal_aer
from ..errors import InputError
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


def obstacle(solver: SolverCircuit, simulator: AerSimulator | None = None) -> str | None:
    """Why this simulator, or else the package's own, cannot run the circuit, if it cannot.

    A given one may be a GPU, a cluster or a matrix product state, so it has no limit on qubits or time. The
    list of gates and x are held in this process, wherever the state is.
    """
    tally, qubits, seconds = solver.tally, width(_simulated_qubits(solver)), expected_seconds(solver)
    is_whole = simulator is None or _takes_whole_gates(solver, simulator)
    sizes = (
        ("x has {:,} entries", solver.system.size, _MOST_AMPLITUDES_READ),
        ("it has {:,} qubits", 0 if simulator else qubits, limits.MAX_AER_QUBITS),
        ("it has {:,} gates", tally.simulated if is_whole else tally.gates, limits.MAX_FLAT_GATES),
        ("its gates hold {:,} numbers", tally.entries * is_whole, _MOST_TABLE_ENTRIES),
    )
    for what, size, most in sizes:
        if size > most:
            return f"{what.format(size)}, and the limit is {most:,}"
    if simulator is None and seconds > limits.MAX_AER_SECONDS:
        return f"it would take about {seconds / 3600:,.1f} hours, and the limit is {limits.MAX_AER_SECONDS / 3600:g}"
    return None


def simulate(solver: SolverCircuit, simulator: AerSimulator | None = None) -> Simulation:
    """On the package's own simulator, or on one that `exact_form` gave."""
    with working("Simulating on Aer", None if simulator else expected_seconds(solver)):
        simulator = simulator or own_simulator()
        phase, for_aer = solver.empty_circuit().global_phase, _takes_whole_gates(solver, simulator)
        kept = _simulated_qubits(solver) if for_aer else (range(solver.layout.num_qubits),)
        circuit = QuantumCircuit(width(kept), global_phase=phase)
        flatten(circuit, solver.steps, for_aer=for_aer, kept=kept)
        return Simulation(final_state(circuit, simulator, length=solver.system.size))


def exact_form(simulator: AerSimulator) -> AerSimulator:
    """The user's simulator without its device, whose gates and connections change no amplitude."""
    noise = simulator.options.noise_model
    if noise is not None and not noise.is_ideal():
        raise InputError("A noisy simulator has no single statevector. Take shots with plan.run(simulator).")
    if simulator.options.method not in ("automatic", "statevector", "matrix_product_state"):
        raise InputError(f"Aer's method {simulator.options.method!r} gives no amplitudes. Use 'statevector'.")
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
