"""The two ways in which a table becomes gates: a rotation for each entry, or lookups of rounded words."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from qiskit.circuit.library import DiagonalGate, HGate, SdgGate

from .block import Composite, Step, conjugate, on_each, tally_of, whole
from .budget import Budget
from .currency import CX, Currency
from .gradient import gradient_wires, laid_out, turn_by_word
from .lookup import Cut, Sheet, Use, WideLookup
from .multiplexer import MultiplexedRZ
from .partial_table import PartialTable, bit_lengths
from .rotations import table_ry, table_rz
from .tally import Tally
from .unary import Lookup
from .wires import Wires
from .workless import span

EXACT_BITS = 53
"""A word of this many bits holds an angle as well as a float does."""

_FEWEST_BITS = 4
_MOST_ENTRIES_TURNED = 64
"""Distinct entries or changes of value up to which a table's own rotations may beat a lookup."""
_CUTS_COUNTED = 3
_QUBIT_WORTH = 0.25
"""In Toffolis. The widest lookups save very little, and every qubit is paid for all the time."""


class Turn(NamedTuple):
    """A rotation by table[y], where `register` holds y. One about the axis "y" is for a target in |0⟩."""

    axis: Literal["y", "z"]
    table: PartialTable
    target: int
    register: Sequence[int]


def _by_rotations(turn: Turn, work: int) -> list[Step]:
    return (table_ry if turn.axis == "y" else table_rz)(turn.table, turn.target, turn.register, work)


class Tables:
    """Exact rotations, which take the fewest CX. The qubits from `work` up are clean in every method."""

    error = 0.0
    """The most by which one table's rotation is off, as an operator."""

    def rounded(self, angles: np.ndarray) -> np.ndarray:
        """The angles by which the gates really turn."""
        return angles

    def turns(self, turns: Iterable[Turn], work: int) -> list[Step]:
        """One after the other."""
        return [step for turn in turns for step in _by_rotations(turn, work)]

    def xor(
        self, table: PartialTable, targets: Sequence[int], register: Sequence[int], work: int
    ) -> list[Step]:
        """XORs the word table[y] onto the targets. The qubit `work` holds 1."""
        return [(Lookup(table, len(targets)), (*targets, *register, range(work, work + len(register) + 1)))]


ROTATIONS = Tables()


@dataclass(frozen=True)
class Lookups(Tables):
    """Angles rounded to `bits` bits, each table by the gates that are cheapest in the currency."""

    bits: int
    currency: Currency = CX
    most_qubits: float = math.inf
    """Of the block that the steps are for, with its gradient. It is exceeded only where nothing fits."""

    @classmethod
    def within(cls, error: float, budget: Budget) -> "Lookups":
        """With the fewest bits for this `error`."""
        bits = math.ceil(math.log2(math.pi / error)) if error else EXACT_BITS
        return cls(min(max(bits, _FEWEST_BITS), EXACT_BITS), budget.currency, budget.most_qubits)

    @property
    def error(self) -> float:  # type: ignore[override]
        return math.pi / 2**self.bits if self.bits < EXACT_BITS else 0.0

    @property
    def _unit(self) -> float:
        return 4 * math.pi / 2**self.bits

    def rounded(self, angles: np.ndarray) -> np.ndarray:
        return np.round(angles / self._unit) * self._unit

    def turns(self, turns: Iterable[Turn], work: int) -> list[Step]:
        return [step for turn in turns for step in self._turn(turn, work)]

    def xor(
        self, table: PartialTable, targets: Sequence[int], register: Sequence[int], work: int
    ) -> list[Step]:
        def native() -> list[Step]:
            words, address = _filled(table), range(len(targets), len(targets) + len(register))
            signs = (
                np.column_stack([words * 0 + 1, 1 - 2 * (words >> bit & 1)]) for bit in range(len(targets))
            )
            flips: list[Step] = [
                (DiagonalGate(each.ravel()), (bit, address)) for bit, each in enumerate(signs)
            ]
            return conjugate(on_each(HGate(), (range(len(targets)),)), flips)

        lookup = self._best_lookup(table, len(targets), None, work + 1)
        return [_placed(lookup, native, targets, register, work + 1)]

    def _turn(self, turn: Turn, work: int) -> list[Step]:
        table, bits = turn.table.holding(self.rounded(turn.table.values)).without_idle_bits()
        target, register = turn.target, [turn.register[bit] for bit in bits]
        to_z: list[Step] = [(SdgGate(), (target,)), (HGate(), (target,))] if turn.axis == "y" else []
        ways = []
        if np.count_nonzero(np.diff(table.values)) < _MOST_ENTRIES_TURNED:
            ways.append(_by_rotations(Turn(turn.axis, table, target, register), work))
        if bits:
            multiplexer = MultiplexedRZ(len(bits), lambda: _filled(table))
            native: list[Step] = [(multiplexer, (0, range(1, len(bits) + 1)))]
            for lookup in self._turning_lookups(table, work):
                ways.append(conjugate(to_z, [_placed(lookup, lambda: native, [target], register, work)]))
        return min(ways, key=self._rank)

    def _rank(self, steps: list[Step]) -> tuple[float, float]:
        return self._ranked(sum(self.currency.price(tally_of(gate)) for gate, _ in steps), span(steps))

    def _ranked(self, price: float, qubits: int) -> tuple[float, float]:
        """What fits comes first."""
        return max(qubits - self._room, 0), price + _QUBIT_WORTH * self.currency.toffoli * qubits

    @property
    def _room(self) -> float:
        return self.most_qubits - (self.bits - 1)

    def _turning_lookups(self, table: PartialTable, work: int) -> Iterator[WideLookup]:
        """One of the angles' words, and for few distinct angles one of a short code that stands for them."""
        words = np.round(table.values / self._unit).astype(np.int64) % 2**self.bits
        ever = int(np.bitwise_or.reduce(words)) | 1 << self.bits - 2
        width = self.bits - (ever & -ever).bit_length() + 1  # Low bits that are always 0 are left out.
        adding = _use(turn_by_word(0, range(1, width + 1), width + 1), width)
        yield self._best_lookup(table.holding(words >> self.bits - width), width, adding, work)

        most = min(len(table) // 4, 2 ** (2 * width // 3))
        if len(np.unique(words[: 2 * most + 1])) > most or len(angles := np.unique(table.values)) > most:
            return
        # Off its page a lookup gives the code 0, which must then stand for no turn.
        is_paged = math.isfinite(self.most_qubits) or 0 in angles
        angles = np.append(0.0, angles[angles != 0]) if is_paged else angles
        order, width = np.argsort(angles), (len(angles) - 1).bit_length()
        codes = order[np.searchsorted(angles, table.values, sorter=order)]
        half = replace(self, most_qubits=self.most_qubits - max(self._room - work, 0) // 2 - work)
        turn = half._turn(
            Turn("z", PartialTable(width, np.arange(len(angles)), angles), 0, range(1, width + 1)), width + 1
        )
        yield self._best_lookup(table.holding(codes), width, _use(turn, width), work)

    def _best_lookup(self, table: PartialTable, width: int, use: Use | None, work: int) -> WideLookup:
        own = len(use.layout["word"]) + len(use.layout["W"]) if use else 0
        beside = self.currency.price(use.block.tally) / self.currency.toffoli if use else 0.0
        cuts = _likely_cuts(table, width, beside, self._room - work - own)

        def rank(lookup: WideLookup) -> tuple[float, float]:
            return self._ranked(self.currency.price(lookup.sketch()), work + len(lookup.layout["W"]))

        return min((WideLookup(Sheet(table, cut), width, use) for cut in cuts), key=rank)


def _likely_cuts(table: PartialTable, width: int, toffolis_a_page: float, room: float) -> list[Cut]:
    """The best few by a bound that takes one pass over the table. `room` is the qubits for its flags."""
    num_bits, parting = table.num_bits, bit_lengths(table.keys[1:] ^ table.keys[:-1])
    # By the number of low bits left out: the distinct addresses, and the changes of word among those bits.
    groups = len(table) - np.bincount(parting, minlength=num_bits + 1).cumsum()
    changes = np.bincount(parting[np.diff(table.values) != 0], minlength=num_bits + 1).cumsum()

    def rank(cut: Cut) -> tuple[float, float]:
        columns, rows, pages = min(2**cut.column_bits, len(table)), groups[cut.column_bits], groups[sum(cut)]
        varied = min(rows, changes[cut.column_bits])
        qubits = columns + min(2**cut.row_bits, rows) + num_bits - sum(cut) + 3
        toffolis = columns + rows + width * min(varied, max(varied / 2, pages)) + toffolis_a_page * pages
        return max(qubits - room, 0), toffolis + _QUBIT_WORTH * qubits

    def row_bits(column_bits: int) -> range:
        most = num_bits - column_bits
        return range(0 if math.isfinite(room) else most, most + 1)

    best = [min((Cut(low, high) for high in row_bits(low)), key=rank) for low in range(num_bits + 1)]
    return sorted(best, key=rank)[:_CUTS_COUNTED]


def _use(steps: list[Step], width: int) -> Use:
    steps, layout = laid_out(steps, [("target", 1), ("word", width)])
    return Use(Composite("turn", layout.num_qubits, steps), layout)


def _filled(table: PartialTable) -> np.ndarray:
    values = np.zeros(1 << table.num_bits, dtype=table.values.dtype)
    values[table.keys] = table.values
    return values


def _placed(
    lookup: WideLookup,
    native: Callable[[], list[Step]],
    targets: Sequence[int],
    register: Sequence[int],
    work: int,
) -> Step:
    layout = lookup.layout
    wires: Wires = (
        *targets,
        *register,
        range(work, work + len(layout["W"])),
        gradient_wires(len(layout["G"])),
    )
    return _Table(lookup, native), wires


class _Table(Composite):
    """Aer takes a table as diagonal gates on the targets and the address, and needs no other qubit."""

    def __init__(self, lookup: WideLookup, native: Callable[[], list[Step]]) -> None:
        super().__init__("table", lookup.num_qubits, [whole(lookup)])
        self._lookup, self._make_native = lookup, native

    def native(self) -> list[Step]:
        return self._make_native()

    @cached_property
    def touched(self) -> tuple[range]:
        return (range(self._lookup.layout["address"].stop),)

    def count(self) -> Tally:
        gates = len(self._lookup.layout["target"])
        entries = gates << len(self._lookup.layout["address"]) + 1
        return replace(self._lookup.tally, simulated=1 if gates == 1 else 3 * gates, entries=entries)
