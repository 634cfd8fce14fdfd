import pickle

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp, Statevector

from tests.oracles.examples import held_by, oracle_for, two_unitary_encoding, unitary_of
from tests.support import as_circuit, in_basis
from vtaa_qiskit.gates.block import Composite, whole
from vtaa_qiskit.gates.flatten import flatten
from vtaa_qiskit.methods.qsp.sequence import SignalSequence, sequence_price
from vtaa_qiskit.problem.block_encoding import BlockEncoding
from vtaa_qiskit.problem.toeplitz import Toeplitz


def no_ancillas():
    circuit = QuantumCircuit(1, global_phase=0.3)
    circuit.ry(1.0, 0)
    return BlockEncoding(circuit, 2.0, 0)


@pytest.fixture(
    scope="module",
    params=[
        ("banded", lambda: Toeplitz(2, {-1: -1.5, 0: 3, 1: -0.5j})),
        ("banded", lambda: Toeplitz(3, {-1: -1, 0: 3, 1: -1}, periodic=True)),
        ("banded", lambda: Toeplitz(2, {-1: -1, 1: -1})),
        ("pauli", lambda: SparsePauliOp(["II", "XY", "ZI"], [0.2, 1, -0.5])),
        ("encoding", lambda: BlockEncoding(two_unitary_encoding(2)[0], 4, 1)),
        ("encoding", no_ancillas),
    ],
    ids=["banded", "framed at one end", "framed at both", "pauli", "encoding", "no ancillas"],
)
def oracle(request):
    name, make = request.param
    return oracle_for(name, make())


def with_clean_work(oracle, block):
    """The block's matrix between the states in which W is 0."""
    width = block.num_qubits
    mask = sum(1 << qubit for qubit in oracle.layout["W"])
    kept = [state for state in range(2**width) if not state & mask]
    return unitary_of(block)[np.ix_(kept, kept)]


@pytest.mark.parametrize(("count", "calls_before"), [(1, 0), (1, 1), (2, 0), (3, 1), (4, 1), (7, 0)])
def test_a_call_is_the_walk_and_its_inverse_phase_included(oracle, count, calls_before):
    encoding = with_clean_work(oracle, oracle.encoding.block)
    reflection = np.diag(np.where(np.arange(len(encoding)) < oracle.system.matrix.size, -1, 1))
    forward = backward = np.eye(len(encoding))
    for call in range(calls_before, calls_before + count):
        query = encoding if call % 2 else encoding.conj().T
        forward, backward = -1j * reflection @ query @ forward, 1j * query @ reflection @ backward
    wanted = np.kron(np.diag([1, 0]), forward) + np.kron(np.diag([0, 1]), backward)
    assert np.allclose(with_clean_work(oracle, oracle.call(1.0, count, calls_before)), wanted, atol=1e-11)


@pytest.mark.parametrize("count", [1, 3, 5])
def test_modes_give_the_amplitude_that_reaches_the_side_of_x(oracle, count):
    held, size = held_by(oracle, 1.0), oracle.system.matrix.size
    modes = oracle.modes(held.values * held.norm / oracle.scale, 1.0)
    call = unitary_of(oracle.call(1.0, count))
    for start, sign in ((0, 1), (len(call) // 2, -1)):
        wanted = held.right * modes.transfer(np.exp(1j * sign * count * modes.phases)) @ held.left.conj().T
        assert np.allclose(call[start : start + size, start : start + size], wanted, atol=1e-11)


@pytest.mark.parametrize("count", [1, 2, 5, 10**9])
def test_estimates_equal_the_tally(oracle, count):
    tally = oracle.call(1.0, count).tally
    assert (tally.queries, tally.cx) == (oracle.queries(1.0, count), oracle.price(1.0, count))


def test_a_pickled_call_transpiles_to_its_tally(oracle):
    call = pickle.loads(pickle.dumps(oracle.call(1.0, 6)))
    assert in_basis(as_circuit([whole(call)], call.num_qubits)).count_ops().get("cx", 0) == call.tally.cx


@pytest.mark.parametrize(("count", "degree"), [(1, 1), (1, 2), (1, 5), (2, 3), (3, 4)])
def test_a_sequence_with_merged_reflections_is_the_plain_one(oracle, count, degree):
    gammas = np.random.default_rng(degree).normal(size=(degree + 1, 2)) @ [1, 1j]
    calls = [oracle.call(1.0, count, before * count) for before in (0, 1)]
    opaque = [Composite("call", call.num_qubits, [whole(call)]) for call in calls]
    merged, plain = (
        SignalSequence(tuple(pair), degree, lambda: gammas, "stage", is_real=False)
        for pair in (calls, opaque)
    )
    width, work = merged.num_qubits, sum(1 << qubit for qubit in oracle.layout["W"])
    start = Statevector(np.random.default_rng(0).normal(size=2**width) * (np.arange(2**width) & work == 0))
    wanted = start.evolve(flatten(QuantumCircuit(width), [whole(plain)], for_aer=False)).data
    flat = in_basis(as_circuit([whole(merged)], width))
    on_aer = flatten(QuantumCircuit(width), [whole(merged)], for_aer=True)
    for circuit in (flat, on_aer):
        assert np.allclose(start.evolve(circuit).data, wanted, atol=1e-11, rtol=0)
    assert on_aer.size() == merged.tally.simulated
    assert (flat.count_ops().get("cx", 0), flat.size()) == (merged.tally.cx, merged.tally.gates)
    assert merged.tally.cx == pytest.approx(
        sequence_price(oracle, 1.0, count, degree), abs=oracle.framed.frame_cx
    )
    if degree > 1 and len(oracle.layout["A"]) > 1:
        assert merged.tally.cx < plain.tally.cx
