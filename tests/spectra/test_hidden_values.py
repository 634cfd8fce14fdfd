"""Small singular values that products with A could overlook: beside a kernel, or outside the start vector."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from tests.support import relative_error
from vtaa_qiskit import limits
from vtaa_qiskit.problem.entries import SparseMatrix
from vtaa_qiskit.spectra import thin
from vtaa_qiskit.spectra.multiplied import MultipliedSpectrum
from vtaa_qiskit.spectra.system import spectrum_of

pytestmark = pytest.mark.filterwarnings("error::vtaa_qiskit.VtaaWarning")


@pytest.fixture(scope="module", autouse=True)
def only_products():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "MAX_DIMENSION", 8)
        patch.setattr(thin, "_MOST_ENTRIES", 0)
        yield


def linked_clusters(form, link, seed):
    """A graph of a few well-connected parts, of which the first two are joined by an edge of weight `link`."""
    rng = np.random.default_rng(seed)
    parts, size = rng.integers(2, 5), rng.integers(5, 8)
    inside = np.transpose(np.triu_indices(size, 1))
    edges = np.vstack([[[0, size]], *(inside + part * size for part in range(parts))])
    incidence = np.diff(np.eye(parts * size)[edges], axis=1)[:, 0]
    weights = np.append(link, rng.uniform(1, 2, len(edges) - 1))[:, None]
    laplacian, phases = incidence.T @ (weights * incidence), np.exp(1j * rng.normal(size=parts * size))
    return {
        "laplacian": laplacian,
        "negative": -1e6 * laplacian,
        "complex": phases[:, None] * laplacian * phases.conj(),
        "random walk": laplacian / laplacian.diagonal(),
        "tall": weights * incidence,
        "wide": (weights * incidence).T,
    }[form]


def kappa_of(matrix):
    sizes = np.linalg.svd(matrix, compute_uv=False)
    return sizes[0] / sizes[np.linalg.matrix_rank(matrix) - 1]


FORMS = st.sampled_from(["laplacian", "negative", "complex", "random walk", "tall", "wide"])
PROMISES = st.sampled_from([{}, {"kappa": 200}, {"kappa": 200, "weights": "assumed"}])


@settings(max_examples=100)
@given(FORMS, st.floats(-10.5, 0), st.integers(0, 999))
def test_kappa_covers_every_link_or_is_not_given(form, exponent, seed):
    matrix = linked_clusters(form, 10**exponent, seed)
    kappa = kappa_of(matrix)
    bounds = MultipliedSpectrum(SparseMatrix(scipy.sparse.csr_array(matrix)), least_squares=True).bounds(10)
    assert bounds.least_kappa <= 1.01 * kappa
    assert kappa > 300 if bounds.kappa is None else kappa <= bounds.kappa


@settings(max_examples=8)
@given(FORMS, st.floats(-10.5, -5), PROMISES, st.integers(0, 999))
def test_a_weak_link_is_never_cut_in_silence(form, exponent, promise, seed):
    matrix = linked_clusters(form, 10**exponent, seed)
    b = np.random.default_rng(seed).normal(size=len(matrix))
    try:
        plan = vq.plan(scipy.sparse.csr_array(matrix), b, 0.1, "qsp", stages=1, least_squares=True, **promise)
        assert promise or plan.kappa >= kappa_of(matrix)
        if promise:
            pytest.fail(f"x[0] came back as {plan.simulate('spectral').x[0]}")
    except (vq.InputError, vq.VtaaWarning) as refusal:
        assert "kappa" in str(refusal)


@settings(max_examples=6)
@given(FORMS, st.sampled_from([0, 1e-17, 1]), PROMISES, st.integers(0, 999))
def test_a_graph_without_one_is_solved_without_a_warning(form, link, promise, seed):
    matrix = linked_clusters(form, link, seed)
    b = np.random.default_rng(seed).normal(size=len(matrix))
    options = {"stages": 1, "engine": "spectral", "least_squares": True, **promise}
    solution, exact = (
        vq.solve(scipy.sparse.csr_array(matrix), b, 0.1, "qsp", **options),
        np.linalg.lstsq(matrix, b)[0],
    )
    assert np.linalg.norm(solution.x - exact) <= 0.1 * np.linalg.norm(exact)
    assert "not checked" not in " ".join(solution.notes)


@pytest.mark.parametrize("promise", [{}, {"kappa": 2}])
def test_the_refusal_says_how_weak_the_link_is(promise):
    weights = scipy.sparse.diags_array(np.append(3e-8, np.ones(4499)))
    matrix = scipy.sparse.kron(weights, [[1, -1], [-1, 1]])
    with pytest.raises(vq.InputError, match=r"at least 3\.33\d*e\+07"):
        vq.solve(matrix, np.tile([1, -1], 4500), least_squares=True, **promise)


def test_a_neumann_grid_is_solved_without_a_warning():
    grid, b = vq.Poisson(3, 2, boundary="neumann"), np.arange(64.0)
    solution = vq.solve(grid.sparse(), b, 0.1, "qsp", stages=1, engine="spectral", least_squares=True)
    exact = np.linalg.lstsq(grid.sparse().toarray(), b)[0]
    assert np.linalg.norm(solution.x - exact) <= 0.1 * np.linalg.norm(exact)
    assert "Lanczos" in " ".join(solution.plan.notes)


def outside_the_start(value, size=300):
    """Eigenvalues of 0.1 and from ±0.4 to ±1, and one more whose eigenvector the planner's start has no part in."""
    start = np.random.default_rng(0).normal(size=size)
    hidden = np.append([start[1], -start[0]], np.zeros(size - 2)) / np.hypot(*start[:2])
    others = np.append([1, 1, 0.1], np.linspace(1, 0.4, size - 3) * np.resize([1, -1], size - 3))
    return scipy.sparse.csr_array(np.diag(others) - (1 - value) * np.outer(hidden, hidden)), hidden


@pytest.mark.parametrize("options", [{"method": "qsp"}, {"method": "dalzell"}])
def test_what_the_planners_start_misses_is_caught_by_another(options):
    matrix, hidden = outside_the_start(0.02)
    b = matrix @ (np.eye(300)[5] + 0.3 * hidden)  # x would have a residual below epsilon.
    options = {"engine": "spectral", "precondition": "none", **options}
    with pytest.raises(vq.InputError, match=r"missed part of A's spectrum.*at least 50"):
        vq.solve(matrix, b, **options)
    assert relative_error(vq.solve(matrix, b, kappa=60, **options).x, matrix.toarray(), b) <= 0.01


def test_it_is_said_though_this_b_does_not_suffer():
    matrix, b = outside_the_start(0.02)[0], np.eye(300)[5]
    with pytest.warns(vq.VtaaWarning, match="does not hold for every b"):
        x = vq.solve(matrix, b, method="qsp", engine="spectral", precondition="none").x
    assert relative_error(x, matrix.toarray(), b) <= 0.01


def test_what_it_misses_in_a_part_is_caught_too():
    whole = vq.kron(outside_the_start(0.02)[0], vq.identity(2**40))
    assert spectrum_of(whole).bounds(10).kappa >= 49.9
