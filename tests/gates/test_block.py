import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit.circuit.library import CXGate, RYGate, get_standard_gate_name_mapping

from tests.support import as_circuit, in_basis, matrix_of
from vtaa_qiskit.gates.block import Composite, group, tally_of, whole
from vtaa_qiskit.gates.repeats import repeat
from vtaa_qiskit.gates.tally import BASIS, LEAVES
from vtaa_qiskit.gates.wires import each, positions, union, without


def sample_block():
    return Composite("sample", 2, [(RYGate(0.3), (0,)), (CXGate(), (0, 1))], phase=0.4, queries=1.5)


@pytest.mark.parametrize("name", LEAVES)
def test_leaf_costs_are_qiskits(name):
    template = get_standard_gate_name_mapping()[name]
    gate = template.base_class(*[0.3, 0.5, 0.7][: len(template.params)])
    for leaf in (gate, gate.inverse()):
        flat = in_basis(as_circuit([whole(leaf)], gate.num_qubits))
        tally = tally_of(gate)
        assert [flat.count_ops().get(key, 0) for key in BASIS] == [getattr(tally, key) for key in BASIS]
        assert flat.depth() == tally.depth


@pytest.mark.parametrize("times", [1, 2, 5, 11])
def test_repeat_and_inverse_keep_the_phase(times):
    block = sample_block()
    expected = np.linalg.matrix_power(matrix_of([whole(block)], 2), times)
    repeated = repeat(block, times)
    assert np.allclose(matrix_of([whole(repeated)], 2), expected)
    assert np.allclose(matrix_of([whole(repeated.inverse())], 2), expected.conj().T)
    assert repeated.inverse().inverse() is repeated


def test_work_does_not_grow_with_the_repeats():
    block = sample_block()
    for _ in range(60):
        block = Composite("level", 2, [whole(block), whole(block.inverse()), whole(block)])
    assert block.inverse().tally.cx == 3**60
    assert block.tally.queries == pytest.approx(1.5 * 3**60)
    circuit = as_circuit([whole(block)], 2)
    assert circuit.copy().inverse().inverse() == circuit


def test_blocks_survive_pickling():
    # Qiskit pickles circuits when it transpiles several at once.
    block = repeat(sample_block(), 7).inverse()
    assert np.allclose(matrix_of([whole(pickle.loads(pickle.dumps(block)))], 2), matrix_of([whole(block)], 2))


def test_a_group_acts_on_just_its_qubits():
    steps = [(RYGate(0.3), (3,)), (CXGate(), (3, 1))]
    grouped = group("pair", steps)
    assert list(each(grouped[1])) == [1, 3]
    assert np.allclose(matrix_of([grouped], 4), matrix_of(steps, 4))


spans = st.lists(st.builds(range, st.integers(0, 12), st.integers(0, 12)) | st.integers(0, 12)).map(tuple)


@given(spans, spans)
def test_wire_arithmetic_matches_lists(left, right):
    merged = list(each(union(left, right)))
    assert merged == sorted({*each(left), *each(right)})
    assert list(each(without(left, right))) == [q for q in each(left) if q not in set(each(right))]
    assert [merged[index] for index in each(positions(left, union(left, right)))] == list(each(left))
