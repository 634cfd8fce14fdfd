"""The nested circuits B_i and A_i, for any algorithm given as stages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..gates.block import Block, Composite, Step, group, repeat, undo
from ..gates.logic import Pattern, Spare, negate_if
from ..gates.tally import Tally
from ..gates.wires import Wires, each, union, without


@dataclass(frozen=True)
class Marker:
    """A set of basis states: those in any of the disjoint `patterns`, or with `complement` all others."""

    patterns: tuple[Pattern, ...]
    complement: bool = False

    @property
    def wires(self) -> Wires:
        return union(*(pattern.wires for pattern in self.patterns))

    def reflection(self, spare: Spare, label: str) -> Step:
        """The phase −1 on the set."""
        steps = [step for pattern in self.patterns for step in negate_if(pattern, spare)]
        return group("reflect", steps, label=label, phase=math.pi * self.complement)

    def holds(self, states: np.ndarray) -> np.ndarray:
        """Which of these basis states, given as integers, are in the set."""
        matches = np.zeros(len(states), dtype=bool)
        for pattern in self.patterns:
            mask, ones = (sum(1 << qubit for qubit in each(wires)) for wires in (pattern.wires, pattern.ones))
            matches |= np.asarray(states & mask == ones, dtype=bool)
        return matches ^ self.complement


@dataclass(frozen=True)
class Level:
    """The steps that a stage adds, and the states that are then *live*: good or still running."""

    steps: tuple[Step, ...]
    live: Marker


@dataclass(frozen=True)
class NestedLevel:
    before: tuple[Step, ...]
    """B_i: the previous A, then this level's stage."""
    after: tuple[Step, ...]
    """A_i: B_i and its rounds."""
    reflections: Tally
    """The two reflections of one round."""
    in_use: Wires


def nest(
    levels: Sequence[Level], rounds: Sequence[int], num_qubits: int, work: Wires = ()
) -> list[NestedLevel]:
    """Build every B_i and A_i. The last level is the final amplification.

    `work` are qubits that every stage leaves at |0⟩. A level reflects about just the qubits used so
    far, and borrows the others as clean ancillas. They are not clean while an outer level is being
    undone. That is harmless: the reflection is then some other diagonal gate, which the same outer
    round redoes, and amplification depends only on what B_i does to |0⟩.
    """
    nested: list[NestedLevel] = []
    previous: tuple[Step, ...] = ()
    in_use: Wires = ()
    for index, (level, count) in enumerate(zip(levels, rounds, strict=True), start=1):
        in_use = without(union(in_use, level.live.wires, *(wires for _, wires in level.steps)), work)
        spare = Spare(clean=without((range(num_qubits),), in_use), dirty=in_use)
        before = after = (*previous, *level.steps)
        reflections = Tally()
        if count:
            name = "final" if index == len(levels) else str(index)
            forward = _counted(group("b", before, label=f"B {name}"))
            about_live = level.live.reflection(spare, "−1 if live")
            about_start = Marker((Pattern(in_use),)).reflection(spare, "−1 if start")
            steps = [about_live, *undo([forward]), about_start, forward]
            one_round, wires = _counted(group("round", steps, label=f"round {name}", phase=math.pi))
            after = (*before, (repeat(one_round, count), wires))
            reflections = about_live[0].tally + about_start[0].tally
        nested.append(NestedLevel(before, after, reflections, in_use))
        previous = (_counted(group("a", after, label=f"A {index}")),) if count else after
    return nested


def _counted(step: Step) -> tuple[Block, Wires]:
    """Counting from the inside out keeps the recursion shallow, however deep the nesting is."""
    gate, wires = step
    assert isinstance(gate, Composite)
    _ = gate.tally
    return gate, wires
