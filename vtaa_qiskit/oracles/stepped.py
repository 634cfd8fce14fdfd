"""The spectrum of the matrix that a product formula really evolves under, which is not quite A."""

import math
from functools import cached_property

import numpy as np

from .. import effort
from ..problem.vector import Vector
from ..spectra.base import Expansion, Span, Spectrum
from ..spectra.chebyshev import expand_by_products
from ..spectra.decomposition import Decomposition, decompose
from ..spectra.diagonalised import DiagonalisedSpectrum
from ..spectra.system import System
from .product_formula import ProductFormula

_MOST_FORMED_QUBITS = 11
_MOST_QUBITS = 22


class SteppedSpectrum(Spectrum):
    """By diagonalising that matrix, or by applying the formula's rotations to vectors: whichever is quicker."""

    def __init__(
        self, system: System, formula: ProductFormula, duration: float, scale: float, is_dilated: bool
    ) -> None:
        super().__init__(system.matrix)
        self._formula, self._duration, self._scale, self._is_dilated = formula, duration, scale, is_dilated
        self._num_qubits = formula.splitting.paulis.num_qubits
        self._rotations = sum(len(formula.splitting.layers[layer]) for layer, _ in formula.sweep())

    @cached_property
    def held(self) -> Decomposition:
        matrix = self._formula.effective_hamiltonian(self._duration) * self._scale
        matrix = matrix.real if self.matrix.is_real else matrix
        half = len(matrix) // 2
        found = decompose(matrix[half:, :half] if self._is_dilated else matrix / 2 + matrix.conj().T / 2)
        if self._is_dilated and found.is_hermitian:  # A dilation sees singular values.
            signs = np.sign(found.values)
            return Decomposition(found.values * signs, found.left * signs, found.right, found.norm, False)
        return found

    def _seconds_by_forming(self) -> float:
        if self._num_qubits > _MOST_FORMED_QUBITS:
            return math.inf
        if "held" in vars(self):
            return 0.0
        return effort.SECONDS_PER_ROTATED_ENTRY * self._rotations * 4**self._num_qubits

    def _seconds_by_products(self, span: Span) -> float:
        if self._num_qubits > _MOST_QUBITS:
            return math.inf
        sweeps = 4 * span.degree * self._formula.arcsine_terms(self._duration)
        return sweeps * self._rotations * effort.rotation_seconds(2**self._num_qubits)

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        return min(self._seconds_by_forming(), self._seconds_by_products(span))

    def expand(self, b: Vector, span: Span) -> Expansion:
        if math.isinf(self.expansion_seconds(b, span)):
            return super().expand(b, span)
        if self._seconds_by_forming() <= self._seconds_by_products(span):
            return DiagonalisedSpectrum.of(self.matrix, self.held).expand(b, span)
        multiply = self._formula.effective_product(self._duration)
        size = 2**self.matrix.num_qubits
        start = np.pad(b.amplitudes.astype(complex), (0, size - b.size))
        if not self._is_dilated:
            return expand_by_products(multiply, multiply, start, span)
        return expand_by_products(
            lambda vector: multiply(np.pad(vector, (0, size)))[size:],
            lambda vector: multiply(np.pad(vector, (size, 0)))[:size],
            start,
            span,
        )
