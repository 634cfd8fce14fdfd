import itertools

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

import vtaa_qiskit as vq
from tests.support import as_circuit, in_basis, statevector
from vtaa_qiskit import builders
from vtaa_qiskit.gates.block import whole
from vtaa_qiskit.methods.paper.printed import PrintedStage
from vtaa_qiskit.methods.paper.unique_estimate import MostFrequent
from vtaa_qiskit.methods.paper.voting import estimate_law, winner_law

ANGLE, EIGENVALUE = 0.9, -0.43
VECTOR = np.array([np.cos(ANGLE / 2), np.sin(ANGLE / 2)])
H = 0.8 * np.eye(2) + (EIGENVALUE - 0.8) * np.outer(VECTOR, VECTOR)


def from_eigenvector(circuit, flipped=()):
    start = QuantumCircuit(circuit.num_qubits)
    start.ry(ANGLE, 0)
    for qubit in flipped:
        start.x(qubit)
    return statevector(start.compose(circuit))


def answers(circuit, bits):
    return np.sum(np.abs(from_eigenvector(circuit).reshape(-1, 2**bits, 2)) ** 2, axis=(0, 2))


def test_one_estimate_follows_the_papers_law():
    bits, shift = 4, 0.3
    distance = EIGENVALUE + shift * np.pi / 2**bits - np.arange(2**bits) * np.pi / 2**bits
    expected = np.sin(2**bits * distance) ** 2 / (2**bits * np.sin(distance)) ** 2
    assert np.allclose(answers(builders.phase_estimation(H, bits, shift=shift), bits), expected, atol=1e-12)
    assert np.allclose(estimate_law(EIGENVALUE * 2**bits / np.pi + shift, 2**bits), expected)


@pytest.mark.parametrize(("bits", "votes"), [(2, 2), (3, 3), (2, 4)])
def test_unique_est_follows_the_law_of_the_vote(bits, votes):
    expected = winner_law(estimate_law(EIGENVALUE * 2**bits / np.pi, 2**bits), votes)
    assert np.allclose(answers(builders.phase_estimation(H, bits, votes=votes), bits), expected, atol=1e-12)


@pytest.mark.parametrize(("bits", "votes"), [(2, 3), (2, 4)])
def test_the_earliest_of_the_most_frequent_wins(bits, votes):
    gate = MostFrequent(bits, votes)
    # Each list of votes gets an amplitude of its own, by which it is recognised afterwards.
    tilts = 0.3 + np.sqrt(np.arange(bits * votes) + 0.37) / 3
    start = QuantumCircuit(gate.num_qubits)
    for qubit, tilt in enumerate(tilts):
        start.ry(tilt, qubit)
    circuit = as_circuit([whole(gate)], gate.num_qubits)
    before, after = statevector(start), statevector(start.compose(circuit))
    occupied = np.flatnonzero(np.abs(after) > 1e-9)
    for ballots in itertools.product(range(2**bits), repeat=votes):
        amplitude = before[sum(vote << bits * place for place, vote in enumerate(ballots))]
        (state,) = occupied[np.abs(after[occupied] - amplitude) < 1e-11]
        assert state % 2**bits == max(ballots, key=ballots.count)
    assert gate.tally.cx == in_basis(circuit).count_ops()["cx"]


def test_uncomputation_undoes_estimation():
    both = builders.phase_estimation(H, 3, shift=0.4).compose(builders.uncomputation(H, 3, shift=0.4))
    assert np.allclose(Operator(both).data, np.eye(16))


def test_the_rotation_inverts_clamps_and_lets_small_estimates_go_on():
    matrix = Operator(builders.rotation(4, kappa=2, precision=0.1)).data
    amplitudes = {y: matrix[4 * y : 4 * y + 2, 4 * y] for y in (1, 2, 5, 11)}
    step = np.pi / 16
    assert np.allclose(amplitudes[1], [1, 0])
    assert np.allclose(amplitudes[2], [0, 1])
    assert np.allclose(amplitudes[5], [0, 1 / (2 * 5 * step)])
    assert np.allclose(amplitudes[11], [0, -1 / (2 * 5 * step)])


def test_the_check_passes_only_a_running_branch_with_a_clean_register():
    moved_to = np.abs(Operator(builders.register_check(2)).data).argmax(axis=0)
    assert {state: int(image) for state, image in enumerate(moved_to) if state != image} == {0: 4, 4: 0}


def test_a_stage_has_the_modelled_amplitudes_and_spares_stopped_branches():
    circuit = builders.stage(H, 3, 2.5, shift=0.6, precision=0.2, first=False)
    assert [register.name for register in circuit.qregs] == ["I", "O", "S", "E"]
    passing, stopping = PrintedStage(3, 0.6, 1 / (0.2 * 16), 2.5).response(np.array([EIGENVALUE]), 8)[:, 0]
    entered = from_eigenvector(circuit, flipped=[3]).reshape(8, 4, 4, 2) @ VECTOR
    assert np.allclose([entered[0, 0b11, 0b00], entered[0, 0b01, 0b01]], [passing, stopping])
    stopped = from_eigenvector(circuit, flipped=[1]).reshape(8, 4, 4, 2) @ VECTOR
    assert stopped[0, 0b00, 0b01] == pytest.approx(1)


@pytest.mark.parametrize("weights", [2, 3, 6, [3, 0, 1, 2]])
def test_the_erasure_takes_its_weights_to_zero(weights):
    expected = np.ones(weights) if isinstance(weights, int) else np.array(weights)
    first_row = Operator(builders.erasure(weights)).data[0]
    assert np.allclose(first_row[2 ** np.arange(len(expected)) - 1], expected / np.linalg.norm(expected))


def test_each_builder_draws_with_its_parts_named():
    assert all(
        word in str(builders.stage(H, 2, 2).draw("text", fold=-1)) for word in ("estimate", "rotate", "check")
    )
    assert "QFT" in str(builders.phase_estimation(H, 2).draw("text", fold=-1))


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: builders.phase_estimation([[0, 1], [0, 0]], 2), "Hermitian"),
        (lambda: builders.phase_estimation(3 * H, 2), "Divide H"),
        (lambda: builders.phase_estimation(H, 2, shift=2), "shift"),
        (lambda: builders.rotation(60, 2), "at most"),
        (lambda: builders.rotation(3, 0.5), "kappa"),
        (lambda: builders.erasure([1, -1]), "weights"),
    ],
)
def test_bad_arguments_are_named(build, cause):
    with pytest.raises(vq.InputError, match=cause):
        build()
