"""The nonzeros of a matrix, and how each is shared between its row and its column."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from ..errors import InputError
from ..gates.wires import index_qubits

_NEGLIGIBLE = 1e-30
_LEAST_WEIGHT = 1e-20
_BALANCING_PASSES = 8


@dataclass(frozen=True)
class Balance:
    """Weights under which |a| = scale·√(|a|·v/u)·√(|a|·u/v)/scale, for a row's u and a column's v.

    With u = |A|·v the first factors of a row make a unit vector, and `scale` is the least that
    keeps the second factors of every column within one (Schur's test).
    """

    by_row: np.ndarray
    by_column: np.ndarray
    scale: float


class Entries:
    """In the order of the rows, and in units of `unit`, so that no square overflows."""

    def __init__(self, matrix: scipy.sparse.csr_array, places: np.ndarray | None = None) -> None:
        is_complex = np.iscomplexobj(matrix.data) and matrix.data.imag.any()
        parts = (matrix.data.astype(complex) if is_complex else matrix.data.real.astype(float)).view(float)
        self.unit = 2.0 ** (math.frexp(np.abs(parts).max(initial=0))[1] - 1)
        parts /= self.unit
        parts[np.abs(parts) < _NEGLIGIBLE] = 0
        values = parts.view(complex) if is_complex else parts
        self.matrix = scipy.sparse.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)
        if not values.all():
            self.matrix = self.matrix.copy()
            self.matrix.eliminate_zeros()
        self.size: int = matrix.shape[0]
        self.num_bits = index_qubits(self.size)
        self.is_own = np.zeros(1 << self.num_bits, dtype=bool)
        """For each value of the register, whether it is no padding."""
        self.is_own[slice(self.size) if places is None else places] = True
        self.values: np.ndarray = self.matrix.data
        self.columns: np.ndarray = self.matrix.indices
        self.rows = np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.matrix.indptr))

    def __len__(self) -> int:
        return len(self.values)

    @property
    def has_empty_row(self) -> bool:
        return not np.diff(self.matrix.indptr).all()

    @cached_property
    def num_distinct(self) -> int:
        """Of the sizes, apart from differences that may be rounding."""
        return len(np.unique(np.abs(self.values).astype(np.float32)))

    def holding(self, values: np.ndarray) -> scipy.sparse.csr_array:
        """The matrix with other values in the same places."""
        return scipy.sparse.csr_array((values, self.columns, self.matrix.indptr), shape=self.matrix.shape)

    def restored(self, scale: float) -> float:
        """A scale in the matrix's own units."""
        if not float(scale) * self.unit < 1e308:
            raise InputError("The entries of A add up to more than a float holds. Scale A down.")
        return float(scale) * self.unit

    @cached_property
    def balances(self) -> tuple[Balance, Balance]:
        """Even weights, which give at most √(‖A‖₁‖A‖∞), and those after a few passes that lower it."""
        sizes, by_column = abs(self.matrix), np.ones(self.size)
        found: list[Balance] = []
        for _ in range(_BALANCING_PASSES):
            by_row = sizes @ by_column
            returned = sizes.T @ by_row
            found[1:] = [Balance(by_row, by_column, math.sqrt((returned / by_column).max()))]
            by_column = np.maximum(returned / returned.max(), _LEAST_WEIGHT)
        return found[0], found[-1]
