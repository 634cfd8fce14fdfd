"""Spectra that are known value by value, with a way into the eigenbasis and back."""

from abc import ABC, abstractmethod

import numpy as np

from ..problem.vector import Vector
from .base import Expansion, Span, Spectrum
from .weights import Weights


class EigenbasisSpectrum(Spectrum, ABC):
    weights_source: str

    @abstractmethod
    def _values(self, scale: float) -> np.ndarray:
        """The eigenvalues or singular values of A / scale. Those that count as zero are exactly 0."""

    @abstractmethod
    def _overlaps(self, vector: np.ndarray) -> np.ndarray:
        """The amplitude on each value, of a vector on b's side."""

    @abstractmethod
    def _vector(self, overlaps: np.ndarray) -> np.ndarray:
        """The vector on x's side with these amplitudes."""

    def weights(self, b: Vector, scale: float, floor: float, seconds: float) -> Weights | None:
        if not b.is_at_hand:
            return None
        return Weights(self._values(scale), np.abs(self._overlaps(b.amplitudes)) ** 2, self.weights_source)

    def rough_overlap(
        self, b: Vector, c: Vector, scale: float, floor: float, seconds: float
    ) -> complex | None:
        if not (b.is_at_hand and c.is_at_hand and self.matrix.can_multiply):
            return None
        return complex(np.vdot(c.amplitudes, self._solution(b, scale)))

    def _solution(self, b: Vector, scale: float) -> np.ndarray:
        values = self._values(scale)
        return self._vector(self._overlaps(b.amplitudes) / np.where(values == 0, np.inf, values))

    def expand(self, b: Vector, span: Span) -> Expansion:
        overlaps = self._overlaps(b.amplitudes)
        return Expansion(
            self._values(span.scale), np.abs(overlaps) ** 2, lambda f: self._vector(f * overlaps)
        )

    def shrinkage(self, b: Vector, factors: np.ndarray, kappa: float) -> float:
        direction = self._solution(b, self.bounds(np.inf).norm)
        return float(np.linalg.norm(factors * direction) / np.linalg.norm(direction))
