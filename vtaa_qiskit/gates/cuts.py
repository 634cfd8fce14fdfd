"""What a lookup costs for each way to cut its address, from one pass over the table."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .block import Step
from .currency import Currency
from .partial_table import PartialTable, bit_lengths
from .sheet import Cut, Sheet
from .wide_lookup import Use, WideLookup

MOST_COLUMN_BITS = 16
"""The best for 2²⁶ words of 53 bits."""

_QUBIT_WORTH = 0.25
"""In Toffolis. The widest lookups save very little, and every qubit is paid for all the time."""


class Charge(NamedTuple):
    price: float
    work: int
    """The qubits that it takes."""

    def rank(self, currency: Currency, room: float) -> tuple[float, float]:
        """What fits comes first."""
        return max(self.work - room, 0), self.price + _QUBIT_WORTH * currency.toffoli * self.work


@dataclass(frozen=True)
class Quote:
    """A lookup that is not built yet. Its charge leaves out the columns' flags, which several may share."""

    words: "Words"
    cut: Cut
    charge: Charge

    def step(
        self, columns: np.ndarray, targets: list[int], address: list[int], flags: range, work: int
    ) -> Step:
        words = self.words
        return WideLookup(Sheet(words.table, self.cut), columns, words.width, words.use).on(
            targets, address, flags, work
        )


class Words:
    """A table of words of `width` bits, and what is done with each."""

    def __init__(self, table: PartialTable, width: int, use: Use | None, currency: Currency) -> None:
        self.table, self.width, self.use, self._currency = table, width, use, currency
        keys = table.keys

        def up_to(differences: np.ndarray) -> np.ndarray:
            """For each number of low bits, how many of these differences of keys lie within them."""
            return np.bincount(bit_lengths(differences), minlength=table.num_bits + 1).cumsum()

        self._groups = len(table) - up_to(keys[1:] ^ keys[:-1])
        # A row takes Toffolis if the word changes inside it. A change counts unless the last one is inside too.
        changes = np.flatnonzero(np.diff(table.values))
        self._varied = up_to(keys[changes + 1] ^ keys[changes]) - up_to(
            keys[changes[1:] + 1] ^ keys[changes[:-1]]
        )
        seen = np.zeros(1 << min(table.num_bits, MOST_COLUMN_BITS), dtype=bool)
        seen[keys & len(seen) - 1] = True
        self.columns: list[np.ndarray] = [seen]
        """For each number of column bits, which of their values occur."""
        while len(self.columns[0]) > 1:
            self.columns.insert(0, np.logical_or(*self.columns[0].reshape(2, -1)))

    def quote(self, column_bits: int, room: float) -> Quote:
        """With the best pages for this many work qubits."""
        most = self.table.num_bits - column_bits
        cuts = [
            Cut(column_bits, row_bits) for row_bits in range(0 if math.isfinite(room) else most, most + 1)
        ]
        quotes = [Quote(self, cut, self._charge(cut)) for cut in cuts]
        return min(quotes, key=lambda quote: quote.charge.rank(self._currency, room))

    def _charge(self, cut: Cut) -> Charge:
        rows, pages = int(self._groups[cut.column_bits]), int(self._groups[sum(cut)])
        varied = int(self._varied[cut.column_bits]) if rows > 1 else 0
        pairs = math.ceil(varied / 2) if cut.row_bits else varied
        price = self._currency.toffoli * (rows + self.width * pairs)
        work = min(2**cut.row_bits, rows) + self.table.num_bits - sum(cut) + 1
        if self.use:
            price += self._currency.price(self.use.block.tally) * pages
            work += self.width
        return Charge(price, work + max(len(self.use.layout["W"]) if self.use else 0, 2))
