"""Preparing a vector by lookups, with no rotation for each of its entries."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..gates.block import Block
from ..gates.budget import Budget
from ..gates.gradient import laid_out
from ..gates.lookups import EXACT_BITS, Lookups
from ..gates.wires import Layout
from ..gates.workless import Workless
from .loading import held_by_load, load


class LookedUpState(NamedTuple):
    block: Block
    layout: Layout
    """I, W and G. Its W must be |0⟩ in every branch, so it cannot borrow a block encoding's ancillas."""
    held: np.ndarray
    """The unit vector that the block takes |0⟩ to."""
    distance: float


def state_by_lookups(amplitudes: np.ndarray, budget: Budget) -> LookedUpState:
    """With the fewest bits that keep within the budget's tolerance of the unit vector `amplitudes`.

    Their number is a power of two. The block exceeds `most_qubits` only if nothing fits.
    """
    size, labels = len(amplitudes).bit_length() - 1, np.arange(len(amplitudes))
    # The tables' errors add up like random ones, and far more slowly than their bound.
    tables = Lookups.within(2 * budget.tolerance / math.sqrt(size), budget)
    while True:
        held = held_by_load(labels, amplitudes, size, tables)
        distance = float(np.linalg.norm(held - amplitudes))
        if distance <= budget.tolerance or tables.bits == EXACT_BITS:
            break
        tables = replace(tables, bits=tables.bits + 1)

    def made(tables: Lookups) -> LookedUpState:
        steps, layout = laid_out(load(labels, amplitudes, range(size), size, tables), [("I", size)])
        return LookedUpState(Workless("prepare", size, steps), layout, held, distance)

    def rank(state: LookedUpState) -> tuple[float, float]:
        return max(state.layout.num_qubits, budget.most_qubits), budget.currency.price(state.block.tally)

    return min(map(made, tables.variants()), key=rank)
