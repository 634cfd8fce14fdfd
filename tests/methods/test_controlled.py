import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.sparse_state import SparseState
from tests.support import in_basis, poisson, random_system, statevector
from vtaa_qiskit.amplification.statevectors import final_state
from vtaa_qiskit.gates.block import count_steps
from vtaa_qiskit.gates.flatten import flatten
from vtaa_qiskit.gates.tally import BASIS

NEGATIVE, COMPLEX = random_system("negative", 3, 3, 1), random_system("complex", 2, 3, 1)
CASES = {
    "negative, with a readout": (NEGATIVE, {"method": "qsp", "stages": 2}),
    "a dilation": (COMPLEX, {"method": "qsp", "stages": 1}),
    "phase estimation": (NEGATIVE, {"method": "qpe"}),
    "a walk": (COMPLEX, {"oracle": "sparse", "method": "qsp", "stages": 2, "schedule": (1, 0, 1)}),
    "the edge": (poisson(4), {"oracle": "banded", "method": "qsp", "stages": 2}),
    "kernel reflection": (COMPLEX, {"oracle": "sparse", "method": "dalzell"}),
    "a product formula": (NEGATIVE, {"oracle": "trotter", "method": "qsp"}),
    "preconditioning": (([[1, 300], [-1, 400]], [1, 2]), {"oracle": "sparse"}),
    "least squares": (([[1, 0], [1, 1], [0, 1]], [1, 0, 2]), {"least_squares": True}),
}


def in_superposition(num_qubits):
    circuit = QuantumCircuit(num_qubits + 1)
    circuit.h(num_qubits)
    return circuit


@pytest.mark.parametrize("case", CASES)
def test_the_control_chooses_between_the_state_and_zero(case):
    system, options = CASES[case]
    plan = vq.plan(*system, epsilon=0.2, **options)
    solver = plan._solver
    assert (solver.system.column_scales is not None) == (case == "preconditioning")
    circuit, width = plan.circuit(controlled=True), solver.layout.num_qubits
    wanted = np.append(np.eye(2**width, 1), statevector(plan.circuit())) / np.sqrt(2)
    assert np.abs(statevector(in_superposition(width).compose(circuit)) - wanted).max() < 1e-10
    for_aer = flatten(in_superposition(width), solver.controlled_steps, for_aer=True)
    assert np.abs(final_state(for_aer, AerSimulator()) - wanted).max() < 1e-10
    tally, written = count_steps(solver.controlled_steps, width + 1), in_basis(circuit).count_ops()
    assert [getattr(tally, name) for name in BASIS] == [written.get(name, 0) for name in BASIS]
    assert tally.queries == pytest.approx(solver.tally.queries)


@pytest.mark.parametrize("options", [{}, {"oracle": "scalable"}, {"oracle": "banded", "method": "dalzell"}])
def test_the_control_adds_few_gates(options):
    solver = vq.plan(*poisson(16), **options)._solver
    assert count_steps(solver.controlled_steps, solver.layout.num_qubits + 1).cx < 1.3 * solver.tally.cx


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
def test_a_hadamard_test_finds_the_sign_with_lookups_and_measurements(method):
    rng = np.random.default_rng(0)
    matrix = np.diag(rng.uniform(0.8, 1, 14)) + np.diag(rng.uniform(-0.2, 0.2, 13), 1)
    options = {"method": method, "oracle": "sparse", "minimise": "t", "precondition": "none"}
    plan = vq.plan(matrix, -np.eye(14)[0], 0.5, **options)
    test = in_superposition(plan._solver.layout.num_qubits)
    circuit = plan.circuit(controlled=True, dynamic=True)
    assert plan._solver.layout["G"] and circuit.count_ops()["measure"]
    state = SparseState(test.num_qubits).run(test).run(circuit).run(test)
    difference = np.abs(state.amplitudes) ** 2 @ (1 - 2.0 * state.bits[-1])
    x = plan.simulate("spectral").x
    assert difference < 0
    assert difference == pytest.approx(np.sqrt(plan.success_probability) * x[0] / np.linalg.norm(x))
