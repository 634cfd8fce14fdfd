"""Looking a word up in about √(2·N·w) Toffolis, for a table of N words of w bits.

The address is cut into a row and a column, and each is decoded into flags of which one is 1. A bit of the
word is then Σ row·(a sum of columns), modulo 2, and one Toffoli serves two rows:

    a·f + b·g = (a + g)·(b + f) + f·g,

where a·b = 0, and f·g is again a sum of columns. The flags stay while the word is used, so that CZ gates
between them repair its measurement. Where qubits are short, the rows are taken a page at a time.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, XGate, ZGate

from .block import Block, Step, conjugate
from .dynamic import ERASURE, Erasure, Measurable, with_saving
from .logic import AND, TOFFOLI
from .partial_table import PartialTable
from .tally import Tally, generic_tally
from .unary import count_iteration, iterate
from .wires import Layout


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

    def __init__(self, table: PartialTable, cut: Cut) -> None:
        self.table, self.cut = table, cut
        self.starts = _starts(table.keys >> cut.column_bits)
        self.lengths = np.diff(self.starts, append=len(table))
        self.rows, self.firsts = table.keys[self.starts] >> cut.column_bits, table.values[self.starts]
        self.page_starts = _starts(self.rows >> cut.row_bits)
        changed_bits = np.bitwise_or.reduceat(self.changes, self.starts)
        varied = np.flatnonzero(changed_bits)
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

    def overlaps(self) -> np.ndarray:
        """For each word in the first row of a pair, the changes that it shares with the one below it."""
        keys, changes, (upper, lower) = self.table.keys, self.changes, self.pairs[self.pairs[:, 1] >= 0].T
        drops = np.zeros(len(self.rows), dtype=np.int64)
        drops[upper] = (self.rows[lower] - self.rows[upper]) << self.cut.column_bits
        partners = keys + np.repeat(drops, self.lengths)
        below = np.minimum(np.searchsorted(keys, partners), len(keys) - 1)
        return np.where((partners != keys) & (keys[below] == partners), changes & changes[below], 0)

    def count(self, num_erased: int | None) -> Tally:
        """Of the steps that write the words. They are undone by so many erasures, or by themselves."""
        changes, toffoli = self.changes, TOFFOLI.tally
        flips = _ones(self.firsts) + _ones(changes ^ changes << 1) + _ones(self.overlaps())
        unitary, there = (
            generic_tally("cx") * flips + one * _ones(self.masks) for one in (toffoli, toffoli.dynamic)
        )
        repairs = generic_tally("z") * _ones(self.firsts) + generic_tally("cz") * _ones(changes)
        back = there if num_erased is None else ERASURE * num_erased + repairs
        return replace(with_saving(unitary, there + back), depth=max(unitary.depth, there.depth, back.depth))


class _Decoder(Block):
    """Moves what the first flag holds to the flag of the register's key. Another value acts as some key.

    Its qubits are the register and a flag for each key. Unless it `is_controlled`, the first flag holds 1.
    """

    def __init__(self, keys: np.ndarray, num_bits: int, is_controlled: bool) -> None:
        super().__init__("decode", num_bits + len(keys), "decode")
        self._keys, self._num_bits, self._is_controlled = keys, num_bits, is_controlled

    def steps(self) -> Iterable[Step]:
        keys, waiting = self._keys, [(0, len(self._keys))]
        for start, stop in waiting:
            if stop - start > 1:
                bit = int(keys[start] ^ keys[stop - 1]).bit_length() - 1
                cut = int(np.searchsorted(keys, (keys[start] >> bit | 1) << bit))
                old, new = self._num_bits + start, self._num_bits + cut
                is_known = len(waiting) == 1 and not self._is_controlled
                yield (CXGate(), (bit, new)) if is_known else (AND, (old, bit, new))
                yield CXGate(), (new, old)
                waiting += [(start, cut), (cut, stop)]

    def count(self) -> Tally:
        return _count_decoders(len(self._keys) - 1, self._is_controlled)


def _count_decoders(forks: int, is_controlled: bool) -> Tally:
    known = int(forks > 0 and not is_controlled)
    return AND.tally * (forks - known) + generic_tally("cx") * (forks + known)


class _Words(Measurable):
    """XORs one page's word onto the lowest qubits. Then come the columns' flags, two work qubits and the rows'."""

    def __init__(self, sheet: Sheet, columns: np.ndarray, width: int, is_cleared: bool) -> None:
        super().__init__("words", width + len(columns) + 2 + len(sheet.rows), "words")
        self._sheet, self._width, self._is_cleared = sheet, width, is_cleared
        self._work, self._first_row = width + len(columns), width + len(columns) + 2
        self._columns = width + np.searchsorted(columns, sheet.column_keys)

    def count(self) -> Tally:
        return self._sheet.count(self._width if self._is_cleared else None)

    def steps(self) -> Iterator[Step]:
        sheet, cx, rows = self._sheet, CXGate(), self._first_row + np.arange(len(self._sheet.rows))
        for bit in range(self._width):
            for sources, words in ((rows, sheet.firsts), (self._columns, self._overlaps)):
                yield from ((cx, (flag, bit)) for flag in sources[words >> bit & 1 == 1].tolist())
        # A sum of columns is held on a row's flag, and goes from one bit's to the next's by their difference.
        changes = sheet.changes
        differences = changes ^ changes << 1
        for pair, mask in zip(sheet.pairs.tolist(), sheet.masks.tolist(), strict=True):
            flags = [self._first_row + row for row in pair]  # Row −1 is the second work qubit.
            for bit in range(self._width + 1):
                for row, other in zip(pair, flags[::-1], strict=True):
                    part = slice(sheet.starts[row], sheet.starts[row] + sheet.lengths[row] * (row >= 0))
                    changed = self._columns[part][differences[part] >> bit & 1 == 1]
                    yield from ((cx, (column, other)) for column in changed.tolist())
                if mask >> bit & 1:
                    yield TOFFOLI, (*flags, bit, self._work)

    @cached_property
    def _overlaps(self) -> np.ndarray:
        return self._sheet.overlaps()

    def measured_steps(self, *, is_undone: bool) -> Iterable[Step | Erasure]:
        return map(self._erasure, range(self._width)) if is_undone and self._is_cleared else self.steps()

    def _erasure(self, bit: int) -> Erasure:
        sheet, rows = self._sheet, self._first_row + np.arange(len(self._sheet.rows))
        cells = np.column_stack([np.repeat(rows, sheet.lengths), self._columns])[
            sheet.changes >> bit & 1 == 1
        ]
        repair: list[Step] = [(ZGate(), (row,)) for row in rows[sheet.firsts >> bit & 1 == 1].tolist()]
        return Erasure(bit, [*repair, *((CZGate(), tuple(cell)) for cell in cells.tolist())])


class Use(NamedTuple):
    """What is done with a word before it is cleared. It must do nothing with the word 0 if there are pages."""

    block: Block
    layout: Layout
    """The registers "target" and "word", and W and G."""


class WideLookup(Block):
    """Applies `use` to the word of an address. Without one, it XORs the word onto the targets.

    Its `layout` has "target", "address", W and G. An address that is no key has some word of its own.
    """

    def __init__(self, sheet: Sheet, width: int, use: Use | None) -> None:
        self._sheet, self._width, self._use = sheet, width, use
        self._columns = np.unique(sheet.column_keys)
        self._pages = sheet.rows[sheet.page_starts] >> sheet.cut.row_bits
        self._page_bits = max(sheet.table.num_bits - sum(sheet.cut), 0)
        most_rows = int(np.diff(sheet.page_starts, append=len(sheet.rows)).max())
        own = use.layout if use else Layout([("target", width)])
        ends = [("target", len(own["target"])), ("address", sheet.table.num_bits)]
        work = [("word", len(own["word"])), ("W", len(own["W"])), ("columns", len(self._columns))]
        work += [("spare", 2), ("rows", most_rows), ("pages", self._page_bits + 1)]
        self._inner = Layout([*ends, *work, ("G", len(own["G"]))])
        self.layout = Layout([*ends, ("W", sum(size for _, size in work)), ("G", len(own["G"]))])
        super().__init__("wide_lookup", self.layout.num_qubits, "table")

    def steps(self) -> Iterable[Step]:
        column_bits, row_bits = self._sheet.cut
        address, columns, flags = (self._inner[name] for name in ("address", "columns", "pages"))
        opening: list[Step] = [(XGate(), (flags[0],)), (XGate(), (columns[0],))]
        opening.append((_Decoder(self._columns, column_bits, False), (address[:column_bits], columns)))
        return conjugate(
            opening, iterate(self._pages, self._page, address[column_bits + row_bits :], flags[0])
        )

    def _page(self, page: int, flag: int) -> list[Step]:
        table, cut, inner = self._sheet.table, self._sheet.cut, self._inner
        part = slice(*np.searchsorted(table.keys, (self._pages[page] + np.arange(2)) << sum(cut)))
        sheet = Sheet(PartialTable(table.num_bits, table.keys[part], table.values[part]), cut)
        rows, bits = inner["rows"][: len(sheet.rows)], inner["address"][cut.column_bits : sum(cut)]
        decoder = _Decoder(sheet.rows & ((1 << cut.row_bits) - 1), len(bits), len(self._pages) > 1)
        words = _Words(sheet, self._columns, self._width, self._use is not None)
        steps: list[Step] = [
            (words, (inner["word"] or inner["target"], inner["columns"], inner["spare"], rows))
        ]
        if self._use:
            steps = conjugate(steps, [(self._use.block, inner.place(self._use.layout))])
        return conjugate([(CXGate(), (flag, rows[0])), (decoder, (bits, rows))], steps)

    @property
    def length(self) -> int:
        return 14 * len(self._pages)

    def _count_around_words(self) -> Tally:
        pages = len(self._pages)
        flags = _count_decoders(len(self._columns) - 1, False) + generic_tally("x") * 2
        flags += _count_decoders(len(self._sheet.rows) - pages, pages > 1) + generic_tally("cx") * pages
        return (
            flags * 2
            + count_iteration(self._pages)
            + (self._use.block.tally * pages if self._use else Tally())
        )

    def sketch(self) -> Tally:
        """As many non-Clifford gates as `tally.dynamic` has, found more quickly."""
        return self._count_around_words().dynamic + TOFFOLI.tally.dynamic * _ones(self._sheet.masks)

    def count(self) -> Tally:
        words = self._sheet.count(self._width * len(self._pages) if self._use else None)
        return self._count_around_words() + words * (2 if self._use else 1)
