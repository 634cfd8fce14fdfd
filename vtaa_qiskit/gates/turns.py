"""A rotation whose sign tells whether a pattern holds: the phase of signal processing on a projector.

A flip of the target on either side reverses the rotation. The second flip undoes the first, so both
may leave relative phases and dirty work qubits behind, which halves their gates.
"""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from qiskit.circuit.library import CXGate, DiagonalGate, MCXGate, RZGate, XGate

from .block import Step, conjugate, group, simulated_as, tally_of
from .logic import AND, MOST_CONTROLS_GATHERED, RELATIVE_TOFFOLI, Pattern, Spare, flip_if, gather
from .multiplexer import MultiplexedRZ
from .repeats import on_each
from .tally import Tally
from .wires import Wires, each, first, union, width, without

_MOST_CONTROLS_LOOKED_UP = 6
_ROTATION_SHARE = 0.01


class SignedTurn:
    """RZ(−angle) on `target` where the pattern holds, and RZ(angle) elsewhere, for any angle.

    A lookup takes the fewest CX for few controls, but a rotation with each. `beside` is the CX of the
    call that goes with each turn: the dearer it is, the less those CX are worth a rotation. The clean
    spares must be |0⟩ in every branch.
    """

    def __init__(self, pattern: Pattern, target: int, spare: Spare, beside: int) -> None:
        self._pattern, self._target, self._spare, self._beside = pattern, target, spare, beside
        self.touched: Wires = union(pattern.wires, (target,))
        marks = [_flip_up_to_phases(pattern, target, spare)]
        if 1 <= width(pattern.wires) - 1 <= min(width(spare.work), MOST_CONTROLS_GATHERED):
            ands, flag = gather(pattern.wires, spare.work)
            marks.append([*on_each(XGate(), pattern.zeros), *ands, (CXGate(), (*flag, target))])
        ways = [conjugate([group("mark", mark, label="mark")], [(RZGate(1.0), (target,))]) for mark in marks]
        if width(pattern.wires) <= _MOST_CONTROLS_LOOKED_UP:
            wires = (target, *each(pattern.wires))
            ways += [
                [
                    (gate, tuple(wires[place] for place in each(places)))
                    for gate, places in MultiplexedRZ(len(wires) - 1, self._signs).steps()
                    if gate.params != [0.0]
                ]
            ]
        tallies = [tally_of(group("turn", steps)[0]) for steps in ways]
        worth = min(1.0, _ROTATION_SHARE * beside)
        best = int(np.argmin([spare.currency.price(tally) + worth * tally.rotations for tally in tallies]))
        self._for_one_radian = ways[best]
        self.length = len(ways[best])
        self.tally: Tally = simulated_as(tallies[best], self.native(1.0))
        """For an angle that needs synthesis."""

    def only_if(self, control: int) -> "SignedTurn":
        """The turn whose pattern also asks for a 1 in `control`."""
        pattern = Pattern(self._pattern.zeros, (*self._pattern.ones, control))
        return SignedTurn(pattern, self._target, self._spare, self._beside)

    @cached_property
    def _signs(self) -> np.ndarray:
        signs = np.ones(2 ** width(self._pattern.wires))
        signs[len(signs) - 2 ** width(self._pattern.zeros)] = -1
        return signs

    def steps(self, angle: float) -> list[Step]:
        return [
            (RZGate(angle * gate.params[0]) if gate.name == "rz" else gate, wires)
            for gate, wires in self._for_one_radian
        ]

    def native(self, angle: float) -> list[Step]:
        """The same for Aer, on the qubits `touched`."""
        controls, target = self._pattern.wires, self._target
        if width(controls) <= _MOST_CONTROLS_LOOKED_UP:
            return [
                (
                    DiagonalGate(np.exp(0.5j * angle * np.outer(self._signs, [-1, 1])).ravel()),
                    (target, *controls),
                )
            ]
        flip: Step = (MCXGate(width(controls)), (*controls, target))
        return conjugate([*on_each(XGate(), self._pattern.zeros), flip], [(RZGate(angle), (target,))])


WriteTurn = Callable[[SignedTurn, float], list[Step]]
"""`SignedTurn.steps` or `SignedTurn.native`, so that one method writes a sequence in either form."""


def _flip_up_to_phases(pattern: Pattern, target: int, spare: Spare) -> list[Step]:
    """Flips `target` where the pattern holds, in 3 CX a control. Only its inverse restores the rest."""
    clean, count = without(spare.clean, (*pattern.wires, target)), width(pattern.wires)
    if not 2 <= count <= MOST_CONTROLS_GATHERED or (count > 2 and not clean):
        return flip_if(pattern, target, spare)
    steps = on_each(XGate(), pattern.zeros)
    if width(clean) < count - 2:
        (left, right, *controls), flag = each(pattern.wires), next(each(clean))
        narrowing, rest = _narrow(controls, left, right)
        return [*steps, (AND, (left, right, flag)), *narrowing, (RELATIVE_TOFFOLI, (flag, rest, target))]
    ands, last_two = gather(pattern.wires, first(clean, max(count - 2, 0)))
    return [*steps, *ands, (RELATIVE_TOFFOLI, (*last_two, target))]


def _narrow(controls: Sequence[int], left: int, right: int) -> tuple[list[Step], int]:
    """Steps that gather the controls' AND, and the qubit that then holds it, where `left` and `right` were 1.

    Qubits whose AND is kept elsewhere are known wherever it matters, so they serve as work qubits
    (Khattar and Gidney's conditionally clean ancillas).
    """
    down: list[Step] = []
    pairs = []
    while len(controls) > 1:
        down += [(XGate(), (left,)), (RELATIVE_TOFFOLI, (controls[0], controls[1], left))]
        pairs.append((left, right))
        left, right, *controls = controls
    held = controls[0] if controls else pairs.pop()[0]
    for flag, free in reversed(pairs):
        down += [(XGate(), (free,)), (RELATIVE_TOFFOLI, (flag, held, free))]
        held = free
    return down, held
