"""How tables become gates. By default each entry takes an exact rotation; `lookups` has the other way."""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from .block import Step
from .partial_table import PartialTable
from .rotations import table_ry, table_rz
from .unary import Lookup


class Turn(NamedTuple):
    """A rotation by table[y], where `register` holds y. One about the axis "y" is for a target in |0⟩."""

    axis: Literal["y", "z"]
    table: PartialTable
    target: int
    register: Sequence[int]


def by_rotations(turn: Turn, work: int) -> list[Step]:
    return (table_ry if turn.axis == "y" else table_rz)(turn.table, turn.target, turn.register, work)


class Tables:
    """Exact rotations, which take the fewest CX. The qubits from `work` up are clean in every method."""

    error = 0.0
    """The most by which one table's rotation is off, as an operator."""

    def rounded(self, angles: np.ndarray) -> np.ndarray:
        """The angles by which the gates really turn."""
        return angles

    def turns(self, turns: Iterable[Turn], work: int) -> list[Step]:
        """One after the other."""
        return [step for turn in turns for step in by_rotations(turn, work)]

    def xor(
        self, table: PartialTable, targets: Sequence[int], register: Sequence[int], work: int
    ) -> list[Step]:
        """XORs the word table[y] onto the targets. The qubit `work` holds 1."""
        return [(Lookup(table, len(targets)), (*targets, *register, range(work, work + len(register) + 1)))]


ROTATIONS = Tables()
