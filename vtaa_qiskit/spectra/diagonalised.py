"""The spectrum of a small matrix, by diagonalising it when first asked."""

from functools import cached_property

import numpy as np

from ..effort import decomposing_seconds
from ..problem.matrix import Matrix
from ..problem.vector import Vector
from .base import Bounds, Span
from .decomposition import Decomposition, decompose
from .eigenbasis import EigenbasisSpectrum


class DiagonalisedSpectrum(EigenbasisSpectrum):
    """A counts as Hermitian if that changes x by at most `skew_tolerance`."""

    weights_source = "diagonalising"

    def __init__(self, matrix: Matrix, *, least_squares: bool = False, skew_tolerance: float = 0.0) -> None:
        super().__init__(matrix, least_squares=least_squares)
        self._skew_tolerance = skew_tolerance

    @classmethod
    def of(cls, matrix: Matrix, decomposition: Decomposition) -> "DiagonalisedSpectrum":
        """For a decomposition that is already at hand."""
        spectrum = cls(matrix)
        spectrum.decomposition = decomposition
        return spectrum

    @cached_property
    def decomposition(self) -> Decomposition:
        return decompose(self.matrix.dense(), self._skew_tolerance, may_be_singular=self.least_squares)

    @property
    def is_hermitian(self) -> bool:
        return self.decomposition.is_hermitian

    @property
    def skew_error(self) -> float:
        return self.decomposition.error

    def bounds(self, seconds: float) -> Bounds:
        return self.decomposition.bounds(is_singular=not self.decomposition.values.all())

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        once = 0.0 if "decomposition" in vars(self) else decomposing_seconds(self.matrix.size)
        return once + span.seconds_per_value * self.matrix.size

    def _values(self, scale: float) -> np.ndarray:
        return self.decomposition.values * (self.decomposition.norm / scale)

    def _overlaps(self, vector: np.ndarray) -> np.ndarray:
        return (vector.conj() @ self.decomposition.left[: len(vector)]).conj()

    def _vector(self, overlaps: np.ndarray) -> np.ndarray:
        return (self.decomposition.right @ overlaps)[: self.matrix.size]
