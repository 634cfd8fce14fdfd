"""Putting numbers into amplitudes, by tables of angles.

Tables may round their angles. Each `held_by_` function gives the numbers that its namesake then really loads.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ..gates.block import Composite, Step, undo
from ..gates.partial_table import PartialTable, align
from ..gates.tables import ROTATIONS, Tables, Turn
from .assembly import ROUNDING


def spreading(
    amplitudes: PartialTable, lines: Sequence[int], index: Sequence[int]
) -> tuple[list[Turn], PartialTable]:
    """The turns that take `index` from |0⟩ to a real unit vector that depends on what `lines` holds.

    The keys of `amplitudes` are (index, line), with the line on the low bits. Each line's
    amplitudes are divided by their norm, and the norms are returned.
    """
    levels, norms = _tree(amplitudes, len(index))
    return [Turn("y", level, index[bit], [*lines, *index[:bit]]) for bit, level in enumerate(levels)], norms


def held_by_spreading(
    amplitudes: PartialTable, num_index: int, tables: Tables
) -> tuple[np.ndarray, PartialTable]:
    """Each key's amplitude in its line's unit vector, and the norms as `spreading` gives them."""
    (levels, norms), held = _tree(amplitudes, num_index), np.ones(len(amplitudes))
    for level in levels:
        halves = tables.rounded(level.at(amplitudes.keys)) / 2
        held *= np.where(amplitudes.keys >> level.num_bits & 1, np.sin(halves), np.cos(halves))
    return held, norms


def _tree(amplitudes: PartialTable, num_index: int) -> tuple[list[PartialTable], PartialTable]:
    """For each qubit of the index, from the lowest up, the angles that part the pairs. Then the lines' norms."""
    levels = []
    for bit in reversed(range(num_index)):
        keys, low, high = align(*amplitudes.halves(), missing=0.0)
        # A sign that is kept with the pair's norm leaves more angles alike.
        signs = np.sign(np.where(low != 0, low, high)) if bit else 1.0
        # Adding 0.0 turns −0.0, whose angle would differ by a whole turn, into 0.0.
        levels.append(
            PartialTable(amplitudes.num_bits - 1, keys, 2 * np.arctan2(signs * high + 0.0, signs * low))
        )
        amplitudes = levels[-1].holding(signs * np.hypot(low, high))
    return levels[::-1], amplitudes


def load(
    labels: np.ndarray, amplitudes: np.ndarray, index: Sequence[int], work: int, tables: Tables = ROTATIONS
) -> list[Step]:
    """Takes `index` from |0⟩ to the unit vector along these amplitudes on these labels."""
    real, twists, phase = _polar(labels, amplitudes, len(index))
    turns = spreading(real, [], index)[0]
    turns += [Turn("z", twist, index[twist.num_bits], index[: twist.num_bits]) for twist in twists]
    steps = tables.turns(turns, work)
    return steps if phase is None else [*steps, (Composite("phase", 1, [], phase=phase), (0,))]


def held_by_load(labels: np.ndarray, amplitudes: np.ndarray, num_index: int, tables: Tables) -> np.ndarray:
    real, twists, phase = _polar(labels, amplitudes, num_index)
    values = held_by_spreading(real, num_index, tables)[0]
    if phase is not None:
        signed = (
            tables.rounded(twist.at(real.keys)) * ((real.keys >> twist.num_bits & 1) - 0.5)
            for twist in twists
        )
        values = values * np.exp(1j * sum(signed, phase))
    held = np.zeros(len(labels), dtype=values.dtype)
    held[amplitudes != 0] = real.holding(values).at(labels[amplitudes != 0].astype(np.int64))
    return held


def _polar(
    labels: np.ndarray, amplitudes: np.ndarray, num_index: int
) -> tuple[PartialTable, list[PartialTable], float | None]:
    """Real amplitudes and, if those lack phases, the RZ angles of each qubit from the top and a global phase."""
    is_used = amplitudes != 0
    table = PartialTable.sorting(num_index, labels[is_used].astype(np.int64), amplitudes[is_used])
    if num_index and not table.values.imag.any():
        return table.holding(table.values.real), [], None
    phases, twists = table.holding(np.angle(table.values)), []
    for bit in reversed(range(num_index)):
        keys, low, high = align(*phases.halves())
        twists.append(PartialTable(bit, keys, np.nan_to_num(high - low)))
        phases = PartialTable(bit, keys, np.nanmean([low, high], axis=0))
    return table.holding(np.abs(table.values)), twists, float(phases.values[0])


def combination(
    coefficients: dict[int, complex],
    scale: float,
    index: range,
    work: int,
    selection: list[Step],
    tables: Tables = ROTATIONS,
) -> list[Step]:
    """Σ cₖ·Uₖ / scale, if `selection` applies Uₖ where `index` holds k, and leaves `index` as it is."""
    labels, *sides = _sides(coefficients, scale)
    into, out_of = (load(labels, side, index, work, tables) for side in sides)
    return [*into, *selection, *undo(out_of)]


def held_by_combination(
    coefficients: dict[int, complex], scale: float, num_index: int, tables: Tables
) -> np.ndarray:
    """In the order of `coefficients`."""
    labels, *sides = _sides(coefficients, scale)
    into, out_of = (held_by_load(labels, side, num_index, tables) for side in sides)
    return (scale * into * out_of)[: len(coefficients)]


def turns_of_combination(coefficients: dict[int, complex], num_index: int) -> int:
    """The most tables that it reads."""
    return num_index * (3 if np.imag(list(coefficients.values())).any() else 2)


def _sides(coefficients: dict[int, complex], scale: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The labels, and the amplitudes that are loaded on them and unloaded.

    A scale above Σ|cₖ| costs no gate: the two loads lean opposite ways on the index's lowest qubit.
    """
    labels, values = np.array(list(coefficients)), np.array(list(coefficients.values()), dtype=complex)
    shares = np.abs(values) / scale
    into = out_of = np.sqrt(shares)
    if shares.sum() < 1 - ROUNDING:
        for parity in {0, 1} - set(labels % 2):
            labels, values, shares = np.append(labels, parity), np.append(values, 1), np.append(shares, 0)
        even, odd = (shares[labels % 2 == parity].sum() for parity in (0, 1))
        total, gap = math.acos(even - odd), math.acos(even + odd)
        within = np.sqrt(
            np.divide(shares, np.where(labels % 2, odd, even), where=shares > 0, out=shares * 0 + 1)
        )
        into, out_of = (
            within * np.where(labels % 2, math.sin(lean / 2), math.cos(lean / 2))
            for lean in (total + gap, total - gap)
        )
    signs = np.exp(1j * np.angle(values)) if values.imag.any() else np.sign(values.real)
    return labels, into * signs, out_of


def real_and_phase(table: PartialTable) -> tuple[PartialTable, PartialTable | None]:
    """Real numbers, and the angles of the RZ that gives a flag's |0⟩ the phases which they lack."""
    if not np.iscomplexobj(table.values):
        return table, None
    signs, is_used = np.where(table.values.real < 0, -1.0, 1.0), table.values != 0
    twists = PartialTable(table.num_bits, table.keys[is_used], -2 * np.angle((signs * table.values)[is_used]))
    return table.holding(signs * np.abs(table.values)), twists


def held_phases(twists: PartialTable | None, keys: np.ndarray, tables: Tables) -> np.ndarray | float:
    return 1.0 if twists is None else np.exp(-0.5j * tables.rounded(twists.at(keys)))


def damping(factors: PartialTable, register: Sequence[int], flag: int) -> Iterator[Turn]:
    """The turns that leave the amplitude factors[y] on the flag's |0⟩, where `register` holds y."""
    real, twists = real_and_phase(factors)
    yield Turn("y", real.holding(_arccosines(real.values)), flag, register)
    if twists is not None:
        yield Turn("z", twists, flag, register)


def held_by_damping(factors: PartialTable, tables: Tables) -> PartialTable:
    real, twists = real_and_phase(factors)
    sizes = np.cos(tables.rounded(_arccosines(real.values)) / 2) * (real.values != 0)
    return factors.holding(sizes * held_phases(twists, factors.keys, tables))


def _arccosines(values: np.ndarray) -> np.ndarray:
    """Twice them. They would blow rounding near ±1 up into angles that all differ."""
    return 2 * np.arccos(np.where(np.abs(values) > 1 - ROUNDING, np.sign(values), values))
