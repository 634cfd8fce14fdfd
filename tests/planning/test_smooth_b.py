"""A b that is only prepared nearly, together with everything else that a plan can do."""

import numpy as np
import pytest
import scipy.sparse

import vtaa_qiskit as vq
from tests.sparse_state import SparseState
from tests.support import in_basis, statevector

QUICK = {"oracle": "sparse", "method": "qsp", "stages": 1}


def gaussian(size, centre=0.4, width=0.2):
    return np.exp(-(((np.arange(size) / size - centre) / width) ** 2) / 2)


def line(size, middle):
    return scipy.sparse.diags_array(
        [-1.0, middle, -1.0], offsets=[-1, 0, 1], shape=(size, size), format="csr"
    )


def held_system(plan):
    system = plan._solver.system
    assert system.rhs_error > 0 and any("b is prepared to within" in note for note in plan.notes)
    return system


def assert_within_the_bound(plan, matrix, b):
    solution, wanted = plan.simulate("spectral"), np.linalg.pinv(matrix.toarray()) @ b
    assert np.linalg.norm(solution.x - wanted) / np.linalg.norm(wanted) <= plan.error_bound <= plan.epsilon
    assert solution.residual == pytest.approx(
        np.linalg.norm(matrix @ solution.x - b) / np.linalg.norm(b), rel=1e-9
    )


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
def test_the_model_holds_the_b_that_the_gates_prepare(method):
    b = gaussian(128, width=2.0) * np.exp(0.01j * np.arange(128))
    plan = vq.plan(vq.Toeplitz(7, {0: 12, 1: 1}, periodic=True), b, 0.5, method)
    assert held_system(plan).rhs.distance > 1e-7
    circuit = plan.circuit()
    assert np.allclose(statevector(circuit)[:128], plan.simulate("spectral").amplitudes, atol=1e-9, rtol=0)
    assert in_basis(circuit).count_ops()["cx"] == plan.cost().cx


def test_the_bound_covers_the_b_that_is_worst_off():
    """b lies along the largest eigenvalues, and what is cut off along the smallest."""
    size, matrix = 256, line(256, 2.2)
    rough = np.linalg.solve(matrix.toarray(), np.random.default_rng(0).normal(size=size))
    b = (-1.0) ** np.arange(size) / 16 + 1e-5 * rough / np.linalg.norm(rough)
    plan = vq.plan(matrix, b, **QUICK)
    system, inverse = held_system(plan), np.linalg.inv(matrix.toarray())
    moved = np.linalg.norm(inverse @ (np.asarray(system.rhs) - b)) / np.linalg.norm(inverse @ b)
    assert 5 * system.rhs.distance < moved <= system.rhs_error
    assert_within_the_bound(plan, matrix, b)


def test_another_b_is_held_anew():
    matrix, rough = line(500, 2.5), np.random.default_rng(0).normal(size=500)
    plan = vq.plan(matrix, rough, **QUICK)
    for b in (gaussian(500), gaussian(500, 0.9, 0.3), rough):
        plan = plan.with_b(b)
        assert (plan._solver.system.rhs_error > 0) == (b is not rough)
        assert_within_the_bound(plan, matrix, b)


def test_it_is_the_preconditioned_b_that_is_held():
    matrix = scipy.sparse.diags_array(np.geomspace(1, 100, 256)) @ line(256, 4.0)
    plan = vq.plan(matrix, gaussian(256), **QUICK)
    assert held_system(plan).preconditioner
    assert_within_the_bound(plan, matrix, gaussian(256))
    assert_within_the_bound(plan.with_b(gaussian(256, 0.1)), matrix, gaussian(256, 0.1))


@pytest.mark.parametrize("outside", [0, 300])
def test_least_squares_allows_for_a_small_part_in_the_range(outside):
    """Each pair of points has a constant in the kernel."""
    matrix = scipy.sparse.kron(scipy.sparse.eye_array(250), [[1.0, -1.0], [-1.0, 1.0]], format="csr")
    b = np.kron(gaussian(250), [1, -1]) + outside * np.kron(gaussian(250, 0.7), [1, 1])
    plan = vq.plan(matrix, b, **QUICK, least_squares=True)
    system = held_system(plan)
    assert system.rhs_error > outside * system.rhs.distance / 2
    assert_within_the_bound(plan, matrix, b)


def test_a_ladder_holds_one_b_for_all_its_rungs():
    matrix, b = line(500, 6.0), gaussian(500)
    for rung in vq.ladder(matrix, b, 0.1, oracle="sparse").plans:
        held_system(rung)
        assert_within_the_bound(rung, matrix, b)


def test_lookups_for_b_widen_the_oracle_within_the_limit():
    matrix, rng = vq.Toeplitz(7, {0: 40, 1: 1}, periodic=True), np.random.default_rng(0)
    plan = vq.plan(matrix, rng.normal(size=128), 0.9, "dalzell", minimise="t", max_qubits=70)
    plan = plan.with_b(b := rng.normal(size=128))
    assert held_system(plan).rhs.distance > 1e-3 and plan.cost().qubits <= 70
    assert_within_the_bound(plan, matrix.sparse(), b)
    circuit = plan.circuit(dynamic=True)
    state = SparseState(circuit.num_qubits).run(circuit)
    assert np.allclose(state.first(128), plan.simulate("spectral").amplitudes, atol=1e-9, rtol=0)
