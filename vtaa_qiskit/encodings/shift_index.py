"""Labels for a set of shifts, and the adders that carry each one out."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from qiskit.circuit.library import CXGate, XGate

from ..gates.block import Step, conjugate
from ..gates.repeats import on_each
from .dispatch import Term, dispatch
from .shifts import add


class Axis(NamedTuple):
    register: range
    overflow: int | None = None
    """The qubit that marks what leaves the register. Without one it wraps round."""


@dataclass(frozen=True)
class ShiftIndex:
    """A label is a direction bit, if shifts go both ways, and above it a code for the distance.

    Shifts by +k and −k share an adder, since subtracting is adding to the complement.
    """

    directions: tuple[bool, ...]
    """Whether each direction that occurs is downwards."""
    distances: tuple[int, ...]
    is_binary: bool
    """Whether each qubit of the code adds one of `distances`. If not, the code is a place among them."""

    @property
    def _num_direction_qubits(self) -> int:
        return len(self.directions) - 1

    @property
    def num_qubits(self) -> int:
        code = len(self.distances) if self.is_binary else (len(self.distances) - 1).bit_length()
        return self._num_direction_qubits + code

    def labels(self, offsets: np.ndarray) -> np.ndarray:
        codes = np.zeros(len(offsets), dtype=np.int64)
        for place, distance in enumerate(self.distances):
            if self.is_binary:
                codes[np.abs(offsets) & distance != 0] += 1 << place
            else:
                codes[np.abs(offsets) == distance] = place
        return 2 * codes + (offsets < 0) if self._num_direction_qubits else codes

    def move(self, axes: Sequence[Axis], index: range, work: int) -> list[Step]:
        """Adds the offset that `index` names. The axes lie end to end from qubit 0, and no offset spans two."""
        code = index[self._num_direction_qubits :]
        terms: list[Term | None] = []
        read: set[int] = set()
        for distance in self.distances:
            if not distance:
                terms.append(None)
                continue
            lowest = (distance & -distance).bit_length() - 1
            register, overflow = next(axis for axis in axes if lowest in axis.register)
            terms.append(partial(add, distance >> register.start, register, overflow))
            read.update(range(lowest, register.stop - (overflow is None)))
        if self.is_binary:
            adders = [
                step for term, qubit in zip(terms, code, strict=True) if term for step in term(qubit, work)
            ]
        else:
            adders = dispatch(dict(enumerate(terms)), code, work)
        if self._num_direction_qubits:
            return conjugate([(CXGate(), (index[0], qubit)) for qubit in sorted(read)], adders)
        return conjugate(on_each(XGate(), tuple(sorted(read))) if self.directions[0] else [], adders)


def listed_shifts(offsets: np.ndarray, *, zero_first: bool) -> ShiftIndex:
    """An adder for each distance. The offsets that come first get the low labels.

    With zero first, picking the adder costs least. With zero last, the labels leave no gap, which
    makes tables of them smaller.
    """
    distances = list(dict.fromkeys(np.abs(offsets[offsets != 0]).tolist()))
    if 0 in offsets:
        distances.insert(0 if zero_first else len(distances), 0)
    return ShiftIndex(_directions(offsets), tuple(distances), is_binary=False)


def binary_shifts(offsets: np.ndarray) -> ShiftIndex:
    """An adder for each power of two, which suits many diagonals that lie close together."""
    ever = int(np.bitwise_or.reduce(np.abs(offsets)))
    powers = tuple(1 << bit for bit in range(ever.bit_length()) if ever >> bit & 1)
    return ShiftIndex(_directions(offsets), powers, is_binary=True)


def _directions(offsets: np.ndarray) -> tuple[bool, ...]:
    return tuple(np.unique(offsets[offsets != 0] < 0).tolist()) or (False,)
