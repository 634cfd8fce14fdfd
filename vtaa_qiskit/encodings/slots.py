"""Ways to number the nonzeros of a column, so that the number tells a circuit which row is meant."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from qiskit.circuit.library import CXGate, XGate

from ..gates.block import Step, conjugate
from ..gates.partial_table import PartialTable
from ..gates.tables import Tables
from .entries import Entries
from .shift_index import Axis, ShiftIndex


@dataclass(frozen=True)
class Slots:
    """`move` takes |column, its slot⟩ to |row, its slot⟩ for every nonzero, and is given the first work qubit.

    The slots' qubits follow I. A column's slot is on the first of them, and a row's on `row_index`.
    """

    name: str
    num_qubits: int
    in_column: np.ndarray
    column_index: range
    in_row: np.ndarray
    row_index: range
    move: Callable[[int, Tables], list[Step]]
    rows_of: Callable[[int], np.ndarray] | None = None
    """Where a slot means the same in every column: the row to which it takes each value of I."""


def _shared(
    name: str,
    slots: np.ndarray,
    index: range,
    move: Callable[[int], list[Step]],
    rows_of: Callable[[int], np.ndarray],
) -> Slots:
    return Slots(name, len(index), slots, index, slots, index, lambda work, _: move(work), rows_of)


def wrapped_offsets(entries: Entries) -> np.ndarray:
    """Row minus column, the short way round the register."""
    half = 1 << (entries.num_bits - 1)
    return ((entries.rows - entries.columns + (half - 1)) & (2 * half - 1)) - (half - 1)


def offsets_by_population(entries: Entries) -> np.ndarray:
    half = 1 << (entries.num_bits - 1)
    counts = np.bincount(wrapped_offsets(entries) + half)
    used = np.flatnonzero(counts)
    return used[np.argsort(-counts[used], kind="stable")] - half


def by_diagonal(entries: Entries, offsets: np.ndarray, shifts: ShiftIndex) -> Slots:
    """The slot names a diagonal, which may wrap round, and adders move along it."""
    grid, size = range(entries.num_bits), 1 << entries.num_bits
    index = range(len(grid), len(grid) + shifts.num_qubits)
    labels, label_of = shifts.labels(offsets), np.zeros(size, dtype=np.int32)
    label_of[offsets] = labels
    return _shared(
        "diagonals",
        label_of[wrapped_offsets(entries)],
        index,
        partial(shifts.move, [Axis(grid)], index),
        lambda label: (np.arange(size) + offsets[labels == label][0]) % size,
    )


def by_flips(entries: Entries) -> Slots:
    """The slot is row XOR column. Its first qubit flips the top bit of I, which parts the fewest entries."""
    flips = entries.rows ^ entries.columns
    ever = int(np.bitwise_or.reduce(flips))
    bits = [bit for bit in reversed(range(entries.num_bits)) if ever >> bit & 1]
    index, every = range(entries.num_bits, entries.num_bits + len(bits)), np.arange(1 << entries.num_bits)
    return _shared(
        "flipped bits",
        _gather_bits(flips, bits),
        index,
        lambda work: [(CXGate(), wires) for wires in zip(index, bits, strict=True)],
        lambda label: every ^ sum((label >> place & 1) << bit for place, bit in enumerate(bits)),
    )


def by_rank(entries: Entries) -> Slots:
    """The slot counts along the column, and along the row. Two lookups lead from one to the other."""
    num_bits = entries.num_bits
    by_column = np.argsort(entries.columns, kind="stable")
    in_column = np.empty(len(entries), dtype=np.int32)
    in_column[by_column], column_bits = _ranks(entries.columns[by_column])
    in_row, row_bits = _ranks(entries.rows)
    column_index = range(num_bits, num_bits + column_bits)
    row_index = range(column_index.stop, column_index.stop + row_bits)
    flips = range(row_index.stop, row_index.stop + num_bits)

    def table(lines: np.ndarray, slots: np.ndarray, index: range, others: np.ndarray) -> PartialTable:
        keys = slots.astype(np.int64) << num_bits | lines
        words = others.astype(np.int64) << num_bits | (entries.rows ^ entries.columns)
        return PartialTable.sorting(num_bits + len(index), keys, words)

    write = table(entries.columns, in_column, column_index, in_row)
    erase = table(entries.rows, in_row, row_index, in_column)

    def move(work: int, tables: Tables) -> list[Step]:
        grid = range(num_bits)
        steps = [
            *tables.xor(write, [*flips, *row_index], [*grid, *column_index], work),
            *((CXGate(), wires) for wires in zip(flips, grid, strict=True)),
            *tables.xor(erase, [*flips, *column_index], [*grid, *row_index], work),
        ]
        return conjugate([(XGate(), (work,))], steps)

    return Slots("lookups", flips.stop - num_bits, in_column, column_index, in_row, row_index, move)


def _ranks(lines: np.ndarray) -> tuple[np.ndarray, int]:
    """Each entry's place among those of its line, with the bits reversed, so that high ones load first."""
    counts = np.bincount(lines)
    width = int(counts.max() - 1).bit_length()
    ranks = np.arange(len(lines)) - (np.cumsum(counts) - counts)[lines]
    return _gather_bits(np.arange(counts.max(), dtype=np.int32), list(reversed(range(width))))[ranks], width


def _gather_bits(numbers: np.ndarray, bits: list[int]) -> np.ndarray:
    gathered = np.zeros_like(numbers)
    for place, bit in enumerate(bits):
        gathered |= (numbers >> bit & 1) << place
    return gathered
