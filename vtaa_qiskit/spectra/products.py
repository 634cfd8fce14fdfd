"""Products with a sparse A, with the positive operator made from it, and with that operator's inverse."""

import zlib
from functools import cached_property

import numpy as np
import scipy.sparse
import scipy.sparse.csgraph
import scipy.sparse.linalg

from .. import effort
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix

MOST_FACTOR_ENTRIES = 8e7  # Of LU factors, for the sake of memory.
_MOST_FACTORED_ROWS = 2**20


class Products:
    """For U = A / `unit`. The positive operator is ±U if A is definite, and otherwise U·U†."""

    def __init__(self, matrix: Matrix, sign: int) -> None:
        self._matrix = matrix
        self.unit = matrix.norm_bounds()[1]
        self.sign = sign
        self.power = 1 if self.sign else 2
        """The positive operator's eigenvalues are U's singular values to this power."""
        self.seconds = effort.product_seconds(matrix.size, matrix.num_nonzeros, is_real=matrix.is_real)
        unlisted = 0 if isinstance(matrix, EntryMatrix) else matrix.num_nonzeros
        self.listing_seconds = effort.SECONDS_PER_LISTED_NONZERO * unlisted

    def __getstate__(self) -> dict[str, object]:
        """The factors cannot be pickled. They and the copies of A are made again when needed."""
        left_out = ("factors", "entries", "_adjoint")
        return {name: value for name, value in vars(self).items() if name not in left_out}

    @cached_property
    def entries(self) -> scipy.sparse.csr_array:
        return self._matrix.linear() / self.unit

    @property
    def checksum(self) -> int:
        return zlib.crc32(self.entries.data.data)

    @cached_property
    def _adjoint(self) -> scipy.sparse.csr_array:
        return self.entries if self._matrix.is_hermitian else self.entries.conj().T.tocsr()

    def typed(self, vector: np.ndarray) -> np.ndarray:
        """A copy that products can update in place."""
        return vector.astype(np.result_type(vector, self.entries.dtype))

    def forward(self, vector: np.ndarray) -> np.ndarray:
        return self.entries @ vector

    def adjoint(self, vector: np.ndarray) -> np.ndarray:
        return self._adjoint @ vector

    def positive(self, vector: np.ndarray) -> np.ndarray:
        if self.sign:
            return self.forward(vector) if self.sign > 0 else -self.forward(vector)
        return self.forward(self.adjoint(vector))

    def gram(self, vector: np.ndarray) -> np.ndarray:
        """The positive operator on the shorter side of a rectangular A, where full rank leaves no kernel."""
        rows, columns = self._matrix.shape
        return self.adjoint(self.forward(vector)) if rows > columns else self.positive(vector)

    @cached_property
    def factoring_seconds(self) -> float:
        """Judged by the band that renumbering leaves. Infinite if the factors would not stay sparse."""
        if self._matrix.size > _MOST_FACTORED_ROWS:
            return np.inf
        pattern = (abs(self.entries) + abs(self._adjoint) + scipy.sparse.eye_array(self._matrix.size)).tocsr()
        place = np.argsort(scipy.sparse.csgraph.reverse_cuthill_mckee(pattern, symmetric_mode=True))
        widths = (place - np.minimum.reduceat(place[pattern.indices], pattern.indptr[:-1])).astype(float)
        eliminations = widths @ widths if widths.sum() <= MOST_FACTOR_ENTRIES else np.inf
        return effort.SECONDS_PER_ELIMINATION * eliminations

    @cached_property
    def factors(self) -> scipy.sparse.linalg.SuperLU | None:
        """U's LU factors, or None if it is singular."""
        if scipy.sparse.csgraph.structural_rank(self.entries) < self._matrix.size:
            return None
        try:
            return self._factorise()
        except RuntimeError:
            return None

    def _factorise(self) -> scipy.sparse.linalg.SuperLU:
        return scipy.sparse.linalg.splu(self.entries.tocsc())

    def divide(self, vector: np.ndarray, transposition: str = "N") -> np.ndarray:
        if np.iscomplexobj(vector) and self._matrix.is_real:
            return self._solve(vector.real, transposition) + 1j * self._solve(vector.imag, transposition)
        return self._solve(vector, transposition)

    def _solve(self, vector: np.ndarray, transposition: str) -> np.ndarray:
        assert self.factors is not None
        return self.factors.solve(np.ascontiguousarray(vector), transposition)

    def inverse(self, vector: np.ndarray) -> np.ndarray:
        """The positive operator's inverse."""
        return self.sign * self.divide(vector) if self.sign else self.divide(self.divide(vector), "H")
