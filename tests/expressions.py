"""Seeded random operators over every kind of part, each with the array that NumPy makes of it."""

from functools import reduce

import numpy as np
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, SparsePauliOp, random_pauli_list

import vtaa_qiskit as vq


def random_operator(rng, shape, depth, is_complex):
    """(operator, array). Arrays and sparse matrices go in as they are wherever Python's signs allow it."""
    rows, columns = shape
    cuts = [(r, c) for r in _divisors(rows) for c in _divisors(columns) if (r, c) not in ((1, 1), shape)]
    even_cuts = [(r, c) for r, c in cuts if r == c and rows == columns]
    kinds = ["sum", "product", "adjoint", *["kron"] * 2 * bool(cuts), *["kronsum"] * 2 * bool(even_cuts)]
    kind = rng.choice(kinds) if depth else "leaf"

    def inner(inner_shape):
        return random_operator(rng, inner_shape, depth - 1 - (depth > 1 and rng.random() < 0.3), is_complex)

    if kind == "leaf":
        return _leaf(rng, shape, is_complex)
    if kind == "adjoint":
        operator, array = inner(shape[::-1])
        return vq.operator(operator).adjoint(), array.conj().T
    if kind == "sum":
        (first, one), (second, other), z = inner(shape), inner(shape), _numbers(rng, (), is_complex)
        return z * vq.operator(first) - second, z * one - other
    if kind == "product":
        middle = rows if rng.random() < 0.7 else int(rng.integers(2, 7))
        (first, one), (second, other) = inner((rows, middle)), inner((middle, columns))
        return vq.operator(first) @ second, one @ other
    usual = even_cuts if kind == "kronsum" or (even_cuts and rng.random() < 0.8) else cuts
    r, c = usual[rng.integers(len(usual))]
    (first, one), (second, other) = inner((r, c)), inner((rows // r, columns // c))
    if kind == "kron":
        return vq.kron(first, second), np.kron(one, other)
    return vq.kronsum(first, second), scipy.sparse.kronsum(one, other).toarray()


def varying_line(size, seed=0):
    """−(k·u′)′ with fixed ends, for coefficients k uniform in 0.5 to 1.5."""
    k = np.random.default_rng(seed).uniform(0.5, 1.5, size + 1)
    return scipy.sparse.diags_array([-k[1:-1], k[:-1] + k[1:], -k[1:-1]], offsets=[-1, 0, 1], format="csr")


def formed_kronsum(*axes):
    arrays = [scipy.sparse.csr_array(vq.operator(axis).to_matrix()) for axis in axes]
    return reduce(scipy.sparse.kronsum, arrays).tocsr()


def _divisors(size):
    return [each for each in range(1, size + 1) if size % each == 0]


def _numbers(rng, shape, is_complex):
    return rng.normal(size=shape) + (1j * rng.normal(size=shape) if is_complex else 0)


def _leaf(rng, shape, is_complex):
    size, is_square = shape[0], shape[0] == shape[1]
    qubits = size.bit_length() - 1 if is_square and size.bit_count() == 1 else 0
    kinds = [
        "dense",
        "sparse",
        *["identity"] * is_square,
        *["toeplitz", "poisson", "pauli", "circuit"] * bool(qubits),
    ]
    kind = rng.choice(kinds)
    if kind in ("dense", "sparse"):
        array = _numbers(rng, shape, is_complex)
        if kind == "sparse" or array.size > 36:
            array = np.triu(np.tril(array, 1), -int(rng.integers(2)))
        return (array if kind == "dense" else scipy.sparse.csr_array(array)), array
    if kind == "identity":
        return vq.identity(size), np.eye(size)
    if kind == "toeplitz":
        offsets = rng.integers(1 - size, size, size=3).tolist()
        values = _numbers(rng, 3, is_complex)
        operator = vq.Toeplitz(qubits, dict(zip(offsets, values, strict=True)), periodic=rng.random() < 0.5)
    elif kind == "poisson":
        axes = [qubits] if qubits == 1 or rng.random() < 0.5 else [1, qubits - 1]
        operator = vq.Poisson(
            axes, boundary=rng.choice(["dirichlet", "neumann", "periodic"], len(axes)).tolist()
        )
    elif kind == "pauli":
        strings = random_pauli_list(qubits, 3, seed=rng, phase=False)
        operator = SparsePauliOp(strings, _numbers(rng, 3, is_complex))
    else:
        circuit = QuantumCircuit(qubits + 1, global_phase=is_complex * rng.normal())
        for qubit in range(qubits):
            circuit.cry(rng.normal(), qubit, qubits)
            circuit.cx(qubits, qubit)
            circuit.u(rng.normal(), is_complex * rng.normal(), 0, qubit)
        circuit.ry(rng.normal(), qubits)
        return vq.BlockEncoding(circuit, 1.5, 1), 1.5 * Operator(circuit).data[:size, :size]
    return operator, operator.to_matrix()
