"""Matrices whose unknowns can be found by substitution."""

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from vtaa_qiskit import effort
from vtaa_qiskit.problem.entries import SparseMatrix
from vtaa_qiskit.spectra import products
from vtaa_qiskit.spectra.triangular import TriangularProducts


def history(steps, step, implicit=None):
    own = scipy.sparse.kron(
        scipy.sparse.eye_array(steps), np.eye(len(step)) if implicit is None else implicit
    )
    return (own - scipy.sparse.kron(scipy.sparse.eye_array(steps, k=-1), step)).tocsr()


@settings(max_examples=20)
@given(st.integers(1, 4), st.booleans(), st.booleans(), st.integers(0, 999))
def test_substitution_inverts_any_renumbered_block_triangle(size, is_implicit, is_complex, seed):
    rng = np.random.default_rng(seed)
    step, implicit = np.linalg.qr(rng.normal(size=(2, size, size)))[0] * (1j if is_complex else 1)
    order, vector = rng.permutation(9 * size), [1, 1j] @ rng.normal(size=(2, 9 * size))
    matrix = history(9, step, implicit if is_implicit else None)[order][:, order]
    found = TriangularProducts(SparseMatrix(matrix), 0)
    assert np.allclose(found.positive(found.inverse(vector)), vector)
    assert found.factors.U.nnz <= size * matrix.nnz and found._order is not None


def test_a_history_is_planned_where_neither_elimination_nor_products_are_in_reach(monkeypatch):
    monkeypatch.setattr(products, "_MOST_FACTORED_ROWS", 0)
    monkeypatch.setattr(vq.limits, "MAX_DIMENSION", 8)
    monkeypatch.setattr(effort, "SECONDS_FOR_ENTRIES", 0.05)
    matrix, b = history(3000, np.array([[0.6, 0.8], [-0.8, 0.6]])), np.eye(1, 6000)[0]
    plan = vq.plan(matrix, b, 0.1, "dalzell", precondition="none")
    kappa = np.cos(np.pi / 6001) / np.sin(np.pi / 12002)
    assert kappa <= plan.kappa <= 1.02 * kappa and plan.probability_basis == "estimated"
    system = plan._solver.system
    assert system.weights.solution_norm / system.norm == pytest.approx(3000**0.5, rel=1e-3)


def test_a_history_that_overflows_is_called_singular():
    with pytest.raises(vq.SingularMatrixError):
        vq.plan(history(9000, np.array([[2.0]])), np.ones(9000))
