"""The eigenvalues or singular values of a small matrix, with its vectors."""

from dataclasses import dataclass

import numpy as np
import scipy.linalg

from ..errors import SingularMatrixError
from ..problem.arrays import ROUNDING, split_scale
from .base import Bounds

LEAST_SQUARES = (
    "For the shortest x that fits best, pass least_squares=True (--least-squares on the command line)."
)
SINGULAR = f"A is singular, so A⁻¹b does not exist. {LEAST_SQUARES}"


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
    null_size: float = 0.0
    """The largest of the |values| that were set to zero."""

    @property
    def kappa(self) -> float:
        return 1 / float(np.abs(self.values[self.values != 0]).min())

    @property
    def sign(self) -> int:
        signs = np.unique(np.sign(self.values[self.values != 0]))
        return int(signs[0]) if self.is_hermitian and len(signs) == 1 else 0

    def bounds(self, *, is_singular: bool) -> Bounds:
        return Bounds(
            norm=self.norm,
            norm_bound=self.norm,
            kappa=self.kappa,
            source="diagonalising",
            sign=self.sign,
            least_kappa=self.kappa,
            is_singular=is_singular,
            null_size=self.null_size,
        )


def decompose(entries: np.ndarray, tolerance: float = 0.0, *, may_be_singular: bool = False) -> Decomposition:
    """Decompose A. It counts as Hermitian if that changes x by at most `tolerance`."""
    unit, scale = split_scale(entries)
    skew = float(np.linalg.norm(unit - unit.conj().T)) / 2
    if skew <= max(tolerance, 4 * ROUNDING) * np.linalg.norm(unit):
        values, vectors = eigenpairs((unit + unit.conj().T) / 2)
        norm, smallest = float(np.abs(values).max()), float(np.abs(values).min())
        if skew <= max(tolerance * smallest / 2, 4 * ROUNDING * norm):
            values, null_size = normalised(values, len(values), may_be_singular=may_be_singular)
            error = 2 * skew / (norm * float(np.abs(values[values != 0]).min()))
            return Decomposition(values, vectors, vectors, norm * scale, True, error, null_size)
    left, sizes, right_adjoint = singular_triples(unit)
    values, null_size = normalised(sizes, len(sizes), may_be_singular=may_be_singular)
    return Decomposition(values, left, right_adjoint.conj().T, float(sizes[0]) * scale, False, 0.0, null_size)


def eigenpairs(hermitian: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    diagonal = np.diagonal(hermitian)
    if np.count_nonzero(hermitian) == np.count_nonzero(diagonal):
        return diagonal.real.copy(), np.eye(len(diagonal))  # Unsorted, so the basis does not change.
    values, vectors = np.linalg.eigh(hermitian)
    if len(values) == 4 and np.linalg.det(vectors).real < 0:
        vectors[:, 0] *= -1  # A real rotation of two qubits takes 2 CX, and a reflection 3.
    return values, vectors


def singular_triples(
    matrix: np.ndarray, *, full_matrices: bool = True
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    try:
        return np.linalg.svd(matrix, full_matrices)
    except np.linalg.LinAlgError:
        return scipy.linalg.svd(matrix, full_matrices, lapack_driver="gesvd")  # Slower, and surer.


def normalised(values: np.ndarray, size: int, *, may_be_singular: bool) -> tuple[np.ndarray, float]:
    """The values over the largest, with those that NumPy's rule for the rank drops set to 0."""
    sizes = np.abs(values)
    is_null = sizes <= sizes.max() * ROUNDING * max(1 if may_be_singular else 8, size)
    if is_null.all():
        raise SingularMatrixError("A is singular: every entry is zero.")
    if is_null.any() and not may_be_singular:
        raise SingularMatrixError(
            f"A is singular: its rank is {np.sum(~is_null)} of {len(sizes)}, so A⁻¹b does not exist. "
            + LEAST_SQUARES
        )
    return np.where(is_null, 0, values / sizes.max()), float(sizes[is_null].max(initial=0) / sizes.max())
