"""A short name for A and b, or for a record, by which results are matched to what they answer.

It owes nothing to the planner. Numbers are rounded first, so another machine's last digits give the same name.
"""

import hashlib
from collections.abc import Iterator

import numpy as np
import scipy.sparse

from ..gates.block import Block
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..problem.vector import Vector

_DIGITS = 7  # Those that any two machines agree on.
_NOISE = 1e-13  # An entry this far below the largest may be what rounding left of a zero.


def identity(*parts: object) -> str:
    """Of matrices, vectors, blocks, arrays, numbers and text, and of tuples, lists and dicts of those."""
    state = hashlib.sha256()
    for chunk in _chunks(parts, {}):
        state.update(chunk if isinstance(chunk, bytes) else repr(chunk).encode())
    return state.hexdigest()[:16]


def _chunks(part: object, seen: dict[Block, int]) -> Iterator[object]:
    if isinstance(part, Block):
        yield from _gates(part, seen)
    elif isinstance(part, Matrix | Vector):
        yield from _chunks(_content(part), seen)
    elif isinstance(part, tuple | list | dict):
        yield (len(part),)
        for entry in part.items() if isinstance(part, dict) else part:
            yield from _chunks(entry, seen)
    elif isinstance(part, scipy.sparse.csr_array):
        yield from _numbers(part.data, *part.tocoo().coords)
    elif isinstance(part, np.ndarray) and part.dtype.kind in "fc":
        yield from _numbers(part.ravel(), np.arange(part.size))
    elif isinstance(part, np.ndarray):
        yield part.astype("<i8").tobytes()
    elif isinstance(part, float | complex):
        yield f"{part.real + 0.0:.{_DIGITS}g} {part.imag + 0.0:.{_DIGITS}g}"
    else:
        yield part.item() if isinstance(part, np.generic) else part


def _content(form: Matrix | Vector) -> tuple[object, ...]:
    """The entries where they are quick to have, so that it matters not how they were given."""
    if isinstance(form, Matrix):
        is_listed = form.can_be_formed or isinstance(form, EntryMatrix)
        return form.shape, form.sparse() if is_listed else form.description()
    if len(form.factors) > 1:
        return form.factors
    is_listed = form.circuit is None and form.is_at_hand
    return form.size, float(form.norm), form.amplitudes if is_listed else form.preparation()


def _numbers(values: np.ndarray, *places: np.ndarray) -> Iterator[object]:
    """Each to its own seven digits, since a small entry of A may decide x."""
    largest = float(np.abs(values).max(initial=0.0))
    yield f"{largest:.{_DIGITS}g}"
    for part in (values.real, values.imag):
        is_kept = np.abs(part) > _NOISE * largest
        yield (part[is_kept] / largest).astype("<f4").tobytes()
        yield from (place[is_kept].astype("<i8").tobytes() for place in places)


def _gates(block: Block, seen: dict[Block, int]) -> Iterator[object]:
    if block in seen:
        yield seen[block]
        return
    seen[block] = len(seen)
    yield block.num_qubits, round(float(block.phase), _DIGITS) + 0.0
    for gate, wires in block.steps():
        yield gate.name, wires, [round(float(angle), _DIGITS) + 0.0 for angle in gate.params]
        if isinstance(gate, Block):
            yield from _gates(gate, seen)
    yield "end"
