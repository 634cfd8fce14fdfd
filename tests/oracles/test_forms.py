import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit import Parameter
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp

from tests.oracles.examples import ising, pauli_sums, toeplitz_matrices
from tests.support import poisson
from vtaa_qiskit.errors import InputError, SingularMatrixError, TooLargeError
from vtaa_qiskit.problem.forms import as_matrix
from vtaa_qiskit.problem.poisson import Poisson
from vtaa_qiskit.problem.toeplitz import Toeplitz


@settings(max_examples=120)
@given(toeplitz_matrices(most_qubits=5) | pauli_sums(most_qubits=4))
def test_what_the_structure_claims_is_true(value):
    matrix = as_matrix(value)
    entries = value.to_matrix()
    singular_values = np.linalg.svd(entries, compute_uv=False)
    lower, upper = matrix.norm_bounds()
    assert lower * (1 - 1e-12) <= singular_values[0] <= upper * (1 + 1e-12)
    assert np.allclose(matrix.dense(), entries)
    assert matrix.is_real == (not np.abs(entries.imag).max() > 1e-12)
    if kappa := matrix.known_kappa():
        assert singular_values[0] <= kappa * singular_values[-1] * (1 + 1e-12)
    if sign := matrix.known_sign():
        assert np.allclose(entries, entries.conj().T)
        assert np.linalg.eigvalsh(sign * entries).min() > -1e-12


@pytest.mark.parametrize("periodic", [False, True])
def test_the_lower_bound_holds_past_the_submatrix(periodic):
    matrix = Toeplitz(8, {-200: 1j, -1: 0.5, 0: 1, 130: -2}, periodic=periodic)
    norm = np.linalg.norm(matrix.to_matrix(), 2)
    assert 0.7 * norm <= matrix.norm_bounds()[0] <= norm * (1 + 1e-12)


@pytest.mark.parametrize("scale", [1e-150, 1, 1e150])
def test_lower_bounds_are_tight_for_huge_matrices(scale):
    stride = 2**20
    grid = Toeplitz(40, {0: 4 * scale} | dict.fromkeys((1, -1, stride, -stride), -scale))
    assert grid.norm_bounds() == pytest.approx((8 * scale, 8 * scale), rel=1e-3, abs=0)
    chain = ising(50, 90)
    chain = as_matrix(SparsePauliOp(chain.paulis, chain.coeffs * scale))
    # The chain is free fermions, whose energies are the singular values of a bidiagonal matrix.
    norm = 90 + np.linalg.svd(0.7 * np.eye(50) + np.eye(50, k=1), compute_uv=False).sum()
    assert 0.99 * norm <= chain.norm_bounds()[0] / scale <= norm
    assert (grid.known_sign(), chain.known_sign()) == (1, 1)


def test_offsets_follow_numpy_and_wrap_when_periodic():
    assert np.array_equal(Toeplitz(2, {1: 2, -2: 1j}).to_matrix(), 2 * np.eye(4, k=1) + 1j * np.eye(4, k=-2))
    ring = Toeplitz(2, {1: 2, -3: 1, 6: 5}, periodic=True)
    assert np.array_equal(ring.to_matrix(), 3 * np.roll(np.eye(4), 1, axis=1) + 5 * np.roll(np.eye(4), 2, 1))
    assert repr(ring) == "Toeplitz(2, {1: 3.0, 2: 5.0}, periodic=True)"


def test_poisson_is_the_kronecker_sum_with_its_first_axis_lowest():
    matrix = Poisson((2, 1))
    wanted = np.kron(np.eye(2), poisson(4)[0]) + np.kron(poisson(2)[0], np.eye(4))
    assert np.array_equal(matrix.to_matrix(), wanted)
    assert matrix.known_kappa() == pytest.approx(np.linalg.cond(wanted))
    assert matrix.norm_bounds()[0] == pytest.approx(np.linalg.norm(wanted, 2))
    assert (repr(Poisson(3)), repr(Poisson(3, dimensions=2))) == ("Poisson(3)", "Poisson((3, 3))")


def test_the_callers_objects_are_not_shared():
    diagonals, operator = {0: 2.0}, SparsePauliOp(["X", "Z", "X"], [1, 2, 3])
    toeplitz, pauli_sum = Toeplitz(1, diagonals), as_matrix(operator)
    assert list(operator.coeffs) == [1, 2, 3]
    diagonals[0] = toeplitz.diagonals[0] = operator.coeffs[0] = operator.paulis.z[0, 0] = 7
    assert np.array_equal(toeplitz.to_matrix(), 2 * np.eye(2))
    assert np.array_equal(pauli_sum.dense(), [[2, 4], [4, -2]])


@given(st.sampled_from(["", "-", "i", "-i"]))
def test_the_phase_of_a_string_is_kept(prefix):
    pauli = Pauli(prefix + "XY")
    assert np.allclose(as_matrix(pauli).dense(), pauli.to_matrix())


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: Toeplitz(0, {0: 1}), InputError, "num_qubits must be a whole number"),
        (lambda: Toeplitz(2**40, {0: 1}), TooLargeError, "log₂"),
        (lambda: Toeplitz(2, [1, 2]), InputError, "must map offsets to values"),
        (lambda: Toeplitz(2, {0.5: 1}), InputError, "offset must be a whole number"),
        (lambda: Toeplitz(2, {4: 1}), InputError, "Offset 4 lies outside"),
        (lambda: Toeplitz(2, {0: np.nan}), InputError, "one finite number"),
        (lambda: Toeplitz(2, {0: 10**400}), InputError, "one finite number"),
        (lambda: Toeplitz(2, {0: "1"}), InputError, "one finite number"),
        (lambda: Toeplitz(2, {0: 1e308, 1: 1e308}), InputError, "Scale A down"),
        (lambda: Toeplitz(2, {}), SingularMatrixError, "every diagonal is zero"),
        (lambda: Toeplitz(2, {0: 1}, periodic="no"), InputError, "True or False"),
        (lambda: Toeplitz(20, dict.fromkeys(range(2000), 1)), TooLargeError, "2,000 diagonals"),
        (lambda: Toeplitz(40, {0: 1}).to_matrix(), TooLargeError, "entry by entry"),
        (lambda: Poisson(40).to_matrix(), TooLargeError, "entry by entry"),
        (lambda: Poisson(2, 4), InputError, "one to three dimensions"),
        (lambda: Poisson(()), InputError, "one to three dimensions"),
        (lambda: Poisson((2, 2), 3), InputError, "names 2 axes"),
        (lambda: Poisson((2, 0)), InputError, "num_qubits must be a whole number"),
        (lambda: Poisson(100, 3), TooLargeError, "300 qubits"),
        (lambda: as_matrix(SparsePauliOp(["X", "X"], [1, -1])), SingularMatrixError, "every coefficient"),
        (lambda: as_matrix(SparsePauliOp(["X"], [np.inf])), InputError, "NaN or infinite"),
        (lambda: as_matrix(SparsePauliOp(["X"], np.array([Parameter("a")]))), InputError, r"unbound.*\(a\)"),
        (lambda: as_matrix(SparsePauliOp("X" * 300)), TooLargeError, "300 qubits"),
        (lambda: as_matrix(SparsePauliOp("")), InputError, "no qubits"),
        (lambda: as_matrix(Operator(np.broadcast_to(0j, (2**14, 2**14)))), TooLargeError, "entry by entry"),
        (lambda: as_matrix(QuantumCircuit(2)), InputError, "BlockEncoding"),
        (lambda: as_matrix(np.cos), InputError, "Evolution"),
    ],
)
def test_bad_forms_are_refused_with_the_cause(make, error, cause):
    with np.errstate(invalid="ignore"), pytest.raises(error, match=cause):
        make()
