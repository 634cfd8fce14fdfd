"""Signal processing under a control, with no control on its calls.

Where the control is 0, each call undoes the one before. What is left is a known gate on the signal qubit,
which is undone once. Only a call that has no partner is controlled.
"""

import math
from collections.abc import Iterable, Iterator
from functools import cached_property, reduce

import numpy as np
from qiskit.circuit.library import CXGate, PhaseGate, RZGate, UGate, XGate
from qiskit.synthesis import OneQubitEulerDecomposer

from ...gates.block import Step, conjugate, count_steps, whole
from ...gates.control import Controlled, controlled, controlled_around, under_control
from ...gates.tally import Tally, generic_tally
from ...gates.turns import SignedTurn, WriteTurn
from .sequence import SignalSequence

_ANY_GATE = UGate(1.0, 2.0, 4.0)
"""Stands for a gate whose angles have not been found, in a count."""


@under_control.register(SignalSequence)
class _ControlledSequence(Controlled):
    block: SignalSequence

    def __init__(self, sequence: SignalSequence, has_work: bool) -> None:
        super().__init__(sequence, has_work)
        self._signal = (self.control - 1,)
        self._unpaired = sequence.degree % 2

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step] | None:
        return self._written(SignedTurn.native) if self.block.walks else None

    @property
    def length(self) -> int:
        return 3 * self.block.length + len(self._framed(_ANY_GATE, [], _ANY_GATE, _ANY_GATE, 1.0))

    def _written(self, write_turn: WriteTurn) -> list[Step]:
        layers = list(self._merged_layers(write_turn) if self.block.walks else self._plain_layers())
        left = reduce(lambda product, layer: layer[1] @ product, layers, np.eye(2))
        *angles, phase = OneQubitEulerDecomposer("U").angles_and_phase(left.conj().T)
        first, last = self.block.end_gates()
        inner = [step for steps, _ in layers for step in steps]
        # The phase of the undoing belongs to the control's 0, and that of the sequence to its 1.
        return self._framed(first, inner, UGate(*angles), last, phase, self.block.phase)

    def _framed(
        self, first: UGate, layers: list[Step], undoing: UGate, last: UGate, off: float, on: float = 1.0
    ) -> list[Step]:
        control = (self.control,)
        before: list[Step] = [(first, self._signal)]
        after: list[Step] = []
        if self.block.walks:
            _, opening, closing = self.block.frame()
            before += opening
            after = [*closing, (last, self._signal)]
            core = self.block.walks[0].core
            before, layers = ([*before, *core], layers) if self._unpaired else (before, [*core, *layers])
        elif self._unpaired:
            after = [whole(self.block.calls[0]), (last, self._signal)]
        where_off = [*controlled([(undoing, self._signal)], self.control), (PhaseGate(off), control)]
        undone = conjugate([(XGate(), control)], where_off)
        steps = controlled_around(before, [*layers, *undone], after, self.control)
        return [*steps, (PhaseGate(on), control)]

    @cached_property
    def _turn(self) -> SignedTurn:
        return self.block.frame()[0].only_if(self.control)

    def _merged_layers(self, write_turn: WriteTurn) -> Iterator[tuple[list[Step], np.ndarray]]:
        """Each layer, and what it does to the signal where the control is 0: no turn is reversed there."""
        for angle, gate, call in self.block.merged_layers():
            steps = [*write_turn(self._turn, angle), (gate, self._signal), *call.core]
            yield steps, gate.to_matrix() @ RZGate(angle).to_matrix()

    def _plain_layers(self) -> Iterator[tuple[list[Step], np.ndarray]]:
        """Where the control is 0, the two halves of RY become X, which reverses the next call."""
        tilts, phases = self.block.layer_angles
        for index in range(1, self.block.degree + 1 - self._unpaired):
            steps = [
                whole(self.block.calls[(index - 1) % 2]),
                (UGate(math.pi - tilts[index] / 2, 0, math.pi), self._signal),
                (CXGate(), (self.control, *self._signal)),
                (UGate(tilts[index] / 2, phases[index], 0), self._signal),
            ]
            yield steps, PhaseGate(phases[index]).to_matrix() @ XGate().to_matrix()

    def count(self) -> Tally:
        sequence, degree = self.block, self.block.degree
        ends = count_steps(self._framed(_ANY_GATE, [], _ANY_GATE, _ANY_GATE, 1.0), self.num_qubits)
        if sequence.walks:
            return ends + sequence.count_merged_layers(self._turn)
        layer = generic_tally("u", rotations=1) + generic_tally("cx") + sequence.layer_tally
        even, odd = sequence.calls
        return ends + (even.tally + odd.tally + layer * 2) * (degree // 2)
