"""The spectrum of a `Poisson` grid, which is known in closed form."""

from dataclasses import replace

from ..problem.poisson import Poisson
from ..problem.vector import CircuitVector, Entries, Vector
from .axis import Line
from .base import Bounds
from .summed import SummedSpectrum


class TransformedSpectrum(SummedSpectrum):
    matrix: Poisson
    weights_source = "a fast transform"

    def __init__(self, matrix: Poisson, *, least_squares: bool = False) -> None:
        lines = [Line(2**qubits, end) for qubits, end in zip(matrix.axes, matrix.boundaries, strict=True)]
        super().__init__(matrix, lines[::-1], least_squares=least_squares)

    @property
    def _bounds(self) -> Bounds:
        return self.structural_bounds()

    def structural_bounds(self) -> Bounds:
        return replace(
            super().structural_bounds(),
            source="a closed form",
            least_kappa=self.matrix.known_kappa(),
            is_singular="dirichlet" not in self.matrix.boundaries,
        )

    def _is_by_axes(self, b: Vector) -> bool:
        """A b that is written out keeps its weights value by value. Stored jobs are named by the plans that follow."""
        return super()._is_by_axes(b) and not isinstance(b, Entries | CircuitVector)
