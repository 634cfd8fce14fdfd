"""What users call to combine operators: the checks on their input, and the way into `algebra`."""

import cmath
import numbers
from typing import Any

import numpy as np
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.circuit import Instruction
from qiskit.quantum_info import Statevector

from ... import limits
from ...errors import InputError, TooLargeError
from ..arrays import finite_array, whole_number
from ..forms import MatrixLike, as_matrix
from ..matrix import Matrix
from ..unformed import kron_vectors
from ..vector import Vector, VectorLike
from . import algebra
from .base import Part
from .composites import Term
from .expression import Expression, as_operator, as_part
from .leaves import Identity


def operator(M: MatrixLike) -> Matrix:
    """Any form of A, as something to combine by `+`, `-`, `*` with a number, `@` and `adjoint()`.

    The result is a form of A again. `@` with a vector multiplies it, and `to_matrix()` forms a small result.
    """
    matrix = as_matrix(M, may_be_rectangular=True)
    as_part(matrix)  # Refuses what has no block encoding.
    return matrix


def identity(size: int) -> Matrix:
    """The identity with `size` rows. It is never formed."""
    return Expression(Identity(whole_number("size", size, 1)))


def kron(*factors: MatrixLike | VectorLike) -> Any:
    """The Kronecker product, as NumPy's: the last factor's index runs fastest.

    Of matrices it is a form of A, and of vectors a form of b. Neither is formed, and the factors may have any size.
    """
    are_vectors = {_is_vector(factor) for factor in factors}
    if len(are_vectors) != 1:
        raise InputError(
            "kron takes one or more matrices, or one or more vectors, and no mixture of the two."
        )
    if are_vectors.pop():
        return kron_vectors(factors)
    return as_operator(algebra.kron([_part(factor) for factor in factors]))


def kronsum(*axes: MatrixLike) -> Matrix:
    """The Kronecker sum of square matrices, as SciPy's: the first one's index runs fastest."""
    parts = [_part(axis) for axis in axes]
    if not parts or not all(part.is_square for part in parts):
        given = ", ".join(_named(part.shape) for part in parts) or "nothing"
        raise InputError(f"kronsum takes one or more square matrices, and was given {given}.")
    return as_operator(algebra.kronsum(parts))


def added(first: Any, second: Any, sign: float = 1.0) -> Matrix:
    if any(isinstance(each, numbers.Number) and each != 0 for each in (first, second)):
        raise InputError("A number cannot be added to an operator. Add number * vq.identity(size).")
    # Python's `sum` starts from 0.
    terms = [
        Term(z, _part(each))
        for z, each in ((1.0, first), (sign, second))
        if not isinstance(each, numbers.Number)
    ]
    if (shape := terms[0].part.shape) != terms[-1].part.shape:
        raise InputError(
            f"The shapes differ: {_named(shape)} and {_named(terms[-1].part.shape)} cannot be added."
        )
    return as_operator(algebra.add(shape, terms))


def scaled(matrix: Matrix, number: Any, *, divide: bool = False) -> Matrix:
    number = number.item() if isinstance(number, np.ndarray | np.generic) and not number.ndim else number
    if not isinstance(number, numbers.Number):
        raise InputError(
            f"* and / take a number, not {type(number).__name__}. For a product of matrices, use @."
        )
    factor = complex(finite_array("The factor", [number])[0])
    if divide and not (factor and cmath.isfinite(1 / factor)):
        raise InputError(f"An operator cannot be divided by {number}.")
    return as_operator(algebra.scaled(1 / factor if divide else factor, as_part(matrix)))


def adjoint(matrix: Matrix) -> Matrix:
    return as_operator(as_part(matrix).adjoint())


def multiplied(left: Any, right: Any) -> Any:
    """An operator, or an array if one of the two is a vector."""
    if _is_vector(right):
        part = _part(left)
        return _times(part, _entries(right, part.shape, 1))
    if _is_vector(left):
        part = _part(right)
        return _times(part.adjoint(), _entries(left, part.shape, 0).conj()).conj()
    first, second = _part(left), _part(right)
    if first.shape[1] != second.shape[0]:
        raise InputError(f"The shapes differ: {_named(first.shape)} cannot multiply {_named(second.shape)}.")
    return as_operator(algebra.multiply([first, second]))


def _entries(vector: Any, shape: tuple[int, int], side: int) -> np.ndarray:
    entries = finite_array("The vector", Statevector(vector) if isinstance(vector, _CIRCUITS) else vector)
    if len(entries) != shape[side]:
        raise InputError(
            f"The shapes differ: A is {_named(shape)}, and the vector has {len(entries):,} entries."
        )
    return entries


def _times(part: Part, vector: np.ndarray) -> np.ndarray:
    if (longest := max(max(each.shape) for each in part.walk())) > max(len(vector), limits.MAX_NONZEROS):
        raise TooLargeError(
            f"This product would hold {longest:,} numbers, and the limit is {limits.MAX_NONZEROS:,}."
        )
    return part.multiplier()(vector[:, None])[:, 0]


_CIRCUITS = QuantumCircuit | Instruction


def _is_vector(value: Any) -> bool:
    if isinstance(value, list | tuple):
        return not any(isinstance(entry, list | tuple) or np.ndim(entry) for entry in value[:1])
    has_one_axis = scipy.sparse.issparse(value) or hasattr(value, "ndim")
    return isinstance(value, Vector | Statevector | range | _CIRCUITS) or (has_one_axis and value.ndim == 1)


def _part(value: MatrixLike) -> Part:
    return as_part(as_matrix(value, may_be_rectangular=True))


def _named(shape: tuple[int, int]) -> str:
    return f"{shape[0]}×{shape[1]}"
