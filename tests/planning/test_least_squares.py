import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.patterns import sparse_system
from tests.support import random_system, relative_error, statevector
from vtaa_qiskit.spectra import diagonalised


def system_of_rank(rows, columns, rank, seed, *, is_complex=False, outside=1.0, kappa=8, is_hermitian=False):
    """Singular values from 1/kappa to 1, and a b with this much outside the range."""
    rng = np.random.default_rng(seed)

    def gaussian(*shape):
        return rng.normal(size=shape) + (1j * rng.normal(size=shape) if is_complex else 0)

    left = np.linalg.qr(gaussian(rows, rows))[0]
    right = left if is_hermitian else np.linalg.qr(gaussian(columns, columns))[0]
    matrix = left[:, :rank] * np.geomspace(1, 1 / kappa, rank) @ right[:, :rank].conj().T
    return matrix, left @ (gaussian(rows) * np.where(np.arange(rows) < rank, 1, outside))


def pseudo_error(x, matrix, b):
    exact = np.linalg.lstsq(matrix, b)[0]
    assert x.shape == exact.shape
    return np.linalg.norm(x - exact) / np.linalg.norm(exact)


@settings(max_examples=40)
@given(
    st.tuples(st.integers(1, 9), st.integers(1, 9), st.integers(1, 9)),
    st.booleans(),
    st.booleans(),
    st.sampled_from([0.0, 1.0, 1e4]),
    st.sampled_from(["dense", "sparse", "pauli"]),
    st.sampled_from(["qsp", "qpe"]),
    st.integers(0, 999),
)
def test_x_is_the_pseudo_inverses(sizes, is_complex, is_hermitian, outside, oracle, method, seed):
    rows, columns, rank = sizes[0], sizes[0] if is_hermitian else sizes[1], min(sizes)
    matrix, b = system_of_rank(
        rows, columns, rank, seed, is_complex=is_complex, outside=outside, is_hermitian=is_hermitian
    )
    plan = vq.plan(matrix, b, method=method, oracle=oracle, least_squares=True)
    solution = plan.simulate("spectral")
    assert pseudo_error(solution.x, matrix, b) <= plan.error_bound <= 0.01
    assert plan.kappa == pytest.approx(8 if rank > 1 else 1) and plan.size == columns
    assert solution.residual == pytest.approx(np.linalg.norm(matrix @ solution.x - b) / np.linalg.norm(b))
    assert solution.success_probability == pytest.approx(plan.success_probability, abs=1e-6)


@pytest.mark.parametrize(
    ("matrix", "oracle", "method"),
    [
        (system_of_rank(5, 2, 2, 0, kappa=2)[0], "dense", "qsp"),
        (system_of_rank(2, 3, 2, 0, kappa=2, is_complex=True)[0], "dense", "qpe"),
        (system_of_rank(4, 4, 2, 0, kappa=3, is_hermitian=True)[0], "dense", "qsp"),
        (np.array([[1, 0], [1, 1], [0, 2.0]]), "sparse", "qsp"),
        (np.array([[1, 0, 1j], [0, 2, 0]]), "sparse", "qpe"),
        (vq.Poisson(2, boundary="periodic"), "banded", "qsp"),
        (vq.Toeplitz(2, {1: 1.0}), "banded", "qpe"),
        (SparsePauliOp(["II", "XZ"], [1, 1]), "pauli", "qsp"),
    ],
)
@pytest.mark.parametrize("stages", [1, 2])
def test_gates_match_the_model(matrix, oracle, method, stages):
    entries = matrix if isinstance(matrix, np.ndarray) else matrix.to_matrix()
    b = np.arange(len(entries)) ** 2 + 1.0
    plan = vq.plan(matrix, b, 0.1, method, stages=stages, oracle=oracle, least_squares=True)
    solution = plan.simulate("spectral")
    assert np.abs(statevector(plan.circuit())[: plan.size] - solution.amplitudes).max() < 1e-9
    assert pseudo_error(solution.x, entries, b) <= plan.error_bound


@pytest.mark.parametrize(
    "matrix",
    [
        vq.Poisson(4, boundary="periodic"),
        vq.Poisson(3, 2, boundary="neumann"),
        vq.Poisson(3, boundary=("dirichlet", "neumann")),
    ],
    ids=repr,
)
@pytest.mark.parametrize("is_consistent", [True, False])
def test_grids_with_every_boundary(matrix, is_consistent):
    b = np.random.default_rng(0).normal(size=matrix.size) + 1
    b -= b.mean() * is_consistent
    solution = vq.solve(matrix, b, least_squares=True, engine="spectral")
    assert solution.plan.oracle == "banded" and pseudo_error(solution.x, matrix.to_matrix(), b) <= 0.01


@pytest.mark.parametrize("shape", ["tall", "wide", "singular"])
def test_large_systems_are_solved_from_products(shape, monkeypatch):
    monkeypatch.setattr(diagonalised, "decompose", None)
    rng, blocks = np.random.default_rng(0), 500
    block = {"tall": (3, 2, 2), "wide": (2, 3, 2), "singular": (3, 3, 2)}[shape]
    block, scales = system_of_rank(*block, seed=0, kappa=3)[0], rng.uniform(1, 3, blocks)
    matrix = scipy.sparse.kron(scipy.sparse.diags_array(scales), block).tocsr()
    b = rng.normal(size=matrix.shape[0])
    exact = (b.reshape(blocks, -1) @ np.linalg.pinv(block).T / scales[:, None]).ravel()
    solution = vq.solve(matrix, b, least_squares=True)
    assert np.linalg.norm(solution.x - exact) <= 0.01 * np.linalg.norm(exact)
    assert 8.9 < solution.plan.kappa < 10


@pytest.mark.parametrize(("rows", "scales"), [(9000, [1, 2, 5]), (1100, [1, 0, 1e-2j])])
def test_a_long_regression_is_decomposed_on_its_short_side(rows, scales, monkeypatch):
    monkeypatch.setattr(diagonalised, "decompose", None)
    rng = np.random.default_rng(0)
    matrix, b = rng.normal(size=(rows, 3)) * scales, rng.normal(size=rows)
    solution = vq.solve(matrix, b, least_squares=True, engine="spectral")
    assert pseudo_error(solution.x, matrix, b) <= 0.01
    assert "by diagonalising" in " ".join(solution.plan.notes)


def test_a_long_table_keeps_its_tiny_column():
    matrix = np.random.default_rng(0).normal(size=(9000, 2)) * [1, 1e-8]
    with pytest.raises(vq.InputError, match="below the true condition number"):
        vq.plan(matrix, matrix[:, 1], kappa=2, least_squares=True)


@pytest.mark.parametrize(("tiny", "zeros"), [(1e-9, 1), (1e-10, 1), (3e-6, 4000)])
def test_products_do_not_take_a_tiny_singular_value_for_zero(tiny, zeros):
    values = np.concatenate([[tiny], np.zeros(zeros), np.linspace(-1, -0.5, 50), np.ones(9000)])
    matrix, b = scipy.sparse.diags_array(values), np.ones(len(values))
    with pytest.raises(vq.InputError, match="too near zero"):
        vq.plan(matrix, b, least_squares=True)
    with pytest.raises(vq.InputError, match="below the true condition number"):
        vq.plan(matrix, b, kappa=3, least_squares=True)


def test_a_row_of_zeros_is_not_taken_for_a_matrix_of_zeros():
    plan = vq.plan(np.diag([0, 1, 2.0]), np.ones(3), kappa=4, weights="assumed", oracle="sparse")
    with pytest.raises(vq.SingularMatrixError, match="rank is 2 of 3"):
        plan.simulate("spectral")


@pytest.mark.parametrize(
    ("matrix", "b", "options", "cause"),
    [
        (np.ones((3, 2)), np.ones(3), {"least_squares": False}, "not square.*least_squares=True"),
        (np.ones((2, 2)), np.ones(2), {"least_squares": False}, "singular.*least_squares=True"),
        (
            vq.Poisson(2, boundary="neumann"),
            np.ones(4),
            {"least_squares": False},
            "singular.*least_squares=True",
        ),
        (np.ones((2, 2)), [1, -1], {}, "no part in A's range"),
        (vq.Poisson(2, boundary="periodic"), np.ones(4), {}, "no part in A's range"),
        (np.diag([1, 1e-4, 0]), [1e-9, 0, 1], {}, "lies in A's range"),
        (np.ones((3, 2)), np.ones(2), {}, "sizes differ"),
        (np.zeros((3, 2)), np.ones(3), {}, "every entry is zero"),
        (np.ones((2, 2)), np.ones(2), {"least_squares": "yes"}, "True or False"),
        *(
            (np.ones((2, 2)), np.ones(2), {"method": name}, "does not do least")
            for name in ("hhl", "dalzell")
        ),
    ],
)
def test_refusals_name_their_cause(matrix, b, options, cause):
    with pytest.raises(vq.InputError, match=cause):
        vq.plan(matrix, b, **{"least_squares": True} | options)


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (random_system("general", 6, 30, seed=0)[0], {}),
        (sparse_system("bad columns", 6, seed=0)[0].toarray(), {"oracle": "sparse", "method": "qsp"}),
        (sparse_system("fixed rows", 6, seed=0)[0].toarray(), {"oracle": "sparse", "method": "dalzell"}),
    ],
)
def test_with_b_reuses_the_analysis(matrix, options, monkeypatch):
    first = vq.plan(matrix, np.ones(6), **options)
    monkeypatch.setattr(diagonalised, "decompose", None)
    for b in (np.arange(6) * 1j, 1e6 * matrix @ np.ones(6)):
        assert relative_error(first.with_b(b).simulate("spectral").x, matrix, b) <= 0.01
    assert relative_error(first.simulate("spectral").x, matrix, np.ones(6)) <= 0.01
    with pytest.raises(vq.InputError, match="sizes differ"):
        first.with_b([1, 2])
