"""Substitution in place of elimination, for an A whose unknowns can be found a few at a time, in some order.

A time history is of that kind: each step depends only on those before it.
"""

from functools import cached_property

import numpy as np
import scipy.sparse.csgraph
import scipy.sparse.linalg

from .. import effort
from .products import MOST_FACTOR_ENTRIES, Products

_MOST_FILL = 16  # How many times larger than A its factors may get. Beyond that, elimination does better.


class TriangularProducts(Products):
    @cached_property
    def _order(self) -> np.ndarray | None:
        """The numbering in which A is block upper triangular, if the blocks are small."""
        if self._matrix.is_hermitian:
            return None
        pattern = abs(self.entries).tocoo()
        blocks = scipy.sparse.csgraph.connected_components(pattern, connection="strong")[1]
        # SciPy numbers each block after those that it depends on. A nonzero fills its column of its block.
        fill = np.bincount(blocks)[blocks[pattern.row]].sum()
        is_triangular = (blocks[pattern.row] >= blocks[pattern.col]).all()
        is_sparse = fill <= min(_MOST_FILL * pattern.nnz, MOST_FACTOR_ENTRIES)
        return np.argsort(blocks, kind="stable")[::-1] if is_triangular and is_sparse else None

    @cached_property
    def factoring_seconds(self) -> float:
        if self._order is None:
            return super().factoring_seconds
        return effort.SECONDS_PER_LISTED_NONZERO * self.entries.nnz

    def _factorise(self) -> scipy.sparse.linalg.SuperLU:
        if self._order is None:
            return super()._factorise()
        ordered = self.entries[self._order][:, self._order].tocsc()
        return scipy.sparse.linalg.splu(ordered, "NATURAL", relax=1, panel_size=1)

    def _solve(self, vector: np.ndarray, transposition: str) -> np.ndarray:
        if self._order is None:
            return super()._solve(vector, transposition)
        result = np.empty_like(vector)
        result[self._order] = super()._solve(vector[self._order], transposition)
        return result
