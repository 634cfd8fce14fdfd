"""The phase gradient: a register in which adding a number only gives a phase (Gidney, arXiv:1709.06648).

Its g qubits hold Σ e^{−iπk/2^g}|k⟩. Adding a word v of g + 1 bits, with a sign for each overflow, multiplies
that by e^{iπv/2^g}. The top qubits of a gradient are a smaller gradient.
"""

import math
from collections.abc import Iterable, Sequence
from functools import cache

from qiskit.circuit.library import CXGate, CZGate, HGate, PhaseGate, XGate, ZGate

from .block import Composite, Step, conjugate, undo
from .logic import AND
from .wires import Layout, positions
from .workless import span


def gradient_wires(size: int) -> range:
    """Negative wires stand for the gradient's top qubits, until `laid_out` gives the register its place."""
    return range(-size - 1, -1)


def laid_out(steps: Sequence[Step], registers: Iterable[tuple[str, int]]) -> tuple[list[Step], Layout]:
    """The steps on these registers, then W with the higher qubits that they touch, and then G."""
    layout = Layout(registers)
    layout.add("W", max(span(steps) - layout.num_qubits, 0))
    lowest = min(
        (item[0] for _, wires in steps for item in wires if isinstance(item, range) and item), default=0
    )
    if lowest >= 0:
        return list(steps), layout
    homes = (range(layout.num_qubits), range(lowest, -1))
    layout.add("G", len(homes[1]))
    return [(gate, positions(wires, homes)) for gate, wires in steps], layout


def with_gradient(steps: Sequence[Step], gradient: range) -> list[Step]:
    """The steps, between the preparation of the gradient and its undoing."""
    return conjugate([(_preparation(len(gradient)), (gradient,))] if gradient else [], steps)


@cache
def _preparation(size: int) -> Composite:
    turns = [PhaseGate(-math.pi / 2 ** (size - qubit)) for qubit in range(size)]
    steps = [(gate, (qubit,)) for qubit, turn in enumerate(turns) for gate in (HGate(), turn)]
    # Aer is given each table as the rotations that it stands for, and needs no gradient.
    return Composite("gradient", size, steps, native=[])


def turn_by_word(target: int, word: range, work: int) -> list[Step]:
    """RZ(4π·v/2^len(word)), where `word` holds v. It takes len(word) − 2 Toffolis and work qubits."""
    size = len(word) - 1
    return [(_turn(size), (target, word, range(work, work + size - 1), gradient_wires(size)))]


@cache
def _turn(size: int) -> Composite:
    word, carries = range(1, size + 2), range(size + 2, 2 * size + 1)
    gradient = range(carries.stop, carries.stop + size)
    # Adding to the complement subtracts. It is the target's |0⟩ that must lose phase.
    complement = conjugate([(XGate(), (0,))], [(CXGate(), (0, qubit)) for qubit in gradient])
    steps = conjugate(complement, [*_add(word, gradient, carries), (ZGate(), (word[-1],))])
    return Composite("add_to_gradient", gradient.stop, steps, label="RZ(word)")


def _add(word: range, gradient: range, carries: range) -> list[Step]:
    """A ripple of carries, of which the last becomes a sign."""
    cx = CXGate()
    up: list[Step] = []
    down: list[Step] = []
    for place, (bit, qubit) in enumerate(zip(word, gradient, strict=False)):
        incoming = carries[place - 1 : place] if place else range(0)
        # The next carry is the majority of the three: (bit ⊕ carry)·(qubit ⊕ carry) ⊕ carry.
        up += [(cx, (carry, wire)) for carry in incoming for wire in (bit, qubit)]
        majority: list[Step] = []
        if place < len(carries):
            majority = [
                (AND, (bit, qubit, carries[place])),
                *((cx, (old, carries[place])) for old in incoming),
            ]
            up += majority
        else:
            up += [(CZGate(), (bit, qubit)), *((ZGate(), (carry,)) for carry in incoming)]
        down = [*undo(majority), *((cx, (carry, bit)) for carry in incoming), (cx, (bit, qubit)), *down]
    return [*up, *down]
