"""What the solver needs to know of A, whatever form it came in."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
import scipy.sparse

from .. import limits
from ..errors import InputError
from .arrays import check_dimension, finite_array


class Matrix(ABC):
    """A square matrix. Only `dense` may take time or memory that grows with its size."""

    size: int
    is_real: bool
    """True only if every entry is known to be real."""
    oracles: tuple[str, ...]
    """The oracles that keep this form's structure, the preferred one first."""

    @property
    def num_qubits(self) -> int:
        return max(1, (self.size - 1).bit_length())

    @property
    def can_be_formed(self) -> bool:
        """Whether `dense` works and is quick, so that the package may call it unasked."""
        return self.size <= limits.MAX_UNASKED_DIMENSION

    @abstractmethod
    def dense(self) -> np.ndarray:
        """The entries. Callers check the size first, and never write to the result."""

    @abstractmethod
    def norm_bounds(self) -> tuple[float, float]:
        """A lower and an upper bound on ‖A‖, found without forming A."""

    def known_kappa(self) -> float | None:
        """κ, or an upper bound on it, where the structure gives one."""
        return None

    def least_kappa(self) -> float:
        """A lower bound on κ from the structure, by which a false promise can be caught."""
        return 1.0

    def known_sign(self) -> int:
        """1 or −1 if the structure shows that A is Hermitian and definite, and otherwise 0."""
        return 0


class DenseMatrix(Matrix):
    """A matrix given entry by entry."""

    oracles = ("dense",)

    def __init__(self, value: Any) -> None:
        if scipy.sparse.issparse(value) or isinstance(value, np.ndarray):
            _check_shape(value.shape)
        elif isinstance(value, list | tuple):
            check_dimension("A", len(value))
        self._entries = finite_array("A", value)
        _check_shape(self._entries.shape)
        self.size = len(self._entries)
        self.is_real = not np.iscomplexobj(self._entries)

    @property
    def can_be_formed(self) -> bool:
        return True

    def dense(self) -> np.ndarray:
        return self._entries

    def norm_bounds(self) -> tuple[float, float]:
        sizes = np.abs(self._entries)
        rows, columns = (float(sizes.sum(axis=axis).max()) for axis in (0, 1))
        return float(np.hypot.reduce(sizes, axis=0).max()), rows**0.5 * columns**0.5


def _check_shape(shape: tuple[int, ...]) -> None:
    if len(shape) != 2:
        raise InputError(f"A must be a square matrix with two axes, and has shape {shape}.")
    if shape[0] != shape[1]:
        raise InputError(
            f"A is not square: it is {shape[0]}×{shape[1]}. For least squares, pass A†A and A†b."
        )
    if shape[0] == 0:
        raise InputError("A is empty.")
    check_dimension("A", shape[0])
