"""What products with A alone find, against diagonalising it."""

import pickle

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.oracles.examples import ising
from tests.patterns import grid
from tests.support import KINDS, random_system
from vtaa_qiskit import limits
from vtaa_qiskit.oracles import stepped
from vtaa_qiskit.problem.entries import SparseMatrix
from vtaa_qiskit.problem.pauli_sum import PauliSum
from vtaa_qiskit.problem.vector import as_vector
from vtaa_qiskit.spectra import diagonalised, products, system
from vtaa_qiskit.spectra.base import Span
from vtaa_qiskit.spectra.diagonalised import DiagonalisedSpectrum
from vtaa_qiskit.spectra.multiplied import MultipliedSpectrum
from vtaa_qiskit.spectra.transformed import TransformedSpectrum


@pytest.fixture
def no_diagonalising(monkeypatch):
    monkeypatch.setattr(diagonalised, "decompose", None)


@pytest.fixture
def no_factoring(monkeypatch):
    monkeypatch.setattr(products.Products, "factoring_seconds", np.inf)


def error_of(x, matrix, b):
    exact = scipy.sparse.linalg.spsolve(scipy.sparse.csc_array(matrix), b)
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


@settings(max_examples=30)
@given(st.sampled_from(KINDS[:6]), st.integers(2, 60), st.floats(1, 300), st.integers(0, 999), st.booleans())
def test_the_bound_on_kappa_is_above_the_truth_and_near_it(kind, size, kappa, seed, is_tiny):
    entries = random_system(kind, size, kappa, seed)[0] * (1e-200 if is_tiny else 1e200)
    bounds = MultipliedSpectrum(SparseMatrix(scipy.sparse.csr_array(entries))).bounds(10)
    norm = 1e-200 if is_tiny else 1e200
    assert bounds.least_kappa <= kappa * (1 + 1e-6) and kappa <= bounds.kappa <= 1.03 * kappa
    assert bounds.norm <= norm * (1 + 1e-9) <= bounds.norm_bound * (1 + 2e-9)


@pytest.mark.parametrize("hidden", [3e-2, 1e-3, 1e-9])
def test_one_small_singular_value_among_thousands_is_found(hidden, no_diagonalising):
    values = np.append(hidden, np.linspace(0.5, 1, 8999))
    matrix = scipy.sparse.csr_array((values, (np.arange(9000), np.roll(np.arange(9000), 1))))
    assert 1 / hidden <= MultipliedSpectrum(SparseMatrix(matrix)).bounds(10).kappa <= 1.03 / hidden


@settings(max_examples=20)
@given(st.sampled_from(KINDS[:6]), st.integers(1, 40), st.booleans(), st.integers(0, 999))
def test_the_recurrence_gives_polynomials_exactly(kind, degree, is_odd, seed):
    entries, b = random_system(kind, 12, 20, seed)
    matrix, rhs = SparseMatrix(scipy.sparse.csr_array(entries)), as_vector(b, 12)
    is_odd = is_odd or not matrix.is_hermitian
    series = [1, 1j] @ np.random.default_rng(seed).normal(size=(2, degree + 1))
    polynomial = np.polynomial.Chebyshev(series * (np.arange(degree + 1) % 2 if is_odd else 1))
    found, wanted = (
        kind(matrix).expand(rhs, Span(1.1, -1.0, 1.0, degree, is_odd))
        for kind in (MultipliedSpectrum, DiagonalisedSpectrum)
    )
    assert np.allclose(*(each.combine(polynomial(each.values)) for each in (found, wanted)), atol=1e-11)
    assert np.isclose(*(each.shares @ np.abs(polynomial(each.values)) ** 2 for each in (found, wanted)))


@pytest.mark.parametrize(
    "boundary", ["dirichlet", "periodic", ("neumann", "dirichlet"), ("periodic", "neumann")]
)
@pytest.mark.parametrize("axes", [(3, 2), (1, 2)])
def test_the_transform_diagonalises_every_grid(axes, boundary):
    matrix = vq.Poisson(axes, boundary=boundary)
    b = as_vector(np.random.default_rng(0).normal(size=matrix.size), matrix.size)
    spectrum = TransformedSpectrum(matrix, least_squares=True)
    expansion = spectrum.expand(b, Span(1.0, 0.0, 8.0, 1, False))
    assert np.allclose(expansion.combine(expansion.values), matrix.to_matrix() @ b.amplitudes)
    found, wanted = spectrum.bounds(1), DiagonalisedSpectrum(matrix, least_squares=True).bounds(1)
    assert np.allclose([found.kappa, found.norm], [wanted.kappa, wanted.norm])
    assert found.is_singular == wanted.is_singular


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("general", {"method": "qsp", "stages": 3, "oracle": "sparse"}),
        ("complex", {"method": "qpe", "stages": 2, "oracle": "sparse"}),
        ("complex", {"method": "dalzell", "oracle": "sparse"}),
        ("indefinite", {"method": "ambainis", "oracle": "sparse", "epsilon": 0.3}),
        ("negative", {"method": "qsp", "stages": 2, "oracle": "trotter"}),
        ("complex", {"method": "qpe", "oracle": "trotter"}),
    ],
)
def test_the_engine_from_products_equals_the_one_that_diagonalises(kind, options, monkeypatch):
    matrix, b = random_system(kind, 2 if options["oracle"] == "trotter" else 5, 3, seed=1)
    plan = vq.plan(matrix, b, precondition="none", **options)
    wanted = plan.simulate("spectral")
    monkeypatch.setattr(stepped, "_MOST_FORMED_QUBITS", 0)
    oracle = plan._solver.oracle
    if options["oracle"] == "sparse":
        monkeypatch.setattr(oracle, "held_spectrum", lambda step: MultipliedSpectrum(oracle.system.matrix))
    assert np.abs(plan.simulate("spectral").amplitudes - wanted.amplitudes).max() < 1e-10


def test_an_evolution_of_a_long_pauli_sum_is_modelled(no_diagonalising):
    matrix, b = ising(11, 40, field=0.0) + ising(11, 0, field=0.0), np.arange(2048.0)
    solution = vq.solve(matrix, b, oracle="trotter", engine="spectral")
    assert error_of(solution.x, matrix.to_matrix(sparse=True), b) <= 0.01


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
@pytest.mark.parametrize(("shift", "drift"), [(0.2, 0.4), (-0.05, 0.0), (0.0, 0.0)])
def test_a_large_sparse_system_is_solved_from_products(shift, drift, method, no_diagonalising):
    matrix, b = grid(33, shift=shift, drift=drift), np.random.default_rng(0).normal(size=33**2)
    plan = vq.plan(matrix, b, 0.05, method, precondition="none")
    solution = pickle.loads(pickle.dumps(plan)).simulate()
    assert plan.oracle == "sparse" and "Lanczos" in " ".join(plan.notes)
    assert error_of(solution.x, matrix, b) <= plan.error_bound <= 0.05
    assert solution.success_probability == pytest.approx(plan.success_probability, abs=0.02)


@pytest.mark.parametrize("can_factor", [True, False])
def test_quadrature_gives_the_schedule_at_a_high_kappa(can_factor, monkeypatch):
    monkeypatch.setattr(products.Products, "factoring_seconds", 0 if can_factor else np.inf)
    matrix = scipy.sparse.diags_array([-1.0, 2.0, -1.001], offsets=[-1, 0, 1], shape=(70, 70)).tocsr()
    matrix, b = SparseMatrix(matrix), as_vector(np.random.default_rng(0).normal(size=70), 70)
    found, wanted = (
        system.examine(kind(matrix), b, None, look=True).weights
        for kind in (MultipliedSpectrum, DiagonalisedSpectrum)
    )
    for reach in (1, 10, 100, 1000, 10**4):
        live = [each.shares @ (1 / (1 + (reach * each.values) ** 2)) for each in (found, wanted)]
        assert live[0] == pytest.approx(live[1], rel=0.01)


@pytest.mark.parametrize("options", [{}, {"weights": "assumed"}])
def test_long_structured_systems_are_solved(options, no_diagonalising):
    for matrix in (vq.Toeplitz(12, {-1: -1, 0: 3, 1: -1}), vq.Poisson(8)):
        b = np.ones(matrix.size)
        assert error_of(vq.solve(matrix, b, **options).x, matrix.sparse(), b) <= 0.01


@pytest.mark.parametrize("options", [{}, {"weights": "assumed"}])
def test_a_low_kappa_is_caught_though_the_residual_is_small(options, no_diagonalising, no_factoring):
    values, b = np.append(1e-3, np.linspace(0.5, 1, 8999)), np.append(0.3, np.ones(8999))
    assert 0.3 / np.linalg.norm(b) < 0.01 < 0.3 / 1e-3 / np.linalg.norm(b / values)
    with pytest.raises(vq.InputError, match="kappa=2 is below the true condition number"):
        vq.solve(scipy.sparse.diags_array(values), b, kappa=2, precondition="none", **options)


def test_a_low_kappa_is_harmless_where_b_has_no_weight():
    matrix, b = np.diag([1e-3, 0.6, 0.8, 1]), np.array([0, 1, 1, 1])
    solution = vq.solve(matrix, b, kappa=2, weights="assumed", oracle="pauli", engine="spectral")
    assert error_of(solution.x, matrix, b) <= 0.01


def test_a_kappa_that_cannot_be_checked_is_not_trusted_in_silence(monkeypatch, no_factoring):
    plan = vq.plan(grid(33, shift=0.5, drift=2.0), np.ones(33**2), 0.3, kappa=20, weights="assumed")
    monkeypatch.setattr(MultipliedSpectrum, "bounds", lambda self, seconds: plan._solver.system.bounds)
    with pytest.warns(vq.VtaaWarning, match="Checking kappa would take too long"):
        assert "x may be wrong" in plan.simulate().notes[-1]


def test_a_large_singular_matrix_is_refused_by_name(no_diagonalising):
    matrix = vq.Poisson(7, 2, boundary="neumann").sparse()
    with pytest.raises(vq.SingularMatrixError, match="least_squares=True"):
        vq.plan(matrix, np.ones(2**14))


def test_limits_are_met_before_the_work(no_diagonalising):
    with pytest.raises(vq.TooLargeError, match="at most 1,024 rows"):
        vq.plan(grid(64), np.ones(64**2), oracle="pauli")
    with pytest.raises(vq.TooLargeError, match=f"{limits.MAX_SPARSE_ROWS:,} rows"):
        vq.plan(vq.Poisson(30), QuantumCircuit(30), oracle="sparse")


def test_a_wide_pauli_sum_is_planned_without_listing_its_nonzeros(monkeypatch):
    monkeypatch.setattr(PauliSum, "_nonzeros", None)
    terms = [("", [], 3.0), *(("X", [qubit], 0.05) for qubit in range(20))]
    plan = vq.plan(SparsePauliOp.from_sparse_list(terms, 20), QuantumCircuit(20))
    assert plan.probability_basis == "assumed"


def test_a_pickled_spectrum_still_finds_weights_from_the_factors():
    entries = scipy.sparse.diags_array([-1, 2 - 1e-4, -1], offsets=[-1, 0, 1], shape=(1100, 1100)).tocsr()
    spectrum, b = MultipliedSpectrum(SparseMatrix(entries)), as_vector(np.arange(1100.0), 1100)
    bounds = spectrum.bounds(40)
    weights = pickle.loads(pickle.dumps(spectrum)).weights(b, 1.0, bounds.norm / bounds.kappa, 40)
    exact = np.linalg.norm(scipy.sparse.linalg.spsolve(entries, b.amplitudes))
    assert weights.solution_norm == pytest.approx(exact, rel=1e-3)
