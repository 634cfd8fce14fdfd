"""What the solver needs to know of A, whatever form it came in."""

from abc import ABC, abstractmethod

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from .. import limits
from ..errors import TooLargeError
from ..gates.wires import index_qubits
from .arithmetic import Arithmetic
from .arrays import check_dimension


class Matrix(Arithmetic, ABC):
    """A square matrix. Only `dense` and `sparse` may take time or memory that grows with its size."""

    size: int
    is_real: bool
    """True only if every entry is known to be real."""
    oracles: tuple[str, ...]
    """The oracles that keep this form's structure, the preferred one first."""
    holds_inverse = False
    """Whether listing its entries would invert a matrix classically."""

    def __repr__(self) -> str:
        return f"<operator of shape {self.shape[0]:,}×{self.shape[1]:,}>"

    @property
    def shape(self) -> tuple[int, int]:
        """Rows and columns as they were given. A rectangular matrix is held padded with zeros."""
        return self.size, self.size

    @property
    def num_qubits(self) -> int:
        """The qubits that hold one vector."""
        return index_qubits(self.size)

    @property
    @abstractmethod
    def is_hermitian(self) -> bool:
        """True only if A is known to equal A†, up to rounding."""

    @property
    @abstractmethod
    def num_nonzeros(self) -> int:
        """Or an upper bound on their number."""

    @property
    def can_be_formed(self) -> bool:
        """Whether `dense` works and is quick, so that the package may call it unasked."""
        return self.size <= limits.MAX_UNASKED_DIMENSION

    @property
    def can_be_listed(self) -> bool:
        """Whether `sparse` works."""
        return self.size <= limits.MAX_SPARSE_ROWS and self.num_nonzeros <= limits.MAX_NONZEROS

    @property
    def can_multiply(self) -> bool:
        """Whether `linear` works."""
        return self.can_be_listed

    def linear(self) -> scipy.sparse.csr_array | LinearOperator:
        """Something that multiplies a vector from either side."""
        return self.sparse()

    def dense(self) -> np.ndarray:
        """The entries. Callers never write to the result."""
        check_dimension("A", self.size)
        return self._nonzeros().toarray()

    def to_matrix(self) -> np.ndarray:
        """The entries, as a new array."""
        return self.dense()[: self.shape[0], : self.shape[1]].copy()

    def sparse(self) -> scipy.sparse.csr_array:
        """The nonzeros, sorted and each once. Callers never write to the result."""
        if not self.can_be_formed:
            check_sparse_size(self.size, self.num_nonzeros)
        return self._nonzeros()

    @abstractmethod
    def _nonzeros(self) -> scipy.sparse.csr_array: ...

    @abstractmethod
    def norm_bounds(self) -> tuple[float, float]:
        """A lower and an upper bound on ‖A‖, from the structure or one pass over the entries."""

    def description(self) -> tuple[object, ...]:
        """What tells A from other matrices where it is not formed, and so whose results a job's are.

        It may hold numbers, text, arrays, blocks and other matrices, and is the same in every process.
        """
        return repr(self), self.norm_bounds()[1]

    def known_kappa(self) -> float | None:
        """κ, or an upper bound on it, where the structure gives one."""
        return None

    def known_sign(self) -> int:
        """1 or −1 if the structure shows that A is Hermitian with no eigenvalue of the other sign, else 0."""
        return 0


class StructuredMatrix(Matrix):
    """A matrix that a few numbers describe, at any size."""


def check_sparse_size(rows: int, nonzeros: int) -> None:
    if rows > limits.MAX_SPARSE_ROWS or nonzeros > limits.MAX_NONZEROS:
        raise TooLargeError(
            f"A has dimension {rows:,} and up to {nonzeros:,} nonzeros, and a sparse matrix may have "
            f"{limits.MAX_SPARSE_ROWS:,} rows and {limits.MAX_NONZEROS:,} nonzeros. Give a structured A "
            "(Toeplitz, Poisson, SparsePauliOp or your own oracle) with its own oracle, and b as a circuit."
        )
