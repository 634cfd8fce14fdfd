"""Preparing b in as few gates as its entries allow.

A product state is prepared factor by factor, and each factor from its nonzeros alone. So a point
source and a constant take no CX, and a sparse b a few for each nonzero and qubit.
"""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

import numpy as np

from ..encodings.loading import load
from ..gates.block import Block, Composite, Step, whole
from ..gates.dynamic import unmeasured
from ..gates.preparation import prepare_state
from ..gates.workless import Workless
from ..problem.unformed import Piece, pieces
from ..problem.vector import Entries, Vector

_ROUNDING = 1e-14
_ROWS_TRIED_FIRST = 8
_WORTH_A_TABLE = 0.9
_MOST_QUBITS_FOR_ANY_GAIN = 5

_tables: WeakKeyDictionary[Vector, dict[tuple[int, ...], list["_Factor"]]] = WeakKeyDictionary()
"""For each layout of a vector. The planner tries several oracles with one b."""


class Held(Vector):
    """What a block really prepares in place of a piece of b, for less than the piece itself would take."""

    def __init__(self, piece: Piece, block: Block, padded: np.ndarray) -> None:
        self.size, self.norm, self.axes, self.block = piece.vector.size, piece.vector.norm, piece.axes, block
        self.amplitudes, self._has_gaps = piece.unpadded(padded), piece.has_gaps
        self.distance = float(np.linalg.norm(padded - piece.padded()))

    def _form(self) -> np.ndarray:
        return self.amplitudes

    def preparation(self) -> Block:
        return Entries(self.amplitudes).preparation() if self._has_gaps else self.block


def prepare_b(rhs: Vector, num_qubits: int, axes: Sequence[int] = ()) -> list[Step]:
    """Takes |0⟩ to b on the lowest of `num_qubits` qubits. The others serve as work qubits.

    With `axes`, b is a grid of that shape, and each axis takes whole qubits.
    """
    if rhs.size == 1:
        return [whole(rhs.preparation())]
    parts = pieces(rhs, axes)
    work = range(max(piece.qubits.stop for piece in parts), num_qubits)
    return [step for piece in parts for step in prepare_piece(piece, work)]


def prepare_piece(piece: Piece, work: range) -> list[Step]:
    vector = piece.vector
    if isinstance(vector, Held) and vector.axes == piece.axes:
        return [piece.placed(vector.block)]
    if not piece.qubits or not (isinstance(vector, Entries) or piece.has_gaps):
        return [piece.placed(vector.preparation())]
    known = _tables.setdefault(vector, {})
    if piece.axes not in known:
        known[piece.axes] = [_Factor(part) for part in _factors(piece.padded())]
    steps: list[Step] = []
    start = piece.start
    for factor in known[piece.axes]:
        block = factor.block(len(work))
        register = range(start, start + factor.num_qubits)
        steps.append(unmeasured((block, (register, work[: block.num_qubits - len(register)]))))
        start = register.stop
    return steps


class _Factor:
    def __init__(self, amplitudes: np.ndarray) -> None:
        self.num_qubits = size = len(amplitudes).bit_length() - 1
        self._plain = prepare_state(amplitudes)
        steps = load(np.arange(len(amplitudes)), amplitudes, range(size), size)
        self._sparse = Workless("prepare", size, steps)

    def block(self, num_work: int) -> Composite:
        # Aer takes a plain table as one gate, which is worth more than a slight gain.
        share = 1 if self.num_qubits <= _MOST_QUBITS_FOR_ANY_GAIN else _WORTH_A_TABLE
        fits = self._sparse.num_qubits <= self.num_qubits + num_work
        return self._sparse if fits and self._sparse.tally.cx < share * self._plain.tally.cx else self._plain


def _factors(amplitudes: np.ndarray) -> list[np.ndarray]:
    """Vectors whose tensor product, lowest qubits first, points along `amplitudes` to within rounding."""
    peak, count = int(np.abs(amplitudes).argmax()), np.count_nonzero(amplitudes)
    for cut in range(1, len(amplitudes).bit_length() - 1):
        table = amplitudes.reshape(-1, 2**cut)
        row, column = divmod(peak, 2**cut)
        low, high = table[row] / np.linalg.norm(table[row]), table[:, column]
        if np.count_nonzero(low) * np.count_nonzero(high) != count:
            continue
        high = high / low[column]
        some = slice(row, row + _ROWS_TRIED_FIRST)
        if all(
            np.linalg.norm(table[rows] - np.outer(high[rows], low)) <= _ROUNDING * np.linalg.norm(high[rows])
            for rows in (some, slice(None))
        ):
            return [low, *_factors(high)]
    return [amplitudes]
