"""A table of words, laid out in pages, rows and columns for a wide lookup, and the count of its gates."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .dynamic import ERASURE, with_saving
from .logic import TOFFOLI
from .partial_table import PartialTable
from .tally import Tally, generic_tally


class Cut(NamedTuple):
    """The lowest bits of an address name its column, the next its row on a page, and the others the page."""

    column_bits: int
    row_bits: int


def _starts(labels: np.ndarray) -> np.ndarray:
    """Where each run of equal labels begins."""
    return np.flatnonzero(np.diff(labels, prepend=-1))


def _ones(words: np.ndarray) -> int:
    return int(np.bitwise_count(words).sum())


class Sheet:
    """A table's words in rows. A row's first word takes no Toffoli, so only its `changes` from that matter."""

    def __init__(self, table: PartialTable, cut: Cut, *, is_gated: bool = False) -> None:
        """If it `is_gated`, all of its rows' flags may be 0."""
        self.table, self.cut = table, cut
        self.starts = _starts(table.keys >> cut.column_bits)
        self.lengths = np.diff(self.starts, append=len(table))
        self.rows, self.firsts = table.keys[self.starts] >> cut.column_bits, table.values[self.starts]
        self.page_starts = _starts(self.rows >> cut.row_bits)
        changed_bits = np.bitwise_or.reduceat(self.changes, self.starts)
        self.is_one_row = len(self.rows) == 1 and not is_gated
        """Then that row's flag is 1, and the word is a plain sum of columns."""
        varied = np.flatnonzero(changed_bits * (not self.is_one_row))
        pages = self.rows[varied] >> cut.row_bits
        leads = np.flatnonzero((np.arange(len(varied)) - np.searchsorted(pages, pages)) % 2 == 0)
        is_paired = np.diff(leads, append=len(varied)) == 2
        self.pairs = np.column_stack([varied[leads], np.where(is_paired, varied[leads + is_paired], -1)])
        """The rows that share Toffolis. −1 stands for a row without words."""
        self.masks = np.bitwise_or.reduceat(changed_bits[varied], leads) if len(leads) else leads
        """For each pair, the bits that need one."""

    @property
    def changes(self) -> np.ndarray:
        return self.table.values ^ np.repeat(self.firsts, self.lengths)

    @property
    def column_keys(self) -> np.ndarray:
        return self.table.keys & ((1 << self.cut.column_bits) - 1)

    def plain_bits(self) -> np.ndarray:
        """What each word's column adds without a Toffoli: in a pair's first row, the changes that both rows have."""
        if self.is_one_row:
            return self.changes
        keys, changes, (upper, lower) = self.table.keys, self.changes, self.pairs[self.pairs[:, 1] >= 0].T
        drops = np.zeros(len(self.rows), dtype=np.int64)
        drops[upper] = (self.rows[lower] - self.rows[upper]) << self.cut.column_bits
        partners = keys + np.repeat(drops, self.lengths)
        below = np.minimum(np.searchsorted(keys, partners), len(keys) - 1)
        return np.where((partners != keys) & (keys[below] == partners), changes & changes[below], 0)

    def count(self, num_erased: int | None) -> Tally:
        """Of the steps that write the words. They are undone by so many erasures, or by themselves."""
        changes, toffoli = self.changes, TOFFOLI.tally
        flips = _ones(self.firsts) + _ones(self.plain_bits())
        flips += 0 if self.is_one_row else _ones(changes ^ changes << 1)
        unitary, there = (
            generic_tally("cx") * flips + one * _ones(self.masks) for one in (toffoli, toffoli.dynamic)
        )
        repairs = generic_tally("z") * _ones(self.firsts) + generic_tally("cz") * _ones(changes)
        back = there if num_erased is None else ERASURE * num_erased + repairs
        return replace(with_saving(unitary, there + back), depth=max(unitary.depth, there.depth, back.depth))
