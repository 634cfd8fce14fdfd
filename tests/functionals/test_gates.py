"""The circuits of a functional, through plain `transpile`, against the law that `simulate` draws from."""

import math

import numpy as np
import pytest
import scipy.stats
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.functionals.devices import NOISY
from tests.oracles.examples import two_unitary_encoding
from tests.support import in_basis, statevector
from vtaa_qiskit.gates.wires import each

INDEFINITE = np.array([[1.0, 0.3], [0.3, -0.6]])
UNEVEN = np.array([[1, 0.9], [0.8, -1]]) * [1, 12]
TALL = np.array([[1, 0.2], [0.1, -0.8], [0.3, 0.4]])
PLUS = QuantumCircuit(2)
PLUS.h([0, 1])


def law_of(functional, index):
    """The chance of each outcome that the model tells apart."""
    circuit = functional._job.circuits[index]
    angle, window = functional._job.true_angles[circuit.probe.name], circuit.reading.window
    if window is None:
        return np.array([math.sin(angle) ** 2])
    size = 2**window.bits
    distances = (
        np.arange(size) + np.array([[1], [-1]]) * angle * size / math.pi + size / 2
    ) % size - size / 2
    return window.law(distances).mean(axis=0)


@pytest.mark.parametrize(
    ("matrix", "b", "c", "options"),
    [
        (INDEFINITE, [1, 2], 1, {"method": "qsp"}),
        (-INDEFINITE, [1, 2j], [1j, 1], {"method": "dalzell"}),
        (INDEFINITE, [1, 2], [1, -1], {"method": "qpe", "oracle": "dense"}),
        (-vq.Poisson(2).to_matrix(), [1, 0, 0, 0], PLUS, {"method": "qsp", "stages": 2}),
        (vq.Toeplitz(2, {0: 2, 1: 0.5j, -1: -1}), PLUS, 2, {"method": "qsp", "stages": 2}),
        (SparsePauliOp(["XI", "ZZ"], [1, 0.4]), [1, 2, 3, 4], 0, {"method": "dalzell"}),
        (vq.BlockEncoding(two_unitary_encoding(2)[0], 4, 1), PLUS, 3, {"method": "qsp"}),
        (UNEVEN, [1, -2], 0, {"method": "dalzell", "oracle": "sparse"}),
        (UNEVEN, [1, -2], [1, 1], {"method": "qsp", "oracle": "sparse"}),
        (TALL, [1, 2, -1], [1, 2], {"least_squares": True}),
    ],
)
def test_each_circuit_marks_the_amplitude_that_the_model_gives(matrix, b, c, options):
    """Circuits for a noisy device stop before the estimate, which is checked by itself."""
    functional = vq.functional(matrix, b, c, rtol=0.1, backend=NOISY, **{"stages": 1} | options)
    for index, circuit in enumerate(functional._job.circuits):
        state = statevector(functional.circuits[index].remove_final_measurements(inplace=False))
        mask = sum(1 << qubit for qubit in each(circuit.setting.measured))
        hits = np.arange(len(state)) & mask == 0
        assert np.linalg.norm(state[hits]) ** 2 == pytest.approx(law_of(functional, index)[0], abs=1e-9)


@pytest.mark.parametrize(
    ("matrix", "b", "options"),
    [
        (np.diag([1, -0.8]), [0.2, 1], {"method": "qsp", "rtol": 0.5}),
        (np.diag([1, -0.8j]), [0.2, 1], {"method": "dalzell", "rtol": 0.95, "oracle": "pauli"}),
        (np.diag([-1, -0.1]), [1, 0.3], {"method": "qsp", "stages": 2, "oracle": "dense", "rtol": 0.7}),
    ],
    ids=["negative", "complex, by dalzell", "nested"],
)
def test_aers_own_shots_follow_the_law(matrix, b, options):
    functional = vq.functional(matrix, b, 1, confidence=0.6, **options)
    assert functional.stages == options.get("stages", 1) and any(functional.schedule) == (
        functional.stages > 1
    )
    simulator, cx = AerSimulator(seed_simulator=1), 0
    for index, circuit in enumerate(functional.circuits):
        written = in_basis(circuit)
        cx += written.count_ops()["cx"] * functional.shots[index]
        # Optimising Dalzell's long circuits takes ten times as long as running them.
        written = transpile(circuit, simulator) if functional.method == "qsp" and not index else written
        counts = simulator.run(written, shots=4000).result().get_counts().int_outcomes()
        law = law_of(functional, index)
        seen = np.bincount(list(counts), list(counts.values()), len(law))
        is_common = law > 2e-3
        observed, expected = (
            np.append(each[is_common], each[~is_common].sum()) for each in (seen, 4000 * law)
        )
        assert scipy.stats.chisquare(observed, expected).pvalue > 1e-4
    assert functional.cost().cx == cx


def test_the_circuits_carry_their_record_through_any_sampler():
    functional = vq.functional(np.diag([1, -0.8]), [0.2, 1], 1, rtol=0.5, method="qsp")
    pubs = [(in_basis(c), None, n) for c, n in zip(functional.circuits, functional.shots, strict=True)]
    result = vq.read_result(StatevectorSampler(seed=0).run(pubs))
    assert abs(result.value + 1.25) <= result.error <= 0.625


def test_circuits_for_the_fewest_t_gates_are_counted_as_they_are_written():
    functional = vq.functional(vq.Poisson(3), np.ones(8), 2, rtol=0.9, confidence=0.5, minimise="t", stages=1)
    bill, written = functional.cost(dynamic=True), functional.circuit(0, dynamic=True)
    assert bill.logical.toffoli < functional.cost().logical.toffoli
    assert len(functional.shots) == 1
    assert bill.logical.measurements == written.count_ops()["measure"] - written.cregs[-1].size
