"""The nested circuits B_i and A_i, for any algorithm given as stages."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..gates.block import Block, Composite, Step, group, undo
from ..gates.control import controlled
from ..gates.currency import CX, Currency
from ..gates.gradient import with_gradient
from ..gates.logic import Pattern, Spare, negate_if
from ..gates.repeats import repeat
from ..gates.tally import Tally
from ..gates.wires import Wires, each, union, width, without


@dataclass(frozen=True)
class Marker:
    """A set of basis states: those in any of the disjoint `patterns`, or with `complement` all others."""

    patterns: tuple[Pattern, ...]
    complement: bool = False

    @property
    def wires(self) -> Wires:
        return union(*(pattern.wires for pattern in self.patterns))

    @property
    def holds_zero(self) -> bool:
        return any(not width(pattern.ones) for pattern in self.patterns) ^ self.complement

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
    spare: Spare


@dataclass(frozen=True)
class Workspace:
    """The qubits that every stage leaves as they are, and so are in no reflection."""

    work: Wires = ()
    """They are |0⟩."""
    gradient: range = range(0)
    """It holds a phase gradient while the levels run, and is never borrowed."""
    currency: Currency = CX
    """In which the reflections are made cheap."""

    def around(self, steps: Sequence[Step]) -> list[Step]:
        """A whole circuit, which begins and ends with the gradient's qubits at |0⟩."""
        return with_gradient(steps, self.gradient)


NO_WORKSPACE = Workspace()


def nest(
    levels: Sequence[Level], rounds: Sequence[int], num_qubits: int, space: Workspace = NO_WORKSPACE
) -> list[NestedLevel]:
    """Build every B_i and A_i. The last level is the final amplification.

    A level reflects about just the qubits used so far, and borrows the others as clean ancillas. But
    for the work qubits, they are not clean while an outer level is being undone. That is harmless: the
    reflection is then some other diagonal gate, which the same outer round redoes, and amplification
    depends only on what B_i does to |0⟩.
    """
    nested: list[NestedLevel] = []
    previous: tuple[Step, ...] = ()
    in_use: Wires = ()
    for index, (level, count) in enumerate(zip(levels, rounds, strict=True), start=1):
        touched = union(in_use, level.live.wires, *(wires for _, wires in level.steps))
        in_use = without(touched, (*space.work, space.gradient))
        spare = Spare(
            without((range(num_qubits),), (*in_use, space.gradient)), in_use, space.work, space.currency
        )
        before = after = (*previous, *level.steps)
        reflections = Tally()
        if count:
            name = "final" if index == len(levels) else str(index)
            repeated, reflections = _rounds(before, level.live, Pattern(in_use), spare, count, name)
            after = (*before, repeated)
        nested.append(NestedLevel(before, after, reflections, in_use, spare))
        previous = (_counted(group("a", after, label=f"A {index}")),) if count else after
    return nested


def nest_under_control(
    levels: Sequence[Level], rounds: Sequence[int], nested: Sequence[NestedLevel], control: int
) -> list[Step]:
    """From |0⟩, the last A of `nested` where `control` is 1, and |0⟩ where it is 0.

    Only each stage's first pass and the reflection about the start have the control. Without that
    reflection, a round is B undone and redone, and leaves |0⟩ as it is but for a known sign.
    """
    steps: list[Step] = []
    for index, (level, count, plain) in enumerate(zip(levels, rounds, nested, strict=True), start=1):
        steps += controlled(level.steps, control)
        if count:
            start = Pattern(plain.in_use, (control,))
            steps.append(_rounds(plain.before, level.live, start, plain.spare, count, str(index))[0])
            if count % 2 and not level.live.holds_zero:
                steps += negate_if(Pattern((control,)), plain.spare)
    return steps


def _rounds(
    before: Sequence[Step], live: Marker, start: Pattern, spare: Spare, count: int, name: str
) -> tuple[Step, Tally]:
    """A level's rounds, and the two reflections of one."""
    forward = _counted(group("b", before, label=f"B {name}"))
    about_live = live.reflection(spare, "−1 if live")
    about_start = Marker((start,)).reflection(spare, "−1 if start")
    steps = [about_live, *undo([forward]), about_start, forward]
    one_round, wires = _counted(group("round", steps, label=f"round {name}", phase=math.pi))
    return (repeat(one_round, count), wires), about_live[0].tally + about_start[0].tally


def _counted(step: Step) -> tuple[Block, Wires]:
    """Counting from the inside out keeps the recursion shallow, however deep the nesting is."""
    gate, wires = step
    assert isinstance(gate, Composite)
    _ = gate.tally
    return gate, wires
