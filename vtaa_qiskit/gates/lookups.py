"""Tables without rotations: look the bits of an angle up, add them into a phase gradient, and clear them."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from qiskit.circuit.library import CXGate, DiagonalGate, HGate, RZGate, SdgGate

from .block import Block, Composite, Step, conjugate, group, tally_of, undo, whole
from .budget import Budget
from .currency import CX, Currency
from .cuts import MOST_COLUMN_BITS, Charge, Quote, Words
from .gradient import laid_out, turn_by_word
from .multiplexer import MultiplexedRZ
from .partial_table import PartialTable
from .repeats import on_each
from .tables import Tables, Turn, by_rotations
from .tally import Tally
from .wide_lookup import Use, decode
from .workless import span

EXACT_BITS = 53
"""A word of this many bits holds an angle as well as a float does."""

_FEWEST_BITS = 4
_QUBITS_A_BIT_IF_TIGHT = 6
"""A word, its carries and the gradient take three, and a large address and its flags as many again."""
_FEWEST_ROTATIONS_A_CHANGE = 0.5
"""A low estimate for a table by rotations, for each change of value along it."""


@dataclass(frozen=True)
class Lookups(Tables):
    """Angles rounded to `bits` bits, each table by the gates that are cheapest in the currency."""

    bits: int
    currency: Currency = CX
    most_qubits: float = math.inf
    """Of the block that the steps are for, with its gradient. It is exceeded only where nothing fits."""
    has_gradient: bool = True
    """Without one, each bit of a word takes a rotation, and a word a third of the qubits."""

    @classmethod
    def within(cls, error: float, budget: Budget) -> "Lookups":
        """With the fewest bits for this `error`."""
        bits = math.ceil(math.log2(math.pi / error)) if error else EXACT_BITS
        return cls(min(max(bits, _FEWEST_BITS), EXACT_BITS), budget.currency, budget.most_qubits)

    def variants(self) -> "list[Lookups]":
        """Those that are worth building."""
        is_tight = self.most_qubits < _QUBITS_A_BIT_IF_TIGHT * self.bits
        return [self, replace(self, has_gradient=False)] if is_tight else [self]

    @property
    def error(self) -> float:  # type: ignore[override]
        return math.pi / 2**self.bits if self.bits < EXACT_BITS else 0.0

    @property
    def _unit(self) -> float:
        return 4 * math.pi / 2**self.bits

    def rounded(self, angles: np.ndarray) -> np.ndarray:
        return np.round(angles / self._unit) * self._unit

    def turns(self, turns: Iterable[Turn], work: int) -> list[Step]:
        room = self._room(work)
        ways = [_Ways(turn, self, room) for turn in turns]
        longest = max(ways, key=lambda way: len(way.turn.table), default=None)
        if longest is None:
            return []
        sizes = range(min(len(longest.turn.register), MOST_COLUMN_BITS) + 1)
        plans = [_Plan(ways, longest.turn.register[:size], self.currency, room) for size in sizes]
        return min(plans, key=lambda plan: plan.charge.rank(self.currency, room)).steps(work)

    def xor(
        self, table: PartialTable, targets: Sequence[int], register: Sequence[int], work: int
    ) -> list[Step]:
        quote, _ = _alone(
            [Words(table, len(targets), None, self.currency)], self.currency, self._room(work + 1)
        )
        lookup = _with_own_columns(quote, list(targets), list(register), work + 1)
        signs: list[Step] = [(_Signs(table, bit), (target, *register)) for bit, target in enumerate(targets)]
        return [group("table", lookup, native=conjugate(on_each(HGate(), tuple(targets)), signs))]

    def _room(self, work: int) -> float:
        return self.most_qubits - work - (self.bits - 1) * self.has_gradient

    def words(self, table: PartialTable, room: float) -> Iterator[Words]:
        """The rounded angles as words, and if few are distinct, as short codes that stand for them."""
        words = np.round(table.values / self._unit).astype(np.int64) % 2**self.bits
        ever = int(np.bitwise_or.reduce(words)) | 1 << self.bits - 2
        width = self.bits - (ever & -ever).bit_length() + 1  # Low bits that are always 0 are left out.
        word = range(1, width + 1)
        adding = _use(
            turn_by_word(0, word, word.stop) if self.has_gradient else _turn_by_bits(0, word), width
        )
        yield Words(table.holding(words >> self.bits - width), width, adding, self.currency)

        most = min(len(table) // 4, 2 ** (width // 2 + 1))
        if (
            len(np.unique(table.values[: 2 * most + 1])) > most
            or len(angles := np.unique(table.values)) > most
        ):
            return
        # Off its page a lookup gives the code 0, which must then stand for no turn.
        angles = np.append(0.0, angles[angles != 0]) if math.isfinite(room) or 0 in angles else angles
        order, width = np.argsort(angles), (len(angles) - 1).bit_length()
        codes = order[np.searchsorted(angles, table.values, sorter=order)]
        by_code = Turn("z", PartialTable(width, np.arange(len(angles)), angles), 0, range(1, width + 1))
        in_half_the_room = replace(self, most_qubits=room / 2 + self.bits * self.has_gradient + width)
        use = _use(in_half_the_room.turns([by_code], width + 1), width)
        yield Words(table.holding(codes), width, use._replace(rests_at_zero=not angles[0]), self.currency)


def _turn_by_bits(target: int, word: range) -> list[Step]:
    """Like `turn_by_word`. A bit that is 1 reverses a rotation by half of its angle, which was taken away."""
    halves = [math.pi * 2.0 ** (place + 1 - len(word)) for place in range(len(word))]
    steps: list[Step] = [(RZGate(sum(halves)), (target,))]
    for bit, half in zip(word, halves, strict=True):
        steps += conjugate([(CXGate(), (bit, target))], [(RZGate(-half), (target,))])
    return steps


def _use(steps: list[Step], width: int) -> Use:
    steps, layout = laid_out(steps, [("target", 1), ("word", width)])
    return Use(Composite("turn", layout.num_qubits, steps), layout)


def _alone(choices: Sequence[Words], currency: Currency, room: float) -> tuple[Quote, Charge]:
    """The best lookup with columns of its own, and its charge with them."""
    found = []
    for words in choices:
        for column_bits, occurs in enumerate(words.columns):
            count = int(occurs.sum())
            quote = words.quote(column_bits, room - count)
            price, work = quote.charge
            found.append((quote, Charge(price + currency.toffoli * count, work + count)))
    return min(found, key=lambda pair: pair[1].rank(currency, room))


def _with_own_columns(quote: Quote, targets: list[int], address: list[int], work: int) -> list[Step]:
    columns = np.flatnonzero(quote.words.columns[quote.cut.column_bits])
    flags = range(work, work + len(columns))
    lookup = quote.step(columns, targets, address, flags, flags.stop)
    return conjugate(decode(columns, address[: quote.cut.column_bits], flags), [lookup])


class _Ways:
    """A rounded turn without its idle bits, and what it costs by rotations and by lookups."""

    def __init__(self, turn: Turn, tables: Lookups, room: float) -> None:
        table, bits = turn.table.holding(tables.rounded(turn.table.values)).without_idle_bits()
        self.turn = turn = Turn(turn.axis, table, turn.target, [turn.register[bit] for bit in bits])
        self.words = list(tables.words(table, room)) if bits else []
        self.alone: list[tuple[Quote | None, Charge]] = (
            [_alone(self.words, tables.currency, room)] if bits else []
        )
        """None stands for rotations."""
        least = (
            _FEWEST_ROTATIONS_A_CHANGE * np.count_nonzero(np.diff(table.values)) * tables.currency.rotation
        )
        if all(least <= charge.price for _, charge in self.alone):
            work = max([turn.target, *turn.register]) + 1
            steps = by_rotations(turn, work)
            price = sum(tables.currency.price(tally_of(gate)) for gate, _ in steps)
            self.alone.append((None, Charge(price, max(span(steps) - work, 0))))

    def about_z(self, steps: list[Step]) -> list[Step]:
        """The turn, from steps that turn about z by its angles."""
        y_to_z: list[Step] = [(SdgGate(), (self.turn.target,)), (HGate(), (self.turn.target,))]
        return conjugate(y_to_z if self.turn.axis == "y" else [], steps)

    def for_aer(self) -> list[Step]:
        table = self.turn.table
        multiplexer = MultiplexedRZ(table.num_bits, table.filled)
        return self.about_z([(multiplexer, (self.turn.target, *self.turn.register))])


class _Plan:
    """A way for each turn. Those whose addresses begin with the qubits `shared` may share their columns."""

    def __init__(self, ways: list[_Ways], shared: Sequence[int], currency: Currency, room: float) -> None:
        self._ways, self._shared, size = ways, shared, len(shared)
        able = [way for way in ways if size and way.turn.register[:size] == shared]
        self._columns = np.flatnonzero(np.any([way.words[0].columns[size] for way in able], axis=0))
        room, charges = room - len(self._columns), []
        self._chosen: list[tuple[Quote | None, bool]] = []
        """For each turn its lookup, if any, and whether that shares."""
        for way in ways:
            quotes = [words.quote(size, room) for words in way.words if way in able]
            options = [(*pair, False) for pair in way.alone]
            options += [(quote, quote.charge, True) for quote in quotes]
            quote, charge, shares = min(options, key=lambda option: option[1].rank(currency, room))
            self._chosen.append((quote, shares))
            charges.append(charge)
        price = sum(charge.price for charge in charges) + currency.toffoli * len(self._columns)
        self.charge = Charge(price, max(charge.work for charge in charges) + len(self._columns))

    def steps(self, work: int) -> list[Step]:
        flags = range(work, work + len(self._columns))
        sharing = [place for place, (_, shares) in enumerate(self._chosen) if shares]
        decoding = decode(self._columns, self._shared, flags) if sharing else []
        steps: list[Step] = []
        native: list[Step] = []
        for place, (way, (quote, shares)) in enumerate(zip(self._ways, self._chosen, strict=True)):
            targets, address = [way.turn.target], list(way.turn.register)
            if quote is None:
                turn = by_rotations(way.turn, flags.stop)
            elif shares:
                turn = way.about_z([quote.step(self._columns, targets, address, flags, flags.stop)])
            else:
                turn = way.about_z(_with_own_columns(quote, targets, address, flags.stop))
            native += way.for_aer() if quote else turn
            steps += [*(decoding if sharing[:1] == [place] else []), *turn]
            steps += undo(decoding) if sharing[-1:] == [place] else []
        return [group("tables", steps, native=native)] if any(quote for quote, _ in self._chosen) else steps


class _Signs(Block):
    """For Aer alone: −1 where qubit 0 is 1, and so is this bit of the word that the others address."""

    def __init__(self, table: PartialTable, bit: int) -> None:
        super().__init__("signs", table.num_bits + 1)
        self._table, self._bit = table, bit

    def native(self) -> list[Step]:
        return [whole(DiagonalGate(1 - 2 * np.outer(self._table.filled() >> self._bit & 1, [0, 1]).ravel()))]

    def count(self) -> Tally:
        return Tally(simulated=1, entries=1 << self.num_qubits)
