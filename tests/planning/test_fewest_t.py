"""minimise="t" and dynamic=True, from the plan down to the gates."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import example, given, settings
from hypothesis import strategies as st
from qiskit import qpy

import vtaa_qiskit as vq
from tests.sparse_state import SparseState, flat_counts
from tests.support import random_system, relative_error
from vtaa_qiskit import limits
from vtaa_qiskit.oracles.shifted import ShiftedWalk


def t_per_success(plan):
    logical = plan.cost(dynamic=True).logical
    return (4 * logical.toffoli + logical.t + 32 * logical.rotations) / plan.success_probability


def diffusion(size, sink, seed=0):
    weights = np.random.default_rng(seed).uniform(0.5, 1, size + 1)
    bands = [-weights[1:-1], weights[:-1] + weights[1:] + sink, -weights[1:-1]]
    return scipy.sparse.diags_array(bands, offsets=[-1, 0, 1]).tocsr()


def one_way(size, seed=0):
    rng = np.random.default_rng(seed)
    bands = [rng.uniform(0.8, 1, size) * rng.choice([-1, 1], size), rng.uniform(-0.2, 0.2, size - 1)]
    return scipy.sparse.diags_array(bands, offsets=[0, 1]).tocsr()


def expected_state(plan):
    x = plan.simulate("spectral").x
    return np.sqrt(plan.success_probability) * x / np.linalg.norm(x)


def assert_real_gates_match(plan, dynamic):
    circuit = plan.circuit(dynamic=dynamic)
    state = SparseState(circuit.num_qubits).run(circuit)
    assert np.abs(state.first(plan.size) - expected_state(plan)).max() < 1e-9
    cost, found = plan.cost(dynamic=dynamic), flat_counts(circuit)
    assert cost.gates == {name: found[name] for name in cost.gates} and found["depth"] <= cost.depth
    assert (cost.logical.rotations, cost.logical.measurements) == (found["rotations"], found["measure"])
    # A Toffoli takes four T gates up to phases, and seven in full.
    assert 4 * cost.logical.toffoli <= found["t"] - cost.logical.t <= 7 * cost.logical.toffoli


@pytest.fixture(scope="module")
def small():
    plan = vq.plan(
        one_way(14), np.eye(14)[3], 0.5, "dalzell", oracle="sparse", minimise="t", precondition="none"
    )
    assert "G" in [register.name for register in plan.circuit().qregs]
    return plan


@pytest.mark.parametrize("dynamic", [False, True])
def test_the_real_gates_give_the_rounded_model(small, dynamic):
    assert_real_gates_match(small, dynamic)


def test_rounds_at_the_edge_of_the_walk_give_the_rounded_model():
    matrix, b = diffusion(14, 1), np.eye(14)[3]
    plan = vq.plan(matrix, b, 0.9, "qsp", schedule=[1], oracle="sparse", minimise="t", precondition="none")
    assert plan._solver.layout["G"] and isinstance(plan._solver.oracle, ShiftedWalk)
    assert_real_gates_match(plan, dynamic=True)


def test_a_plan_for_cx_measures_no_borrowed_qubit():
    b = np.eye(16)[[1, 6, 12]].sum(axis=0)
    plan = vq.plan(vq.Toeplitz(4, {0: 3, 1: 1, -1: 0.5}), b, 0.3, "qsp", stages=2, schedule=[1, 0])
    assert 0 < plan.cost(dynamic=True).logical.toffoli < plan.cost().logical.toffoli
    assert_real_gates_match(plan, dynamic=True)


def test_shots_and_files_have_the_gradient(small, tmp_path):
    norm = small.run(norm=True, shots=2000, seed=1).norm
    assert norm.value == pytest.approx(np.linalg.norm(small.simulate("spectral").x), rel=0.03)
    with small.export(tmp_path / "a.qpy", dynamic=True).open("rb") as file:
        (circuit,) = qpy.load(file)
    state = SparseState(circuit.num_qubits).run(circuit).first(small.size)
    assert circuit.num_clbits and np.abs(state - expected_state(small)).max() < 1e-9
    text = small.export(tmp_path / "a.qasm", dynamic=True).read_text()
    assert text.count("= measure") == small.cost(dynamic=True).logical.measurements


@settings(max_examples=2)
@given(
    st.integers(9, 20), st.booleans(), st.sampled_from([0, 2]), st.sampled_from([0, 3]), st.integers(0, 99)
)
@example(19, True, 2, 3, 0)
def test_complex_badly_scaled_and_padded_systems(size, is_complex, column_decades, row_decades, seed):
    rng = np.random.default_rng(seed)
    rows, columns = (10 ** rng.uniform(0, decades, size) for decades in (row_decades, column_decades))
    phases = np.exp(1j * rng.uniform(0, 6, size)) if is_complex else 1
    matrix, b = rows[:, None] * one_way(size, seed).toarray() * columns * phases, rng.normal(size=size)
    plan = vq.plan(matrix, b, 0.05, "dalzell", oracle="sparse", minimise="t")
    assert relative_error(plan.simulate("spectral").x, matrix, b) <= plan.error_bound <= 0.05


def test_rounded_column_scales_are_those_of_the_gates():
    rng = np.random.default_rng(0)
    matrix = one_way(30).toarray() * 10 ** rng.uniform(0, 2, 30)
    plan = vq.plan(matrix, rng.normal(size=30), 0.2, "dalzell", oracle="sparse", minimise="t").with_b(
        np.ones(30)
    )
    assert plan._solver.system.preconditioner.lookups
    assert np.abs(plan.simulate("aer").amplitudes - plan.simulate("spectral").amplitudes).max() < 1e-9


def test_least_squares_is_not_rounded():
    rng = np.random.default_rng(0)
    matrix, b = rng.normal(size=(12, 3)) @ rng.normal(size=(3, 5)), rng.normal(size=12)
    plan = vq.plan(matrix, b, 0.1, "qsp", stages=1, oracle="sparse", minimise="t", least_squares=True)
    exact = np.linalg.pinv(matrix) @ b
    assert plan._solver.layout["G"] and not plan._solver.oracle.encoding.distance
    assert np.linalg.norm(plan.simulate("spectral").x - exact) <= plan.error_bound * np.linalg.norm(exact)


def test_fewer_qubits_cost_more_t_gates_but_never_more_than_cx():
    options = {"epsilon": 0.1, "method": "dalzell", "oracle": "sparse", "precondition": "none"}
    problem = one_way(300), np.eye(300)[0]
    plans = [vq.plan(*problem, minimise="t", max_qubits=most, **options) for most in (90, 40)]
    assert all(plan.cost().qubits <= most for plan, most in zip(plans, (90, 40), strict=True))
    costs = [t_per_success(plan) for plan in (*plans, vq.plan(*problem, minimise="cx", **options))]
    assert costs == sorted(set(costs)) and costs[0] < costs[-1] / 5


def test_the_plan_for_cx_is_taken_where_its_search_lands_lower():
    problem = random_system("indefinite", 6, 30, 1)
    fewest_t, fewest_cx = (t_per_success(vq.plan(*problem, minimise=goal)) for goal in ("t", "cx"))
    assert fewest_t <= fewest_cx


def test_dynamic_must_be_a_flag_and_a_huge_circuit_is_refused(small, monkeypatch):
    with pytest.raises(vq.InputError, match="dynamic must be True or False"):
        small.cost(dynamic="yes")
    monkeypatch.setattr(limits, "MAX_DYNAMIC_GATES", 100)
    with pytest.raises(vq.TooLargeError, match="cannot be nested"):
        small.circuit(dynamic=True)


def test_the_real_gates_of_an_operator_from_parts_give_its_model():
    matrix = vq.kronsum(diffusion(3, 4), diffusion(2, 4, seed=1))
    plan = vq.plan(matrix, np.eye(6)[1], 0.8, "qsp", oracle="parts", minimise="t")
    assert_real_gates_match(plan, dynamic=True)
