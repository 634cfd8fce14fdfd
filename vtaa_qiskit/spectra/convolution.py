"""The weights on a sum of eigenvalues, from the weights on each term, without listing every sum.

`roughly_convolved` is good to about 10⁻⁴ for a power of the value, and serves a schedule. `convolved` serves the
exact model. Its sums over a polynomial of the given degree are off by about 10⁻¹⁴ of the polynomial's largest value.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
import scipy.fft

_STEP = 0.01
"""Between the nodes of the rough weights, relative to their size."""
_MOST_SUMS_SORTED = 2**22  # With values of both signs, the sums over all terms but one are listed.
_MOST_VALUES_BESIDE_THEM = 2**12  # Of that one term.
_CELLS_A_NODE = 32  # Finer cells need fewer terms of Taylor's series.
_TAYLOR_TERMS = 8
"""With those cells, the first term left out is below 10⁻¹⁵."""
_SUMS_AT_ONCE = 2**20  # For the sake of memory.


class Measure(NamedTuple):
    """Values, each with a share. Those of two different vectors are complex."""

    values: np.ndarray
    shares: np.ndarray


_NOTHING = Measure(np.zeros(1), np.ones(1))


def every_sum(first: Measure, second: Measure) -> Measure:
    return Measure(
        np.add.outer(first.values, second.values).ravel(), np.outer(first.shares, second.shares).ravel()
    )


def roughly_convolved(measures: Sequence[Measure], floor: float) -> Measure | None:
    """On nodes that crowd towards 0, down to the size `floor`. None if there are too many values of both signs."""
    low, high = (sum(end(each.values) for each in measures) for end in (np.min, np.max))
    start, stop = (math.asinh(end / floor) / _STEP for end in (low, high))
    steps = np.arange(math.floor(start) - 1, math.ceil(stop) + 2)
    # With a node just inside the floor, no share moves from above it to further below.
    nodes = np.union1d(floor * np.sinh(_STEP * steps), floor * (1 - 1e-6) * np.array([-1, 1]))
    if low < -floor / 2 and high > floor / 2:
        fewest, *others = sorted(measures, key=lambda each: len(each.values))
        if not others:
            return _shared_out(fewest, _NOTHING, nodes)
        sums = math.prod(len(each.values) for each in others)
        is_in_reach = sums <= _MOST_SUMS_SORTED and len(fewest.values) <= _MOST_VALUES_BESIDE_THEM
        return _shared_out(reduce(every_sum, others), fewest, nodes) if is_in_reach else None
    # Counted from the end nearest 0, a further term only moves a sum outwards, where the nodes are wider apart.
    nearest, start = (np.min, low) if low >= -floor / 2 else (np.max, high)
    total = Measure(np.array([start]), np.ones(1))
    for values, shares in measures:
        total = _shared_out(Measure(values - nearest(values), shares), total, nodes)
    return total


def _shared_out(many: Measure, few: Measure, nodes: np.ndarray) -> Measure:
    """Each sum's share is split between the nodes on either side of it, which keeps the mean."""
    order = np.argsort(many.values)
    values, shares = many.values[order], many.shares[order]
    places = np.searchsorted(values, nodes - few.values[:, None])
    mass, moment = (np.diff(np.append(0, np.cumsum(each))[places]) for each in (shares, shares * values))
    upper = few.shares @ (moment + (few.values[:, None] - nodes[:-1]) * mass) / np.diff(nodes)
    found = np.append(few.shares @ mass - upper, 0) + np.append(0, upper)
    return Measure(nodes[found != 0], found[found != 0]) if found.any() else Measure(nodes[:1], found[:1])


def convolved(measures: Sequence[Measure], degree: int) -> Measure:
    """On Chebyshev's nodes between the least and the greatest sum. Some shares are negative."""
    count = node_count(degree)
    total, span = _NOTHING, np.zeros(2)
    for place, measure in enumerate(measures):
        own = np.array([measure.values.min(), measure.values.max()])
        if place and len(measure.values) > count:
            measure = Nodes(own[0], own[1], count).gather(measure, _NOTHING)
        span = span + own
        is_few = len(total.values) * len(measure.values) <= count and place < len(measures) - 1
        total = every_sum(total, measure) if is_few else Nodes(span[0], span[1], count).gather(measure, total)
    return total


def node_count(degree: int) -> int:
    return scipy.fft.next_fast_len(degree + 1)


def sums_convolved(sizes: Sequence[int], degree: int) -> int:
    """About how many sums and cells `convolved` passes over, for measures of these sizes."""
    count, total, sums = node_count(degree), 1, 0
    for size in sizes:
        sums += size + total * min(size, count) + 2 * _CELLS_A_NODE * count
        total = min(total * size, count)
    return sums


class Nodes:
    """Chebyshev's nodes from `low` to `high`, on which a polynomial of degree below `count` is known in full.

    It is a cosine series in the angle θ of a value. Sums of such cosines at many angles are Fourier transforms on
    fine cells, with Taylor's series for the distance from a cell's middle.
    """

    def __init__(self, low: float, high: float, count: int) -> None:
        self._low, self._high, self._count, self._cells = low, high, count, _CELLS_A_NODE * count
        self.values = low + (high - low) * np.sin(np.pi / 2 * (np.arange(count) + 0.5) / count) ** 2

    def _located(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The cell of each value's θ, and θ less the cell's middle."""
        below, above = (np.sqrt(np.maximum(side, 0)) for side in (values - self._low, self._high - values))
        places = np.arctan2(below, above) * (2 * self._cells / np.pi)
        cells = np.minimum(places.astype(np.intp), self._cells - 1)
        return cells, (places - cells - 0.5) * (np.pi / self._cells)

    def _derivative(self, order: int) -> np.ndarray:
        """Times cos kθ for an even order and sin kθ for an odd one, this is that term of Taylor's series."""
        return (
            (-1) ** ((order + 1) // 2) * np.arange(self._count, dtype=float) ** order / math.factorial(order)
        )

    def gather(self, first: Measure, second: Measure) -> Measure:
        """Shares of the nodes that give the same sums over those polynomials as every sum of two values."""
        powers = np.zeros((_TAYLOR_TERMS, self._cells), dtype=np.result_type(first.shares, second.shares))
        rows = max(_SUMS_AT_ONCE // len(first.values), 1)
        for start in range(0, len(second.values), rows):
            values, shares = every_sum(Measure(*(each[start : start + rows] for each in second)), first)
            cells, distances = self._located(values)
            for power in powers:
                power += np.bincount(cells, shares.real, self._cells)
                if np.iscomplexobj(shares):
                    power += 1j * np.bincount(cells, shares.imag, self._cells)
                shares *= distances
        moments = np.zeros(self._count, dtype=powers.dtype)
        for order, power in enumerate(powers):
            sums = np.append(0, scipy.fft.dst(power)) if order % 2 else scipy.fft.dct(power)
            moments += self._derivative(order) * sums[: self._count] / 2
        return Measure(self.values, scipy.fft.dct(moments, 3) / self._count)

    def interpolate(self, at_nodes: np.ndarray, values: np.ndarray) -> np.ndarray:
        """The polynomial that takes `at_nodes` on the nodes, at other values."""
        series, (cells, distances) = scipy.fft.dct(at_nodes) / (2 * self._count), self._located(values)
        total = np.zeros(len(values), dtype=series.dtype)
        for order in reversed(range(_TAYLOR_TERMS)):
            terms = series * self._derivative(order)
            in_cells = (
                scipy.fft.dst(terms[1:], 3, self._cells)
                if order % 2
                else scipy.fft.dct(terms, 3, self._cells)
            )
            total = total * distances + in_cells[cells]
        return total
