"""The gates of kernel reflection. Neither the block encoding nor b's circuit is ever controlled.

A qubit marks the extension. Where it is 1, the block of the encoding U is all of U, so the new entry
is 1, and the new basis state is U†|0, b⟩. Then b′ is just b beside that qubit, turned by an angle.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from qiskit.circuit.library import CXGate, HGate, RYGate, RZGate, XGate

from ...gates.block import Block, Step, count_steps, group, realise, touched_by, undo, whole
from ...gates.logic import Pattern, Spare
from ...gates.tally import Tally, generic_tally
from ...gates.turns import SignedTurn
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
        signal, extended, ancillas, work = self._signal, self._extended, layout["A"], (layout["W"],)
        # U's leading gates cancel across the phases on x's side.
        (self._lead, middle, trail), beside = oracle.framed, oracle.query.tally.cx
        self._query = group("query", [whole(middle), *trail], label="U")
        self._in_block = SignedTurn(
            Pattern((ancillas, extended)), signal, Spare(work, (layout["I"],)), beside
        )
        self._at_b = SignedTurn(Pattern((layout["I"], ancillas, extended)), signal, Spare(work), beside)
        to_b = [whole(oracle.preparation()), (RYGate(2 * math.atan(extension)), (extended,))]
        self._to_b = group("extended_b", to_b, label="b′")

    def realise(self) -> None:
        _ = self._reflection.phases
        realise([self._query, self._to_b])

    def steps(self) -> Iterable[Step]:
        return self._written(SignedTurn.steps)

    def native(self) -> list[Step]:
        return list(self._written(SignedTurn.native))

    def _opening(self) -> list[Step]:
        return [(XGate(), (self._extended,)), (HGate(), (self._signal,))]

    def _written(self, write_turn: Callable[[SignedTurn, float], list[Step]]) -> Iterator[Step]:
        # A reflection differs from e^{iθX} by quarter turns on both sides, and by a factor −i.
        phases, signal = self._reflection.phases - np.pi / 2, (self._signal,)
        ends = phases[0] + phases[-1] + np.pi / 2 * self._reflection.degree
        flip: Step = (CXGate(), (self._extended, self._signal))
        from_b, backwards = undo([self._query, self._to_b])
        yield from self._opening()
        for index, phase in enumerate(phases[1:-1]):
            yield from (flip, *write_turn(self._in_block, 2 * phase), flip)
            if index % 2:
                yield self._query
            else:
                # b′ is taken out of the block by RZ(4·phase) on it. Half of that has no control, and waits.
                yield from (from_b, *write_turn(self._at_b, -2 * phase), self._to_b, backwards)
        yield from undo(self._lead)
        waiting = math.fsum(phases[1:-1:2])
        yield from ((RZGate(2 * (waiting - ends)), signal), (HGate(), signal))

    @property
    def length(self) -> int:
        return self._reflection.degree * (5 + self._in_block.length + self._at_b.length) + len(self._lead)

    @cached_property
    def touched(self) -> Wires:
        return union(touched_by([self._query, self._to_b]), self._at_b.touched)

    def count(self) -> Tally:
        visits = self._reflection.degree // 2
        call = self._in_block.tally + generic_tally("cx") * 2 + self._query[0].tally
        ends = count_steps([*self._opening(), *self._lead, (HGate(), (self._signal,))], self.num_qubits)
        at_b = self._at_b.tally + self._to_b[0].tally * 2
        return call * (2 * visits - 1) + at_b * visits + ends + generic_tally("rz", rotations=1)
