"""The parts that have a block encoding of their own."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable
from functools import cached_property

import numpy as np
import scipy.sparse
from qiskit.quantum_info import SparsePauliOp

from ..dominance import one_norm
from ..entries import DenseMatrix, EntryMatrix, SparseMatrix
from ..grids import bits
from ..matrix import Matrix
from ..pauli_sum import PauliSum
from ..poisson import Poisson
from ..toeplitz import Toeplitz, wrapped_offset
from .base import Columns, Multiplier, Outline, Part, joined, plain


class Identity(Part):
    fan_out = 1

    def __init__(self, size: int) -> None:
        self.shape = size, size

    @property
    def signature(self) -> Hashable:
        return "identity", self.shape

    def _outline(self) -> Outline:
        return Outline(1.0, 1.0, 1.0, 0.0)

    def adjoint(self) -> Part:
        return self

    def columns(self, indices: np.ndarray) -> Columns:
        return Columns(indices, np.arange(len(indices)), np.ones(len(indices)))

    def multiplier(self) -> Multiplier:
        return np.array


class Wrapped(Part):
    """A part that is a form of A by itself."""

    matrix: Matrix

    @property
    def data(self) -> object:
        return self.matrix

    @property
    def is_real(self) -> bool:
        return self.matrix.is_real

    @property
    def num_nonzeros(self) -> int:
        return self.matrix.num_nonzeros


class Table(Wrapped):
    """A matrix that is given entry by entry."""

    matrix: SparseMatrix

    def __init__(self, entries: EntryMatrix | scipy.sparse.sparray) -> None:
        if isinstance(entries, DenseMatrix):
            entries = entries.sparse()[: entries.shape[0], : entries.shape[1]]
        self.matrix = entries if isinstance(entries, SparseMatrix) else SparseMatrix(entries)
        self.shape = self.matrix.shape

    @cached_property
    def _entries(self) -> scipy.sparse.csr_array:
        return (
            self.matrix.sparse() if self.is_square else self.matrix.sparse()[: self.shape[0], : self.shape[1]]
        )

    @cached_property
    def _by_column(self) -> scipy.sparse.csc_array:
        return self._entries.tocsc()

    @cached_property
    def signature(self) -> Hashable:
        entries = self._entries
        return self.shape, _digest(entries.data + 0.0, entries.indices, entries.indptr)

    @cached_property
    def fan_out(self) -> int:
        return int(np.diff(self._by_column.indptr).max())

    def _outline(self) -> Outline:
        lower, upper = self.matrix.norm_bounds()
        if not self.is_square:
            return Outline(lower, upper, 0.0, upper)
        diagonal = self._entries.diagonal()
        rest = abs(self._entries - scipy.sparse.diags_array(diagonal))
        by_row, by_column = rest.sum(axis=1), rest.sum(axis=0)
        radii = np.maximum(by_row, by_column)
        centre = (diagonal.real - radii).min() / 2 + (diagonal.real + radii).max() / 2
        if not self.is_hermitian:
            centre += 1j * (diagonal.imag.min() / 2 + diagonal.imag.max() / 2)
        sizes, (kappa, sign) = np.abs(diagonal - centre), self.matrix.dominance
        radius = float((sizes + by_row).max() ** 0.5 * (sizes + by_column).max() ** 0.5)
        return Outline(lower, upper, plain(centre), radius, upper / kappa if kappa else 0.0, sign)

    def adjoint(self) -> Part:
        return self if self.matrix.is_hermitian else self._adjoint

    @cached_property
    def _adjoint(self) -> Part:
        return Table(self._entries.conj().T)

    def columns(self, indices: np.ndarray) -> Columns:
        found = self._by_column[:, indices.astype(np.int64)].tocoo()
        return Columns(found.row.astype(indices.dtype), found.col, found.data)

    def nonzeros(self) -> scipy.sparse.csr_array:
        return self._entries


class Band(Part):
    """Constant diagonals on 2ⁿ points, with one of `Poisson`'s boundaries.

    With "neumann", a step past an end stays where it is, and there are only the offsets 0 and ±1.
    """

    def __init__(self, size: int, diagonals: dict[int, complex], boundary: str) -> None:
        self.shape, self.boundary = (size, size), boundary
        self.diagonals: dict[int, complex] = {}
        for offset, value in diagonals.items():
            wrapped = wrapped_offset(offset, size) if boundary == "periodic" else offset
            self.diagonals[wrapped] = self.diagonals.get(wrapped, 0.0) + value
        self.diagonals = {offset: plain(value) for offset, value in sorted(self.diagonals.items()) if value}
        self._one_norm = one_norm(self.diagonals.values())

    @property
    def data(self) -> object:
        return self.boundary, self.diagonals

    @property
    def is_real(self) -> bool:
        return not any(value.imag for value in self.diagonals.values())

    @property
    def signature(self) -> Hashable:
        return self.shape, self.boundary, *self.diagonals.items()

    @property
    def fan_out(self) -> int:
        return len(self.diagonals)

    @cached_property
    def as_line(self) -> tuple[float, float] | None:
        """The numbers for which it is constant + factor·(a `Poisson` line), if it is."""
        beside = self.diagonals.get(1, 0.0)
        if not self.is_real or self.diagonals.keys() - {-1, 0, 1} or self.diagonals.get(-1, 0.0) != beside:
            return None
        return self.diagonals.get(0, 0.0).real + 2 * beside.real, -beside.real

    def _outline(self) -> Outline:
        qubits, centre = bits(self.shape[0]), self.diagonals.get(0, 0.0)
        radius = one_norm(value for offset, value in self.diagonals.items() if offset)
        if self.as_line:
            (constant, factor), line = self.as_line, Poisson(qubits, boundary=self.boundary)
            top = line.norm_bounds()[1]
            bottom = top / line.known_kappa() if self.boundary == "dirichlet" else 0.0
            low, high = sorted(constant + factor * end for end in (bottom, top))
            norm, sign = max(-low, high), 1 if low >= 0 else -1 if high <= 0 else 0
            return Outline(norm, norm, centre, radius, max(low, -high, 0.0), sign)
        if self.boundary == "neumann":
            return Outline(abs(sum(self.diagonals.values())), self._one_norm, centre, radius)
        toeplitz = Toeplitz(qubits, self.diagonals, periodic=self.boundary == "periodic")
        floor = self._one_norm / (toeplitz.known_kappa() or np.inf)
        return Outline(*toeplitz.norm_bounds(), centre, radius, floor)

    def adjoint(self) -> Part:
        mirrored = {-offset: value.conjugate() for offset, value in self.diagonals.items()}
        return Band(self.shape[0], mirrored, self.boundary)

    def columns(self, indices: np.ndarray) -> Columns:
        size, pieces = self.shape[0], []
        for offset, value in self.diagonals.items():
            rows = indices - offset
            if self.boundary != "dirichlet":
                rows = rows % size if self.boundary == "periodic" else np.clip(rows, 0, size - 1)
            places = np.flatnonzero((rows >= 0) & (rows < size))
            pieces.append(Columns(rows[places], places, np.full(len(places), value)))
        return joined(pieces)


class Strings(Wrapped):
    """A sum of Pauli strings."""

    matrix: PauliSum

    def __init__(self, matrix: PauliSum) -> None:
        self.matrix, self.shape = matrix, matrix.shape

    @property
    def operator(self) -> SparsePauliOp:
        return SparsePauliOp(self.matrix.paulis, self.matrix.coefficients)

    @cached_property
    def signature(self) -> Hashable:
        return self.shape, _digest(self.matrix.coefficients + 0.0, self.matrix.paulis.x, self.matrix.paulis.z)

    @property
    def fan_out(self) -> int:
        return len(self.matrix.coefficients)

    def _outline(self) -> Outline:
        paulis, coefficients = self.matrix.paulis, self.matrix.coefficients
        is_identity, (lower, upper) = ~(paulis.x | paulis.z).any(axis=1), self.matrix.norm_bounds()
        centre, radius = plain(coefficients[is_identity].sum()), one_norm(coefficients[~is_identity])
        return Outline(lower, upper, centre, radius, upper / (self.matrix.known_kappa() or np.inf))

    def adjoint(self) -> Part:
        return self if self.matrix.is_hermitian else Strings(PauliSum(self.operator.adjoint()))

    def columns(self, indices: np.ndarray) -> Columns:
        paulis, pieces = self.matrix.paulis, []
        for x, z, coefficient in zip(paulis.x, paulis.z, self.matrix.coefficients, strict=True):
            flips, signs = (sum(1 << qubit for qubit in np.flatnonzero(each).tolist()) for each in (x, z))
            value = plain(coefficient * (1, 1j, -1, -1j)[(flips & signs).bit_count() % 4])
            is_odd = (np.bitwise_count(indices & signs) % 2).astype(bool)
            pieces.append(Columns(indices ^ flips, np.arange(len(indices)), np.where(is_odd, -value, value)))
        return joined(pieces)

    def nonzeros(self) -> scipy.sparse.csr_array:
        return self.matrix.sparse()


def _digest(*arrays: np.ndarray) -> bytes:
    return hashlib.sha256(b"".join(array.tobytes() for array in arrays)).digest()
