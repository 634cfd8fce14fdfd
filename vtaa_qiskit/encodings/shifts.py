"""Adding a constant to a register."""

from collections.abc import Sequence

from qiskit.circuit.library import CXGate, XGate

from ..gates.block import Step, conjugate, undo
from ..gates.logic import AND, RELATIVE_TOFFOLI, Pattern, Spare, flip_if
from ..gates.repeats import on_each


def signed_powers(amount: int) -> list[tuple[int, int]]:
    """The fewest pairs (sign, power) with amount = Σ sign·2^power: its non-adjacent form."""
    digits = []
    power = 0
    while amount:
        if amount % 2:
            sign = 2 - amount % 4
            digits.append((sign, power))
            amount -= sign
        amount, power = amount // 2, power + 1
    return digits


def carries_needed(amount: int, num_bits: int) -> int:
    """The clean qubits that `add_constant` uses."""
    return max(0, num_bits - signed_powers(amount)[0][1] - 1)


def add_constant(amount: int, register: range, overflow: int | None, work: range, control: int) -> list[Step]:
    """|x⟩ → |x + amount⟩ modulo the register's size where `control` is 1.

    `overflow` goes from 0 to 1 where the sum leaves the register. If it starts at 1, the result is
    right only up to a phase.
    """
    digits = signed_powers(amount)
    steps: list[Step] = []
    for position, (sign, power) in enumerate(digits):
        bits = register[power:]
        # Subtracting is adding to the complement. A carry and a later borrow cancel in `overflow`.
        complement = on_each(XGate(), (bits,)) if sign < 0 else []
        steps += conjugate(complement, _increment(bits, control, work, overflow, is_fresh=position == 0))
    return steps


def _increment(
    bits: Sequence[int], control: int, work: range, overflow: int | None, *, is_fresh: bool
) -> list[Step]:
    """About 7 CX a bit: a ladder of carries goes up, and is cleared on the way down."""
    if not bits:
        return [] if overflow is None else [(CXGate(), (control, overflow))]
    carries = [control, *work[: len(bits) - 1]]
    ladder: list[Step] = [(AND, (carries[i], bits[i], carries[i + 1])) for i in range(len(bits) - 1)]
    steps = list(ladder)
    if overflow is not None and is_fresh:
        steps.append((RELATIVE_TOFFOLI, (carries[-1], bits[-1], overflow)))
    elif overflow is not None:
        steps += flip_if(Pattern(ones=(carries[-1], bits[-1])), overflow, Spare())
    for i in reversed(range(len(bits))):
        steps.append((CXGate(), (carries[i], bits[i])))
        steps += undo(ladder[i - 1 : i] if i else [])
    return steps


def add(amount: int, register: range, overflow: int | None, control: int | None, work: int) -> list[Step]:
    """`add_constant` in fewer gates, with or without a control. The qubits from `work` up are clean."""
    steps: list[Step] = []
    for position, (sign, power) in enumerate(signed_powers(amount)):
        bits = register[power:]
        complement = on_each(XGate(), (bits,)) if sign < 0 else []
        steps += conjugate(complement, increment(bits, overflow, control, work, is_fresh=position == 0))
    return steps


def increment(
    bits: Sequence[int], overflow: int | None, control: int | None, work: int, *, is_fresh: bool = True
) -> list[Step]:
    """Adds 1. An `overflow` that `is_fresh` is flipped more cheaply, with a phase where it held 1."""
    if control is not None:
        if overflow is None and len(bits) > 1:
            bits, overflow, is_fresh = bits[:-1], bits[-1], False
        return _increment(bits, control, range(work, work + len(bits)), overflow, is_fresh=is_fresh)
    if not bits:
        return [] if overflow is None else [(XGate(), (overflow,))]
    return [*increment(bits[1:], overflow, bits[0], work, is_fresh=is_fresh), (XGate(), (bits[0],))]
