"""The spectrum of a Kronecker sum, from its axes alone: each eigenvalue is a sum of one of each axis's."""

import math
from collections.abc import Sequence
from functools import cached_property, reduce

import numpy as np

from .. import effort, limits
from ..errors import TooLargeError
from ..problem.arrays import ROUNDING
from ..problem.matrix import Matrix
from ..problem.parts.algebra import shifted
from ..problem.parts.axes import axes_of
from ..problem.parts.expression import Expression
from ..problem.unformed import along
from ..problem.vector import Vector
from .axis import Axis, Line, axis_for
from .base import Bounds, Expansion, Span
from .convolution import Measure, Nodes, convolved, node_count, roughly_convolved, sums_convolved
from .eigenbasis import EigenbasisSpectrum
from .weights import Weights

_MOST_VALUES_LISTED = 2**14
"""Weights on more than these are gathered on nodes."""
_MOST_NODES = 2**18  # A longer polynomial is evaluated value by value, or not at all.
_LEAST_AMPLITUDE = 1e-6
"""Below this, shares with signs leave too few digits of a success probability."""

Group = tuple[Sequence[Axis], list[Vector]]
"""Neighbouring axes, and the factor of each vector on them."""


class SummedSpectrum(EigenbasisSpectrum):
    """A is a complex `constant` plus the Kronecker sum of Hermitian `axes`, in NumPy's order."""

    weights_source = "the spectra of A's axes"

    def __init__(
        self, matrix: Matrix, axes: Sequence[Axis], constant: complex = 0.0, *, least_squares: bool = False
    ) -> None:
        super().__init__(matrix, least_squares=least_squares)
        self._axes, self._real, self._imaginary = axes, constant.real, constant.imag

    @classmethod
    def of(cls, matrix: Matrix, *, least_squares: bool) -> "SummedSpectrum | None":
        """If the matrix is such a sum, and its axes are in reach."""
        if not isinstance(matrix, Expression) or not matrix.root.is_square:
            return None
        (constant, parts), axes = axes_of(matrix.root), []
        for part in parts:
            # As in z − H, an axis may be Hermitian but for a constant.
            turn = 1j * part.outline.centre.imag
            constant, part = constant + turn, shifted(part, -turn)
            is_worth_asking = len(parts) > 1 or not (part.children or (part.is_known and part.fan_out > 3))
            axis = axis_for(part) if is_worth_asking and Expression(part).is_hermitian else None
            if axis is None or (len(parts) == 1 and not isinstance(axis, Line)):
                return None
            axes.append(axis)
        return cls(matrix, axes, constant, least_squares=least_squares)

    @cached_property
    def _ends(self) -> tuple[float, float]:
        low, high = (self._real + sum(end(axis.ends) for axis in self._axes) for end in (np.min, np.max))
        return float(low), float(high)

    @cached_property
    def _null(self) -> float:
        """The size up to which an eigenvalue counts as zero. It is NumPy's rule, for the longest axis."""
        terms = abs(self._real) + sum(float(np.abs(axis.ends).max()) for axis in self._axes)
        return ROUNDING * max(8, *(axis.rounding for axis in self._axes)) * terms

    def _nearest_to_zero(self) -> np.ndarray | None:
        """Some eigenvalues of the Hermitian part, with a zero if there is one, and the least in size that is none."""
        low, high = self._ends
        for end, nearest, is_beside in (
            (low, np.min, low >= -self._null),
            (high, np.max, high <= self._null),
        ):
            if is_beside:
                return np.concatenate([end + (axis.ends - nearest(axis.ends)) for axis in self._axes])
        halves: list[list[Axis]] = [[], []]
        for axis in sorted(self._axes, key=lambda axis: -axis.size):
            min(halves, key=_size).append(axis)
        if max(map(_size, halves)) > limits.MAX_SPARSE_ROWS:
            return None
        ours, theirs = self._real + _sums(halves[0]), np.sort(_sums(halves[1]))
        places = [
            np.searchsorted(theirs, edge - ours) + side
            for edge in (-self._null, self._null)
            for side in (-1, 0)
        ]
        return (ours + theirs[np.clip(places, 0, len(theirs) - 1)]).ravel()

    @cached_property
    def _bounds(self) -> Bounds:
        (low, high), nearest = self._ends, self._nearest_to_zero()
        norm, source = math.hypot(max(-low, high), self._imaginary), self.weights_source
        if nearest is None or not norm > self._null:
            kappa = norm / abs(self._imaginary) if self._imaginary else None
            return Bounds(norm * (norm > self._null), norm * (norm > self._null), kappa, source)
        sizes = np.hypot(nearest, self._imaginary)
        is_null = sizes <= self._null
        kappa = max(1.0, norm / float(sizes[~is_null].min(initial=norm)))
        sign = 0 if self._imaginary else int(low >= -self._null) - int(high <= self._null)
        null_size = float(sizes[is_null].max(initial=0)) / norm
        return Bounds(
            norm, norm, kappa, source, sign, kappa, is_singular=bool(is_null.any()), null_size=null_size
        )

    def bounds(self, seconds: float) -> Bounds:
        return self._bounds

    def patience(self, b: Vector) -> float:
        return effort.SECONDS_FOR_AXES if self._is_by_axes(b) else super().patience(b)

    @cached_property
    def _eigenvalues(self) -> np.ndarray:
        """Of the Hermitian part."""
        values = self._real + _sums(self._axes)
        return np.where(np.abs(values) <= self._null, 0, values)

    def _sizes(self, eigenvalues: np.ndarray) -> np.ndarray:
        """A's own eigenvalues if it is Hermitian, and otherwise its singular values."""
        return np.hypot(eigenvalues, self._imaginary) if self._imaginary else eigenvalues

    def _phases(self, eigenvalues: np.ndarray) -> np.ndarray | float:
        """What takes b's side of each singular value to x's."""
        return (eigenvalues - 1j * self._imaginary) / self._sizes(eigenvalues) if self._imaginary else 1.0

    def _values(self, scale: float) -> np.ndarray:
        return self._sizes(self._eigenvalues) / scale

    def _overlaps(self, vector: np.ndarray) -> np.ndarray:
        return _transformed(self._axes, vector, back=False) * self._phases(self._eigenvalues)

    def _vector(self, overlaps: np.ndarray) -> np.ndarray:
        return _transformed(self._axes, overlaps, back=True)

    def _is_by_axes(self, b: Vector) -> bool:
        """Whether its weights are gathered on nodes, and not listed value by value."""
        return self.matrix.size > _MOST_VALUES_LISTED

    @property
    def can_combine(self) -> bool:
        return self.matrix.size <= limits.MAX_SPARSE_ROWS

    def _groups(self, *vectors: Vector) -> list[Group] | None:
        """As many as the vectors allow, or None if a factor is too large to form."""
        groups: list[Group] = []
        rest, stop = list(vectors), len(self._axes)
        for start in reversed(range(len(self._axes))):
            sizes = [_size(self._axes[:start]), _size(self._axes[start:stop])]
            halves = list(filter(None, (along(vector, sizes) for vector in rest)))
            if len(halves) == len(rest):
                groups.append((self._axes[start:stop], [pair[1] for pair in halves]))
                rest, stop = [pair[0] for pair in halves], start
        return groups if all(factor.is_at_hand for _, factors in groups for factor in factors) else None

    def _measures(self, groups: list[Group], side: int = 0) -> list[Measure]:
        """Of the first vector with the one at `side`. The first also holds the constant."""
        measures: list[Measure] = []
        for axes, factors in groups:
            ours, theirs = (_transformed(axes, factors[place].amplitudes, back=False) for place in (0, side))
            shares = theirs.conj() * ours if side else np.abs(ours) ** 2
            measures.append(Measure(_sums(axes) + self._real * (not measures), shares))
        return measures

    def _roughly(self, floor: float, *vectors: Vector) -> Measure | None:
        """Outside the kernel, no size is below `floor`."""
        groups = self._groups(*vectors)
        found = groups and roughly_convolved(self._measures(groups, len(vectors) - 1), floor)
        if not found:
            return None
        is_null = np.abs(self._sizes(found.values)) < floor / 2
        kept = ~is_null | self._bounds.is_singular
        return Measure(np.where(is_null, 0, np.clip(found.values, *self._ends))[kept], found.shares[kept])

    def weights(self, b: Vector, scale: float, floor: float, seconds: float) -> Weights | None:
        if not self._is_by_axes(b):
            return super().weights(b, scale, floor, seconds) if self.can_combine else None
        if (found := self._roughly(floor, b)) is None:
            return None
        return Weights(self._sizes(found.values) / scale, np.maximum(found.shares, 0), self.weights_source)

    def rough_overlap(
        self, b: Vector, c: Vector, scale: float, floor: float, seconds: float
    ) -> complex | None:
        if (listed := super().rough_overlap(b, c, scale, floor, seconds)) is not None:
            return listed
        if (found := self._roughly(floor, b, c)) is None:
            return None
        values = found.values + 1j * self._imaginary
        return complex(np.sum(found.shares[values != 0] / values[values != 0])) * scale

    def expand_towards(self, b: Vector, c: Vector, span: Span) -> Expansion:
        if (groups := self._groups(b, c)) is None:
            raise TooLargeError(
                "c is too large to form. Give it as a kron of one vector for each of A's axes."
            )
        (values, shares), (_, joint) = (
            convolved(self._measures(groups, side), 2 * span.degree) for side in (0, 1)
        )
        joint = joint * self._phases(values)
        return Expansion(self._sizes(values) / span.scale, shares, lambda f: np.array([joint @ f]))

    def _seconds_by_axes(self, b: Vector, span: Span) -> float:
        groups, nodes = self._groups(b) if self._is_by_axes(b) else None, node_count(2 * span.degree)
        if groups is None or nodes > _MOST_NODES:
            return math.inf
        if not self.can_combine and (kappa := self._bounds.kappa or math.inf) * _LEAST_AMPLITUDE > 1:
            weights = (
                self.weights(b, self._bounds.norm, self._bounds.norm / kappa, 0) if kappa < math.inf else None
            )
            if weights is None or weights.solution_norm < kappa * _LEAST_AMPLITUDE:
                return math.inf
        sums = sums_convolved([_size(axes) for axes, _ in groups], 2 * span.degree)
        return effort.SECONDS_PER_SUM_OF_VALUES * sums + span.seconds_per_value * nodes

    def _seconds_by_values(self, b: Vector, span: Span) -> float:
        return span.seconds_per_value * self.matrix.size if self.can_combine else math.inf

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        return min(self._seconds_by_axes(b, span), self._seconds_by_values(b, span))

    def expand(self, b: Vector, span: Span) -> Expansion:
        if self._seconds_by_values(b, span) <= self._seconds_by_axes(b, span):
            return super().expand(b, span)
        # Probabilities have twice the degree of amplitudes.
        values, shares = convolved(self._measures(self._groups(b) or []), 2 * span.degree)

        def combine(at_nodes: np.ndarray) -> np.ndarray:
            nodes = Nodes(*self._ends, len(values))
            factors = nodes.interpolate(at_nodes * self._phases(values), self._eigenvalues)
            return self._vector(factors * _transformed(self._axes, b.amplitudes, back=False))

        return Expansion(self._sizes(values) / span.scale, shares, combine)


def _size(axes: Sequence[Axis]) -> int:
    return math.prod(axis.size for axis in axes)


def _sums(axes: Sequence[Axis]) -> np.ndarray:
    return reduce(np.add.outer, (axis.values for axis in axes), np.zeros(())).ravel()


def _transformed(axes: Sequence[Axis], vector: np.ndarray, *, back: bool) -> np.ndarray:
    grid = vector.reshape([axis.size for axis in axes])
    for place, axis in enumerate(axes):
        grid = axis.transform(grid, place, back=back)
    return grid.ravel()
