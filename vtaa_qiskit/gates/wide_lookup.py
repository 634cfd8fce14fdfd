"""Looking a word up in about √(2·N·w) Toffolis, for a table of N words of w bits.

The address is cut into a row and a column, and each is decoded into flags of which one is 1. A bit of the
word is then Σ row·(a sum of columns), modulo 2, and one Toffoli serves two rows:

    a·f + b·g = (a + g)·(b + f) + f·g,

where a·b = 0, and f·g is again a sum of columns. The flags stay while the word is used, so that CZ gates
between them repair its measurement. Where qubits are short, the rows are taken a page at a time.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, CZGate, XGate, ZGate

from .block import Block, Step, conjugate
from .dynamic import Erasure, Measurable
from .gradient import gradient_wires
from .logic import AND, TOFFOLI
from .partial_table import PartialTable
from .sheet import Sheet
from .tally import Tally, generic_tally
from .unary import count_iteration, iterate
from .wires import Layout, Wires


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
        for sources, words in ((rows, sheet.firsts), (self._columns, sheet.plain_bits())):
            for bit in range(self._width):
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
    """What is done with a word before it is cleared."""

    block: Block
    layout: Layout
    """The registers "target" and "word", and W and G."""
    rests_at_zero: bool = True
    """Whether it does nothing with the word 0, which a lookup gives off its page or where its control is 0."""


def decode(columns: np.ndarray, bits: Sequence[int], flags: range) -> list[Step]:
    """Sets the one of the clean `flags` that belongs to what `bits` hold."""
    return [(XGate(), (flags[0],)), (_Decoder(columns, len(bits), False), (*bits, flags))]


class WideLookup(Block):
    """Applies `use` to the word of an address. Without one, it XORs the word onto the targets.

    The flags of these `columns` must be decoded already. An address that is no key has some word of its own.
    `extra` counts the qubits that `under_control` adds.
    """

    def __init__(
        self, sheet: Sheet, columns: np.ndarray, width: int, use: Use | None, extra: int = 0
    ) -> None:
        self._sheet, self._columns, self._width, self._use = sheet, columns, width, use
        self._pages = sheet.rows[sheet.page_starts] >> sheet.cut.row_bits
        own = use.layout if use else Layout([("target", width)])
        most_rows = int(np.diff(sheet.page_starts, append=len(sheet.rows)).max())
        given = [("target", len(own["target"])), ("address", sheet.table.num_bits), ("columns", len(columns))]
        work = [("word", len(own["word"])), ("W", max(len(own["W"]), 2)), ("rows", most_rows)]
        work.append(("pages", sheet.table.num_bits - sum(sheet.cut) + 1))
        self._layout = Layout([*given, *work, ("G", len(own["G"]))])
        self._control = range(self._layout.num_qubits, self._layout.num_qubits + min(extra, 1))
        self._is_gated = len(self._pages) > 1 or extra > 0
        super().__init__("wide_lookup", self._layout.num_qubits + extra, "table")

    def under_control(self, has_work: bool) -> "WideLookup | None":
        """With a control after its qubits, and then a work qubit that it does not need."""
        if self._control or (self._use and not self._use.rests_at_zero):
            return None
        sheet = Sheet(self._sheet.table, self._sheet.cut, is_gated=True)
        return WideLookup(sheet, self._columns, self._width, self._use, 1 + has_work)

    def on(self, targets: Sequence[int], address: Sequence[int], flags: range, work: int) -> Step:
        num_work = self._layout["pages"].stop - self._layout["columns"].stop
        wires: Wires = (*targets, *address, flags, range(work, work + num_work))
        return self, (*wires, gradient_wires(len(self._layout["G"])))

    def steps(self) -> Iterable[Step]:
        bits, flag = self._layout["address"][sum(self._sheet.cut) :], self._layout["pages"][0]
        opening: Step = (CXGate() if self._control else XGate(), (*self._control, flag))
        return conjugate([opening], iterate(self._pages, self._page, bits, flag))

    def _page(self, page: int, flag: int) -> list[Step]:
        table, cut, own = self._sheet.table, self._sheet.cut, self._layout
        part = slice(*np.searchsorted(table.keys, (self._pages[page] + np.arange(2)) << sum(cut)))
        sheet = Sheet(
            PartialTable(table.num_bits, table.keys[part], table.values[part]), cut, is_gated=self._is_gated
        )
        rows, bits = own["rows"][: len(sheet.rows)], own["address"][cut.column_bits : sum(cut)]
        decoder = _Decoder(sheet.rows & ((1 << cut.row_bits) - 1), len(bits), self._is_gated)
        words = _Words(sheet, self._columns, self._width, self._use is not None)
        steps: list[Step] = [(words, (own["word"] or own["target"], own["columns"], own["W"][:2], rows))]
        if self._use:
            steps = conjugate(steps, [(self._use.block, own.place(self._use.layout))])
        return conjugate([(CXGate(), (flag, rows[0])), (decoder, (bits, rows))], steps)

    @property
    def length(self) -> int:
        return 14 * len(self._pages)

    def count(self) -> Tally:
        pages, sheet = len(self._pages), self._sheet
        flags = _count_decoders(len(sheet.rows) - pages, self._is_gated) + generic_tally("cx") * pages
        around = (flags + generic_tally("cx" if self._control else "x")) * 2 + count_iteration(self._pages)
        if self._use is None:
            return around + sheet.count(None)
        return around + sheet.count(self._width * pages) * 2 + self._use.block.tally * pages
