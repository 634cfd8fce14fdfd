"""What the constructions share: making an encoding of their steps, and choosing among the results."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

from qiskit.circuit.library import XGate

from ..gates.block import Step
from ..gates.budget import FREE, Budget
from ..gates.currency import Currency
from ..gates.gradient import laid_out
from ..problem.matrix import Matrix
from .base import Encoding, EncodingBlock

ROUNDING = 2e-14
"""The relative excess over a given scale that is put down to rounding."""

_REFLECTION_CX = 6  # For each qubit that a reflection reads.
_LEAST_GAIN = 0.995  # A dearer encoding must lower the scale to this share.
_ROUNDING_PENALTY = 1.05
"""Rounding leaves less of ε to the stages, which then take about this many times the calls."""


def assemble(steps: list[Step], num_bits: int, num_ancillas: int, scale: float, how: str) -> Encoding:
    """The steps act on I, then A, and then as many work qubits as they touch, and on the gradient."""
    num_ancillas = max(num_ancillas, 1)
    steps, layout = laid_out(steps, [("I", num_bits), ("A", num_ancillas)])
    block = EncodingBlock("encoding", num_bits + num_ancillas, steps, label="A/α")
    return Encoding(block, layout, scale, how)


def reassemble(encoding: Encoding, scale: float, how: str) -> Encoding:
    """The same gates, in a block that Aer runs without work qubits."""
    num_bits, num_ancillas = (len(encoding.layout[name]) for name in "IA")
    return assemble(list(encoding.block.steps()), num_bits, num_ancillas, scale, how)


def zero_encoding(num_bits: int, scale: float | None) -> Encoding:
    return assemble([(XGate(), (num_bits,))], num_bits, 1, scale or 1.0, "as zero")


def call_price(encoding: Encoding, currency: Currency) -> float:
    """About that of a step of the walk, which also turns a qubit by whether A holds 0."""
    per_ancilla = _REFLECTION_CX * currency.cx + currency.toffoli
    price = currency.price(encoding.block.tally) + per_ancilla * len(encoding.layout["A"]) + currency.rotation
    return price * (_ROUNDING_PENALTY if encoding.distance else 1)


def best_of(encodings: Iterable[Encoding], budget: Budget = FREE) -> list[Encoding]:
    """Of those that fit, the one with the least price × scale, and then each dearer one that lowers the scale."""
    prices = [(call_price(one, budget.currency), one) for one in encodings]
    widest = max(budget.most_qubits, min((one.layout.num_qubits for _, one in prices), default=0))
    ranked = [(price, one) for price, one in prices if one.layout.num_qubits <= widest]
    ranked.sort(key=lambda pair: (pair[0], pair[1].scale, pair[1].layout.num_qubits))
    if not ranked:
        return []
    _, best = min(ranked, key=lambda pair: math.log(pair[0]) + math.log(pair[1].scale))
    front = [best]
    for _, encoding in ranked:
        if encoding.scale < _LEAST_GAIN * front[-1].scale:
            front.append(encoding)
    return front


def with_rounding(encoding: Encoding, error: float, held: Callable[[], Matrix]) -> Encoding:
    """The encoding of tables whose errors add up to `error`."""
    return replace(encoding, distance=error * encoding.scale, held=cache(held)) if error else encoding
