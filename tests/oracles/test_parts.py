"""Solving with operators from parts."""

import numpy as np
import pytest
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq
from tests.expressions import random_operator, varying_line
from tests.support import as_circuit, assert_gates_match_the_model, in_basis, relative_error, statevector
from vtaa_qiskit.oracles import parts
from vtaa_qiskit.problem.vector import as_vector


@pytest.fixture
def by_parts(monkeypatch):
    """At these sizes one table would mostly win, and leave the parts' gates untested."""
    monkeypatch.setattr(parts, "tabulated", lambda part: part)


def tame_system(seed, size, depth):
    """A random expression, moved away from zero. Every third is Hermitian."""
    rng = np.random.default_rng(seed)
    operator, array = random_operator(rng, (size, size), depth, seed % 2)
    if seed % 3 == 0:
        operator, array = vq.operator(operator).adjoint() + operator, array + array.conj().T
    shift = 1.5 * np.linalg.norm(array, 2) or 1.0
    b = rng.normal(size=size) + 1j * rng.normal(size=size) * (seed % 4 == 1)
    return shift * vq.identity(size) - operator, shift * np.eye(size) - array, b


@pytest.mark.parametrize("seed", range(1, 9))
def test_x_of_a_random_expression_is_within_epsilon(seed, monkeypatch):
    if seed % 4:
        monkeypatch.setattr(parts, "tabulated", lambda part: part)
    operator, array, b = tame_system(seed, [16, 18, 20, 30][seed % 4], 3)
    assert relative_error(vq.solve(operator, b, 1e-3, "qsp", stages=1, engine="spectral").x, array, b) <= 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_random_gates_match_the_model(seed, by_parts):
    operator, array, b = tame_system(seed, [4, 6][seed % 2], 1)
    plan = vq.plan(operator, b, 0.1, ["qsp", "dalzell"][seed // 2], oracle="parts")
    assert_gates_match_the_model(plan, array, b)
    assert in_basis(plan.circuit()).count_ops()["cx"] == plan.cost().cx


GRID = vq.kronsum(varying_line(3, 0), varying_line(3, 1) + 2 * np.eye(3))
SKEW = vq.kron(np.eye(5) + 0.2 * np.eye(5, k=1), np.eye(3) - 0.3 * np.eye(3, k=-1))
B = np.random.default_rng(0).normal(size=15)


def test_a_sum_of_dominant_parts_stays_at_the_edge(by_parts):
    grid = vq.kronsum(varying_line(24, 0), vq.Poisson(5), varying_line(20, 1))
    plan = vq.plan(grid, vq.kron(np.ones(20), np.ones(32), np.ones(24)), method="qsp", stages=1)
    assert plan.probability_basis == "exact" and plan.cost().queries_per_success < 1.5 * plan.kappa


def test_constant_lines_cost_what_poisson_does():
    lines = vq.kronsum(*[vq.Toeplitz(4, {-1: -1, 0: 2, 1: -1})] * 3)
    ours, theirs = (
        vq.plan(A, np.ones(4096), method="qsp", stages=1).cost() for A in (lines, vq.Poisson(4, 3))
    )
    assert ours.cx == theirs.cx


def test_the_gates_of_a_shifted_grid_with_gaps_take_any_b(by_parts):
    plan, array = vq.plan(GRID, B[:9], 0.1, "qsp"), GRID.to_matrix()
    assert_gates_match_the_model(plan, array, B[:9])
    circuit, product = QuantumCircuit(4), vq.kron([1, 2, 3], [1, 0, 1j])
    circuit.h([0, 1, 2])
    for b, entries in ((circuit, np.append(np.ones(8), 0) / 8**0.5), (product, np.asarray(product))):
        assert relative_error(plan.with_b(b).simulate("aer").x, array, entries) <= 0.1


@pytest.mark.parametrize("method", ["qpe", "hhl"])
def test_methods_that_estimate_phases(method, by_parts):
    assert (
        relative_error(vq.solve(GRID, B[:9], 0.2, method, engine="spectral").x, GRID.to_matrix(), B[:9])
        <= 0.2
    )


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
def test_shots_read_x_in_numpys_order(method, by_parts):
    """The register of x is a qubit wider than 15 entries need."""
    x, last = np.linalg.solve(SKEW.to_matrix(), B), np.append(np.zeros(9), B[9:])
    found = vq.plan(SKEW, B, 0.05, method).run(AerSimulator(seed_simulator=1), 8000, norm=True, overlap=last)
    assert found.norm.value == pytest.approx(np.linalg.norm(x), rel=0.1)
    assert found.overlap.value == pytest.approx((x @ last) ** 2 / (x @ x) / (last @ last), abs=0.04)
    assert np.abs(found.probabilities - x**2 / (x @ x)).max() < 0.03


@pytest.mark.parametrize("shapes", [((3, 2), (5, 3)), ((2, 3), (3, 5))])
def test_least_squares_and_the_projection_on_c(shapes, by_parts):
    operator = vq.kron(*(np.eye(*shape) + 0.2 * np.eye(*shape, k=1) for shape in shapes))
    (rows, columns), array = operator.shape, operator.to_matrix()
    plan = vq.plan(operator, B[:rows], 0.2, least_squares=True)
    found, x = plan.simulate("aer"), np.linalg.pinv(array) @ B[:rows]
    assert np.linalg.norm(found.x - x) <= 0.2 * np.linalg.norm(x)
    solver, c = plan._choice.solver, as_vector(B[::-1][:columns], operator.size, length=columns)
    steps = [*solver.nested[-1].after, *solver.oracle.projection(c)]
    amplitude = solver.sign * statevector(as_circuit(steps, solver.layout.num_qubits))[0]
    assert amplitude == pytest.approx(c.amplitudes[:columns] @ found.amplitudes, abs=1e-9)


def test_an_inverse_is_a_part_and_takes_parts(by_parts):
    inverse = vq.inverse(
        vq.kron(np.eye(2) + 0.2 * np.eye(2, k=1), np.diag([1, 1.2, 1.5])), 0.2, oracle="parts"
    )
    operator = 3 * vq.identity(6) + inverse.adjoint() @ np.eye(6, k=1)
    plan = vq.plan(operator, B[:6], 0.2, "qsp")
    found = plan.simulate("aer")
    assert relative_error(found.x, operator.to_matrix(), B[:6]) <= 0.2
    assert np.abs(found.amplitudes - plan.simulate("spectral").amplitudes).max() < 1e-9


def test_an_inexact_circuit_is_modelled_as_it_is_or_refused():
    circuit = QuantumCircuit(2)
    circuit.ry(1 + 2e-5, 1)
    circuit.h(0)
    meant = np.cos(0.5) * np.array([[1, 1], [1, -1]]) / np.sqrt(2)
    operator = 2 * vq.identity(2) - vq.BlockEncoding(circuit, 1.0, 1, matrix=meant)
    assert_gates_match_the_model(vq.plan(operator, B[:2], 0.1, "qsp"), operator.to_matrix(), B[:2])
    with pytest.raises(vq.InputError, match="Once synthesised"):
        vq.plan(operator, B[:2], 1e-6)


def test_rounded_tables_keep_the_promise_and_the_exact_model(by_parts):
    grid = vq.kronsum(varying_line(40, 0), varying_line(36, 1)) + 0.5 * vq.identity(1440)
    plan = vq.plan(grid, np.ones(1440), method="qsp", stages=1, minimise="t")
    held = plan._choice.solver.oracle.held_spectrum(1.0).matrix
    assert 0 < abs(held.sparse() - grid.sparse()).max() < 1e-3 and plan.probability_basis == "exact"
    x = scipy.sparse.linalg.spsolve(grid.sparse(), np.ones(1440))
    assert np.linalg.norm(plan.simulate("spectral").x - x) <= 0.01 * np.linalg.norm(x)


def test_scalable_does_as_well_as_on_the_formed_matrix():
    operator = vq.operator(np.diag(np.geomspace(1, 100, 9))) @ GRID
    ours, formed = (
        vq.plan(A, B[:9], 0.1, "qsp", oracle="scalable").cost().cx_per_success
        for A in (operator, operator.sparse())
    )
    assert ours <= formed


def test_a_time_history_is_counted_from_promises():
    history = vq.kronsum(vq.Poisson(2), vq.Toeplitz(70, {0: 1, -1: -1}))
    ladder = vq.ladder(history, vq.kron(QuantumCircuit(70), [1, 2, 2, 1]), 0.1, method="qsp")
    assert ladder.plans[0].kappa == pytest.approx(5.618 / 0.382, rel=0.03)
