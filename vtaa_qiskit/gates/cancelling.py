"""Which steps of a list undo each other once all the others are taken out."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import takewhile

from qiskit.circuit import Gate

from .block import Block, Step
from .tally import LEAVES
from .wires import each


def cancelling(steps: Sequence[Step]) -> set[int]:
    """The positions of steps whose product is the identity, such as the outer gates of a conjugation.

    They come in pairs of a step and its inverse. Two pairs that share a qubit must nest, and where they
    would cross, the longer gates are kept.
    """
    opening_of = _pairs(steps)
    openings = set(opening_of.values())
    open_on: dict[int, dict[int, None]] = defaultdict(dict)
    """For each qubit, in order, the pairs that have opened on it and are neither closed nor given up."""
    paired: set[int] = set()
    for position, (gate, wires) in enumerate(steps):
        stacks, opening = [open_on[qubit] for qubit in each(wires)], opening_of.get(position, -1)
        if position in openings:
            for stack in stacks:
                stack[position] = None
        elif opening in stacks[0]:
            crossing = {other for stack in stacks for other in takewhile(opening.__lt__, reversed(stack))}
            if any(_length(steps[other][0]) > _length(gate) for other in crossing):
                crossing = set()
            else:
                paired |= {opening, position}
            for other in (opening, *crossing):
                for qubit in each(steps[other][1]):
                    del open_on[qubit][other]
    return paired


def _pairs(steps: Sequence[Step]) -> dict[int, int]:
    """For each step that undoes an earlier one, the latest such.

    It never opens another pair. So the step that clears a work qubit is not taken to fill it.
    """
    waiting_for: dict[Hashable, list[int]] = defaultdict(list)
    opening_of = {}
    for position, (gate, wires) in enumerate(steps):
        if not isinstance(gate, Block) and gate.name not in (*LEAVES, "ccx", "mcx"):
            continue  # Aer's tables are not worth comparing.
        if waiting := waiting_for[_name(gate), *each(wires)]:
            opening_of[position] = waiting.pop()
        else:
            waiting_for[_name(gate.inverse()), *each(wires)].append(position)
    return opening_of


def _name(gate: Gate) -> Hashable:
    return gate if isinstance(gate, Block) else (gate.name, *gate.params)


def _length(gate: Gate) -> int:
    return gate.tally.gates if isinstance(gate, Block) else gate.num_qubits
