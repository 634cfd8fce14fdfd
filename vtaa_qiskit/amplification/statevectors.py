"""The final state of a flattened circuit on Aer."""

from itertools import islice

import numpy as np
from qiskit import QuantumCircuit
from qiskit.result import Result
from qiskit_aer import AerError, AerSimulator

from .. import effort
from ..errors import NumericalError, TooLargeError

_FEWEST_GATES_A_PIECE = 200
_MOST_QUBITS_IN_PIECES = 25
_MOST_PICKED = 2**14
_MOST_QUBITS_INDEXED = 63


def own_simulator() -> AerSimulator:
    # Aer's fusion makes dense matrices of gates that only move amplitudes, which is slower.
    return AerSimulator(method="statevector", fusion_enable=False)


def final_state(
    circuit: QuantumCircuit,
    simulator: AerSimulator,
    state: np.ndarray | None = None,
    length: int | None = None,
) -> np.ndarray:
    """What the circuit makes of `state`, or of |0⟩, global phase included. With `length`, only its start.

    Aer holds Python's lock while it computes, which would stall Ctrl-C and the progress line. So a
    long circuit runs in pieces, each from the state that the one before left.
    """
    size = len(circuit.data) + 1
    is_in_pieces = _can_pause(simulator) and circuit.num_qubits <= _MOST_QUBITS_IN_PIECES
    if is_in_pieces:
        seconds = effort.aer_seconds(1, 2**circuit.num_qubits)
        size = max(_FEWEST_GATES_A_PIECE, round(effort.SECONDS_A_PIECE / seconds))
    instructions = iter(circuit.data)
    for start in range(0, max(len(circuit.data), 1), size):
        piece = QuantumCircuit(circuit.qubits)
        if state is not None:
            piece.set_statevector(state)
        for instruction in islice(instructions, size):
            piece._append(instruction)
        is_last = start + size >= len(circuit.data)
        # Aer takes the indices one by one, which is slower than copying a state of moderate size.
        if length and is_last and (length <= _MOST_PICKED or not is_in_pieces):
            state = _first_amplitudes(piece, simulator, length)
        else:
            piece.save_statevector(label="state")
            state = _saved(_run(piece, simulator), "state")
    assert state is not None
    return state[:length] * np.exp(1j * float(circuit.global_phase))


def _can_pause(simulator: AerSimulator) -> bool:
    """Whether the state is one exact array in this process, and so is cheap to take out and put back."""
    options = simulator.options
    is_array = options.method in ("automatic", "statevector") and options.precision == "double"
    return is_array and options.device == "CPU" and not _is_chunked(simulator)


def _is_chunked(simulator: AerSimulator) -> bool:
    """Either option is enough for Aer to split the state."""
    return bool(simulator.options.blocking_enable or simulator.options.blocking_qubits)


def _first_amplitudes(circuit: QuantumCircuit, simulator: AerSimulator, length: int) -> np.ndarray:
    # Aer 0.18 permutes the bits of an index in chunked mode, and holds only 64 of them. Index 0 is safe,
    # so there X gates bring each amplitude to it, in Gray-code order.
    if not _is_chunked(simulator) and circuit.num_qubits <= _MOST_QUBITS_INDEXED:
        circuit.save_amplitudes(list(range(length)), label="first")
        result = _run(circuit, simulator)
        # On a GPU or a cluster, Aer also splits a state unasked.
        if not result.results[0].metadata.get("cacheblocking", {}).get("enabled"):
            return _saved(result, "first")
        circuit.data.pop()
    for count in range(2 ** (length - 1).bit_length()):
        if count:
            circuit.x((count & -count).bit_length() - 1)
        if (index := count ^ count >> 1) < length:
            circuit.save_amplitudes([0], label=str(index))
    return _saved(_run(circuit, simulator), *map(str, range(length)))


def _saved(result: Result, *labels: str) -> np.ndarray:
    data = result.data()
    parts = [np.asarray(data[label], dtype=complex) for label in labels]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _run(circuit: QuantumCircuit, simulator: AerSimulator) -> Result:
    try:
        result = simulator.run(circuit, shots=1).result()
    except (AerError, RuntimeError) as error:
        raise NumericalError(f"Aer failed: {error}") from error
    if not result.success and "memory" in result.status.lower():
        raise TooLargeError(
            f"This simulator cannot hold {circuit.num_qubits} qubits. Give it more memory, or "
            f"method='matrix_product_state'. Aer says: {result.status}"
        )
    if not result.success:
        raise NumericalError(f"Aer failed: {result.status}")
    return result
