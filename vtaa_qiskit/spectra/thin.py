"""The spectrum of a long, thin matrix, such as a regression's, from the vectors of its short side alone."""

from functools import cached_property

import numpy as np

from ..effort import MOST_THIN_OPERATIONS
from ..problem.arrays import split_scale
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from .base import Bounds, Span
from .decomposition import Decomposition, normalised, singular_triples
from .eigenbasis import EigenbasisSpectrum

_MOST_ENTRIES = 2**25


def is_thin(matrix: Matrix) -> bool:
    """Whether it is rectangular, and takes only a few seconds to decompose."""
    short, long = sorted(matrix.shape)
    return short < long and short * long <= _MOST_ENTRIES and short**2 * long <= MOST_THIN_OPERATIONS


class ThinSpectrum(EigenbasisSpectrum):
    """One last value, 0, stands for all that lies outside the span of the vectors."""

    weights_source = "diagonalising"

    @cached_property
    def _found(self) -> Decomposition:
        rows, columns = self.matrix.shape
        unit, scale = split_scale(self.matrix.sparse()[:rows, :columns].toarray())
        left, sizes, right_adjoint = singular_triples(unit, full_matrices=False)
        values, null_size = normalised(sizes, self.matrix.size, may_be_singular=True)
        norm = float(sizes[0]) * scale
        return Decomposition(values, left, right_adjoint.conj().T, norm, False, null_size=null_size)

    def bounds(self, seconds: float) -> Bounds:
        return self._found.bounds(is_singular=True)

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        return span.seconds_per_value * min(self.matrix.shape)

    def _values(self, scale: float) -> np.ndarray:
        return np.append(self._found.values * (self._found.norm / scale), 0)

    def _overlaps(self, vector: np.ndarray) -> np.ndarray:
        left = self._found.left
        inside = (vector[: len(left)].conj() @ left).conj()
        return np.append(inside, np.linalg.norm(vector[: len(left)] - left @ inside))

    def _vector(self, overlaps: np.ndarray) -> np.ndarray:
        right = self._found.right
        return np.pad(right @ overlaps[:-1], (0, self.matrix.size - len(right)))
