"""Unary iteration: a flag that is 1 for one listed value of a register after another.

The flags are the nodes of the keys' binary tree, so the gates are counted from the keys alone.
"""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from qiskit.circuit.library import CXGate, RZGate, XGate

from .block import Block, Step, conjugate, undo
from .logic import AND
from .partial_table import PartialTable, bit_lengths
from .tally import Tally, generic_tally


def branch(
    low: list[Step] | None, high: list[Step] | None, bit: int, control: int | None, flag: int
) -> list[Step]:
    """`low` where `bit` is 0 and `high` where it is 1, both under `control`. None stands for no case.

    Both must be controlled by `flag`, which is `bit` itself if there is no control, and else clean.
    """
    flip: list[Step] = [(XGate(), (bit,))]
    test: list[Step] = [] if control is None else [(AND, (control, bit, flag))]
    if low is None:
        return [] if high is None else conjugate(test, high)
    if high is None:
        return conjugate([*flip, *test], low)
    if control is None:
        return [*conjugate(flip, low), *high]
    # The flag holds control·(1 − bit). Adding the control to it gives control·bit.
    return [*conjugate(flip, test), *low, (CXGate(), (control, flag)), *high, *undo(test)]


def iterate(
    keys: np.ndarray,
    at_key: Callable[[int, int], list[Step]],
    register: Sequence[int],
    control: int,
    *,
    leaves_others_alone: bool = False,
) -> list[Step]:
    """The steps `at_key(place, flag)` for each key, whose flag is 1 where `control` is and `register` holds it.

    The qubits after `control` are clean. Unless it `leaves_others_alone`, only the bits at which the keys
    part are tested, and any other value acts as some key.
    """

    def below(start: int, stop: int, num_bits: int, control: int) -> list[Step]:
        if not leaves_others_alone:
            num_bits = int(keys[start] ^ keys[stop - 1]).bit_length()
        if not num_bits:
            return at_key(start, control)
        bit, flag = num_bits - 1, control + 1
        cut = int(np.searchsorted(keys, (keys[start] >> bit | 1) << bit))
        low, high = (below(a, b, bit, flag) if a < b else None for a, b in ((start, cut), (cut, stop)))
        return branch(low, high, register[bit], control, flag)

    return below(0, len(keys), len(register), control)


def count_iteration(keys: np.ndarray, tested_bits: int | None = None) -> Tally:
    """Of `iterate` without the keys' own steps. Give the register's bits if it leaves other values alone."""
    nodes = zeros = forks = len(keys) - 1
    if tested_bits is not None:
        # Each key adds a node for each bit below the one at which it parts from the key before.
        fresh = np.concatenate([[tested_bits], bit_lengths(keys[1:] ^ keys[:-1]) - 1])
        nodes = int(fresh.sum())
        zeros = nodes - int(np.bitwise_count(keys & ((1 << fresh) - 1)).sum())
    return AND.tally * (2 * nodes) + generic_tally("cx") * forks + generic_tally("x") * (2 * zeros)


class _Iteration(Block):
    """Its qubits are the targets, the register, a control, and clean work qubits."""

    leaves_others_alone: bool

    def __init__(self, name: str, table: PartialTable, num_targets: int) -> None:
        super().__init__(name, num_targets + 2 * table.num_bits + 1, "table")
        self.table, self._register = table, range(num_targets, num_targets + table.num_bits)

    def _at_key(self, place: int, flag: int) -> list[Step]:
        raise NotImplementedError

    def steps(self) -> Iterable[Step]:
        keys, register = self.table.keys, self._register
        return iterate(
            keys, self._at_key, register, register.stop, leaves_others_alone=self.leaves_others_alone
        )


class ListedRZ(_Iteration):
    """RZ(table[y]) where the control is 1 and the register holds a key y, and nothing elsewhere."""

    leaves_others_alone = True

    def __init__(self, table: PartialTable) -> None:
        super().__init__("listed_rz", table, 1)

    def _at_key(self, place: int, flag: int) -> list[Step]:
        value = self.table.values[place]
        flip: Step = (CXGate(), (flag, 0))
        return [(RZGate(float(value / 2)), (0,)), flip, (RZGate(float(-value / 2)), (0,)), flip]

    def count(self) -> Tally:
        half = generic_tally("rz", rotations=1) + generic_tally("cx")
        return count_iteration(self.table.keys, self.table.num_bits) + half * (2 * len(self.table))


class Lookup(_Iteration):
    """XORs table[y] onto the targets, where the control is 1 and the register holds a key y."""

    leaves_others_alone = False

    def __init__(self, table: PartialTable, num_targets: int) -> None:
        super().__init__("lookup", table, num_targets)

    def _at_key(self, place: int, flag: int) -> list[Step]:
        word = int(self.table.values[place])
        return [(CXGate(), (flag, bit)) for bit in range(word.bit_length()) if word >> bit & 1]

    def count(self) -> Tally:
        ones = int(np.bitwise_count(self.table.values).sum())
        return count_iteration(self.table.keys) + generic_tally("cx") * ones
