import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from tests.oracles.examples import two_unitary_encoding
from tests.support import KINDS, assert_gates_match_the_model, in_basis, random_system, relative_error
from vtaa_qiskit.methods.dalzell import model as kernel_model
from vtaa_qiskit.methods.dalzell.reflection import Reflection
from vtaa_qiskit.spectra.weights import Weights

BANDED = vq.Toeplitz(2, {-1: -1, 0: -3, 1: 0.5j})


@pytest.mark.parametrize("oracle", ["banded", "pauli", "sparse", "encoding"])
@pytest.mark.parametrize("schedule", ["tuned", [1]])
def test_gates_match_the_model_on_every_block_encoding(oracle, schedule):
    matrix = vq.BlockEncoding(two_unitary_encoding(2)[0], 4, 1) if oracle == "encoding" else BANDED
    b = np.array([1, -2, 3j, 0])
    plan = vq.plan(matrix, b, 0.05, "dalzell", oracle=oracle, schedule=schedule)
    assert_gates_match_the_model(plan, matrix.dense(), b)
    cost = plan.cost()
    assert dict(in_basis(plan.circuit()).count_ops()) == {name: n for name, n in cost.gates.items() if n}
    assert relative_error(plan.simulate("aer").x, matrix.dense(), b) <= plan.error_bound


@settings(max_examples=20)
@given(
    st.sampled_from(KINDS),
    st.floats(1, 300),
    st.sampled_from([0.6, 0.1, 0.01, 1e-6]),
    st.sampled_from(["smallest", "largest", "random"]),
    st.integers(0, 999),
)
def test_x_is_within_the_bound(kind, kappa, epsilon, where, seed):
    matrix, b = random_system(kind, 4, kappa, seed)
    b = {"smallest": np.linalg.svd(matrix)[0][:, -1], "largest": np.linalg.svd(matrix)[0][:, 0]}.get(where, b)
    plan = vq.plan(matrix, b, epsilon, "dalzell", oracle="sparse", precondition="none")
    solution = plan.simulate("spectral")
    assert relative_error(solution.x, matrix, b) <= plan.error_bound <= epsilon
    assert solution.success_probability == pytest.approx(plan.success_probability, abs=1e-8)
    if epsilon == 0.01:
        assert plan.cost().queries_per_success <= 7 * plan.kappa * plan.oracle_scale


def test_wrong_weights_cost_success_and_not_accuracy():
    matrix, b = vq.Poisson(3), np.ones(8)
    plan = vq.plan(matrix, b, method="dalzell", weights=([3.5], [1.0]))
    solution = plan.simulate("spectral")
    assert solution.success_probability < 0.02 and relative_error(solution.x, matrix.to_matrix(), b) <= 0.01


def test_the_recurrence_and_the_decomposition_agree():
    reflection = Reflection.with_leakage(0.01, 0.05)
    weights = Weights(np.array([0.06, -0.3, 0.5, 1.0]), np.array([0.1, 0.0, 0.6, 0.3]))
    slow = kernel_model._by_decomposing(reflection, weights, 5.0)
    for from_phases in (False, True):
        quick = kernel_model._by_recurrence(reflection.chebyshev_series(from_phases), weights, 5.0)
        assert np.allclose((quick - slow) * np.append(weights.shares, 1), 0, atol=1e-11)


def test_any_kappa_is_counted_and_solved():
    matrix, b = np.array([[1, 1], [1, 1 + 1e-8]]), np.array([1, 0])
    plan = vq.plan(matrix, b, method="dalzell")
    assert plan.cost().from_design and relative_error(plan.simulate().x, matrix, b) <= 0.01


def test_auto_weighs_it_unless_stages_or_a_schedule_are_given():
    system = random_system("general", 4, 100, seed=0)
    assert vq.plan(*system, oracle="pauli").method == "dalzell"
    for options in ({"stages": 1}, {"schedule": "none"}):
        assert vq.plan(*system, oracle="pauli", **options).method != "dalzell"
