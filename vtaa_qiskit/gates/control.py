"""Any steps under one control qubit: exactly, phase included.

Steps that undo each other need no control, and a block gets its control from its own steps. A kind of block
that has a cheaper way, or whose steps are dear to make, registers it with `under_control`. No further qubit
is needed, but a clean `work` qubit outside the steps makes some of them cheaper.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property, singledispatch

from qiskit.circuit.library import (
    CXGate,
    PhaseGate,
    RZGate,
    XGate,
)

from .block import Block, Composite, Inverted, Step, conjugate, count_steps, group, realise, whole
from .cancelling import cancelling
from .control_leaves import controlled_leaf
from .dynamic import Unmeasured, unmeasured
from .logic import AND, RELATIVE_TOFFOLI, MultiControlledX, Pattern, Spare, flip_if
from .multiplexer import MultiplexedRZ
from .parities import ParityWalk
from .tally import Tally
from .unary import ListedRZ, Lookup
from .wide_lookup import WideLookup
from .wires import Wires, union

_MOST_ANGLES_SORTED = 2**10
"""A longer table's halved angles are all counted as needing synthesis."""


def controlled(steps: Iterable[Step], control: int, work: int | None = None) -> list[Step]:
    """The steps where `control` is 1, and nothing where it is 0."""
    return controlled_around(list(steps), [], [], control, work)


def controlled_around(
    before: Sequence[Step],
    inner: Iterable[Step],
    after: Sequence[Step],
    control: int,
    work: int | None = None,
) -> list[Step]:
    """Like `controlled`, round `inner` steps that already do nothing where `control` is 0."""
    steps = [*before, *after]
    free = cancelling(steps)
    written = [step if at in free else _with_control(step, control, work) for at, step in enumerate(steps)]
    return [*written[: len(before)], *inner, *written[len(before) :]]


def unless(steps: Iterable[Step], control: int) -> list[Step]:
    """The steps where `control` is 0."""
    return conjugate([(XGate(), (control,))], controlled(steps, control))


def block_under_control(block: Block, *, has_work: bool = False) -> Block:
    """Its qubits are the block's, the control, and the work qubit if there is one. Repeats share it."""
    known: dict[bool, Block] = block.__dict__.setdefault("_under_control", {})
    if has_work not in known:
        known[has_work] = under_control(block, has_work)
    return known[has_work]


class Controlled(Block):
    """The way for any block, and the base of the cheaper ones."""

    def __init__(self, block: Block, has_work: bool) -> None:
        name = block.name.removeprefix("vt_")
        super().__init__(f"c_{name}", block.num_qubits + 1 + has_work, f"c-{block.label}")
        self.block, self.control = block, block.num_qubits
        self.work = self.control + 1 if has_work else None

    def realise(self) -> None:
        realise([whole(self.block)])

    def steps(self) -> Iterable[Step]:
        phase = self.block.phase
        turn: list[Step] = [(PhaseGate(phase), (self.control,))] if phase else []
        return [*turn, *controlled(self.block.steps(), self.control, self.work)]

    def native(self) -> Sequence[Step] | None:
        steps = self.block.native()
        return None if steps is None else controlled(steps, self.control)

    @cached_property
    def touched(self) -> Wires:
        return union(self.block.touched, (self.control,))

    def count(self) -> Tally:
        plain = self.block.tally
        if plain.entries and not plain.gates:  # A table for Aer alone has no steps.
            return replace(plain, entries=2 * plain.entries)
        return replace(super().count(), queries=plain.queries, preparations=plain.preparations)


@singledispatch
def under_control(block: Block, has_work: bool) -> Block:
    """Makes what `block_under_control` gives."""
    return Controlled(block, has_work)


def _with_control(step: Step, control: int, work: int | None) -> Step:
    gate, wires = step
    if isinstance(gate, Block):
        spare = () if work is None else (work,)
        return block_under_control(gate, has_work=bool(spare)), (*wires, control, *spare)
    return controlled_leaf(gate, wires, control)


@under_control.register
def _(block: Inverted, has_work: bool) -> Block:
    return block_under_control(block.forward, has_work=has_work).inverse()


@under_control.register
def _(block: Unmeasured, has_work: bool) -> Block:
    return unmeasured(whole(Controlled(block, has_work)))[0]


@under_control.register(type(RELATIVE_TOFFOLI))
def _(block: Composite, has_work: bool) -> Block:
    # Its first four gates are undone after the fifth. One by one, its T gates would pair up wrongly.
    *outer, flip = block.steps()[:5]
    steps = [*conjugate([group("basis", outer)], [flip]), *block.steps()[9:]]
    return Controlled(Composite("and", 3, steps, label="AND"), has_work)


@under_control.register(MultiControlledX)
class _OneMoreControl(Controlled):
    block: MultiControlledX

    def steps(self) -> list[Step]:
        # Its own ancillas count as dirty, since they may be so where the control is 0.
        target = self.block.num_controls
        spare = Spare(() if self.work is None else (self.work,), (range(target + 1, self.control),))
        return flip_if(Pattern(ones=(range(target), self.control)), target, spare)


class _SharingControl(Controlled):
    """For a block whose qubit at `place` is a control already. The work qubit stands in for both.

    Like the block's own control, it holds only where the block's work qubits are clean.
    """

    def __init__(self, block: Block, place: int) -> None:
        super().__init__(block, has_work=True)
        self._place = place

    def steps(self) -> list[Step]:
        place, work = self._place, self.control + 1
        shared = (range(place), work, range(place + 1, self.control))
        return conjugate([(AND, (self.control, place, work))], [(self.block, shared)])

    def native(self) -> list[Step]:
        return [whole(block_under_control(self.block))]  # A qubit more would double Aer's work.

    def count(self) -> Tally:
        return count_steps(self.steps(), self.num_qubits)


class _InHalves(Controlled):
    """A table of RZ on qubit 0, then a CX from each qubit of `ending`.

    Half of the table is applied and undone, and a flip between the two makes them add up instead.
    """

    def __init__(self, block: Block, has_work: bool, half: Block, ending: Sequence[int] = ()) -> None:
        super().__init__(block, has_work)
        self._half, self._ending = half, ending

    def steps(self) -> list[Step]:
        flip: Step = (CXGate(), (self.control, 0))
        steps = [whole(self._half), flip, whole(self._half.inverse()), flip]
        if self._ending:
            parity, *others = self._ending
            gather: list[Step] = [(CXGate(), (other, parity)) for other in others]
            steps += controlled(conjugate(gather, [(CXGate(), (parity, 0))]), self.control)
        return steps

    def count(self) -> Tally:
        tally, plain = count_steps(self.steps(), self.num_qubits), self.block.tally
        # Aer's table is not made for the count.
        return (
            replace(tally, simulated=plain.simulated, entries=2 * plain.entries) if plain.entries else tally
        )


class _Halved(Block):
    """A walk of RZ and CX, with every angle halved."""

    def __init__(self, walk: Block) -> None:
        super().__init__("half_table", walk.num_qubits, "RZ(table/2)")
        self._walk = walk

    def steps(self) -> Iterable[Step]:
        for gate, wires in self._walk.steps():
            yield RZGate(gate.params[0] / 2) if gate.name == "rz" else gate, wires

    def count(self) -> Tally:
        tally = self._walk.tally
        if tally.rotations < tally.rz <= _MOST_ANGLES_SORTED:
            return count_steps(self.steps(), self.num_qubits)
        return replace(tally, t=0, rotations=tally.rz, simulated=tally.gates, entries=0)


@under_control.register
def _(block: MultiplexedRZ, has_work: bool) -> Block:
    return _InHalves(block, has_work, _Halved(block))


@under_control.register
def _(block: ParityWalk, has_work: bool) -> Block:
    return _InHalves(block, has_work, _Halved(block), block.ending)


@under_control.register
def _(block: ListedRZ | Lookup, has_work: bool) -> Block:
    if has_work:
        return _SharingControl(block, block.num_qubits - block.table.num_bits - 1)
    if isinstance(block, ListedRZ):
        return _InHalves(block, has_work, ListedRZ(block.table.holding(block.table.values / 2)))
    return Controlled(block, has_work)


@under_control.register
def _(block: WideLookup, has_work: bool) -> Block:
    return block.under_control(has_work) or Controlled(block, has_work)


@under_control.register
def _(block: Controlled, has_work: bool) -> Block:
    return _SharingControl(block, block.control) if has_work else Controlled(block, has_work)
