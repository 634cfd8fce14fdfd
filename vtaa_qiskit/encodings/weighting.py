"""Three ways to put the values on the slots. Each reads more tables than the last, for a lower scale.

An entry is the product of an amplitude that its column loads on its slot, a factor that a flag
keeps, and an amplitude that its row unloads.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
import scipy.sparse

from ..gates.block import Step, undo
from ..gates.partial_table import PartialTable
from ..gates.tables import Tables, Turn
from ..gates.workless import span
from .assembly import ROUNDING
from .entries import Balance, Entries
from .loading import damping, held_by_damping, held_by_spreading, held_phases, load, real_and_phase, spreading
from .slots import Slots

_SHARING_PASSES = 8
_MOST_EXCESS = 16
_MOST_ENTRIES_TRIED_TWICE = 2**17
_MOST_CELLS_AN_ENTRY = 8
_CELLS_ALWAYS_TRIED = 2**12


@dataclass(frozen=True)
class Draft:
    """An encoding whose least scale is known, and whose tables are not made yet."""

    how: str
    least_scale: float
    least_cx_an_entry: float
    """A low estimate, for values without a pattern. A simpler draft has found what pattern there is."""
    turns: int
    """How many tables of angles it reads. Complex entries take one more."""
    build: Callable[[float, Tables], tuple[list[Step], int]]
    """From a scale, the steps and the number of ancillas."""
    held: Callable[[float, Tables], scipy.sparse.csr_array]
    """The matrix that those steps hold."""
    plus: Callable[[float, Tables, float], tuple[list[Step], int]] | None = None
    """Like `build`, for that matrix plus a multiple of the identity. The matrix is then symmetric."""


def drafts(entries: Entries, slots: Slots, wanted: float | None) -> Iterator[Draft]:
    """From the fewest tables to the most. Given the `wanted` scale, a lower one is of no use."""
    even, balanced = entries.balances
    if slots.rows_of is not None and 1 << slots.num_qubits <= max(len(entries), _CELLS_ALWAYS_TRIED):
        largest = np.zeros(slots.in_column.max() + 1)
        np.maximum.at(largest, slots.in_column, np.abs(entries.values))
        cells = np.count_nonzero(largest) << entries.num_bits
        if cells <= max(_MOST_CELLS_AN_ENTRY * len(entries), _CELLS_ALWAYS_TRIED):
            if largest.sum() < _MOST_EXCESS * balanced.scale:
                flat = _Flat(entries, slots, largest)
                yield Draft(f"by {slots.name}", largest.sum(), 0.5, 1, flat.build, flat.held)
            shares, least = _shares(entries, slots, largest)
            if least < 3 * balanced.scale:
                way, turns = _ByColumns(entries, slots, shares), len(slots.column_index) + 1
                yield Draft(f"by columns, with {slots.name}", least, 1.1, turns, way.build, way.held)
    # Balancing gives each line a weight of its own, which hides repeated values from the tables.
    if even.scale <= (wanted * (1 + ROUNDING) if wanted else 1.02 * balanced.scale):
        balances = [even]
    else:
        balances = [balanced] if wanted or len(entries) > _MOST_ENTRIES_TRIED_TWICE else [even, balanced]
    for balance in balances:
        both = _ByRowsAndColumns(entries, slots, balance)
        turns = len(slots.column_index) + len(slots.row_index) + 1
        yield Draft(f"by rows and columns, with {slots.name}", balance.scale, 2, turns, both.build, both.held)


def _keys(entries: Entries, lines: np.ndarray, slots: np.ndarray) -> np.ndarray:
    return slots.astype(np.int64) << entries.num_bits | lines


def _columns_in_use(entries: Entries, slots: Slots, label: int) -> np.ndarray:
    """A's own columns, and the padding that this slot would take to one of A's rows."""
    assert slots.rows_of is not None
    is_used = slots.rows_of(label) < entries.size
    is_used[: entries.size] = True
    return is_used


@dataclass(frozen=True)
class _Flat:
    """Every column loads the same amplitudes, and the flag holds the entries."""

    entries: Entries
    slots: Slots
    largest: np.ndarray

    @property
    def _signs(self) -> np.ndarray:
        """A slot's sign is free in the load, and would make its table differ from the others'."""
        return np.where(np.bincount(self.slots.in_column, self.entries.values.real) < 0, -1.0, 1.0)

    def _units(self, scale: float) -> np.ndarray:
        return (self._signs * self.largest * (scale / self.largest.sum()))[self.slots.in_column]

    def build(self, scale: float, tables: Tables) -> tuple[list[Step], int]:
        entries, slots, labels = self.entries, self.slots, np.flatnonzero(self.largest)
        grid, index, flag = range(entries.num_bits), slots.column_index, slots.column_index.stop
        keys = np.concatenate(
            [
                label << len(grid) | np.flatnonzero(_columns_in_use(entries, slots, label))
                for label in labels.tolist()
            ]
        )
        factors = np.zeros(len(keys), dtype=entries.values.dtype)
        places = np.searchsorted(keys, _keys(entries, entries.columns, slots.in_column))
        factors[places] = entries.values / self._units(scale)
        on_flag = tables.turns(damping(PartialTable(flag, keys, factors), range(flag), flag), flag + 1)
        work, amplitudes = flag + bool(on_flag), np.sqrt(self.largest[labels])
        into, out_of = (
            load(labels, side, index, work) for side in (amplitudes * self._signs[labels], amplitudes)
        )
        return [*into, *on_flag, *slots.move(work, tables), *undo(out_of)], work - len(grid)

    def held(self, scale: float, tables: Tables) -> scipy.sparse.csr_array:
        entries, units = self.entries, self._units(scale)
        factors = PartialTable(len(entries).bit_length(), np.arange(len(entries)), entries.values / units)
        return entries.holding(held_by_damping(factors, tables).values * units)


def _shares(entries: Entries, slots: Slots, largest: np.ndarray) -> tuple[np.ndarray, float]:
    """Shares w of the slots that keep Σ |a|²/w low in every column, and the root of its largest value."""
    squares = np.abs(entries.values) ** 2

    def in_columns(shares: np.ndarray) -> np.ndarray:
        return np.bincount(entries.columns, squares / shares[slots.in_column], minlength=entries.size)

    best = shares = largest / largest.sum()
    sums, pressure = in_columns(shares), np.ones(entries.size)
    least = sums.max()
    for _ in range(_SHARING_PASSES if len(entries) < 2**20 else 0):
        # The best shares for a mixture of columns, which leans more on the worst ones at each pass.
        pressure = np.maximum(pressure / pressure.max() * (sums / sums.max()) ** 2, 1e-12)
        shares = np.sqrt(np.bincount(slots.in_column, squares * pressure[entries.columns]))
        shares /= shares.sum()
        sums = in_columns(shares)
        if sums.max() < 0.99 * least:
            best, least = shares, sums.max()
    return best, float(np.sqrt(least))


@dataclass(frozen=True)
class _ByColumns:
    """Each column loads amplitudes of its own, and every row unloads the same ones."""

    entries: Entries
    slots: Slots
    shares: np.ndarray

    def build(self, scale: float, tables: Tables) -> tuple[list[Step], int]:
        entries, slots, labels = self.entries, self.slots, np.flatnonzero(self.shares)
        columns = np.zeros(1 << entries.num_bits, dtype=bool)
        for label in labels.tolist():
            columns |= _columns_in_use(entries, slots, label)
        amplitudes = _in_columns(entries, slots, np.sqrt(self.shares)[slots.in_column], scale)
        steps, work = _load_columns(amplitudes, slots, np.flatnonzero(columns), tables)
        unload = undo(load(labels, np.sqrt(self.shares[labels]), slots.row_index, work))
        return [*steps, *slots.move(work, tables), *unload], work - entries.num_bits

    def held(self, scale: float, tables: Tables) -> scipy.sparse.csr_array:
        in_rows = np.sqrt(self.shares)[self.slots.in_column]
        return self.entries.holding(
            scale * in_rows * _held_in_columns(self.entries, self.slots, in_rows, scale, tables)
        )


@dataclass(frozen=True)
class _ByRowsAndColumns:
    entries: Entries
    slots: Slots
    balance: Balance

    @property
    def _in_rows(self) -> np.ndarray:
        entries, balance = self.entries, self.balance
        return np.sqrt(
            np.abs(entries.values) * balance.by_column[entries.columns] / balance.by_row[entries.rows]
        )

    def _rows(self) -> tuple[np.ndarray, PartialTable]:
        keys = _keys(self.entries, self.entries.rows, self.slots.in_row)
        return keys, PartialTable.sorting(
            self.entries.num_bits + len(self.slots.row_index), keys, self._in_rows
        )

    def build(self, scale: float, tables: Tables) -> tuple[list[Step], int]:
        entries, slots = self.entries, self.slots
        # An empty row unloads some slot all the same, and may meet the padding there.
        columns = np.arange(1 << entries.num_bits if entries.has_empty_row else entries.size)
        steps, work = _load_columns(_in_columns(entries, slots, self._in_rows, scale), slots, columns, tables)
        unload = undo(
            tables.turns(spreading(self._rows()[1], range(entries.num_bits), slots.row_index)[0], work)
        )
        return [*steps, *slots.move(work, tables), *unload], work - entries.num_bits

    def held(self, scale: float, tables: Tables) -> scipy.sparse.csr_array:
        keys, rows = self._rows()
        in_rows = rows.holding(held_by_spreading(rows, len(self.slots.row_index), tables)[0]).at(keys)
        in_columns = _held_in_columns(self.entries, self.slots, self._in_rows, scale, tables)
        return self.entries.holding(scale * in_rows * in_columns)


def _in_columns(entries: Entries, slots: Slots, in_rows: np.ndarray, scale: float) -> PartialTable:
    """What the rows' amplitudes leave of each entry, by its slot and its column."""
    keys = _keys(entries, entries.columns, slots.in_column)
    return PartialTable.sorting(slots.column_index.stop, keys, entries.values / (scale * in_rows))


def _load_columns(
    amplitudes: PartialTable, slots: Slots, columns: np.ndarray, tables: Tables
) -> tuple[list[Step], int]:
    """The steps, and the first work qubit. What a column lacks to norm 1 goes on a flag."""
    grid, index = range(slots.column_index.start), slots.column_index
    flag, (real, twists) = len(grid) + slots.num_qubits, real_and_phase(amplitudes)
    turns, norms = spreading(real, grid, index)
    kept = np.zeros(len(columns))
    kept[np.searchsorted(columns, norms.keys)] = norms.values
    turns += damping(PartialTable(len(grid), columns, kept), grid, flag)
    turns += [] if twists is None else [Turn("z", twists, flag, [*grid, *index])]
    steps = tables.turns(turns, flag + 1)
    return steps, flag + (span(steps) > flag)


def _held_in_columns(
    entries: Entries, slots: Slots, in_rows: np.ndarray, scale: float, tables: Tables
) -> np.ndarray:
    real, twists = real_and_phase(_in_columns(entries, slots, in_rows, scale))
    units, norms = held_by_spreading(real, len(slots.column_index), tables)
    keys = _keys(entries, entries.columns, slots.in_column)
    return (
        real.holding(units).at(keys)
        * held_by_damping(norms, tables).at(keys)
        * held_phases(twists, keys, tables)
    )
