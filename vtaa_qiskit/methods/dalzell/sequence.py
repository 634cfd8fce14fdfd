"""The gates of kernel reflection. Neither the block encoding nor b's circuit is ever controlled.

A qubit marks the extension. Where it is 1, the block of the encoding U is all of U, so the new entry
is 1, and the new basis state is U†|0, b⟩. Then b′ is just b beside that qubit, turned by an angle.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np
from qiskit.circuit.library import CXGate, HGate, RYGate, RZGate, XGate

from ...gates.block import Block, Step, count_steps, group, realise, touched_by, undo, whole
from ...gates.control import Controlled, controlled_around, under_control, unless
from ...gates.logic import Pattern, Spare
from ...gates.tally import Tally, generic_tally
from ...gates.turns import SignedTurn, WriteTurn
from ...gates.wires import Layout, Wires, union
from ...oracles.walk import WalkOracle
from .reflection import Reflection


class KernelSequence(Block):
    """From |b⟩ to f(G) on the new basis state. The signal qubit of O takes the imaginary part.

    Each phase is e^{±iφ} by whether the state lies in G's range, on b's side and on x's in turn. The
    first call of U would only undo the U† that makes the new basis state, so both are left out.
    """

    def __init__(self, oracle: WalkOracle, layout: Layout, reflection: Reflection, extension: float) -> None:
        super().__init__("kernel", layout.num_qubits, "kernel reflection")
        self._reflection, (self._signal, self._extended) = reflection, layout["O"]
        signal, extended, ancillas = self._signal, self._extended, layout["A"]
        spare = Spare.of(layout, oracle.currency)
        # U's leading gates cancel across the phases on x's side.
        (self._lead, middle, trail), beside = oracle.framed, oracle.query.tally.cx
        self._query = group("query", [whole(middle), *trail], label="U")
        self._in_block = SignedTurn(Pattern((ancillas, extended)), signal, spare, beside)
        self._at_b = SignedTurn(
            Pattern((layout["I"], ancillas, extended)), signal, replace(spare, dirty=()), beside
        )
        to_b = [whole(oracle.preparation()), (RYGate(2 * math.atan(extension)), (extended,))]
        self._to_b = group("extended_b", to_b, label="b′")
        self._extend: Step = (XGate(), (extended,))
        self._split: Step = (HGate(), (signal,))

    def realise(self) -> None:
        _ = self._reflection.phases
        realise([self._query, self._to_b])

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step]:
        return self._written(SignedTurn.native)

    def _written(self, write_turn: WriteTurn) -> list[Step]:
        closing = self._closing(self._last_angle)
        return [self._extend, self._split, *self._layers(write_turn, self._at_b), *closing]

    @property
    def _phases(self) -> np.ndarray:
        """A reflection differs from e^{iθX} by quarter turns on both sides, and by a factor −i."""
        return self._reflection.phases - np.pi / 2

    def _layers(self, write_turn: WriteTurn, at_b: SignedTurn) -> Iterator[Step]:
        """All but the last call, so that each U† has its U."""
        flip: Step = (CXGate(), (self._extended, self._signal))
        from_b, backwards = undo([self._query, self._to_b])
        for index, phase in enumerate(self._phases[1:-1]):
            if index % 2:
                yield from (backwards, flip, *write_turn(self._in_block, 2 * phase), flip, self._query)
            else:
                yield from (flip, *write_turn(self._in_block, 2 * phase), flip)
                # b′ is taken out of the block by RZ(4·phase) on it. Half of that has no control, and waits.
                yield from (from_b, *write_turn(at_b, -2 * phase), self._to_b)

    @property
    def _last_angle(self) -> float:
        phases = self._phases
        ends = phases[0] + phases[-1] + np.pi / 2 * self._reflection.degree
        return float(2 * (math.fsum(phases[1:-1:2]) - ends))

    def _closing(self, angle: float) -> list[Step]:
        return [*undo([*self._lead, self._query]), (RZGate(angle), (self._signal,)), self._split]

    @property
    def length(self) -> int:
        return self._reflection.degree * (5 + self._in_block.length + self._at_b.length) + len(self._lead)

    @cached_property
    def touched(self) -> Wires:
        return union(touched_by([self._query, self._to_b]), self._at_b.touched)

    def count(self) -> Tally:
        ends = count_steps([self._extend, self._split, *self._lead, self._split], self.num_qubits)
        last_call = self._query[0].tally + generic_tally("rz", rotations=1)
        return self._count_layers(self._at_b) + ends + last_call

    def _count_layers(self, at_b: SignedTurn) -> Tally:
        visits = self._reflection.degree // 2
        turns = (self._in_block.tally + generic_tally("cx") * 2) * (2 * visits - 1)
        visit = at_b.tally + self._to_b[0].tally * 2
        return turns + self._query[0].tally * (2 * visits - 2) + visit * visits


@under_control.register(KernelSequence)
class _ControlledKernel(Controlled):
    """It needs O to start in |0⟩, as the sequence does.

    Where the control is 0, the turns at b′ are blind to it. So b′ is made and unmade, the extension's qubit
    stays 1, no state is in the block, and each call undoes the one before. The signal only turns about Z.
    """

    block: KernelSequence

    def __init__(self, sequence: KernelSequence, has_work: bool) -> None:
        super().__init__(sequence, has_work)
        self._at_b = sequence._at_b.only_if(self.control)

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step]:
        return self._written(SignedTurn.native)

    def _written(self, write_turn: WriteTurn) -> list[Step]:
        sequence = self.block
        turned = -2 * (math.fsum(sequence._phases[1:-1]) + math.fsum(sequence._phases[1:-1:2]))
        return self._framed(sequence._layers(write_turn, self._at_b), turned, sequence._last_angle)

    def _framed(self, layers: Iterable[Step], turned: float, last_angle: float) -> list[Step]:
        sequence = self.block
        back = unless([(RZGate(-turned), (sequence._signal,)), sequence._extend], self.control)
        inner = [sequence._extend, *layers, *back]
        return controlled_around([sequence._split], inner, sequence._closing(last_angle), self.control)

    @property
    def length(self) -> int:
        return self.block.length + self.block._reflection.degree * self._at_b.length + 8

    def count(self) -> Tally:
        ends = count_steps(self._framed([], 1.0, 1.0), self.num_qubits)
        return ends + self.block._count_layers(self._at_b)
