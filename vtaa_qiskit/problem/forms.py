"""Which `Matrix` stands for each form in which a user may give A."""

from typing import Any

from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator, Pauli, SparsePauliOp

from ..errors import InputError
from .matrix import DenseMatrix, Matrix
from .pauli_sum import PauliSum


def as_matrix(value: Any) -> Matrix:
    if isinstance(value, Matrix):
        return value
    if isinstance(value, SparsePauliOp | Pauli):
        return PauliSum(SparsePauliOp(value) if isinstance(value, Pauli) else value)
    if isinstance(value, QuantumCircuit):
        raise InputError("A is a circuit. Give it as BlockEncoding(circuit, scale, num_ancillas).")
    if callable(value) and not isinstance(value, Operator):
        raise InputError("A is a function. Give it as Evolution(function, num_qubits, norm).")
    # An Operator's data is a view, so its size is checked before anything is copied.
    return DenseMatrix(value.data if isinstance(value, Operator) else value)
