import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit.quantum_info import SparsePauliOp

from tests.encodings.simulation import assert_encodes
from tests.oracles.examples import encoded_matrix, oracle_for, toeplitz_matrices
from tests.support import poisson
from vtaa_qiskit.encodings.banded import stencil_encodings
from vtaa_qiskit.encodings.shifts import signed_powers
from vtaa_qiskit.encodings.stencil import stencil_of
from vtaa_qiskit.errors import InputError
from vtaa_qiskit.problem.poisson import Poisson
from vtaa_qiskit.problem.toeplitz import Toeplitz


@settings(max_examples=40)
@given(toeplitz_matrices())
def test_the_block_is_the_matrix(matrix):
    oracle = oracle_for("banded", matrix, kappa=10)
    assert np.allclose(encoded_matrix(oracle), matrix.to_matrix(), atol=1e-12)
    assert oracle.scale == pytest.approx(sum(map(abs, matrix.diagonals.values())))


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("offset", [3, -5, 6, -7, 11, -13, 15])
def test_carries_and_borrows_cancel_for_offsets_of_several_digits(offset, periodic):
    matrix = Toeplitz(4, {offset: 1j, -3: 0.5}, periodic=periodic)
    assert np.allclose(encoded_matrix(oracle_for("banded", matrix, kappa=10)), matrix.to_matrix(), atol=1e-12)


@given(st.integers(1, 2**70))
def test_signed_powers_add_up_and_are_never_neighbours(amount):
    digits = signed_powers(amount)
    assert sum(sign * 2**power for sign, power in digits) == amount
    assert np.all(np.diff([power for _, power in digits]) > 1)


@pytest.mark.parametrize("axes", [(1,), (3,), (2, 1), (1, 2, 1)])
def test_poisson_in_each_dimension(axes):
    matrix = Poisson(axes)
    assert np.allclose(encoded_matrix(oracle_for("banded", matrix)), matrix.to_matrix(), atol=1e-12)


@pytest.mark.parametrize(
    "ends", [("neumann", "dirichlet"), ("dirichlet", "periodic"), ("periodic", "neumann")]
)
def test_poisson_with_each_boundary(ends):
    matrix = Poisson((2, 2), boundary=ends)
    (encoding,) = stencil_encodings(stencil_of(matrix))
    assert_encodes(encoding, matrix.to_matrix())


@pytest.mark.parametrize("scale", [1e-150, 1e150])
def test_any_scale(scale):
    matrix = Toeplitz(2, {-1: -scale, 0: 3 * scale, 2: 1j * scale})
    assert np.allclose(encoded_matrix(oracle_for("banded", matrix)) / scale, matrix.to_matrix() / scale)


@pytest.mark.parametrize("convert", [np.asarray, scipy.sparse.csr_array, np.ndarray.tolist])
@pytest.mark.parametrize("periodic", [False, True])
def test_arrays_with_constant_diagonals_get_the_circuit_of_their_structure(convert, periodic):
    matrix = Toeplitz(3, {-1: -1.5, 0: 3, 1: -0.5}, periodic=periodic)
    oracle = oracle_for("banded", convert(matrix.to_matrix()))
    assert np.allclose(encoded_matrix(oracle), matrix.to_matrix(), atol=1e-12)
    assert oracle.encoding.block.tally == oracle_for("banded", matrix).encoding.block.tally


def test_a_skew_part_that_the_system_dropped_is_dropped_from_the_gates():
    matrix = Toeplitz(2, {-1: 1, 0: 4, 1: 1 + 1e-7, 2: 0.5 + 1e-7j}, periodic=True)
    entries = matrix.to_matrix()
    oracle = oracle_for("banded", matrix, skew_tolerance=1e-4)
    assert np.abs(encoded_matrix(oracle) - (entries + entries.conj().T) / 2).max() < 1e-12


def test_cost_is_lean_and_linear_in_the_qubits():
    def cx(num_qubits):
        return oracle_for("banded", Toeplitz(num_qubits, {-1: -1, 0: 2, 1: -1}), kappa=9).price(1.0, 1)

    assert (cx(3), cx(4)) == (42, 51)
    assert cx(40) - cx(20) == 9 * 20


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        (poisson(6)[0], "needs 2, 4, 8"),
        ([[2.0]], "needs 2, 4, 8"),
        (np.diag([1.0, 1, 1, 2]), r"A\[3, 3\] = 2.0 differs"),
        (SparsePauliOp(["X", "Z"]), "Pauli sum of 2 terms.*oracle='pauli'"),
    ],
)
def test_other_matrices_are_refused_with_the_cause(matrix, cause):
    with pytest.raises(InputError, match=cause):
        oracle_for("banded", matrix)


def test_a_false_kappa_for_a_large_poisson_is_refused():
    with pytest.raises(InputError, match="below the true condition number"):
        oracle_for("banded", Poisson(15), kappa=1000)
