"""A as a sum of shifts along the axes of a grid, from each form that is one."""

from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np
import scipy.sparse

from ..errors import InputError
from ..problem.dominance import one_norm
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..problem.poisson import Poisson
from ..problem.toeplitz import Toeplitz


@dataclass(frozen=True)
class Stencil:
    """A = diagonal·1 + Σ bands[axis, offset]·(ones on that diagonal of that axis).

    A shift past the end of an axis is dropped ("dirichlet"), wraps round ("periodic") or stays
    where it was ("neumann"). A Neumann axis has only the offsets ±1, with equal values.
    """

    axes: tuple[int, ...]
    diagonal: complex
    bands: dict[tuple[int, int], complex]
    boundaries: tuple[str, ...]

    @property
    def registers(self) -> list[range]:
        """The qubits of each axis."""
        return [range(*ends) for ends in pairwise([0, *accumulate(self.axes)])]

    @property
    def one_norm(self) -> float:
        """A bound on the sum of the sizes in any row or column."""
        return one_norm([self.diagonal, *self.bands.values()])

    def shifted(self, constant: complex, factor: complex) -> "Stencil":
        """constant + factor·A."""
        bands = {key: factor * value for key, value in self.bands.items() if factor * value}
        return replace(self, diagonal=constant + factor * self.diagonal, bands=bands)

    def hermitian_part(self) -> "Stencil":
        bands: dict[tuple[int, int], complex] = {}
        for (axis, offset), value in self.bands.items():
            is_own_mirror = self.boundaries[axis] == "periodic" and 2 * offset == 2 ** self.axes[axis]
            for key, half in ((offset, value), (offset if is_own_mirror else -offset, value.conjugate())):
                bands[axis, key] = bands.get((axis, key), 0) + half / 2
        return replace(self, diagonal=self.diagonal.real, bands={key: v for key, v in bands.items() if v})


def stencil_of(matrix: Matrix) -> Stencil:
    if isinstance(matrix, Poisson):
        bands = {(axis, offset): -1 + 0j for axis in range(len(matrix.axes)) for offset in (-1, 1)}
        return Stencil(matrix.axes, 2 * len(matrix.axes), bands, matrix.boundaries)
    if isinstance(matrix, EntryMatrix):
        matrix = _as_toeplitz(matrix.sparse())
    if not isinstance(matrix, Toeplitz):
        raise InputError(
            f"oracle='banded' takes a Toeplitz, a Poisson or an array with constant diagonals, and A is "
            f"{matrix!r}. Use oracle={matrix.oracles[0]!r}."
        )
    bands = {(0, offset): value for offset, value in matrix.diagonals.items() if offset}
    boundary = "periodic" if matrix.periodic else "dirichlet"
    return Stencil((matrix.num_qubits,), matrix.diagonals.get(0, 0.0), bands, (boundary,))


def _as_toeplitz(entries: scipy.sparse.csr_array) -> Toeplitz:
    size = entries.shape[0]
    if size < 2 or size & (size - 1):
        raise InputError(
            f"oracle='banded' shifts whole qubits, so it needs 2, 4, 8, … rows, and A has {size}. "
            "Use oracle='sparse'."
        )
    rows, columns = (entries[1:, 1:] != entries[:-1, :-1]).nonzero()
    if len(rows):
        row, column = rows[0], columns[0]
        raise InputError(
            f"oracle='banded' needs constant diagonals, and A[{row + 1}, {column + 1}] = "
            f"{entries[row + 1, column + 1]} differs from A[{row}, {column}] = {entries[row, column]}. "
            "Use oracle='sparse', or give A as a Toeplitz or a Poisson."
        )
    top, side = entries[:1].toarray()[0], entries[:, :1].toarray()[:, 0]
    is_circulant = np.array_equal(top[1:], side[:0:-1])
    diagonals = {int(offset): top[offset] for offset in np.flatnonzero(top)}
    if not is_circulant:
        diagonals |= {-int(offset): side[offset] for offset in np.flatnonzero(side)}
    return Toeplitz(size.bit_length() - 1, diagonals, periodic=is_circulant)
