"""A tree of parts as a form of A, and each form of A as a part."""

from functools import cached_property

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from ... import limits
from ...errors import InputError, TooLargeError
from ..block_encoding import BlockEncoding
from ..entries import EntryMatrix, SparseMatrix
from ..grids import grid_bits
from ..matrix import Matrix, StructuredMatrix
from ..pauli_sum import PauliSum
from ..poisson import Poisson
from ..toeplitz import Toeplitz
from .algebra import kronsum
from .base import Multiplier, Outline, Part
from .circuit import Circuit
from .leaves import Band, Strings, Table, Wrapped
from .sampling import least_norm

_MOST_NONZEROS_FORMED = 2**19
"""Up to here the entries are listed unasked, for the bounds and the oracles that they give."""
_MOST_NONZEROS_MULTIPLIED = 2**22
"""And up to here for products with a vector, since a list can also be factorised."""


class Expression(StructuredMatrix):
    oracles = ("parts",)

    def __init__(self, root: Part) -> None:
        self.root, self.size, self.is_real = root, max(root.shape), root.is_real
        self.holds_inverse = any(isinstance(p, Circuit) and p.encoding.holds_inverse for p in root.walk())
        if (qubits := max(map(grid_bits, root.grids))) > limits.MAX_SYSTEM_QUBITS:
            raise TooLargeError(
                f"This operator acts on {qubits:,} qubits, and the limit is {limits.MAX_SYSTEM_QUBITS}."
            )

    @property
    def shape(self) -> tuple[int, int]:
        return self.root.shape

    @cached_property
    def formed(self) -> SparseMatrix | None:
        """The same matrix by its entries, if they are few."""
        is_small = self.root.is_known and all(
            max(part.num_nonzeros, *part.shape) <= _MOST_NONZEROS_FORMED for part in self.root.walk()
        )
        return SparseMatrix(self.root.nonzeros()) if is_small or self.can_be_formed else None

    @property
    def is_hermitian(self) -> bool:
        return self.root.is_hermitian or (self.formed is not None and self.formed.is_hermitian)

    @property
    def num_nonzeros(self) -> int:
        return (self.formed or self.root).num_nonzeros

    @cached_property
    def can_be_listed(self) -> bool:
        return self.root.is_known and all(
            max(part.shape) <= limits.MAX_SPARSE_ROWS and part.num_nonzeros <= limits.MAX_NONZEROS
            for part in self.root.walk()
        )

    @property
    def can_be_formed(self) -> bool:
        return super().can_be_formed and self.can_be_listed

    @cached_property
    def can_multiply(self) -> bool:
        return self.root.is_known and all(
            max(part.shape) <= limits.MAX_SPARSE_ROWS
            and (part.children or part.num_nonzeros <= limits.MAX_NONZEROS)
            for part in self.root.walk()
        )

    @property
    def multiplies_by_parts(self) -> bool:
        return not self.can_be_listed or self.num_nonzeros > _MOST_NONZEROS_MULTIPLIED

    def linear(self) -> scipy.sparse.csr_array | LinearOperator:
        if not self.multiplies_by_parts:
            return self.sparse()
        forward, back = (_padded(part, self.size) for part in (self.root, self.root.adjoint()))
        kind = float if self.is_real else complex
        return LinearOperator((self.size, self.size), forward, back, forward, kind, back)

    @property
    def has_entries(self) -> bool:
        """Whether it is listed, or some part of it is."""
        return self.formed is not None or any(isinstance(part, Table) for part in self.root.walk())

    def description(self) -> tuple[object, ...]:
        return tuple(
            (type(part).__name__, part.shape, len(part.children), part.data) for part in self.root.walk()
        )

    def _nonzeros(self) -> scipy.sparse.csr_array:
        return (self.formed or SparseMatrix(self.root.nonzeros())).sparse()

    @cached_property
    def _outlines(self) -> list[Outline]:
        return [self.root.outline, *([Table(self.formed).outline] if self.formed else [])]

    @cached_property
    def _norm_bounds(self) -> tuple[float, float]:
        upper = min(outline.upper for outline in self._outlines)
        lower = max(outline.lower for outline in self._outlines) if self.formed else least_norm(self.root)
        if upper and not lower:
            raise InputError(
                "kappa is relative to ‖A‖, and nothing shows that this operator's parts do not cancel. Give "
                "matrix= to each BlockEncoding in it, or combine the circuits yourself and give norm=."
            )
        return min(lower, upper), upper

    def norm_bounds(self) -> tuple[float, float]:
        return self._norm_bounds

    def known_kappa(self) -> float | None:
        floor, upper = max(outline.floor for outline in self._outlines), min(o.upper for o in self._outlines)
        return max(1.0, upper / floor) if floor > upper / limits.MAX_KAPPA else None

    def known_sign(self) -> int:
        return max((outline.sign for outline in self._outlines), key=abs)


def _padded(part: Part, size: int) -> Multiplier:
    multiply, (rows, columns) = part.multiplier(), part.shape

    def padded(block: np.ndarray) -> np.ndarray:
        found = multiply(block[:columns].reshape(columns, -1))
        return found if rows == size else np.pad(found, ((0, size - rows), (0, 0)))

    return padded


def as_part(matrix: Matrix) -> Part:
    match matrix:
        case Expression():
            return matrix.root
        case EntryMatrix():
            return Table(matrix)
        case PauliSum():
            return Strings(matrix)
        case Toeplitz():
            return Band(matrix.size, matrix.diagonals, "periodic" if matrix.periodic else "dirichlet")
        case Poisson():
            axes = zip(matrix.axes, matrix.boundaries, strict=True)
            return kronsum([Band(2**qubits, {-1: -1.0, 0: 2.0, 1: -1.0}, ends) for qubits, ends in axes])
        case BlockEncoding():
            return Circuit(matrix, None if matrix._entries is None else as_part(matrix._entries))
    raise InputError(
        f"{matrix!r} has no block encoding, so it cannot be a part of an operator. Give its matrix, or a "
        "BlockEncoding."
    )


def as_operator(part: Part) -> Matrix:
    """A table or a Pauli sum by itself is the form that it would be if given directly, with all its oracles."""
    return part.matrix if isinstance(part, Wrapped) else Expression(part)
