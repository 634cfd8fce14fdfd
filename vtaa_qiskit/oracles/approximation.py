"""A vector near b, or near c, that is cheaper to prepare. The exact model then uses that vector.

Each factor takes the cheapest of four ways: its exact table, a chain of isometries if it is smooth, lookups
where rotations are dear, and its own factors one by one if they share qubits.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..encodings.gaps import close_gaps
from ..encodings.states import state_by_lookups
from ..gates.block import Composite, count_steps
from ..gates.budget import Budget
from ..gates.chain import prepare_train
from ..gates.tensor_train import compress, contract
from ..gates.wires import Layout
from ..gates.workless import span
from ..problem.grids import Grid, grid_bits, tidy
from ..problem.unformed import Piece, pieces, product
from ..problem.vector import Entries, Vector
from .right_side import Held, fits, lies_on, prepare_b, prepare_piece, registers_for

_FEWEST_QUBITS = 6  # A shorter table is too cheap to be worth an error.
_MOST_RANK = 64  # A larger bond takes seconds to turn into gates, for each qubit.
_WORTH_AN_ERROR = 0.8  # An inexact way must cost less than this share of the exact table.


def cheapest_near(vector: Vector, budget: Budget, layout: Layout, grid: Grid = ()) -> Vector:
    """The vector itself, or one of the same norm that `prepare_b` prepares for less on this `grid`.

    Its `distance` is at most the budget's tolerance. `layout` may have to be widened to `registers_for` it,
    and then still keeps within the budget's qubits.
    """
    if vector.num_qubits < _FEWEST_QUBITS or not any(isinstance(each, Entries) for each in vector.factors):
        return vector
    grid = grid if lies_on(vector, grid) else ()
    finest = [part for piece in reversed(pieces(vector, grid)) for part in _factorised(piece.vector)]
    parts = pieces(product(finest), grid)
    tables = [part for part in parts if part.is_table and len(part.qubits) >= _FEWEST_QUBITS]
    held = {}
    for part in tables:
        share = replace(budget, tolerance=budget.tolerance / len(tables))
        held[part] = _Choice(part, share, layout).cheapest()
        layout = Layout.covering([layout, registers_for(held[part])])
    if not any(isinstance(each, Held) for each in held.values()):
        return vector
    return product([held.get(part, part.vector) for part in reversed(parts)])


def _factorised(vector: Vector) -> list[Vector]:
    """Split wherever the low bits of the index are independent of the high ones."""
    for low in (2**bits for bits in range(1, vector.num_qubits)):
        if len(vector.factors) == 1 and vector.size % low == 0 and (halves := vector.split(low)):
            return [*_factorised(halves[0]), halves[1]]
    return [vector]


@dataclass(frozen=True)
class _Choice:
    piece: Piece
    budget: Budget
    layout: Layout

    def cheapest(self) -> Vector:
        piece, currency = self.piece, self.budget.currency
        exact = count_steps(prepare_piece(piece, self.layout), self.layout.num_qubits)
        best, bar = piece.vector, _WORTH_AN_ERROR * currency.price(exact)
        for way in (self._by_factors, self._by_chain, self._by_lookups):
            for held in way(bar) if bar else ():
                # A qubit of the gradient takes a rotation to prepare, and one to undo.
                gradient = max(len(held.registers["G"]) - len(self.layout["G"]), 0)
                price = currency.price(held.block.tally) + 2 * currency.rotation * gradient
                is_near = held.distance <= self.budget.tolerance
                if price < bar and is_near and fits(held, self.layout, self.budget.most_qubits):
                    best, bar = held, price
        return best

    def _by_chain(self, bar: float) -> Iterator[Held]:
        most_rank = min(_MOST_RANK, math.sqrt(bar / self.budget.currency.of_table(1)))
        # Normalising moves it a little further.
        distance = self.budget.tolerance / (1 + self.budget.tolerance)
        if cores := compress(self.piece.padded(), self.piece.axes, distance, most_rank):
            yield Held(self.piece, contract(cores), prepare_train(cores), Layout())

    def _by_lookups(self, bar: float) -> Iterator[Held]:
        if not self.budget.currency.toffoli:
            return
        others = self.layout.num_movable - len(self.layout["W"]) - len(self.piece.qubits)
        room = max(self.budget.most_qubits, self.layout.num_qubits) - others
        for _ in range(2):
            state = state_by_lookups(self.piece.padded(), replace(self.budget, most_qubits=room))
            yield Held(self.piece, state.held, state.block, Layout(state.layout.sizes()[1:]))
            # A gradient that is wider for A's sake leaves fewer work qubits.
            unused = len(self.layout["G"]) - len(state.layout["G"])
            if unused <= 0 or state.layout.num_qubits + unused <= room:
                return
            room -= unused

    def _by_factors(self, bar: float) -> Iterator[Held]:
        """Each on whole qubits, after which the gaps between them are closed."""
        vector, size = self.piece.vector, len(self.piece.qubits)
        grid = tidy(factor.size for factor in vector.factors)
        # The index may be longer until then. Only ancillas can hold the rest, since reflections must see it.
        longer = grid_bits(grid) - size
        if len(grid) == 1 or self.piece.has_gaps or longer > len(self.layout["A"]):
            return
        closing, index = close_gaps(grid, size + longer), Layout([("I", size + longer)])
        if self.budget.currency.price(count_steps(closing, span(closing))) >= bar:
            return
        near = cheapest_near(vector, self.budget, Layout.covering([self.layout, index]), grid)
        work = Layout([("W", span(closing) - index.num_qubits)])
        own = Layout.covering([index, work, registers_for(near)])
        block = Composite("prepare", own.num_qubits, [*prepare_b(near, own, grid), *closing])
        padded = replace(self.piece, vector=near).padded()
        yield Held(self.piece, padded, block, Layout([("A", longer), *own.sizes()[1:]]))
