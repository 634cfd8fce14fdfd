"""Block encodings from the nonzeros of a matrix.

Each way to number the nonzeros (`slots`) is tried with each way to load their values
(`weighting`), and exact counts decide. What cannot win is left out before its tables are made.
"""

import gc
import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
import scipy.sparse

from ..gates.budget import FREE, Budget
from ..gates.lookups import Lookups
from ..gates.parities import MOST_SCATTERED_ENTRIES, can_walk
from ..gates.tables import ROTATIONS, Tables
from ..problem.entries import SparseMatrix
from ..problem.matrix import Matrix
from .assembly import ROUNDING, assemble, best_of, call_price, with_rounding, zero_encoding
from .banded import stencil_encodings
from .base import Encoding
from .edges import edge_drafts
from .entries import Entries
from .recognition import recognise
from .shift_index import binary_shifts, listed_shifts
from .slots import Slots, by_diagonal, by_flips, by_rank, offsets_by_population
from .weighting import Draft, drafts

_MOST_LISTED_DIAGONALS = 256
_SMALL = 2**11
"""Nonzeros up to which the adders and the shape of the labels matter as much as the tables."""

_LARGE = 2**20
"""Nonzeros from which the tables of one construction take hundreds of MB."""

_LEAST_LOOKUP_CX_AN_ENTRY = 20
_WORTHWHILE_GAIN = 0.97
_TABLES_BY_RANK = 12
"""What the construction by rank costs at least, in Toffolis over the root of the nonzeros."""


def sparse_encodings(
    matrix: scipy.sparse.csr_array,
    scale: float | None = None,
    budget: Budget = FREE,
    *,
    needs_plus: bool = False,
    places: np.ndarray | None = None,
) -> list[Encoding]:
    """The encoding of a square, canonical matrix with the least price × scale, then dearer ones of lower scale.

    With `scale`, the cheapest of exactly that scale, or none. There is one from √(‖A‖₁‖A‖∞) up.
    The block on the padding is arbitrary, but is not coupled to the matrix. The budget's tolerance bounds
    their `distance`. With `needs_plus`, only those that have a `plus` may have one. With `places`, the
    other rows and columns are empty, and are padding too.
    """
    entries = Entries(matrix, places)
    if not len(entries):
        return [zero_encoding(entries.num_bits, scale)]
    search = _Search(entries, scale, budget, needs_plus)
    found = search.as_stencil()
    if budget.currency.rotation:
        search.add_lookups(found)
    if not search.has_too_many_values(found):
        search.add_rotations(found)
    return [search.restored(one) for one in best_of(found, budget)]


def tight_encodings(
    matrix: scipy.sparse.csr_array, row_sum: float, budget: Budget, places: np.ndarray | None = None
) -> list[Encoding]:
    """For a shifted walk of a Hermitian matrix. One has a scale of at most the largest sum along a row.

    Near the edge, a scale that is slightly too high costs far more than its share.
    """
    found = sparse_encodings(matrix, None, budget, needs_plus=True, places=places)
    if not row_sum or any(one.scale <= row_sum * (1 + 4 * np.finfo(float).eps) for one in found):
        return found
    return [*found, *sparse_encodings(matrix, row_sum, budget, needs_plus=True, places=places)]


class _Search:
    """It works in the entries' unit."""

    def __init__(self, entries: Entries, scale: float | None, budget: Budget, needs_plus: bool) -> None:
        self._entries, self._scale, self._budget, self._needs_plus = entries, scale, budget, needs_plus
        self._wanted = None if scale is None else scale / entries.unit

    def as_stencil(self) -> list[Encoding]:
        stencil = recognise(self._entries)
        return (
            stencil_encodings(stencil, self._wanted, replace(self._budget, tolerance=0.0)) if stencil else []
        )

    def has_too_many_values(self, found: list[Encoding]) -> bool:
        """Whether a rotation for every other distinct value would cost more than each of those found."""
        currency, most_qubits = self._budget.currency, self._budget.most_qubits
        if not currency.rotation or not any(one.layout.num_qubits <= most_qubits for one in found):
            return False
        return all(
            call_price(one, currency) < currency.rotation * self._entries.num_distinct / 2 for one in found
        )

    def add_rotations(self, found: list[Encoding]) -> None:
        entries = self._entries

        def is_outdone(least_scale: float, cx_an_entry: float) -> bool:
            bar = (self._wanted or least_scale) / _WORTHWHILE_GAIN
            return any(one.scale < bar and one.block.tally.cx <= cx_an_entry * len(entries) for one in found)

        def add(drafted: Iterable[Draft]) -> None:
            for draft in drafted:
                if not is_outdone(draft.least_scale, draft.least_cx_an_entry):
                    found.append(self._made(draft, ROTATIONS))

        lowest = entries.balances[-1].scale
        if not is_outdone(lowest, 0.1):
            add(self._drafts(edge_drafts(entries), _numberings(entries)))
        if len(entries) > MOST_SCATTERED_ENTRIES and not is_outdone(lowest, _LEAST_LOOKUP_CX_AN_ENTRY):
            add(self._drafts([], [by_rank(entries)]))

    def add_lookups(self, found: list[Encoding]) -> None:
        """Each takes the place of those that it beats."""
        entries, budget = self._entries, self._budget

        def is_outdone(least_scale: float, turns: int, bits: float = 0) -> bool:
            """For so many tables, which hold `bits` for each distinct value."""
            bar = (self._wanted or least_scale) / _WORTHWHILE_GAIN
            toffolis = max(turns * math.sqrt(len(entries)), math.sqrt(2 * bits * entries.num_distinct))
            least = toffolis * budget.currency.toffoli
            fitting = (one for one in found if one.layout.num_qubits <= budget.most_qubits)
            return any(one.scale < bar and call_price(one, budget.currency) <= least for one in fitting)

        def add(drafted: Iterable[Draft]) -> None:
            for draft in drafted:
                tables = self._tables(draft)
                if not is_outdone(draft.least_scale, draft.turns, draft.least_cx_an_entry * tables.bits):
                    found[:] = best_of(
                        [*found, *(self._rounded(draft, each) for each in tables.variants())], budget
                    )
                    if len(entries) > _LARGE:
                        gc.collect()  # A block and its inverse refer to each other, which keeps a loser's tables.

        lowest = entries.balances[-1].scale
        if not is_outdone(lowest, 1):
            add(self._drafts(edge_drafts(entries), _numberings(entries)))
        if not is_outdone(lowest, _TABLES_BY_RANK):
            add(self._drafts([], [by_rank(entries)]))

    def _drafts(self, first: Iterable[Draft], numberings: Iterable[Slots]) -> Iterator[Draft]:
        """Those that reach the wanted scale."""
        later = (draft for slots in numberings for draft in drafts(self._entries, slots, self._wanted))
        most = (self._wanted or math.inf) * (1 + ROUNDING)
        return (draft for draft in chain(first, later) if draft.least_scale <= most)

    def _made(self, draft: Draft, tables: Tables) -> Encoding:
        scale = self._wanted or float(draft.least_scale)
        steps, num_ancillas = draft.build(scale, tables)
        return assemble(steps, self._entries.num_bits, num_ancillas, scale, draft.how)

    def _turns(self, draft: Draft) -> int:
        return draft.turns + np.iscomplexobj(self._entries.values)

    def _tables(self, draft: Draft) -> Lookups:
        distance = (
            0.0 if self._needs_plus and draft.plus is None else self._budget.tolerance / self._entries.unit
        )
        return Lookups.within(
            distance / (self._wanted or draft.least_scale) / self._turns(draft), self._budget
        )

    def _rounded(self, draft: Draft, tables: Tables) -> Encoding:
        entries, scale, add = self._entries, self._wanted or float(draft.least_scale), draft.plus

        def held() -> Matrix:
            return SparseMatrix(draft.held(scale, tables) * entries.unit)

        def plus(constant: float) -> Encoding:
            assert add is not None
            steps, num_ancillas = add(scale, tables, constant / entries.unit)
            return assemble(steps, entries.num_bits, num_ancillas, scale * entries.unit + constant, draft.how)

        return with_rounding(
            replace(self._made(draft, tables), plus=add and plus), self._turns(draft) * tables.error, held
        )

    def restored(self, encoding: Encoding) -> Encoding:
        scale = self._scale or self._entries.restored(encoding.scale)
        return replace(encoding, scale=scale, distance=encoding.distance * self._entries.unit)


def _numberings(entries: Entries) -> Iterator[Slots]:
    offsets, is_small = offsets_by_population(entries), len(entries) <= _SMALL
    is_listed = len(offsets) <= _MOST_LISTED_DIAGONALS
    indexes = [listed_shifts(offsets, zero_first=False)] if is_listed else []
    if is_listed and is_small:
        indexes.append(listed_shifts(offsets, zero_first=True))
    binary = binary_shifts(offsets)
    is_close = 1 << binary.num_qubits <= 4 * len(offsets)
    if len(offsets) > 7 and is_close and can_walk(len(entries), entries.num_bits + binary.num_qubits):
        indexes.append(binary)
    for shifts in dict.fromkeys(indexes):
        yield by_diagonal(entries, offsets, shifts)
    flips = np.flatnonzero(np.bincount(entries.rows ^ entries.columns))
    is_band = is_listed and len(offsets) << entries.num_bits <= 3 * len(entries) and len(offsets) < len(flips)
    num_flipped = int(np.bitwise_or.reduce(flips)).bit_count()
    if (is_small or not is_band) and can_walk(len(entries), entries.num_bits + num_flipped):
        yield by_flips(entries)
