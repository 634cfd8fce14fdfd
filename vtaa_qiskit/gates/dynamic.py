"""Clearing work qubits by measurement.

A work qubit that holds a function f of other qubits is measured in the X basis. The outcome 1 leaves the
sign (−1)^f behind, which Clifford gates repair. So clearing takes no Toffoli (Gidney, arXiv:1709.06648).
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, ClassicalRegister, Clbit, Gate, IfElseOp, Measure, Qubit
from qiskit.circuit.library import HGate, XGate

from .. import limits
from ..errors import TooLargeError
from .block import Block, Composite, Inverted, Step, realise, tally_of, whole
from .tally import Tally, add_up, generic_tally
from .wires import each

OUTCOMES = "cleared"
"""The name of the classical register. It has a bit for each qubit, which is written again and again."""


class Erasure(NamedTuple):
    """Takes `qubit` to |0⟩. The leaves of `repair` give the sign −1 where it held 1."""

    qubit: int
    repair: Sequence[Step]


ERASURE = generic_tally("h") + generic_tally("x") + Tally(measurements=1, depth=1)
"""An erasure without its repair. Gates that depend on an outcome are counted as if they ran."""


class Measurable(Block):
    """A block that has other steps in a circuit with measurements, and so has its inverse."""

    def measured_steps(self, *, is_undone: bool) -> Iterable[Step | Erasure]:
        raise NotImplementedError


def with_saving(unitary: Tally, there_and_back: Tally) -> Tally:
    """The tally of a `Measurable`, if its measured steps and its inverse's come to `there_and_back`."""
    saved = unitary * 2 + there_and_back * -1
    return replace(unitary, saved=replace(saved, depth=0, simulated=0, entries=0, saved=None))


class Unmeasured(Composite):
    def count(self) -> Tally:
        return replace(super().count(), saved=None)


def unmeasured(step: Step) -> Step:
    """The step, kept unitary. It is for work qubits that are only borrowed, and may not be |0⟩."""
    gate, wires = step
    if tally_of(gate).saved is None:
        return step
    return Unmeasured("borrowing", gate.num_qubits, [whole(gate)], label=gate.label), wires


def write_dynamic(
    circuit: QuantumCircuit, steps: Sequence[Step], *, as_leaves: bool = False
) -> QuantumCircuit:
    """Append the steps, with work qubits cleared by measurement. Their counts are `Tally.dynamic`.

    A block without measurements stays one gate, unless all is written `as_leaves`.
    """
    gates = add_up(tally_of(gate) for gate, _ in steps).dynamic
    if gates.measurements and gates.gates > limits.MAX_DYNAMIC_GATES:
        raise TooLargeError(
            f"A circuit with measurements cannot be nested, and this one has {gates.gates:,} gates. The limit is "
            f"{limits.MAX_DYNAMIC_GATES:,}. Count it with cost(dynamic=True), or build it without dynamic."
        )
    realise(steps)
    if gates.measurements:
        circuit.add_register(ClassicalRegister(circuit.num_qubits, OUTCOMES))
    writer = _Writer(circuit.qubits, circuit.clbits[-circuit.num_qubits :], as_leaves)
    written = writer.expand(steps, tuple(range(circuit.num_qubits)), 0.0)
    for instruction in written.instructions():
        circuit._append(instruction)
    circuit.global_phase += written.phase
    return circuit


class _Written(NamedTuple):
    parts: "list[CircuitInstruction | _Written]"
    phase: float

    def instructions(self) -> Iterator[CircuitInstruction]:
        for part in self.parts:
            if isinstance(part, _Written):
                yield from part.instructions()
            else:
                yield part


class _Writer:
    """Qiskit's gates cannot hold a measurement, so a block with one is opened, once for each place."""

    def __init__(self, qubits: Sequence[Qubit], outcomes: Sequence[Clbit], as_leaves: bool) -> None:
        self._qubits, self._outcomes, self._as_leaves = qubits, outcomes, as_leaves
        self._known: dict[tuple[Block, tuple[int, ...], bool], _Written] = {}

    def expand(
        self, steps: Iterable[Step | Erasure], places: tuple[int, ...], phase: float, measures: bool = True
    ) -> _Written:
        parts: list[CircuitInstruction | _Written] = []
        for step in steps:
            if isinstance(step, Erasure):
                parts += self._erase(step, places)
            else:
                parts.append(self._place(step[0], tuple(places[wire] for wire in each(step[1])), measures))
        return _Written(parts, phase + sum(part.phase for part in parts if isinstance(part, _Written)))

    def _place(self, gate: Gate, places: tuple[int, ...], measures: bool) -> CircuitInstruction | _Written:
        measures = measures and tally_of(gate).saved is not None
        if not isinstance(gate, Block) or not (measures or self._as_leaves):
            return CircuitInstruction(gate, [self._qubits[place] for place in places])
        if (key := (gate, places, measures)) not in self._known:
            forward = gate.forward if isinstance(gate, Inverted) else gate
            steps: Iterable[Step | Erasure]
            if measures and isinstance(forward, Measurable):
                steps = forward.measured_steps(is_undone=forward is not gate)
            else:
                steps = gate.steps()
            self._known[key] = self.expand(steps, places, gate.phase, measures)
        return self._known[key]

    def _erase(self, erasure: Erasure, places: tuple[int, ...]) -> list[CircuitInstruction]:
        qubit, outcome = self._qubits[places[erasure.qubit]], self._outcomes[places[erasure.qubit]]
        repair = [(XGate(), [qubit])]
        repair += [(gate, [self._qubits[places[at]] for at in each(wires)]) for gate, wires in erasure.repair]
        body = QuantumCircuit(list(dict.fromkeys(used for _, qubits in repair for used in qubits)), [outcome])
        for gate, qubits in repair:
            body._append(gate, qubits, ())
        return [
            CircuitInstruction(HGate(), [qubit]),
            CircuitInstruction(Measure(), [qubit], [outcome]),
            CircuitInstruction(IfElseOp((outcome, 1), body), body.qubits, [outcome]),
        ]
