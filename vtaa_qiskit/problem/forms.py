"""Which `Matrix` stands for each form in which a user may give A."""

from typing import Any

from qiskit.quantum_info import Operator

from .matrix import DenseMatrix, Matrix


def as_matrix(value: Any) -> Matrix:
    if isinstance(value, Matrix):
        return value
    return DenseMatrix(value.data if isinstance(value, Operator) else value)
