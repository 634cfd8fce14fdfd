"""Operators from parts as matrices: their entries, products, bounds, merging and refusals."""

import pickle

import numpy as np
import pytest
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.expressions import random_operator, varying_line
from vtaa_qiskit.problem.parts.axes import axes_of
from vtaa_qiskit.problem.parts.expression import as_part
from vtaa_qiskit.problem.parts.sampling import least_norm

SHAPES = [(4, 4), (6, 6), (8, 8), (12, 12), (15, 15), (16, 16), (30, 30), (12, 6), (4, 10)]
LINE = {-1: -1, 0: 2, 1: -1}


@pytest.mark.parametrize("seed", range(27))
def test_entries_products_and_bounds_are_numpys(seed):
    rng = np.random.default_rng(seed)
    operator, array = random_operator(rng, SHAPES[seed % len(SHAPES)], 3, seed % 2)
    if seed % 3 == 0:
        operator, array = operator.adjoint() @ operator, array.conj().T @ array
    x, y = rng.normal(size=array.shape[1]), rng.normal(size=len(array)) + 1j
    assert operator.shape == array.shape
    assert np.allclose(operator.to_matrix(), array)
    assert np.allclose(operator @ x, array @ x) and np.allclose(y @ operator, y @ array)

    part = as_part(operator)
    rows, places, values = part.columns(np.arange(array.shape[1]).astype(object))
    assert np.allclose(
        scipy.sparse.coo_array((values, (rows.astype(int), places)), array.shape).toarray(), array
    )
    assert np.count_nonzero(part.nonzeros().toarray()) <= part.num_nonzeros

    outline, sizes = part.outline, np.linalg.svd(array, compute_uv=False)
    slack = 1e-12 * max(outline.upper, 1)
    assert outline.lower - slack <= least_norm(part) <= sizes[0] + slack <= outline.upper + 2 * slack
    assert least_norm(part) >= 0.9 * sizes[0]
    assert outline.floor <= sizes[-1] * part.is_square + slack
    assert np.linalg.norm(array - outline.centre * np.eye(*array.shape), 2) <= outline.radius + slack
    assert part.is_hermitian or seed % 3
    assert not part.is_hermitian or np.allclose(array, array.conj().T)
    assert not outline.sign or (part.is_hermitian and np.linalg.eigvalsh(outline.sign * array)[0] >= -slack)
    assert not part.is_real or np.allclose(array.imag, 0)


@pytest.mark.parametrize("form", [np.array, scipy.sparse.csr_array, scipy.sparse.coo_matrix, list])
def test_other_forms_may_stand_on_the_left(form):
    operator, array = vq.Toeplitz(2, {0: 2, 1: 1j}), np.arange(16.0).reshape(4, 4)
    left, right = form(array), operator.to_matrix()
    assert np.allclose((left + operator).to_matrix(), array + right)
    assert np.allclose((left - operator).to_matrix(), array - right)
    assert np.allclose((left @ operator).to_matrix(), array @ right)


@pytest.mark.parametrize("number", [2, np.float32(0.5), np.complex128(1j), np.int64(3), np.array(2.0)])
def test_numbers_of_any_type_multiply(number):
    operator = vq.Poisson(2)
    for found, factor in (
        (number * operator, number),
        (operator * number, number),
        (operator / number, 1 / number),
    ):
        assert np.allclose(found.to_matrix(), factor * operator.to_matrix())


def test_like_terms_are_merged():
    band, table, pauli = vq.Toeplitz(3, {0: 1, 1: 2}), varying_line(8), SparsePauliOp(["XYZ", "ZZI"], [1, 2])
    for merged in (
        sum([band, band.adjoint(), vq.Poisson(3), 3 * vq.identity(8)]),
        vq.operator(table) - np.eye(8, k=2) + vq.identity(8),
        vq.identity(8) - 2 * vq.operator(pauli) + SparsePauliOp("XXX"),
    ):
        assert not as_part(merged).children
    shared = as_part(vq.kron(table, band) + 2 * vq.kron(table, band.adjoint()))
    assert [len(factor.children) for factor in shared.children] == [0, 0]
    assert not (band @ table - band @ table).to_matrix().any()


def test_a_kronecker_sum_is_found_however_it_is_written():
    one, first, second = vq.identity, varying_line(3), vq.Poisson((1, 2))
    written = vq.kron(first, one(40)) + vq.kron(one(3), second + one(8), one(5)) + 2 * one(120)
    constant, axes = axes_of(as_part(written))
    assert [axis.shape[0] for axis in axes] == [3, 4, 2, 5]
    found = vq.kronsum(*(axis.nonzeros() for axis in axes[::-1])) + constant * one(120)
    assert np.allclose(found.to_matrix(), written.to_matrix())
    assert len(axes_of(as_part(vq.kron(first, one(4)) + vq.kron(one(4), first)))[1]) == 1


def test_bounds_need_no_entries():
    line, step = vq.Toeplitz(70, LINE), vq.Toeplitz(70, {0: 1, -1: -1})
    for operator, norm in ((line @ step, 8), (vq.kron(line, step) - vq.kron(step, line @ line), 16)):
        lower, upper = operator.norm_bounds()
        assert 0.9 * norm <= lower <= upper
    assert (step + step.adjoint()).is_hermitian and (step.adjoint() @ line @ step).known_sign() == 1
    assert vq.kron(np.diag([1, 2, 3]), line + vq.identity(2**70)).known_kappa() == pytest.approx(15)
    with pytest.raises(vq.TooLargeError):
        (line @ step).to_matrix()


def test_a_product_with_a_vector_forms_nothing():
    rng = np.random.default_rng(0)
    first, second, grid = rng.normal(size=(3, 300, 300))
    assert np.allclose(vq.kron(first, second) @ grid.ravel(), (first @ grid @ second.T).ravel())


def test_kron_of_vectors_is_a_vector():
    circuit = QuantumCircuit(1)
    circuit.x(0)
    assert np.allclose(vq.kron([1, 2, 3], circuit, np.ones(2)), np.kron([1, 2, 3], [0, 0, 1, 1]))


def test_parts_are_copied_and_can_be_pickled():
    array = np.eye(3)
    operator = vq.kron(array, vq.Poisson(1))
    array[0, 0] = 5
    assert pickle.loads(pickle.dumps(operator)).to_matrix()[0, 0] == 2


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda A: A + np.eye(3), "4×4 and 3×3"),
        (lambda A: np.ones((2, 3)) @ A, "2×3 cannot multiply 4×4"),
        (lambda A: A @ np.ones(5), "4×4, and the vector has 5"),
        (lambda A: A + 1, "identity"),
        (lambda A: A * A, "use @"),
        (lambda A: np.eye(4) * A, "use @"),
        (lambda A: A / 0, "divided by 0"),
        (lambda A: float("nan") * A, "NaN"),
        (lambda A: 1e200 * (1e200 * (A @ A)), "float"),
        (lambda A: vq.kron(A, [1, 2]), "mixture"),
        (lambda A: vq.kron(), "one or more"),
        (lambda A: vq.kronsum(A, np.ones((2, 3))), "4×4, 2×3"),
        (lambda A: vq.kron(*[A] * 200), "400 qubits"),
        (lambda A: vq.identity(0), "at least 1"),
        (lambda A: A + "text", "numbers"),
    ],
)
def test_bad_input_is_refused_at_once(make, message):
    with pytest.raises(vq.InputError, match=message):
        make(vq.Poisson(2))
