"""The control on a user's evolution, left off the gates that undo each other.

Stored jobs are named by the counts of exactly these gates. Everything else is controlled by `gates.control`.
"""

from collections import defaultdict

import numpy as np
from qiskit import QuantumCircuit

from ..gates.block import Block, Step
from ..gates.foreign import adopt
from ..gates.tally import leaf_tally
from ..gates.wires import each


def controlled(block: Block) -> Block:
    """The block where the qubit after it is 1, global phase included. Its steps must be leaves."""
    steps, control = list(block.steps()), block.num_qubits
    unconditional = _cancelling(steps)
    circuit = QuantumCircuit(control + 1)
    if block.phase:
        circuit.p(block.phase, control)
    for position, (gate, wires) in enumerate(steps):
        if position in unconditional:
            circuit.append(gate, list(each(wires)))
        else:
            circuit.append(gate.control(1, annotated=False), [control, *each(wires)])
    return adopt(circuit, "The controlled evolution", compare=False)


def _cancelling(steps: list[Step]) -> set[int]:
    """Positions of gates whose product is the identity, such as the basis changes round a rotation."""
    cancelling = set()
    unmatched: dict[int, list[int]] = defaultdict(list)
    for position, (gate, wires) in enumerate(steps):
        if leaf_tally(gate).rotations:
            continue
        stacks = [unmatched[qubit] for qubit in each(wires)]
        last = stacks[0][-1] if stacks[0] else None
        if (
            last is not None
            and all(stack[-1:] == [last] for stack in stacks)
            and _undoes(steps[last], steps[position])
        ):
            cancelling |= {last, position}
            for stack in stacks:
                stack.pop()
        else:
            for stack in stacks:
                stack.append(position)
    return cancelling


def _undoes(earlier: Step, later: Step) -> bool:
    if list(each(earlier[1])) != list(each(later[1])):
        return False
    return bool(np.abs(later[0].to_matrix() - earlier[0].to_matrix().conj().T).max() < 1e-15)
