"""The final state of a flattened circuit on Aer."""

from itertools import islice

import numpy as np
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

from ..errors import NumericalError
from .sampling import is_ideal_aer

# Measured on two cores. They choose the engine, set expectations, and refuse what would take hours.
SECONDS_PER_GATE = 25e-6
SECONDS_PER_AMPLITUDE = 1.5e-9

_SECONDS_A_PIECE = 1.5
_FEWEST_GATES_A_PIECE = 200
_MOST_QUBITS_IN_PIECES = 25


def final_state(
    circuit: QuantumCircuit, simulator: AerSimulator, state: np.ndarray | None = None
) -> np.ndarray:
    """What the circuit makes of `state`, or of |0⟩, global phase included.

    Aer holds Python's lock while it computes, which would stall Ctrl-C and the progress line. So a
    long circuit runs in pieces, each from the state that the one before left.
    """
    length = len(circuit.data) + 1
    is_exact = is_ideal_aer(simulator) and simulator.options.precision == "double"
    if is_exact and circuit.num_qubits <= _MOST_QUBITS_IN_PIECES:
        seconds = SECONDS_PER_GATE + SECONDS_PER_AMPLITUDE * 2**circuit.num_qubits
        length = max(_FEWEST_GATES_A_PIECE, round(_SECONDS_A_PIECE / seconds))
    instructions = iter(circuit.data)
    for _ in range(0, max(len(circuit.data), 1), length):
        piece = QuantumCircuit(circuit.qubits)
        if state is not None:
            piece.set_statevector(state)
        for instruction in islice(instructions, length):
            piece._append(instruction)
        piece.save_statevector()
        result = simulator.run(piece, shots=1).result()
        if not result.success:
            raise NumericalError(f"Aer failed: {result.status}")
        state = np.asarray(result.get_statevector())
    assert state is not None
    state *= np.exp(1j * float(circuit.global_phase))
    return state
