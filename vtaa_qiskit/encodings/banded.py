"""Block encodings of a stencil, as a linear combination of shifts."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from qiskit.circuit.library import CXGate, XGate

from ..gates.block import Composite, Step, conjugate
from ..gates.budget import FREE, Budget
from ..gates.lookups import Lookups
from ..gates.repeats import on_each
from ..gates.tables import ROTATIONS, Tables
from ..gates.wires import Layout, index_qubits
from ..problem.dominance import one_norm
from ..problem.matrix import Matrix
from ..problem.toeplitz import Toeplitz
from .assembly import ROUNDING, assemble, best_of, reassemble, with_rounding, zero_encoding
from .base import Encoding
from .lcu import Controlled, combine, select
from .loading import combination, held_by_combination, turns_of_combination
from .pairings import can_pair, encode_even_pairings, encode_pairings
from .shift_index import Axis, ShiftIndex, binary_shifts, listed_shifts
from .shifts import add_constant, carries_needed
from .stencil import Stencil

_MOST_BINARY_QUBITS = 24
_MOST_BANDS_COUNTED_TWICE = 32


def stencil_encodings(stencil: Stencil, scale: float | None = None, budget: Budget = FREE) -> list[Encoding]:
    """The cheapest encoding at `scale`, which by default is `stencil.one_norm`. There is none below that.

    The budget's tolerance bounds its `distance`.
    """
    if not stencil.one_norm:
        return [zero_encoding(sum(stencil.axes), scale)]
    scale = stencil.one_norm if scale is None else scale
    if stencil.one_norm > scale * (1 + ROUNDING):
        return []
    if can_pair(stencil):
        found = [encode_pairings(stencil, scale)]
        if budget.currency.rotation and stencil.diagonal and stencil.bands:
            return best_of([*found, encode_even_pairings(stencil, scale)], budget)
        return found
    return best_of(_candidates(stencil, scale, budget), budget)


def _candidates(stencil: Stencil, scale: float, budget: Budget) -> Iterator[Encoding]:
    # A diagonal above the main one takes |x⟩ to |x − k⟩.
    values = {
        -offset << stencil.registers[axis].start: value for (axis, offset), value in stencil.bands.items()
    }
    values |= {0: stencil.diagonal} if stencil.diagonal else {}
    offsets = np.array(list(values), dtype=object)
    is_plain = len(set(stencil.boundaries)) == 1 and scale <= stencil.one_norm * (1 + ROUNDING)
    if is_plain:
        yield reassemble(encode_stencil(stencil), scale, "by shifts")
    indexes = []
    if len(offsets) <= _MOST_BANDS_COUNTED_TWICE or not is_plain:
        indexes.append(listed_shifts(offsets, zero_first=True))
    if len(offsets) > 3 and (binary := binary_shifts(offsets)).num_qubits <= _MOST_BINARY_QUBITS:
        indexes.append(binary)
    for shifts in indexes:
        coefficients = dict(zip(shifts.labels(offsets).tolist(), values.values(), strict=True))
        yield _by_shifts(stencil, coefficients, shifts, scale, ROTATIONS)
        if budget.currency.rotation and len(stencil.axes) == 1:
            yield _looked_up(stencil, coefficients, shifts, scale, budget)


def _looked_up(
    stencil: Stencil, coefficients: dict[int, complex], shifts: ShiftIndex, scale: float, budget: Budget
) -> Encoding:
    num_index = max(shifts.num_qubits, 1)
    turns = turns_of_combination(coefficients, num_index)
    tables = Lookups.within(budget.tolerance / scale / turns, budget)

    def held() -> Matrix:
        values = held_by_combination(coefficients, scale, num_index, tables).tolist()
        diagonals = dict(zip([*(offset for _, offset in stencil.bands), 0], values, strict=False))
        return Toeplitz(stencil.axes[0], diagonals, periodic=stencil.boundaries[0] == "periodic")

    return with_rounding(_by_shifts(stencil, coefficients, shifts, scale, tables), turns * tables.error, held)


def _by_shifts(
    stencil: Stencil, coefficients: dict[int, complex], shifts: ShiftIndex, scale: float, tables: Tables
) -> Encoding:
    num_bits = sum(stencil.axes)
    index = range(num_bits, num_bits + max(shifts.num_qubits, 1))
    is_open = [boundary == "dirichlet" for boundary in stencil.boundaries]
    work = index.stop + any(is_open[axis] for axis, _ in stencil.bands)
    axes = [
        Axis(qubits, index.stop if is_open[axis] else None) for axis, qubits in enumerate(stencil.registers)
    ]
    move = shifts.move(axes, index[: shifts.num_qubits], work)
    steps = combination(coefficients, scale, index, work, move, tables)
    return assemble(steps, num_bits, work - num_bits, scale, "by shifts")


def encode_stencil(stencil: Stencil) -> Encoding:
    """The diagonals at +k and −k share one adder: complementing I turns it into a subtracter.

    The register A holds an index that picks the adder, a direction qubit if there are diagonals on
    both sides, and with open ends an overflow qubit, which takes what leaves the grid out of the block.
    The ends must be all open or all periodic. Stored jobs are named by these gates, so they stay as they are.
    """
    shifts = sorted({(axis, abs(offset)) for axis, offset in stencil.bands})
    sides = sorted({1 if offset > 0 else -1 for _, offset in stencil.bands}) or [-1]
    coefficients = _coefficients(stencil, shifts, sides)

    num_index = index_qubits(coefficients.shape[1])
    num_prepared = num_index + len(sides) - 1
    has_overflow = bool(shifts) and stencil.boundaries[0] == "dirichlet"
    num_carries = max((carries_needed(amount, stencil.axes[axis]) for axis, amount in shifts), default=0)
    layout = Layout(
        [("I", sum(stencil.axes)), ("A", num_prepared + has_overflow), ("W", num_index - 1 + num_carries)]
    )
    grid, ancillas, work = (layout[name] for name in "IAW")

    overflow = ancillas[-1] if has_overflow else None
    terms: list[Controlled | None] = [None] if stencil.diagonal else []
    for axis, amount in shifts:
        register = stencil.registers[axis]
        terms.append(partial(add_constant, amount, register, overflow, work[num_index - 1 :]))

    # A diagonal below the main one takes |x⟩ to |x + k⟩, and one above it to |x − k⟩.
    complement: list[Step] = on_each(XGate(), (grid,)) if sides == [1] else []
    if len(sides) == 2:
        complement = [(CXGate(), (ancillas[num_index], qubit)) for qubit in grid]
    selection = conjugate(complement, select(terms, ancillas[:num_index], work))
    by_side = np.pad(coefficients, ((0, 0), (0, 2**num_index - coefficients.shape[1])))
    steps = combine(by_side.ravel(), ancillas[:num_prepared], selection)
    block = Composite("shifts", layout.num_qubits, steps, label="Σ a·shift")
    return Encoding(block, layout, one_norm(coefficients.ravel()))


def _coefficients(stencil: Stencil, shifts: list[tuple[int, int]], sides: list[int]) -> np.ndarray:
    """A row for each side, and a column for the main diagonal and then for each shift."""
    bands = np.array(
        [[stencil.bands.get((axis, side * amount), 0) for axis, amount in shifts] for side in sides],
        dtype=complex,
    )
    if not stencil.diagonal:
        return bands
    # Shared out like the bands, the diagonal leaves the direction qubit unentangled in common cases.
    weights = np.abs(bands).sum(axis=1) if shifts else np.ones(1)
    return np.column_stack([stencil.diagonal * (weights / weights.sum()), bands])
