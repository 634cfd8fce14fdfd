"""Other systems with the same x, which a circuit may invert for less. Each takes a few passes over A."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse

from ..gates.block import Block
from ..gates.wires import Layout
from .entries import SparseMatrix
from .matrix import Matrix
from .vector import Vector, as_vector

_BALANCING_PASSES = 20
_WIDEST_COLUMN_SPREAD = 1e4


@dataclass(frozen=True)
class Preconditioner:
    """x = columns·y, where matrix·y = rows·(b − moved·b)."""

    matrix: Matrix
    moved: scipy.sparse.csr_array | None = None
    rows: np.ndarray | None = None
    columns: np.ndarray | None = None
    """At most 1, so that a circuit can multiply by them."""
    changes: tuple[str, ...] = ()
    lookups: tuple[Block, Layout] | None = None
    """Gates on the registers I, C, W and G that hold `columns`. Without them, each takes a rotation."""

    @property
    def error_growth(self) -> float:
        """How much larger the relative error of x can be than that of y."""
        return 1.0 if self.columns is None else 1 / float(self.columns.min())

    def right_hand_side(self, b: Vector) -> Vector:
        entries = b.amplitudes if self.moved is None else b.amplitudes - self.moved @ b.amplitudes
        changed = as_vector(entries if self.rows is None else self.rows * entries, b.size)
        changed.norm *= b.norm
        return changed

    def _scaled(self, rows: np.ndarray, columns: np.ndarray | None, change: str) -> "Preconditioner":
        entries = self.matrix.sparse().copy()
        factors = np.repeat(rows, np.diff(entries.indptr))
        entries.data = entries.data * (factors if columns is None else factors * columns[entries.indices])
        return replace(
            self,
            matrix=SparseMatrix(entries),
            rows=rows if self.rows is None else rows * self.rows,
            columns=columns,
            changes=(*self.changes, change),
        )


def without_fixed_rows(matrix: Matrix) -> Preconditioner | None:
    """A row that holds only its diagonal entry fixes one unknown, whose column can move to b.

    That often leaves a symmetric matrix. The fixed rows then get a diagonal entry like that of the
    weakest other row, which keeps it within the spectrum.
    """
    entries, diagonal = matrix.sparse(), matrix.sparse().diagonal()
    is_fixed = (np.diff(entries.indptr) == 1) & (diagonal != 0)
    if not is_fixed.any() or is_fixed.all():
        return None
    to_fixed = scipy.sparse.diags_array(is_fixed.astype(float))
    couplings = scipy.sparse.csr_array(entries @ to_fixed - to_fixed @ entries)
    others = diagonal[~is_fixed].real
    typical = np.copysign(abs(entries).max(axis=1).toarray().ravel()[~is_fixed].min(), others.sum())
    if typical == 0:  # A row of zeros, for which the user's own system is refused.
        return None
    divisors = np.where(is_fixed, diagonal, 1)
    rows = np.where(is_fixed, typical / divisors, 1)
    if not couplings.count_nonzero() and np.allclose(rows, 1):
        return None
    kept = entries - entries @ to_fixed + typical * to_fixed
    count = int(is_fixed.sum())
    change = "1 fixed row was moved to b" if count == 1 else f"{count:,} fixed rows were moved to b"
    moved = scipy.sparse.csr_array(couplings @ scipy.sparse.diags_array(1 / divisors))
    return Preconditioner(SparseMatrix(kept), moved, rows, changes=(change,))


def scalings(start: Preconditioner, least_spread: float, *, with_columns: bool) -> list[Preconditioner]:
    """Rows, or rows and columns, brought to one size, where their sizes differ by more than `least_spread`."""
    sizes = abs(start.matrix.sparse())
    sums, column_sums = sizes.sum(axis=1), sizes.sum(axis=0)
    if not (np.isfinite(sums).all() and sums.min() > 1e-300 and column_sums.min() > 1e-300):
        return []
    found = []
    if sums.max() > least_spread * sums.min():
        found.append(start._scaled(1 / sums, None, "its rows were scaled"))
    with_columns = with_columns and column_sums.max() > least_spread * column_sums.min()
    tried = [np.ones(len(sums))]
    # Balancing finds the lowest κ. Dividing by the columns' sums more often leaves x with the large factors.
    for scales in (_balanced_columns(sizes), 1 / column_sums) if with_columns else ():
        columns = np.maximum(scales / scales.max(), 1 / _WIDEST_COLUMN_SPREAD)
        if all(np.ptp(np.log(columns / other)) > np.log(max(least_spread, 2)) for other in tried):
            tried.append(columns)
            found.append(start._scaled(1 / (sizes @ columns), columns, "its rows and columns were scaled"))
    return found


def _balanced_columns(sizes: scipy.sparse.csr_array) -> np.ndarray:
    """By Ruiz's iteration, which divides rows and columns by the square roots of their sums."""
    rows, columns = np.ones(sizes.shape[0]), np.ones(sizes.shape[0])
    for _ in range(_BALANCING_PASSES):
        rows, columns = np.sqrt(rows / (sizes @ columns)), np.sqrt(columns / (rows @ sizes))
    return columns


def hermitian_part(start: Preconditioner) -> tuple[Preconditioner, float]:
    """The system without its skew part, and a bound on that part's norm."""
    entries = start.matrix.sparse()
    skew = (entries - entries.conj().T) / 2
    changes = (*start.changes, "a slight asymmetry was dropped")
    return replace(start, matrix=SparseMatrix(entries - skew), changes=changes), abs(skew).sum(axis=1).max()
