"""The JSON files through which a worker gets its case and replies.

A reply holds "notes", and either the whole "circuit", or two short "samples" of it together with the full
"degree" and the "predicted" output. A circuit travels as a flat list of standard gates, which every
version of Qiskit reads alike.
"""

import json
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import get_standard_gate_name_mapping

_STANDARD_CLASSES = {name: gate.base_class for name, gate in get_standard_gate_name_mapping().items()}


@dataclass(frozen=True)
class Case:
    """A real system with a normalised b, and how to solve it."""

    method: str
    oracle: str
    matrix: np.ndarray
    b: np.ndarray
    epsilon: float

    @property
    def system_qubits(self) -> int:
        return len(self.b).bit_length() - 1

    def toeplitz_entries(self) -> tuple[float, float]:
        """The value on the diagonal and the value beside it, for oracles that take only those."""
        size, diagonal, beside = len(self.b), float(self.matrix[0, 0]), float(self.matrix[0, 1])
        rebuilt = diagonal * np.eye(size) + beside * (np.eye(size, k=1) + np.eye(size, k=-1))
        if not np.array_equal(self.matrix, rebuilt):
            raise ValueError("this oracle needs a symmetric tridiagonal Toeplitz matrix")
        return diagonal, beside


def serve(build: Callable[[Case], dict[str, Any]]) -> None:
    """Read the case from the first command-line argument, and write `build`'s reply to the second."""
    case_file, reply_file = map(Path, sys.argv[1:])
    fields = json.loads(case_file.read_text())
    matrix, b = np.array(fields.pop("matrix")), np.array(fields.pop("b"))
    if len(b) < 2 or len(b).bit_count() != 1:
        raise ValueError(f"the peers need a size of 2, 4, 8, ..., not {len(b)}")
    reply_file.write_text(json.dumps(build(Case(matrix=matrix, b=b / np.linalg.norm(b), **fields))))


def export_circuit(circuit: QuantumCircuit, *, success_index: int) -> dict[str, Any]:
    """Describe a circuit whose solution lies in the amplitudes from `success_index` on."""
    gates = list(_standard_gates(circuit, range(circuit.num_qubits)))
    return {"qubits": circuit.num_qubits, "gates": gates, "success_index": success_index}


def _standard_gates(
    circuit: QuantumCircuit, wires: Sequence[int]
) -> Iterator[tuple[str, list[float], list[int]]]:
    wire_of = dict(zip(circuit.qubits, wires, strict=True))
    for instruction in circuit.data:
        operation = instruction.operation
        targets = [wire_of[qubit] for qubit in instruction.qubits]
        # A custom gate may carry a standard name, so the class decides.
        if _STANDARD_CLASSES.get(operation.name) is operation.base_class:
            yield operation.name, [float(value) for value in operation.params], targets
        else:
            yield from _standard_gates(operation.definition, targets)
