"""The padded layout of a Kronecker product, in which each axis takes whole qubits.

An axis whose size is no power of two leaves gaps in the index, unless it is the slowest.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

Grid = tuple[int, ...]
"""The sizes of the axes in NumPy's order, so that the last one has the lowest qubits."""


def bits(size: int) -> int:
    return (size - 1).bit_length()


def grid_bits(grid: Grid) -> int:
    return sum(map(bits, grid))


def tidy(axes: Iterable[int]) -> Grid:
    """The fewest axes with the same layout. An axis that leaves no gap joins the slower one beside it."""
    grid = [1]
    for axis in axes:
        if axis.bit_count() == 1 or grid == [1]:
            grid[-1] *= axis
        else:
            grid.append(axis)
    return tuple(grid)


def shared_grid(grids: Sequence[Grid]) -> Grid:
    """One that is cut wherever these are, but for cuts that clash with an earlier one."""
    cuts = {1, math.prod(grids[0])}
    for grid in grids:
        for cut in (math.prod(grid[place:]) for place in range(len(grid))):
            if all(cut % other == 0 or other % cut == 0 for other in cuts):
                cuts.add(cut)
    return tidy(high // low for high, low in pairwise(sorted(cuts, reverse=True)))


def split_grid(grid: Grid, sizes: Sequence[int]) -> list[Grid] | None:
    """A grid for each of these factors, if each has qubits of its own in this layout."""
    rest, parts = list(grid), list[Grid]()
    for size in reversed(sizes):
        part: list[int] = []
        while size > 1:
            axis = rest.pop()
            taken = axis if size % axis == 0 else size
            if taken != axis:
                if axis % taken or taken.bit_count() > 1:
                    return None
                rest.append(axis // taken)
            part, size = [taken, *part], size // taken
        parts.insert(0, tidy(part))
    return parts


def padded_places(grid: Grid) -> np.ndarray:
    """The padded index of each point, in NumPy's order."""
    places = np.zeros(1, dtype=np.int64)
    for axis in grid:
        places = np.add.outer(places << bits(axis), np.arange(axis)).ravel()
    return places
