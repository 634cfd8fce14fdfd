"""A linear combination of unitaries: PREP, SELECT by unary iteration, and PREP undone."""

from collections.abc import Callable, Sequence

import numpy as np

from ..gates.block import Step
from ..gates.preparation import prepare_state
from ..gates.unary import branch

Controlled = Callable[[int], list[Step]]
"""The steps of one term, given the qubit that controls it."""


def combine(coefficients: np.ndarray, index: range, selection: Sequence[Step]) -> list[Step]:
    """Σ cᵢ·Uᵢ / Σ|cᵢ| where `index` is |0⟩ before and after, if `selection` applies Uᵢ where it holds i."""
    padded = np.pad(coefficients, (0, 2 ** len(index) - len(coefficients)))
    sizes = np.sqrt(np.abs(padded) / np.abs(padded).sum())
    into, out_of = prepare_state(sizes * np.sign(padded), "prep"), prepare_state(sizes, "prep")
    return [(into, (index,)), *selection, (out_of.inverse(), (index,))]


def select(terms: Sequence[Controlled | None], index: range, work: range) -> list[Step]:
    """Term i where `index` holds i, in under 7 CX a term. `None` stands for the identity.

    `work` holds len(index) − 1 clean qubits. Values past the last term must carry no amplitude.
    """
    half = 2 ** (len(index) - 1)
    top = index[-1]
    low = _iterate(terms[:half], top, index[:-1], work)
    high = _iterate(terms[half:], top, index[:-1], work)
    return branch(low or None, high, top, None, top)


def _iterate(terms: Sequence[Controlled | None], control: int, index: range, work: range) -> list[Step]:
    if not any(terms):
        return []
    if len(terms) == 1 and terms[0]:
        return terms[0](control)
    bit_position = (len(terms) - 1).bit_length() - 1
    half, bit, flag = 2**bit_position, index[bit_position], work[0]
    low, high = (_iterate(part, flag, index, work[1:]) for part in (terms[:half], terms[half:]))
    return branch(low or None, high, bit, control, flag)
