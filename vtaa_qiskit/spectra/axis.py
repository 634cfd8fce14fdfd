"""The eigenvalues and eigenvectors of one Hermitian axis of a Kronecker sum."""

from functools import cached_property, partial

import numpy as np
import scipy.fft
import scipy.linalg

from .. import effort, limits
from ..problem.parts.base import Part
from ..problem.parts.composites import along_axis
from ..problem.parts.leaves import Band
from .decomposition import eigenpairs

_TRANSFORMS = {
    "dirichlet": (partial(scipy.fft.dst, type=1), partial(scipy.fft.idst, type=1)),
    "neumann": (scipy.fft.dct, scipy.fft.idct),
    "periodic": (scipy.fft.fft, scipy.fft.ifft),
}


class Axis:
    """A diagonal one. Subclasses have eigenvectors of their own."""

    def __init__(self, part: Part) -> None:
        self._part, self.size = part, part.shape[0]

    @cached_property
    def values(self) -> np.ndarray:
        return self._part.nonzeros().diagonal().real

    @property
    def ends(self) -> np.ndarray:
        """Some eigenvalues, with the two lowest and the two highest that differ among them."""
        return self.values

    @property
    def rounding(self) -> float:
        """How far the eigenvalues may be off, in roundings of the largest."""
        return 1.0

    def transform(self, grid: np.ndarray, axis: int, *, back: bool) -> np.ndarray:
        """Into the eigenbasis or back, along one axis of an array."""
        return grid


class Line(Axis):
    """constant + factor·(a `Poisson` line), whose eigenvectors are sines, cosines or plane waves."""

    def __init__(self, size: int, boundary: str, constant: float = 0.0, factor: float = 1.0) -> None:
        self.size, self._boundary, self._constant, self._factor = size, boundary, constant, factor

    def _values_at(self, index: np.ndarray) -> np.ndarray:
        turns = {
            "dirichlet": (index + 1) / (2 * self.size + 2),
            "neumann": index / (2 * self.size),
            "periodic": np.minimum(index, self.size - index) / self.size,
        }
        return self._constant + self._factor * 4 * np.sin(np.pi * turns[self._boundary]) ** 2

    @cached_property
    def values(self) -> np.ndarray:
        return self._values_at(np.arange(self.size))

    @property
    def ends(self) -> np.ndarray:
        top = self.size // 2 if self._boundary == "periodic" else self.size - 1
        return self._values_at(np.array([0, 1, top - 1, top], dtype=float))

    def transform(self, grid: np.ndarray, axis: int, *, back: bool) -> np.ndarray:
        return _TRANSFORMS[self._boundary][back](grid, axis=axis, norm="ortho")


class Diagonalised(Axis):
    @cached_property
    def _eigenpairs(self) -> tuple[np.ndarray, np.ndarray]:
        entries = self._part.nonzeros()
        if _is_real_tridiagonal(self._part):
            return scipy.linalg.eigh_tridiagonal(entries.diagonal(), entries.diagonal(1))
        return eigenpairs(entries.toarray())

    @cached_property
    def values(self) -> np.ndarray:
        return self._eigenpairs[0]

    @property
    def rounding(self) -> float:
        return self.size

    def transform(self, grid: np.ndarray, axis: int, *, back: bool) -> np.ndarray:
        vectors = self._eigenpairs[1]
        return along_axis((vectors if back else vectors.conj().T).__matmul__, grid, axis)


def axis_for(part: Part) -> Axis | None:
    """For a Hermitian part, if its eigenvectors are in reach."""
    size = part.shape[0]
    if isinstance(part, Band) and part.as_line:
        return Line(size, part.boundary, *part.as_line)
    if not part.is_known or max(size, part.num_nonzeros) > limits.MAX_SPARSE_ROWS:
        return None
    if part.fan_out <= 1 and not _bandwidth(part):
        return Axis(part)
    is_quick = size <= effort.MOST_ROWS_OF_A_TRIDIAGONAL_AXIS and _is_real_tridiagonal(part)
    return Diagonalised(part) if is_quick or size <= effort.MOST_ROWS_OF_AN_AXIS else None


def _bandwidth(part: Part) -> int:
    entries = part.nonzeros().tocoo()
    return int(np.abs(entries.row - entries.col).max(initial=0))


def _is_real_tridiagonal(part: Part) -> bool:
    return part.is_real and _bandwidth(part) <= 1
