"""Preparing b in as few gates as its entries allow.

A product state is prepared factor by factor, and each factor from its nonzeros alone. So a point
source and a constant take no CX, and a sparse b a few for each nonzero and qubit.
"""

import math
from weakref import WeakKeyDictionary

import numpy as np

from ..encodings.gaps import close_gaps
from ..encodings.loading import load
from ..gates.block import Block, Composite, Step, undo
from ..gates.dynamic import unmeasured
from ..gates.preparation import prepare_state
from ..gates.wires import Layout
from ..gates.workless import Workless
from ..problem.grids import Grid
from ..problem.unformed import Piece, pieces
from ..problem.vector import Entries, Vector

_ROUNDING = 1e-14  # How far a vector may be from a product, and still count as one.
_ROWS_TRIED_FIRST = 8  # They rule out most cuts without a pass over b.
_WORTH_A_TABLE = 0.9  # Going by the nonzeros must take less than this share of a full table's CX.
_MOST_QUBITS_FOR_ANY_GAIN = 5

_tables: WeakKeyDictionary[Vector, dict[Grid, list["_Factor"]]] = WeakKeyDictionary()
"""For each layout of a vector. The planner tries several oracles with one b."""


class Held(Vector):
    """What a block really prepares in place of a piece of b, for less than the piece itself would take.

    The block acts on the piece's qubits, whose amplitudes are then `padded`, and on `registers` of the oracle.
    """

    def __init__(self, piece: Piece, padded: np.ndarray, block: Block, registers: Layout) -> None:
        self.size, self.norm, self.axes = piece.vector.size, piece.vector.norm, piece.axes
        self.block, self.registers, self.amplitudes = block, registers, piece.unpadded(padded)
        self.distance = float(np.linalg.norm(padded - piece.padded()))
        self._stands_alone = not (piece.has_gaps or registers.num_qubits)

    def _form(self) -> np.ndarray:
        return self.amplitudes

    def preparation(self) -> Block:
        return self.block if self._stands_alone else Entries(self.amplitudes).preparation()


def registers_for(vector: Vector) -> Layout:
    """What a layout must have beside I, for the vector's own gates."""
    return Layout.covering([Layout(), *(each.registers for each in vector.factors if isinstance(each, Held))])


def fits(vector: Vector, layout: Layout, most_qubits: float) -> bool:
    """Whether the layout has those registers, or gets them by widening W and G within `most_qubits`."""
    wide = Layout.covering([layout, registers_for(vector)])
    return wide["A"] == layout["A"] and wide.num_qubits <= max(most_qubits, layout.num_qubits)


def lies_on(vector: Vector, grid: Grid) -> bool:
    """If not, it is prepared in the plain order, and the gaps are opened. A circuit and added zeros need that."""
    return not grid or (vector.circuit is None and vector.size == math.prod(grid))


def prepare_b(rhs: Vector, layout: Layout, grid: Grid = ()) -> list[Step]:
    """Takes |0⟩ to b on the register I, where each axis of a `grid` takes whole qubits."""
    if not lies_on(rhs, grid):
        return [*prepare_b(rhs, layout), *undo(close_gaps(grid, layout["A"].stop))]
    return [step for piece in pieces(rhs, grid) for step in prepare_piece(piece, layout)]


def prepare_piece(piece: Piece, layout: Layout) -> list[Step]:
    vector = piece.vector
    if isinstance(vector, Held) and vector.axes == piece.axes:
        assert fits(vector, layout, 0)
        return [(vector.block, (piece.qubits, *layout.place(vector.registers)))]
    if not piece.is_table:
        return [piece.placed(vector.preparation())]
    work = range(layout["I"].stop, layout.num_movable)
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
