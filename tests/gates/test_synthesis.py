import numpy as np
import pytest
import scipy.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.circuit.library import PauliEvolutionGate, RYGate
from qiskit.quantum_info import Operator, SparsePauliOp
from scipy.stats import unitary_group

from tests.support import as_circuit, in_basis, matrix_of, poisson, statevector
from vtaa_qiskit.errors import InputError
from vtaa_qiskit.gates import logic, unitary
from vtaa_qiskit.gates.block import count_steps, whole
from vtaa_qiskit.gates.flatten import flatten
from vtaa_qiskit.gates.foreign import adopt
from vtaa_qiskit.gates.logic import AND, MultiControlledX, Pattern, Spare, negate_if
from vtaa_qiskit.gates.multiplexer import lookup_ry
from vtaa_qiskit.gates.preparation import prepare_state
from vtaa_qiskit.gates.unitary import DenseUnitary

GAUSSIAN = np.exp(-((np.arange(256) - 127.5) ** 2) / 18)


@pytest.mark.parametrize("num_controls", range(4))
def test_lookup_matches_its_table_its_count_and_its_aer_form(num_controls):
    angles = np.random.default_rng(0).normal(size=2**num_controls)
    width = num_controls + 1
    steps = lookup_ry(0, (range(1, width),), angles)
    expected = scipy.linalg.block_diag(*(RYGate(angle).to_matrix() for angle in angles))
    assert np.allclose(matrix_of(steps, width), expected)
    assert np.allclose(Operator(flatten(QuantumCircuit(width), steps, for_aer=True)).data, expected)
    assert count_steps(steps, width).gates == in_basis(as_circuit(steps, width)).size()


entries = st.sampled_from([0, 0, 1, -1, 1j, 1e-30]) | st.complex_numbers(max_magnitude=5, min_magnitude=1e-9)


@settings(max_examples=40)
@given(st.sampled_from([2, 4, 8]).flatmap(lambda n: st.lists(entries, min_size=n, max_size=n)).filter(any))
def test_preparation_is_exact(amplitudes):
    amplitudes = np.array(amplitudes)
    block = prepare_state(amplitudes)
    prepared = matrix_of([whole(block)], block.num_qubits)[:, 0]
    assert np.allclose(prepared, amplitudes / np.linalg.norm(amplitudes), atol=1e-13)


@pytest.mark.parametrize("method", ["initialize", "prepare_state"])
def test_amplitudes_over_many_orders_are_prepared_from_a_users_circuit(method):
    unit = GAUSSIAN / np.linalg.norm(GAUSSIAN)
    circuit = QuantumCircuit(8)
    getattr(circuit, method)(unit)
    assert np.allclose(statevector(adopt(circuit, "b", starts_at_zero=True).definition), unit, atol=1e-12)


def test_product_states_take_no_cx():
    assert prepare_state(np.ones(16)).tally.cx == prepare_state(np.eye(16)[11]).tally.cx == 0


@pytest.mark.parametrize("size", range(1, 8))
@pytest.mark.parametrize("spare", [Spare(), Spare(dirty=(7,)), Spare(dirty=(range(9),)), Spare(clean=(8,))])
def test_reflection_negates_just_the_pattern(size, spare):
    steps = negate_if(Pattern((range(1, size),), (0,)), spare)
    start = QuantumCircuit(9)
    start.h(range(8 if spare.clean else 9))
    expected = statevector(start) * np.where(np.arange(512) % 2**size == 1, -1, 1)
    circuit = as_circuit(steps, 9)
    assert np.allclose(statevector(start.compose(circuit)), expected)
    assert np.allclose(statevector(flatten(start, steps, for_aer=True)), expected)
    assert count_steps(steps, 9).cx == in_basis(circuit).count_ops().get("cx", 0)


def test_a_borrowed_clean_qubit_is_restored_whatever_it_holds():
    # Inner reflections borrow qubits of later stages, which are not |0⟩ while an outer level is undone.
    matrix = matrix_of(negate_if(Pattern((range(6),)), Spare(clean=(6,))), 7)
    assert np.allclose(np.abs(matrix), np.eye(128))


def test_a_huge_mcx_is_counted_like_a_synthesised_one(monkeypatch):
    exact = MultiControlledX(45, "one clean", 1)
    expected = exact.tally
    monkeypatch.setattr(logic, "_MOST_CONTROLS_SYNTHESISED_TO_COUNT", 20)
    extrapolated = MultiControlledX(45, "one clean", 1)
    assert (extrapolated.tally.cx, extrapolated.tally.gates) == (expected.cx, expected.gates)
    assert extrapolated.tally.depth >= expected.depth


def test_and_leaves_no_phase():
    assert np.allclose(matrix_of([whole(AND)], 3)[:, :4], np.eye(8)[:, [0, 1, 2, 7]])


NEARLY_IDENTITY = scipy.linalg.expm(1e-6j * SparsePauliOp(["XX", "YZ"]).to_matrix())


@pytest.mark.parametrize("matrix", [NEARLY_IDENTITY, np.linalg.eigh(poisson(32)[0])[1]])
def test_unitaries_that_qiskit_rounds_are_synthesised_accurately(matrix):
    block = DenseUnitary(matrix, len(matrix).bit_length() - 1, "V")
    assert np.abs(matrix_of([whole(block)], block.num_qubits) - matrix).max() < 1e-10


def test_the_bound_for_large_unitaries_holds_and_is_tight(monkeypatch):
    matrix = unitary_group.rvs(32, random_state=1)
    exact = DenseUnitary(matrix, 5, "V").tally
    monkeypatch.setattr(unitary, "_MOST_QUBITS_SYNTHESISED_TO_COUNT", 0)
    bound = DenseUnitary(matrix, 5, "V").tally
    assert exact.cx <= bound.cx <= exact.cx + 3
    assert exact.gates <= bound.gates <= 1.1 * exact.gates
    assert (exact.bounded, bound.bounded) == (0, 1)


def test_an_adopted_evolution_is_undone_by_its_inverse():
    block = adopt(PauliEvolutionGate(SparsePauliOp(["XI", "ZZ"]), 0.7), "U", compare=False)
    assert np.allclose(matrix_of([whole(block), whole(block.inverse())], 2), np.eye(4))


def test_an_adopted_circuit_does_not_take_idle_qubits_as_clean():
    circuit = QuantumCircuit(7)
    circuit.mcx([0, 1, 2, 3], 4)
    assert np.allclose(matrix_of([whole(adopt(circuit, "U"))], 7), Operator(circuit).data)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda circuit: circuit.measure_all(), "measure"),
        (lambda circuit: circuit.reset(0), "reset"),
        (lambda circuit: circuit.rx(Parameter("a"), 0), "unbound"),
        (lambda circuit: circuit.rx(np.nan, 0), "NaN"),
    ],
)
def test_circuits_that_cannot_be_undone_are_refused(spoil, cause):
    circuit = QuantumCircuit(1)
    circuit.h(0)
    spoil(circuit)
    with pytest.raises(InputError, match=cause):
        adopt(circuit, "b", starts_at_zero=True)


def test_a_circuit_that_synthesis_would_change_is_refused():
    evolution, misnamed = QuantumCircuit(2), QuantumCircuit(2, name="swap")
    evolution.append(PauliEvolutionGate(SparsePauliOp(["IX", "ZZ"]), 0.8), [0, 1])
    misnamed.h(0)
    for circuit in (evolution, misnamed.to_gate()):
        with pytest.raises(InputError, match="changes by"):
            adopt(circuit, "b", starts_at_zero=True)
    stated = evolution.decompose()
    assert np.allclose(matrix_of([whole(adopt(stated, "b"))], 2), Operator(stated).data)
