"""The finite-difference Laplacian with Dirichlet ends."""

import math
from collections.abc import Sequence

import numpy as np
import scipy.sparse

from ..errors import InputError
from .arrays import check_dimension, whole_number
from .matrix import Matrix
from .width import system_qubits

_MOST_DIMENSIONS = 3


class Poisson(Matrix):
    """The Kronecker sum of tridiag(−1, 2, −1) over one to three axes, with a grid spacing of 1.

    `num_qubits` is the qubits of each axis, or a tuple with one number for each. The first axis
    sits on the lowest qubits, so its index runs fastest.
    """

    oracles = ("banded",)
    is_real = True

    def __init__(self, num_qubits: int | Sequence[int], dimensions: int = 1) -> None:
        dimensions = whole_number("dimensions", dimensions, 1)
        if isinstance(num_qubits, tuple | list):
            if dimensions not in (1, len(num_qubits)):
                raise InputError(
                    f"num_qubits names {len(num_qubits)} axes and dimensions is {dimensions}. Leave "
                    "dimensions out."
                )
            dimensions = len(num_qubits)
        if not 1 <= dimensions <= _MOST_DIMENSIONS:
            raise InputError(f"Poisson has one to three dimensions, not {dimensions}.")
        axes = num_qubits if isinstance(num_qubits, tuple | list) else [num_qubits] * dimensions
        self._axes = tuple(system_qubits(axis) for axis in axes)
        self.size = 2 ** system_qubits(sum(self._axes))

    @property
    def axes(self) -> tuple[int, ...]:
        """The qubits of each axis."""
        return self._axes

    def __repr__(self) -> str:
        return f"Poisson({self._axes if len(self._axes) > 1 else self._axes[0]})"

    def to_matrix(self) -> np.ndarray:
        """The entries, as a new array."""
        check_dimension("A", self.size)
        return self.dense()

    def dense(self) -> np.ndarray:
        total = scipy.sparse.csr_array((1, 1))
        for qubits in self._axes:
            line = scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(2**qubits,) * 2)
            total = scipy.sparse.kronsum(total, line)
        return total.toarray()

    def _extreme_eigenvalues(self) -> tuple[float, float]:
        smallest = sum(4 * math.sin(math.pi / (2 * (2**qubits + 1))) ** 2 for qubits in self._axes)
        return smallest, 4 * len(self._axes) - smallest

    def norm_bounds(self) -> tuple[float, float]:
        norm = self._extreme_eigenvalues()[1]
        return norm, norm

    def known_kappa(self) -> float:
        smallest, largest = self._extreme_eigenvalues()
        return largest / smallest

    def least_kappa(self) -> float:
        return self.known_kappa()

    def known_sign(self) -> int:
        return 1
