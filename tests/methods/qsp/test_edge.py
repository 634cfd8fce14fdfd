"""Shifted walks: their gates against the model, where they are offered, and what they cost."""

import pickle
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.support import assert_gates_match_the_model, in_basis, poisson, relative_error
from vtaa_qiskit.oracles import shifting
from vtaa_qiskit.oracles.shifted import ShiftedWalk
from vtaa_qiskit.plans import solving as planner
from vtaa_qiskit.spectra.multiplied import MultipliedSpectrum
from vtaa_qiskit.spectra.weights import Weights


class NotOfferedError(Exception):
    pass


@contextmanager
def only_shifted_walks():
    """On tiny systems another method often wins, and would hide the gates under test."""
    offer = planner.offer_oracles

    def shifted(*arguments):
        if found := [oracle for oracle in offer(*arguments) if isinstance(oracle, ShiftedWalk)]:
            return [min(found, key=lambda oracle: oracle.resolving_calls)]
        raise NotOfferedError

    with mock.patch.object(planner, "offer_oracles", shifted):
        yield


def shifted_plan(matrix, b, epsilon=0.01, **options):
    with only_shifted_walks():
        return vq.plan(matrix, b, epsilon, **{"oracle": "scalable", "method": "qsp"} | options)


def uses_the_edge(plan):
    return any("√κ queries" in note for note in plan.notes)


def entries_of(matrix):
    return matrix if isinstance(matrix, np.ndarray) else matrix.to_matrix()


def diffusion(size):
    k = 1 + np.sin(2 * np.pi * np.arange(size + 1) / size) / 2
    return np.diag(k[:-1] + k[1:]) - np.diag(k[1:-1], 1) - np.diag(k[1:-1], -1)


def with_a_fixed_row(matrix):
    return np.vstack([3 * np.eye(len(matrix))[:1], matrix[1:]])


def rough(size, seed=0):
    return np.random.default_rng(seed).normal(size=size)


KINDS = {
    "poisson": (vq.Poisson(2), "banded"),
    "mixed ends": (vq.Poisson((1, 2), boundary=("dirichlet", "neumann")), "banded"),
    "complex toeplitz": (vq.Toeplitz(2, {0: 2.5, 1: 0.6 + 0.8j, -1: 0.6 - 0.8j, 2: 0.2, -2: 0.2}), "banded"),
    "negative": (vq.Toeplitz(2, {0: -2, 1: 1, -1: 1}), "banded"),
    "top at the discs' end": (vq.Toeplitz(2, {0: 2.3, 1: 0.6, -1: 0.6, 2: 1}, periodic=True), "banded"),
    "varying": (diffusion(3), "sparse"),
    "fixed row": (with_a_fixed_row(diffusion(4)), "sparse"),
    "nearly symmetric": (diffusion(4) + 1e-9 * np.eye(4, k=1), "sparse"),
    "nearly dominant": (poisson(4)[0] - 0.1 * np.eye(4), "sparse"),
    "indefinite": (vq.Toeplitz(2, {0: 1.2, 1: -1, -1: -1}), "banded"),
    "dominant pauli": (SparsePauliOp(["II", "XY", "ZI"], [-1.7, 1, 0.6]), "pauli"),
    "pauli": (SparsePauliOp(["II", "XY", "ZI"], [1.45, 1, 0.6]), "pauli"),
}


@pytest.mark.parametrize("stages", [1, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_gates_match_the_model(kind, stages):
    matrix, oracle = KINDS[kind]
    entries = entries_of(matrix)
    b = rough(len(entries)) + 1j * rough(len(entries), 1) * (kind == "complex toeplitz")
    schedule = [0, 1] if stages == 1 else [1, 0, 0, 0] if kind != "poisson" else [1, 1, 0, 1]
    plan = shifted_plan(matrix, b, oracle=oracle, stages=stages, schedule=schedule)
    assert plan.stages == stages
    assert_gates_match_the_model(plan, entries, b)


def test_counts_are_those_of_the_circuit():
    plan = shifted_plan(*poisson(8), 0.1, stages=3, schedule=[1, 0, 0, 0])
    calls = np.multiply(plan.parameters["calls"], plan.parameters["call_lengths"])
    assert plan.cost().queries == 3 * (1 + calls[0]) + calls[1] + calls[2]
    assert plan.cost().cx == in_basis(plan.circuit()).count_ops()["cx"]


STAGES = st.sampled_from([1, 3])


@st.composite
def nearly_dominant(draw, excesses):
    """A Hermitian matrix whose diagonal exceeds the rest of each row by about one of these shares."""
    rng, size = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.integers(2, 5))
    phases = {"laplacian": np.pi, "real": np.pi * rng.integers(2, size=(size, size))}
    phases["complex"] = rng.uniform(0, 7, (size, size))
    upper = rng.uniform(0.1, 1, (size, size)) * np.exp(1j * phases[draw(st.sampled_from(list(phases)))])
    upper = np.real_if_close(np.triu(upper * (np.eye(size, k=1) + (rng.random((size, size)) < 0.2)), 1))
    rest = upper + upper.conj().T
    diagonal = np.abs(rest).sum(axis=1) * (1 + draw(st.sampled_from(excesses)) * rng.random(size))
    diagonal[0] += 10 ** draw(st.floats(-5, 0))
    factor = draw(st.sampled_from([1, -1, 1e-30, -3e40]))
    return factor * (np.diag(diagonal) + rest), rng.normal(size=size)


def assert_every_eigenvector_is_within_the_bound(plan, matrix):
    values, vectors = np.linalg.eigh(matrix)
    design = plan._solver.design
    scaled = values / design.oracle.scale
    assert np.abs(design.respond(scaled).transfer * scaled / design.gain - 1).max() <= plan.error_bound
    for b in vectors.T[[0, -1]]:
        assert relative_error(plan.with_b(b).simulate("spectral").x, matrix, b) <= plan.epsilon


@settings(max_examples=6)
@given(nearly_dominant([0, 1e-6, 0.5]), st.sampled_from([0.3, 1e-2, 1e-6]), st.booleans(), STAGES)
def test_dominant_matrices_get_the_edge_even_blind(system, epsilon, is_blind, stages):
    matrix, b = system
    blind = {"weights": "assumed", "kappa": 1.5 * np.linalg.cond(matrix)} if is_blind else {}
    plan = shifted_plan(matrix, b, epsilon, oracle="sparse", precondition="none", stages=stages, **blind)
    assert uses_the_edge(plan)
    assert_every_eigenvector_is_within_the_bound(plan, matrix)


@settings(max_examples=6)
@given(nearly_dominant([-1e-12, -1e-4, -0.02, -0.3]), st.sampled_from([1e-2, 1e-5]), STAGES)
def test_matrices_just_outside_the_class_stay_within_epsilon(system, epsilon, stages):
    matrix, b = system
    try:
        plan = shifted_plan(matrix, b, epsilon, oracle="sparse", precondition="none", stages=stages)
    except NotOfferedError:
        assume(False)
    assert_every_eigenvector_is_within_the_bound(plan, matrix)


@pytest.mark.parametrize("identity", [0.7, 0.95, 0.999, 1 - 1e-9])
def test_a_negative_eigenvalue_on_the_rim_of_the_discs_is_inverted(identity):
    matrix = SparsePauliOp(["I", "X"], [1.3 * identity, 1.3])
    plan = shifted_plan(matrix, rough(2), oracle="pauli", stages=1)
    assert not uses_the_edge(plan)
    assert relative_error(plan.simulate("spectral").x, matrix.to_matrix(), rough(2)) <= 0.01


@pytest.mark.parametrize(
    "matrix",
    [vq.Toeplitz(3, {0: 2, 1: -1.5, -1: -0.5}), vq.Toeplitz(3, {0: 0.1, 1: 1, -1: 1}), 3 * np.eye(4)],
    ids=["not Hermitian", "little identity", "only identity"],
)
def test_no_shift_is_offered_where_it_cannot_pay(matrix):
    with pytest.raises(NotOfferedError):
        shifted_plan(matrix, rough(len(entries_of(matrix))))


@pytest.mark.parametrize("method", ["qpe", "dalzell", "hhl"])
def test_other_methods_keep_the_plain_walk(method):
    assert not uses_the_edge(vq.plan(vq.Poisson(2), rough(4), 0.1, method=method))


@pytest.mark.parametrize(
    ("matrix", "b", "factor", "power"),
    [(*poisson(64), 1.3, 1), (diffusion(64), np.ones(64), 10, 0.5), (vq.Poisson(11), np.ones(2048), 10, 0.5)],
    ids=["point source", "varying", "smooth"],
)
def test_the_edge_is_chosen_unasked_and_goes_below_kappa(matrix, b, factor, power):
    plan = vq.plan(matrix, b, oracle="scalable", minimise="queries")
    assert uses_the_edge(plan)
    assert plan.cost().queries_per_success <= factor * plan.kappa**power
    precisions = [stage.precision for stage in plan.cost().stages[:-1]]
    assert precisions == sorted(precisions, reverse=True)
    assert precisions[-1] == pytest.approx(1 / plan.kappa)


def test_the_norm_of_x_alone_gets_the_edge_and_its_floor_holds():
    matrix, b = poisson(32)
    norm = np.linalg.norm(np.linalg.solve(matrix, b))
    plan = vq.plan(vq.Toeplitz(5, {0: 2, 1: -1, -1: -1}), b, kappa=450, solution_norm=norm, stages=3)
    assert uses_the_edge(plan)
    assert plan.simulate("spectral").success_probability >= plan.success_floor > 0.1


def test_a_huge_blind_system_takes_the_root_of_kappa_in_one_run_of_its_last_stage():
    b = QuantumCircuit(40)
    b.h(range(40))
    plan = vq.plan(vq.Toeplitz(40, {0: 2 + 4e-11, 1: 1, -1: 1}), b, 0.1, weights="assumed", stages=9)
    assert uses_the_edge(plan)
    assert plan.parameters["calls"][-1] < 10 * plan.kappa**0.5


def test_products_alone_give_the_same_model_as_diagonalising():
    matrix, b = diffusion(1100) + 0.01 * np.eye(1100), rough(1100)
    plan = shifted_plan(scipy.sparse.csr_array(-matrix), b, oracle="sparse", precondition="none", stages=2)
    assert isinstance(plan._solver.system.spectrum, MultipliedSpectrum)
    values, vectors = scipy.linalg.eigh_tridiagonal(np.diag(matrix), np.diag(matrix, 1))
    design = plan._solver.design
    factors = design.respond(-values / design.oracle.scale).transfer / design.gain / design.oracle.scale
    expected = vectors @ (factors * (b @ vectors))
    assert np.abs(plan.simulate("spectral").x - expected).max() < 1e-8 * np.abs(expected).max()


def test_a_singular_matrix_gets_the_edge_only_for_b_in_its_range():
    matrix, outside = vq.Poisson(5, boundary="neumann"), np.cos(np.arange(32) / 9)
    inside = outside - outside.mean()
    plan = vq.plan(matrix, inside, least_squares=True, stages=1)
    other = plan.with_b(outside)
    assert uses_the_edge(plan) and not uses_the_edge(other)
    exact = np.linalg.pinv(matrix.to_matrix()) @ inside
    for each in (plan, other):
        assert np.linalg.norm(each.simulate("spectral").x - exact) <= 0.01 * np.linalg.norm(exact)


def test_a_larger_shift_buys_much_cheaper_calls_for_a_few_more():
    def cost():
        return vq.plan(diffusion(64), np.ones(64), oracle="sparse", stages=1).cost()

    with mock.patch.object(shifting, "_larger_shifts", return_value=[]):
        least = cost()
    chosen = cost()
    assert chosen.queries_per_success < 1.2 * least.queries_per_success
    assert chosen.cx_per_success < 0.7 * least.cx_per_success


def test_singular_values_serve_as_the_weights_of_a_negative_matrix():
    matrix, b = poisson(16)
    values, vectors = np.linalg.eigh(matrix)
    design = shifted_plan(vq.Toeplitz(4, {0: -2, 1: 1, -1: 1}), b, stages=3)._solver.design
    signed, sizes = (Weights(sign * values / design.oracle.scale, vectors[0] ** 2) for sign in (-1, 1))
    assert design.norms(sizes) == pytest.approx(design.act(signed, from_gates=False)[0])


def test_many_stages_on_a_well_conditioned_matrix_do_not_overflow():
    matrix = vq.Toeplitz(2, {0: 2000, 1: -1, -1: -1})
    solution = vq.solve(matrix, rough(4), stages=6, engine="spectral")
    assert relative_error(solution.x, matrix.to_matrix(), rough(4)) <= 0.01


def test_a_plan_survives_pickling_and_runs_on_a_backend():
    matrix, b = poisson(4)
    plan = pickle.loads(pickle.dumps(shifted_plan(vq.Poisson(2), b, 0.05, stages=2)))
    assert relative_error(plan.simulate("aer").x, matrix, b) <= 0.05
    assert relative_error(plan.run("aer", 20_000, x=True, seed=1).x, matrix, b) <= 0.1
