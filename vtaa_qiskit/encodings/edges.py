"""A symmetric matrix as a sum of 2×2 blocks, one for each pair of entries that mirror each other.

A side qubit in |+⟩ and an adder take I to the lower end of an edge, so both ends read the same
table. A block may also hold part of the diagonal. If each holds just what makes its norm even with
the others', as in a graph's Laplacian, the scale is the row sum, with half the tables that rows and
columns need.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product

import numpy as np
import scipy.sparse
from qiskit.circuit.library import HGate, XGate, ZGate

from ..gates.block import Step, conjugate
from ..gates.partial_table import PartialTable
from ..gates.repeats import on_each
from ..gates.tables import Tables
from .assembly import ROUNDING
from .dispatch import Term, dispatch
from .entries import Entries
from .loading import damping, held_by_damping, load
from .shifts import add
from .slots import wrapped_offsets
from .weighting import Draft

_MOST_DISTANCES = 32
_MOST_CELLS_AN_ENTRY = 4


@dataclass(frozen=True)
class _Band:
    """Edge e joins e and e + distance. Its block is [[c, a], [a, c]], with the eigenvalues c ± a."""

    distance: int
    a: np.ndarray
    c: np.ndarray

    @property
    def norm(self) -> float:
        return float((np.abs(self.a) + np.abs(self.c)).max())

    @property
    def weight(self) -> float:
        """Its share of the scale. An edge is reached with half the amplitude, from either end."""
        return self.norm * (2 if self.distance else 1)


def edge_drafts(entries: Entries) -> Iterator[Draft]:
    size, offsets = 1 << entries.num_bits, wrapped_offsets(entries)
    distances = np.flatnonzero(np.bincount(np.abs(offsets))[1:]) + 1
    is_compact = len(distances) * size <= max(_MOST_CELLS_AN_ENTRY * len(entries), 2**10)
    if not 0 < len(distances) <= _MOST_DISTANCES or not is_compact or not _is_symmetric(entries):
        return

    def along(offset: int) -> np.ndarray:
        values = np.zeros(size, dtype=entries.values.dtype)
        values[entries.columns[offsets == offset]] = entries.values[offsets == offset]
        # Half way round, each edge is met from both of its ends.
        return values / 2 if 2 * offset == size else values

    edges, diagonal = {distance: along(distance) for distance in distances.tolist()}, along(0)
    choices = [[_Band(distance, a, np.zeros(1)) for distance, a in edges.items()]]
    if not np.iscomplexobj(diagonal):
        choices.append(_filled(edges, diagonal, entries.is_own))
    for bands in choices:
        rest = _rounded_to_its_largest(
            _rest(diagonal, bands) * entries.is_own, sum(band.weight for band in bands)
        )
        if rest.any():
            bands.insert(0, _Band(0, rest, np.zeros(1)))
        build, held = partial(_build, entries, bands), partial(_held, entries, bands)
        yield Draft("by edges", sum(band.weight for band in bands), 0.3, 1, build, held, plus=build)


def _rest(diagonal: np.ndarray, bands: list[_Band]) -> np.ndarray:
    return diagonal - sum(band.c + np.roll(band.c, band.distance) for band in bands)


def _filled(edges: dict[int, np.ndarray], diagonal: np.ndarray, is_own: np.ndarray) -> list[_Band]:
    """Blocks that hold all of the diagonal that their band's norm allows.

    That is too much in some rows, such as those at a boundary. An absent edge between two of them
    gives back what both can take.
    """
    bands = [_Band(distance, a, np.abs(a).max() - np.abs(a)) for distance, a in edges.items()]
    rest, size = _rest(diagonal, bands), len(bands[0].a)
    if -rest[is_own].min() <= rest[is_own].max():
        return bands
    room = np.where(is_own, rest[is_own].max() - rest, np.inf)
    for band, parity in product(bands, (0, 1)):
        absent = np.flatnonzero(band.a == 0)
        low = absent[absent // band.distance % 2 == parity]
        low = low[~np.isin((low + band.distance) % size, low)]  # Edges that share no end are independent.
        high = (low + band.distance) % size
        given = np.minimum(np.minimum(room[low], room[high]), 2 * band.c[low])
        band.c[low] -= given
        room[low] -= given
        room[high] -= given
    return bands


def _is_symmetric(entries: Entries) -> bool:
    mirror = entries.matrix.T.tocsr()
    return (
        np.array_equal(mirror.indptr, entries.matrix.indptr)
        and np.array_equal(mirror.indices, entries.columns)
        and bool(np.abs(mirror.data - entries.values).max() <= 1e-15)
    )


def _rounded_to_its_largest(rest: np.ndarray, others: float) -> np.ndarray:
    """What is left of the diagonal is often constant, but for the rounding of the sums that left it."""
    largest = rest[np.abs(rest).argmax()]
    noise = ROUNDING * (abs(largest) + others)
    return np.where(np.abs(rest) <= noise, 0, np.where(np.abs(rest - largest) <= noise, largest, rest))


def _factors(entries: Entries, bands: list[_Band], scale: float) -> list[tuple[int, PartialTable]]:
    """For each band and each eigenvalue of its blocks: the value of the index and the side, and the edges' factors."""
    stretch, found = scale / np.sum([band.weight for band in bands]), []
    for label, band in enumerate(bands):
        edges = np.flatnonzero(entries.is_own | np.roll(entries.is_own, -band.distance))
        for sign in (1, -1) if band.distance else (1,):
            factors = (band.a + sign * band.c)[edges] / (band.norm * stretch)
            found.append((2 * label + (sign < 0), PartialTable(entries.num_bits, edges, factors)))
    return found


def _build(
    entries: Entries, bands: list[_Band], scale: float, tables: Tables, plus: float = 0.0
) -> tuple[list[Step], int]:
    """With `plus`, one more band holds that multiple of the identity, and adds it to the scale."""
    grid, side, parts = range(entries.num_bits), entries.num_bits, _factors(entries, bands, scale)
    weights, distances = np.array([band.weight for band in bands]), [band.distance for band in bands]
    if plus:
        parts.append((2 * len(bands), PartialTable(side, np.arange(entries.size), np.ones(entries.size))))
        weights, distances = np.append(weights, plus * weights.sum() / scale), [*distances, 0]
    index = range(side + 1, side + 1 + (len(weights) - 1).bit_length())
    flag, work = index.stop, index.stop + 1

    def subtract(distance: int, control: int | None, work: int) -> list[Step]:
        return conjugate(on_each(XGate(), (grid,)), add(distance, grid, None, control, work))

    terms: list[Term | None] = [partial(subtract, distance) if distance else None for distance in distances]
    turn: Step = (HGate(), (side,))
    to_edges = [
        *load(np.arange(len(weights)), np.sqrt(weights), index, work),
        *(turn, *dispatch(dict(enumerate(terms)), index, work, side), turn),
    ]
    keys = np.concatenate([code << side | part.keys for code, part in parts])
    table = PartialTable(flag, keys, np.concatenate([part.values for _, part in parts]))
    on_edges = [*tables.turns(damping(table, range(flag), flag), work), (ZGate(), (side,))]
    return conjugate(to_edges, on_edges), work - len(grid)


def _held(entries: Entries, bands: list[_Band], scale: float, tables: Tables) -> scipy.sparse.csr_array:
    """An eigenvalue that is the band's norm is not rounded, so a Laplacian's rows keep their sums."""
    size, stretch = 1 << entries.num_bits, scale / sum(band.weight for band in bands)
    total = scipy.sparse.csr_array((size, size))
    for code, part in _factors(entries, bands, scale):
        band = bands[code // 2]
        ends = np.stack([part.keys, (part.keys + band.distance) % size])
        # The eigenvector is the sum of the edge's ends or their difference, and its eigenvalue c + a or c − a.
        sign, values = (-1) ** code, held_by_damping(part, tables).values * (band.norm * stretch)
        cells = np.outer([sign, 1, 1, sign], values / (2 if band.distance else 4))
        total += scipy.sparse.csr_array(
            (cells.ravel(), (ends[[0, 0, 1, 1]].ravel(), ends[[0, 1, 0, 1]].ravel())), (size, size)
        )
    return total[: entries.size, : entries.size]
