"""Closing the gaps that a grid leaves in the index, where each axis takes whole qubits."""

import math

from qiskit.circuit.library import XGate

from ..gates.block import Step, undo, whole
from ..gates.workless import Workless
from ..problem.grids import Grid, bits, grid_bits
from .shifts import add


def close_gaps(grid: Grid, work: int) -> list[Step]:
    """Takes each point's padded index to its place in NumPy's order. The qubits from `work` up are clean.

    It is a permutation, so the padding goes to the places after the last point.
    """
    steps: list[Step] = []
    for place in reversed(range(1, len(grid))):
        size, width = math.prod(grid[place:]), grid_bits(grid[place:])
        for bit in range(bits(grid[place - 1])):
            steps += undo(_divide(size, range(bit, bit + width + 1), work))
    return [whole(Workless("close_gaps", work, steps, label="close gaps"))] if steps else []


def _divide(size: int, window: range, work: int) -> list[Step]:
    """One step of long division: a number below 2·size becomes its remainder, with the quotient on top."""
    remainder, top = window[:-1], window[-1]
    return [
        *undo(add(size, window, None, None, work)),
        *add(size, remainder, None, top, work),
        (XGate(), (top,)),
    ]
