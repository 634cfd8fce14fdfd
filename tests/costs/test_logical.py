"""Logical costs. The reference walks Qiskit's definitions, and reads no tally."""

import math
from collections import Counter

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from qiskit.synthesis import synth_mcx_1_clean_kg24, synth_mcx_1_dirty_kg24

import vtaa_qiskit as vq
from tests.support import in_basis, random_system
from vtaa_qiskit.gates import logical
from vtaa_qiskit.gates.block import Block
from vtaa_qiskit.gates.logic import MultiControlledX
from vtaa_qiskit.gates.logical import LogicalCounts

SYNTHESIS = {"one clean": synth_mcx_1_clean_kg24, "one dirty": synth_mcx_1_dirty_kg24}


def toffolis_of(gate):
    """None unless the gate is made of Toffolis."""
    gate = getattr(gate, "forward", gate)
    if gate.name == "vt_and" or (gate.name == "vt_mcx" and gate.num_qubits == 3):
        return 1
    if gate.name == "vt_mcx" and gate.construction in SYNTHESIS:
        # Qiskit writes each Toffoli out, between two Hadamard gates.
        return (
            SYNTHESIS[gate.construction](gate.num_controls).decompose(["ccx", "rccx"]).count_ops()["h"] // 2
        )
    return 4 * gate.num_controls - 8 if getattr(gate, "construction", "") == "many dirty" else None


def kind_of(instruction):
    eighths = instruction.params[0] / (math.pi / 4) if instruction.name == "rz" else 0
    return "rotations" if abs(eighths - round(eighths)) > 1e-13 else "t" if round(eighths) % 2 else "clifford"


def flattened_counts(circuit):
    found, rest = Counter(), QuantumCircuit(circuit.num_qubits)

    def visit(part, wires):
        for step in part.data:
            gate, qubits = step.operation, [wires[part.find_bit(qubit).index] for qubit in step.qubits]
            if not isinstance(gate, Block):
                rest.append(gate, qubits)
            elif toffolis := toffolis_of(gate):
                found["toffoli"] += toffolis
            else:
                visit(gate.definition, qubits)

    visit(circuit, range(circuit.num_qubits))
    found.update(map(kind_of, in_basis(rest).data))
    depth = in_basis(circuit).depth(lambda step: kind_of(step) == "rotations")
    return LogicalCounts(circuit.num_qubits, found["toffoli"], found["t"], found["rotations"], depth, ())


SYSTEMS = {
    "dense": random_system("complex", 3, 2.5, seed=1),
    "sparse": random_system("general", 3, 2.5, seed=2),
    "banded": (vq.Toeplitz(2, {-1: -1, 0: 5, 1: -1}), np.arange(4.0)),
    "pauli": (SparsePauliOp(["II", "XY", "ZI", "IX"], [3, 0.5, -0.5, 0.3]), [1, 1j, 0, 0]),
}


@pytest.mark.parametrize(
    ("oracle", "method"),
    [
        (name, way)
        for name in SYSTEMS
        for way in ("qsp", "qpe", "dalzell")
        if (name, way) != ("dense", "dalzell")
    ],
)
def test_logical_counts_equal_those_of_the_flattened_circuit(oracle, method):
    options = {"qsp": {"schedule": [1, 0, 0]}, "qpe": {"schedule": [0, 0]}}.get(method, {})
    plan = vq.plan(*SYSTEMS[oracle], 0.3, method, oracle=oracle, **options)
    counted = plan.cost().logical
    assert counted == flattened_counts(plan.circuit())
    assert counted.rotations > 0 and (counted.toffoli > 0 or oracle != "pauli")


@pytest.mark.parametrize("construction", SYNTHESIS)
@pytest.mark.parametrize("controls", [4, 9, 600])
def test_a_multi_controlled_gate_holds_qiskits_toffolis(construction, controls):
    gate = MultiControlledX(controls, construction, 1)
    assert gate.tally.toffoli == toffolis_of(gate) and gate.tally.t == gate.tally.toffoli_t


@pytest.mark.parametrize(
    ("limit", "bounds"),
    [("_MOST_STEPS_OPENED", ("rotations", "rotation_depth")), ("_MOST_GATES_FOLLOWED", ("rotation_depth",))],
)
def test_counts_too_long_to_follow_are_bounds_and_say_so(limit, bounds, monkeypatch):
    plan = vq.plan(*SYSTEMS["pauli"], 0.3, "qsp", schedule=[1, 0, 0])
    exact = plan.cost().logical
    monkeypatch.setattr(logical, limit, 0)
    bounded = plan.cost().logical
    assert (bounded.upper_bounds, bounded.toffoli) == (bounds, exact.toffoli)
    assert exact.rotation_depth <= bounded.rotation_depth <= bounded.rotations >= exact.rotations
