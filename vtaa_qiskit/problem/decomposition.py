"""The eigenvalues or singular values of a small matrix, with its vectors."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from ..errors import SingularMatrixError
from .arrays import split_scale

ROUNDING = float(np.finfo(float).eps)


@dataclass(frozen=True)
class Decomposition:
    """A = norm · left · diag(values) · right†, with the largest |value| equal to 1.

    For a Hermitian A the values are signed eigenvalues, and `left` is `right`.
    """

    values: np.ndarray
    left: np.ndarray
    right: np.ndarray
    norm: float
    is_hermitian: bool
    error: float = 0.0
    """The relative change in x from having dropped a small anti-Hermitian part."""

    @property
    def kappa(self) -> float:
        return 1 / float(np.abs(self.values).min())

    @property
    def sign(self) -> int:
        signs = np.unique(np.sign(self.values))
        return int(signs[0]) if self.is_hermitian and len(signs) == 1 else 0


def decompose(entries: np.ndarray, tolerance: float = 0.0) -> Decomposition:
    """Decompose A. It counts as Hermitian if that changes x by at most `tolerance`."""
    unit, scale = split_scale(entries)
    skew = float(np.linalg.norm(unit - unit.conj().T)) / 2
    if skew <= max(tolerance, 4 * ROUNDING) * np.linalg.norm(unit):
        values, vectors = eigenpairs((unit + unit.conj().T) / 2)
        norm, smallest = float(np.abs(values).max()), float(np.abs(values).min())
        if skew <= max(tolerance * smallest / 2, 4 * ROUNDING * norm):
            _refuse_singular(values)
            return Decomposition(values / norm, vectors, vectors, norm * scale, True, 2 * skew / smallest)
    left, values, right_adjoint = _singular_triples(unit)
    _refuse_singular(values)
    norm = float(values.max())
    return Decomposition(values / norm, left, right_adjoint.conj().T, norm * scale, False)


def eigenpairs(hermitian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    diagonal = np.diagonal(hermitian)
    if np.count_nonzero(hermitian) == np.count_nonzero(diagonal):
        return diagonal.real.copy(), np.eye(len(diagonal))  # Unsorted, so the basis does not change.
    values, vectors = np.linalg.eigh(hermitian)
    if len(values) == 4 and np.linalg.det(vectors).real < 0:
        vectors[:, 0] *= -1  # A real rotation of two qubits takes 2 CX, and a reflection 3.
    return values, vectors


def _singular_triples(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    try:
        return np.linalg.svd(matrix)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(matrix, lapack_driver="gesvd")  # Slower, and converges more surely.


def _refuse_singular(values: np.ndarray) -> None:
    sizes = np.abs(values)
    null_dimension = int(np.sum(sizes <= sizes.max() * ROUNDING * max(8, len(sizes))))
    if null_dimension:
        raise SingularMatrixError(
            f"A is singular: its rank is {len(sizes) - null_dimension} of {len(sizes)}, so A⁻¹b does not "
            "exist. Remove zero or dependent rows; any size works, so no padding is needed."
        )
