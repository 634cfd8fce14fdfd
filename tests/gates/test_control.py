import numpy as np
import pytest
import scipy.linalg
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, HGate, RZGate, XGate, get_standard_gate_name_mapping
from qiskit.quantum_info import Operator

from tests.support import as_circuit, in_basis, matrix_of
from vtaa_qiskit.gates.block import Composite, conjugate, count_steps, whole
from vtaa_qiskit.gates.cancelling import cancelling
from vtaa_qiskit.gates.control import block_under_control, controlled
from vtaa_qiskit.gates.flatten import flatten
from vtaa_qiskit.gates.logic import AND, Pattern, Spare, flip_if
from vtaa_qiskit.gates.multiplexer import MultiplexedRZ
from vtaa_qiskit.gates.parities import ParityWalk
from vtaa_qiskit.gates.partial_table import PartialTable
from vtaa_qiskit.gates.repeats import repeat
from vtaa_qiskit.gates.tally import BASIS, LEAVES
from vtaa_qiskit.gates.unary import ListedRZ, Lookup
from vtaa_qiskit.gates.unitary import DenseUnitary


def random_steps(rng, length):
    """Leaves on three qubits, with inverses of earlier ones strewn among them."""
    steps = []
    for _ in range(length):
        if steps and rng.random() < 0.5:
            gate, wires = steps[rng.integers(len(steps))]
            steps.append((gate.inverse(), wires))
        else:
            kind = get_standard_gate_name_mapping()[rng.choice(list(LEAVES))]
            gate = kind.base_class(*rng.normal(size=len(kind.params)))
            steps.append((gate, tuple(rng.permutation(3)[: gate.num_qubits].tolist())))
    return steps


def assert_is_controlled(block, has_work=False):
    """On every input with clean work qubits, in its gates, its count, and its steps for Aer."""
    size, made = 2**block.num_qubits, block_under_control(block, has_work=has_work)
    flat = in_basis(as_circuit([whole(made)], made.num_qubits))
    wanted = scipy.linalg.block_diag(np.eye(size), matrix_of([whole(block)], block.num_qubits))
    inputs = np.arange(2 * size) % size < size // (2 if isinstance(block, ListedRZ | Lookup) else 1)
    assert np.abs(Operator(flat).data[: 2 * size, : 2 * size] - wanted)[:, inputs].max() < 1e-10
    assert [flat.count_ops().get(name, 0) for name in BASIS] == [getattr(made.tally, name) for name in BASIS]
    for_aer = flatten(QuantumCircuit(made.num_qubits), [whole(made)], for_aer=True)
    assert np.abs(Operator(for_aer).data[: 2 * size, : 2 * size] - wanted)[:, inputs].max() < 1e-10


@pytest.mark.parametrize("seed", range(3))
def test_random_steps_and_their_phase(seed):
    assert_is_controlled(Composite("any", 3, random_steps(np.random.default_rng(seed), 24), phase=0.3))


@pytest.mark.parametrize("has_work", [False, True])
def test_each_kind_of_block(has_work):
    rng = np.random.default_rng(0)
    keys, body = np.array([0, 2, 3]), Composite("any", 3, random_steps(rng, 5), phase=1.0)
    for block in (
        AND.inverse(),
        repeat(body, 5),
        block_under_control(body),
        flip_if(Pattern(ones=(0, 1, 2)), 3, Spare())[0][0],
        MultiplexedRZ(2, np.array([0, np.pi, 0, 1])),
        ParityWalk(PartialTable(3, np.array([0, 3, 5, 6, 7]), 9 * rng.normal(size=5))),
        ListedRZ(PartialTable(1, keys[:1], rng.normal(size=1))),
        Lookup(PartialTable(1, np.arange(2), np.array([1, 3])), 2),
        DenseUnitary(np.linalg.qr(rng.normal(size=(3, 3)))[0], 2, "V"),
    ):
        assert_is_controlled(block, has_work)


def test_the_outer_steps_of_a_conjugation_stay_free_where_short_ones_cross_them():
    flip, gather = (XGate(), (0,)), (AND, (0, 1, 2))
    steps = [flip, gather, flip, (RZGate(1.0), (2,)), (AND.inverse(), (0, 1, 2)), (HGate(), (3,))]
    assert cancelling(steps) == {1, 4}
    outer = [(CXGate(), (0, 1)), gather]
    assert count_steps(controlled(conjugate(outer, [(XGate(), (2,))]), 3), 4).cx == 2 * (1 + 3) + 1


def test_a_controlled_and_needs_no_rotation():
    assert block_under_control(AND).tally.rotations == 0


def test_counting_makes_no_table_and_keeps_the_marks():
    def refuse():
        raise AssertionError("The angles were made.")

    query = Composite("query", 31, [whole(MultiplexedRZ(30, refuse))], queries=1, preparations=2)
    tally = block_under_control(repeat(query, 10**12)).tally
    assert (tally.cx, tally.queries, tally.preparations) == (10**12 * (2**31 + 2), 10**12, 2 * 10**12)
