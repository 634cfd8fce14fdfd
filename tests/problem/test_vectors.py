import math
from functools import reduce

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

import vtaa_qiskit as vq
from tests.support import as_circuit
from vtaa_qiskit.gates.block import count_steps, whole
from vtaa_qiskit.gates.wires import Layout
from vtaa_qiskit.oracles.right_side import prepare_b
from vtaa_qiskit.problem.unformed import Basis, Constant, along, kron_vectors


def index(qubits):
    return Layout([("I", qubits)])


def factor(kind, size, rng):
    """One form of a vector, and its entries."""
    if kind == "constant":
        return Constant(size, 0.5), np.full(size, 0.5)
    if kind == "basis":
        return Basis(size, size // 2), np.eye(size)[size // 2]
    if kind == "circuit":
        circuit = QuantumCircuit(1, global_phase=0.3)
        circuit.ry(rng.normal(), 0)
        return circuit, Statevector(circuit).data
    entries = rng.normal(size=size) + (1j * rng.normal(size=size) if kind == "complex" else 0)
    return entries, entries


kinds = st.sampled_from(["constant", "basis", "circuit", "real", "complex"])


@settings(max_examples=40)
@given(
    st.lists(st.tuples(kinds, st.integers(1, 6)), min_size=1, max_size=3), st.randoms(use_true_random=False)
)
def test_a_product_is_prepared_on_any_grid(parts, random):
    rng = np.random.default_rng(0)
    forms, entries = zip(*(factor(*part, rng) for part in parts), strict=True)
    vector, formed = kron_vectors(forms), reduce(np.kron, entries)
    assert np.allclose(vector, formed) and vector.is_real == np.isrealobj(formed)

    own = [len(each) for each in entries]
    for axes in ([len(formed)], own, random.sample(own, len(own))):
        bits = [(axis - 1).bit_length() for axis in axes]
        padded = np.pad(formed.reshape(axes), [(0, 2**n - axis) for n, axis in zip(bits, axes, strict=True)])
        width = sum(bits) + 1
        state = Statevector(as_circuit(prepare_b(vector, index(width), axes), width)).data
        assert np.allclose(state * vector.norm, np.pad(padded.ravel(), (0, padded.size)), atol=1e-12)
        factors = along(vector, axes)
        assert factors or axes != own
        assert not factors or np.allclose(reduce(np.kron, map(np.asarray, factors)), formed)
    state = Statevector(as_circuit([whole(vector.preparation())], vector.num_qubits)).data
    assert np.allclose(state[: len(formed)], vector.amplitudes)


@pytest.mark.parametrize("size", [7, 22, 45, 100])
def test_a_constant_is_prepared_without_its_entries(size):
    state = Statevector(Constant(size).preparation().definition).data
    assert np.allclose(state, (np.arange(len(state)) < size) / math.sqrt(size), atol=1e-14)


def test_huge_vectors_are_counted_and_never_formed():
    axes = (1000, 1000, 1000)
    source = kron_vectors([np.arange(1000.0)] * 3)
    assert source.norm == pytest.approx(np.linalg.norm(np.arange(1000.0)) ** 3)
    for vector, most_cx in [(source, 3100), (Constant(10**9), 100), (Basis(10**9, 123456789), 0)]:
        assert count_steps(prepare_b(vector, index(30), axes), 30).cx <= most_cx
        with pytest.raises(vq.TooLargeError, match="would have to be formed"):
            np.asarray(vector)
    with pytest.raises(vq.TooLargeError, match="does not line up"):
        prepare_b(source, index(31), (625, 1000, 1600))


def test_a_product_is_a_b_like_any_other():
    rng = np.random.default_rng(1)
    matrix, parts = rng.normal(size=(6, 4)) + 3 * np.eye(6, 4), ([1, 2j], [3, -1, 2])
    x = vq.solve(matrix, kron_vectors(parts), 0.05, least_squares=True, engine="spectral").x
    wanted = np.linalg.pinv(matrix) @ np.kron(*parts)
    assert np.linalg.norm(x - wanted) <= 0.05 * np.linalg.norm(wanted)


@pytest.mark.parametrize(
    ("b", "words"),
    [
        (np.ones((4, 3)), "plan.with_b.*vtaa solve"),
        (np.ones((2, 2)), r"b\.ravel\(\)"),
        (kron_vectors([[1, 2], [1, 2, 3]]), "4 rows and b has 6"),
    ],
)
def test_a_b_of_the_wrong_shape_is_told_the_way_out(b, words):
    with pytest.raises(vq.InputError, match=words):
        vq.plan(np.eye(4), b)
