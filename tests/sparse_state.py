"""A simulator for wide circuits with few nonzero amplitudes. It reads Qiskit circuits, and knows no block."""

from collections import Counter
from functools import cache

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

_STANDARD = get_standard_gate_name_mapping()
_LONGEST_RUN = 12


def _opened(circuit, qubits, clbits):
    """Each standard operation as (name, angles, qubits, clbits), with a global phase on no qubit."""
    place, bit = (
        dict(zip(circuit.qubits, qubits, strict=True)),
        dict(zip(circuit.clbits, clbits, strict=True)),
    )
    if circuit.global_phase:
        yield "global_phase", (float(circuit.global_phase),), (), ()
    for step in circuit.data:
        wires, bits = tuple(place[q] for q in step.qubits), tuple(bit[c] for c in step.clbits)
        if step.name == "if_else":
            condition, value = step.operation.condition
            yield "if", list(_opened(step.operation.blocks[0], wires, bits)), wires, (bit[condition], value)
        elif step.name in _STANDARD:
            yield step.name, tuple(map(float, step.params)), wires, bits
        else:
            yield from _opened(step.operation.definition, wires, bits)


@cache
def _matrix(run, width):
    circuit = QuantumCircuit(width)
    for name, angles, wires in run:
        circuit.append(_STANDARD[name].base_class(*angles), wires)
    matrix = Operator(circuit).data
    return np.where(np.abs(matrix) < 1e-14, 0, matrix), np.count_nonzero(np.abs(matrix) >= 1e-14) == len(
        matrix
    )


class SparseState:
    """A list of basis states and their amplitudes. Every measurement must be a fair coin, or the norm is lost."""

    def __init__(self, num_qubits, amplitudes=(1,), seed=0):
        (starts,) = np.nonzero(amplitudes)
        self.amplitudes = np.asarray(amplitudes, dtype=complex)[starts]
        self.bits = np.array([starts >> min(qubit, 62) & 1 for qubit in range(num_qubits)], dtype=np.uint8)
        self.outcomes, self._rng = {}, np.random.default_rng(seed)
        self._hashes = self._rng.integers(2**63, size=num_qubits)

    def run(self, circuit):
        self._run(list(_opened(circuit, range(circuit.num_qubits), range(circuit.num_clbits))))
        self._merge()
        return self

    def first(self, count):
        """The amplitudes of the lowest basis states."""
        width = (count - 1).bit_length()
        is_low = ~self.bits[width:].any(axis=0)
        result = np.zeros(2**width, dtype=complex)
        result[(1 << np.arange(width)) @ self.bits[:width, is_low]] = self.amplitudes[is_low]
        return result[:count]

    def _run(self, steps):
        at = 0
        while at < len(steps):
            name, angles, wires, bits = steps[at]
            length = 1
            if name == "cx":
                self.bits[wires[1]] ^= self.bits[wires[0]]
            elif name == "x":
                self.bits[wires[0]] ^= 1
            elif name == "cz":
                np.negative(
                    self.amplitudes, out=self.amplitudes, where=self.bits[wires[0]] & self.bits[wires[1]] > 0
                )
            elif name == "global_phase":
                self.amplitudes *= np.exp(1j * angles[0])
            elif name == "if":
                self._run(angles if self.outcomes[bits[0]] == bits[1] else [])
            elif name == "h" and [step[::2] for step in steps[at + 1 : at + 2]] == [("measure", wires)]:
                outcome = self.outcomes[steps[at + 1][3][0]] = int(self._rng.integers(2))
                np.negative(self.amplitudes, out=self.amplitudes, where=self.bits[wires[0]] & outcome > 0)
                self.bits[wires[0]], length = outcome, 2
            else:
                length = self._apply_run(steps[at : at + 2 * _LONGEST_RUN])
            at += length

    def _apply_run(self, steps):
        """Several gates on three qubits at once, if together they only permute, and otherwise the first."""
        qubits, run = [], []
        for name, angles, wires, _ in steps:
            qubits += [wire for wire in wires if wire not in qubits]
            if len(qubits) > 3 or name in ("if", "measure"):
                break
            run.append((name, angles, tuple(map(qubits.index, wires))))
            matrix, permutes = _matrix(tuple(run), len(qubits))
            if permutes:
                self._permute(matrix, qubits)
                return len(run)
        self._branch(_matrix(tuple(run[:1]), 1)[0], qubits[0])
        return 1

    def _permute(self, matrix, qubits):
        held, rows = (
            sum(self.bits[qubit] << place for place, qubit in enumerate(qubits)),
            abs(matrix).argmax(0),
        )
        self.amplitudes *= matrix[rows, np.arange(len(rows))].take(held)
        moved = rows.astype(np.uint8).take(held)
        for place, qubit in enumerate(qubits):
            self.bits[qubit] = moved >> place & 1

    def _branch(self, matrix, qubit):
        self.amplitudes = (matrix[:, self.bits[qubit]] * self.amplitudes).ravel()
        self.bits = np.tile(self.bits, 2)
        self.bits[qubit] = np.repeat([0, 1], len(self.amplitudes) // 2)
        self._merge()

    def _merge(self):
        keys = np.zeros(len(self.amplitudes), dtype=np.int64)
        for qubit in np.flatnonzero(self.bits.any(axis=1)):
            keys ^= self.bits[qubit] * self._hashes[qubit]
        _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
        sums = np.bincount(places, self.amplitudes.real) + 1j * np.bincount(places, self.amplitudes.imag)
        is_kept = np.abs(sums) > 1e-15
        self.bits, self.amplitudes = np.ascontiguousarray(self.bits[:, firsts[is_kept]]), sums[is_kept]


def flat_counts(circuit):
    """The gates after plain `transpile`, conditional ones too. Each rz is also sorted into "t" and "rotations"."""

    def count(part):
        found = Counter()
        for step in part.data:
            found += count(step.operation.blocks[0]) if step.name == "if_else" else Counter()
            found[step.name] += 1
            if step.name == "rz":
                eighths = float(step.params[0]) / (np.pi / 4)
                found[
                    "rotations"
                    if abs(eighths - round(eighths)) > 1e-12
                    else "t"
                    if round(eighths) % 2
                    else "s"
                ] += 1
        return found

    flat = transpile(circuit, basis_gates=["cx", "rz", "sx", "x", "if_else"], optimization_level=0)
    return count(flat) + Counter(depth=flat.depth())


def assert_tally(circuit, tally):
    found = flat_counts(circuit)
    names = ("cx", "rz", "sx", "x", "t")
    assert [found[name] for name in (*names, "measure")] == [
        getattr(tally, n) for n in (*names, "measurements")
    ]
    assert found["depth"] <= tally.depth
