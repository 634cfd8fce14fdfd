"""Multi-controlled gates, each by the cheapest construction for the ancillas at hand."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

from qiskit.circuit.library import CXGate, CZGate, HGate, MCXGate, SdgGate, TdgGate, TGate, XGate, ZGate
from qiskit.synthesis import (
    synth_mcx_1_clean_kg24,
    synth_mcx_1_dirty_kg24,
    synth_mcx_n_dirty_i15,
    synth_mcx_noaux_hp24,
    synth_mcx_noaux_v24,
)

from .block import Block, Composite, Step, conjugate, count_steps, group, whole
from .currency import CX, Currency
from .dynamic import ERASURE, Erasure, Measurable, with_saving
from .foreign import lower
from .repeats import on_each
from .tally import Tally, generic_tally
from .wires import Layout, Wires, each, first, width, without

_MOST_CONTROLS_SYNTHESISED_TO_COUNT = 512
MOST_CONTROLS_GATHERED = 512
"""By a list of ANDs. The gates for more are counted without being made."""

_SYNTHESIS = {
    "one clean": synth_mcx_1_clean_kg24,
    "one dirty": synth_mcx_1_dirty_kg24,
    "many dirty": synth_mcx_n_dirty_i15,
    "few controls": synth_mcx_noaux_v24,
    "no ancilla": synth_mcx_noaux_hp24,
}


@dataclass(frozen=True)
class Pattern:
    """The basis states in which every qubit of `zeros` is 0 and every qubit of `ones` is 1."""

    zeros: Wires = ()
    ones: Wires = ()

    @property
    def wires(self) -> Wires:
        return (*self.zeros, *self.ones)


@dataclass(frozen=True)
class Spare:
    """Qubits that a gate may borrow: `clean` ones are |0⟩, and `dirty` ones hold anything."""

    clean: Wires = ()
    dirty: Wires = ()
    work: Wires = ()
    """Those of `clean` that are |0⟩ in every branch, also while a circuit is undone. They may be measured."""
    currency: Currency = CX
    """In which constructions are chosen."""

    @classmethod
    def of(cls, layout: Layout, currency: Currency) -> "Spare":
        """The work register W, and the vector's register I."""
        return cls((layout["W"],), (layout["I"],), (layout["W"],), currency)


class MultiControlledX(Block):
    """X on the qubit after the controls. The ancillas follow it, and are restored."""

    def __init__(self, num_controls: int, construction: str, num_ancillas: int) -> None:
        super().__init__("mcx", num_controls + 1 + num_ancillas, "MCX")
        self.num_controls = num_controls
        self.construction = construction

    @property
    def phase(self) -> float:
        return self._synthesised().phase

    @property
    def _is_small(self) -> bool:
        return self.num_controls <= _MOST_CONTROLS_SYNTHESISED_TO_COUNT or self.construction != "one clean"

    def _synthesised(self) -> Composite:
        return _synthesise(self.construction, self.num_controls)

    def steps(self) -> Iterable[Step]:
        return self._synthesised().steps()

    def native(self) -> list[Step]:
        return [whole(MCXGate(self.num_controls))]

    @cached_property
    def touched(self) -> Wires:
        return (range(self.num_controls + 1),)

    def count(self) -> Tally:
        tally, controls = self._count_gates(), self.num_controls
        if controls > 2 and self.num_qubits == controls + 1:
            return tally  # With no ancilla it is made of small rotations.
        # A ladder up and down round one Toffoli, twice over if the ancillas are dirty.
        toffoli = 2 * controls - 3 if controls == 2 or self.construction == "one clean" else 4 * controls - 8
        return replace(tally, toffoli=toffoli, toffoli_t=tally.t)

    def _count_gates(self) -> Tally:
        if self._is_small:
            return replace(self._synthesised().tally, simulated=1)
        # Each further control adds the same two Toffoli gates, and at most their length in depth.
        base, larger = (_synthesise(self.construction, size).tally for size in (16, 17))
        growth = larger + base * -1
        total = base + replace(growth, depth=growth.gates) * (self.num_controls - 16)
        return replace(total, simulated=1, depth=total.gates)


@cache
def _synthesise(construction: str, num_controls: int) -> Composite:
    return lower(_SYNTHESIS[construction](num_controls), "mcx")


@cache
def _cheapest_mcx(num_controls: int, has_clean: bool, num_dirty: int) -> MultiControlledX:
    if num_controls > 2 and has_clean:
        return MultiControlledX(num_controls, "one clean", 1)  # 6k − 6 CX
    if num_controls > 3 and num_dirty >= num_controls - 2:
        return MultiControlledX(num_controls, "many dirty", num_controls - 2)  # 8k − 6 CX
    if num_controls > 3 and num_dirty:
        return MultiControlledX(num_controls, "one dirty", 1)  # 12k − 18 CX
    return MultiControlledX(num_controls, "few controls" if num_controls < 6 else "no ancilla", 0)


def gather(controls: Wires, work: Wires) -> tuple[list[Step], Wires]:
    """A tree of ANDs, as far as the work qubits reach, and the qubits whose AND is then that of the controls."""
    left = deque(each(controls))
    steps: list[Step] = []
    for flag in each(first(work, len(left) - 1)):
        steps.append((AND, (left.popleft(), left.popleft(), flag)))
        left.append(flag)
    return steps, tuple(left)


def flip_if(pattern: Pattern, target: int, spare: Spare) -> list[Step]:
    """X on `target` where the pattern holds."""
    controls = pattern.wires
    num_controls = width(controls)
    if spare.currency.is_dynamic and 2 <= num_controls <= MOST_CONTROLS_GATHERED:
        return conjugate(on_each(XGate(), pattern.zeros), [_flip_by_tree(controls, target, spare)])
    if num_controls < 2:
        flip: Step = (CXGate() if num_controls else XGate(), (*controls, target))
    else:
        clean = without(spare.clean, (*controls, target))
        ancillas = clean or without(spare.dirty, (*controls, target))
        gate = _cheapest_mcx(num_controls, bool(clean), 0 if clean else min(width(ancillas), num_controls))
        flip = (gate, (*controls, target, *first(ancillas, gate.num_qubits - num_controls - 1)))
    return conjugate(on_each(XGate(), pattern.zeros), [flip])


def _flip_by_tree(controls: Wires, target: int, spare: Spare) -> Step:
    """A control takes one Toffoli in a tree that is cleared by measurement, and two in Qiskit's gates."""
    work = tuple(each(without(spare.work, (*controls, target))))
    # Where the tree cannot gather them all, Qiskit's gate needs a clean qubit for the rest.
    ands, left = gather(controls, work if len(work) >= width(controls) - 1 else work[1:])
    rest = Spare(without(spare.clean, tuple(wires[-1] for _, wires in ands)), spare.dirty)
    steps = conjugate(ands, flip_if(Pattern(ones=left), target, rest))
    return group("mcx", steps, label="MCX", native=[(MCXGate(width(controls)), (*controls, target))])


def increment_if(pattern: Pattern, counter: Sequence[int], spare: Spare) -> list[Step]:
    """Adds 1 to `counter`, modulo its size, where the pattern holds."""
    return [
        step
        for place in reversed(range(len(counter)))
        for step in flip_if(Pattern(pattern.zeros, (*pattern.ones, *counter[:place])), counter[place], spare)
    ]


def negate_if(pattern: Pattern, spare: Spare) -> list[Step]:
    """The phase −1 where the pattern holds."""
    if not width(pattern.wires):
        return [(Composite("minus", 1, [], phase=math.pi), (0,))]
    target = next(each(pattern.wires))
    rest = Pattern(without(pattern.zeros, (target,)), without(pattern.ones, (target,)))
    to_one = on_each(XGate(), (target,) if width(pattern.zeros) else ())
    if not width(rest.wires):
        return conjugate(to_one, [(ZGate(), (target,))])
    return conjugate([*to_one, (HGate(), (target,))], flip_if(rest, target, spare))


def reflection_cx_estimate(num_qubits: int, *, has_clean: bool) -> int:
    """About the CX of `negate_if` on this many qubits, without synthesising it."""
    controls = num_qubits - 1
    if controls < 3:
        return (0, 0, 1, 6)[num_qubits]
    return 6 * controls - 6 if has_clean else min(round(1.3 * controls**2.5) - 6, 130 * controls)


class _RelativeToffoli(Composite):
    def count(self) -> Tally:
        tally = super().count()
        return replace(tally, toffoli=1, toffoli_t=tally.t)


class _And(_RelativeToffoli, Measurable):
    def measured_steps(self, *, is_undone: bool) -> Iterable[Step | Erasure]:
        return [Erasure(2, [(CZGate(), (0, 1))])] if is_undone else [whole(RELATIVE_TOFFOLI)]

    def count(self) -> Tally:
        unitary = super().count()
        return with_saving(unitary, unitary + ERASURE + generic_tally("cz"))


class _Toffoli(Measurable):
    def steps(self) -> Iterable[Step]:
        return flip_if(Pattern(ones=(0, 1)), 2, Spare())

    def measured_steps(self, *, is_undone: bool) -> list[Step]:
        return conjugate([(AND, (0, 1, 3))], [(CXGate(), (3, 2))])

    def count(self) -> Tally:
        measured = count_steps(self.measured_steps(is_undone=False), 4).dynamic
        return replace(with_saving(super().count(), measured * 2), depth=measured.depth)


def _four_t_gates() -> list[Step]:
    h, t, tdg, cx = HGate(), TGate(), TdgGate(), CXGate()
    toffoli_up_to_phases: list[Step] = [
        *((gate, (2,)) for gate in (h, t)),
        *((cx, (1, 2)), (tdg, (2,)), (cx, (0, 2)), (t, (2,)), (cx, (1, 2))),
        *((gate, (2,)) for gate in (tdg, h)),
    ]
    return [*toffoli_up_to_phases, (SdgGate(), (2,))]


RELATIVE_TOFFOLI = _RelativeToffoli("and", 3, _four_t_gates(), label="AND")
"""A Toffoli in 3 CX, with a phase only where the target held 1."""

AND = _And("and", 3, _four_t_gates(), label="AND")
"""The same gates, for a target that is |0⟩ in every branch. Its inverse clears it, and may measure it."""

TOFFOLI = _Toffoli("toffoli", 4, "CCX")
"""On its first three qubits. With measurement, the work qubit after them saves three of seven T gates."""
