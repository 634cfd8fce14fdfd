"""A vector near b, or near c, that is cheaper to prepare. The exact model then uses that vector."""

import math
from collections.abc import Iterator, Sequence

from ..gates.block import count_steps
from ..gates.budget import Budget
from ..gates.chain import prepare_train
from ..gates.tensor_train import compress, contract
from ..problem.unformed import Piece, pieces, product
from ..problem.vector import Entries, Vector
from .right_side import Held, prepare_piece

_FEWEST_QUBITS = 6  # A shorter table is too cheap to be worth an error.
_MOST_RANK = 64  # A larger bond takes seconds to turn into gates, for each qubit.
_WORTH_AN_ERROR = 0.8


def cheapest_near(vector: Vector, budget: Budget, axes: Sequence[int] = ()) -> Vector:
    """The vector itself, or one of the same norm that `prepare_b` prepares for less, with these `axes`.

    Its `distance` is at most the budget's tolerance.
    """
    if vector.num_qubits < _FEWEST_QUBITS or not any(isinstance(each, Entries) for each in vector.factors):
        return vector
    finest = [part for piece in reversed(pieces(vector, axes)) for part in _factorised(piece.vector)]
    parts = pieces(product(finest), axes)
    tables = [
        part for part in parts if isinstance(part.vector, Entries) and len(part.qubits) >= _FEWEST_QUBITS
    ]
    held = {part: _cheapest(part, budget, budget.tolerance / len(tables)) for part in tables}
    if not any(isinstance(each, Held) for each in held.values()):
        return vector
    return product([held.get(part, part.vector) for part in reversed(parts)])


def _factorised(vector: Vector) -> list[Vector]:
    """Split wherever the low bits of the index are independent of the high ones."""
    for low in (2**bits for bits in range(1, vector.num_qubits)):
        if vector.size % low == 0 and (halves := vector.split(low)):
            return [*_factorised(halves[0]), halves[1]]
    return [vector]


def _cheapest(piece: Piece, budget: Budget, distance: float) -> Vector:
    work = range(piece.qubits.stop, piece.qubits.stop + len(piece.qubits))
    bar = _WORTH_AN_ERROR * budget.currency.price(count_steps(prepare_piece(piece, work), work.stop))
    prices = {
        held: budget.currency.price(held.block.tally)
        for held in _candidates(piece, budget, distance, bar)
        if held.distance <= distance
    }
    return min((held for held in prices if prices[held] < bar), key=prices.__getitem__, default=piece.vector)


def _candidates(piece: Piece, budget: Budget, distance: float, bar: float) -> Iterator[Held]:
    """Those that may cost less than `bar`."""
    most_rank = min(_MOST_RANK, math.sqrt(bar / budget.currency.of_table(1)))
    # Bringing the result back to unit length moves it a little further.
    if most_rank >= 1 and (
        cores := compress(piece.padded(), piece.axes, distance / (1 + distance), most_rank)
    ):
        yield Held(piece, prepare_train(cores), contract(cores))
