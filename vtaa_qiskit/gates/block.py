"""Gates that hold their structure, and build a Qiskit definition only when asked.

A block is immutable and shared by every place that calls it. Its inverse and its cost come from
the structure, so the work grows with the number of distinct blocks and not with the repeats.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from .tally import Tally, add_up, leaf_tally, operation_tally
from .wires import Wires, each, pick, positions, union, width

Step = tuple[Gate, Wires]
"""A block or one of `tally.LEAVES`, and the qubits that it acts on."""

WIDEST_SCHEDULED = 512


class Block(Gate):
    """Base of the package's gates. A subclass gives `steps`, and `count` if those are dear to make."""

    def __init__(self, name: str, num_qubits: int, label: str | None = None) -> None:
        # Qiskit and Aer treat a custom gate with a built-in name as the built-in gate.
        super().__init__(f"vt_{name}", num_qubits, [], label=label or name)
        self._identity = object()

    def steps(self) -> Iterable[Step]:
        raise NotImplementedError

    @property
    def phase(self) -> float:
        return 0.0

    def realise(self) -> None:
        """Make any table or angles now. Qiskit hides an error that is raised inside a definition."""

    def callees(self) -> Iterable[Gate]:
        """The gates that `realise` goes on to. A block whose steps are dear to make realises its own."""
        return ()

    def native(self) -> Sequence[Step] | None:
        """Quicker steps for Aer, if there are any: blocks, leaves or Aer's own gates.

        They act as the block does, phase included, wherever its work qubits are |0⟩.
        """
        return None

    @cached_property
    def touched(self) -> Wires:
        """The qubits that Aer needs for it. A subclass that leaves some idle says so by `touched_by`."""
        return (range(self.num_qubits),)

    def count(self) -> Tally:
        tally, native = count_steps(self.steps(), self.num_qubits), self.native()
        return tally if native is None else simulated_as(tally, native)

    @property
    def length(self) -> int:
        """A bound on the number of its steps, found without making them."""
        return self.tally.gates

    @cached_property
    def tally(self) -> Tally:
        return self.count()

    @cached_property
    def _inverse(self) -> Block:
        return Inverted(self)

    def inverse(self, annotated: bool = False) -> Block:
        return self._inverse

    def _define(self) -> None:
        self.definition = write(QuantumCircuit(self.num_qubits, global_phase=self.phase), self.steps())

    def __deepcopy__(self, memo: Any = None) -> Block:
        # Qiskit copies operations freely, and its own copy would walk the whole tree.
        return copy.copy(self)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Block) and other._identity is self._identity

    def __hash__(self) -> int:
        return id(self._identity)


class Inverted(Block):
    """What `Block.inverse` returns."""

    def __init__(self, forward: Block) -> None:
        super().__init__(f"{forward.name.removeprefix('vt_')}_dg", forward.num_qubits, f"{forward.label}†")
        self.forward = forward

    @property
    def phase(self) -> float:
        return -self.forward.phase

    def steps(self) -> Iterable[Step]:
        return undo(self.forward.steps())

    def callees(self) -> Iterable[Gate]:
        return (self.forward,)

    def native(self) -> Sequence[Step] | None:
        steps = self.forward.native()
        return None if steps is None else undo(steps)

    @cached_property
    def touched(self) -> Wires:
        return self.forward.touched

    def count(self) -> Tally:
        return self.forward.tally

    def inverse(self, annotated: bool = False) -> Block:
        return self.forward


class Composite(Block):
    """A list of steps. `queries` and `preparations` mark it as an oracle call or a use of b.

    `native` is what `Block.native` returns.
    """

    def __init__(
        self,
        name: str,
        num_qubits: int,
        steps: Iterable[Step],
        *,
        label: str | None = None,
        phase: float = 0.0,
        queries: float = 0.0,
        preparations: int = 0,
        native: Iterable[Step] | None = None,
    ) -> None:
        super().__init__(name, num_qubits, label)
        self._steps = tuple(steps)
        self._phase = phase
        self._native = None if native is None else tuple(native)
        self._marks = Tally(queries=queries, preparations=preparations)

    @property
    def phase(self) -> float:
        return self._phase

    def steps(self) -> Sequence[Step]:
        return self._steps

    def callees(self) -> Iterable[Gate]:
        return (gate for gate, _ in self._steps)

    @property
    def length(self) -> int:
        return len(self._steps)

    def native(self) -> Sequence[Step] | None:
        return self._native

    @cached_property
    def touched(self) -> Wires:
        native = self.native()
        return touched_by(self._steps if native is None else native)

    def count(self) -> Tally:
        return super().count() + self._marks


def whole(gate: Gate) -> Step:
    """The gate on the lowest qubits, in their order."""
    return gate, (range(gate.num_qubits),)


def phase_step(phase: float) -> Step:
    """A global phase."""
    return Composite("phase", 1, [], phase=phase), (0,)


def group(
    name: str,
    steps: Iterable[Step],
    *,
    label: str | None = None,
    phase: float = 0.0,
    native: Iterable[Step] | None = None,
) -> Step:
    """The steps as one block that acts on just the qubits which they touch."""
    steps = list(steps)
    touched = union(*(wires for _, wires in steps)) or (0,)
    local, for_aer = (
        [(gate, positions(wires, touched)) for gate, wires in part] for part in (steps, native or ())
    )
    return Composite(name, width(touched), local, label=label, phase=phase, native=for_aer or None), touched


def undo(steps: Iterable[Step]) -> list[Step]:
    return [(gate.inverse(), wires) for gate, wires in reversed(list(steps))]


def conjugate(outer: Sequence[Step], inner: Iterable[Step]) -> list[Step]:
    """`outer`, then `inner`, then `outer` undone."""
    return [*outer, *inner, *undo(outer)]


def write(circuit: QuantumCircuit, steps: Iterable[Step]) -> QuantumCircuit:
    qubits = circuit.qubits
    for gate, wires in steps:
        circuit._append(gate, [qubits[index] for index in each(wires)], ())
    return circuit


def tally_of(gate: Gate) -> Tally:
    return gate.tally if isinstance(gate, Block) else leaf_tally(gate)


def simulated_as(tally: Tally, native: Iterable[Step]) -> Tally:
    """The tally, with Aer's share taken from these steps."""
    parts = [gate.tally if isinstance(gate, Block) else operation_tally(gate) for gate, _ in native]
    return replace(
        tally, simulated=sum(part.simulated for part in parts), entries=sum(part.entries for part in parts)
    )


def touched_by(steps: Iterable[Step]) -> Wires:
    """The qubits on which Aer acts when it runs the steps."""
    return union(*(pick(wires, gate.touched) if isinstance(gate, Block) else wires for gate, wires in steps))


def count_steps(steps: Iterable[Step], num_qubits: int) -> Tally:
    """The steps' sum. The depth lets steps on separate qubits overlap, and is an upper bound."""
    if num_qubits > WIDEST_SCHEDULED:
        return add_up(tally_of(gate) for gate, _ in steps)
    busy_until = [0] * num_qubits
    tallies = []
    for gate, wires in steps:
        tally = tally_of(gate)
        tallies.append(tally)
        qubits = list(each(wires))
        end = max(busy_until[qubit] for qubit in qubits) + tally.depth
        for qubit in qubits:
            busy_until[qubit] = end
    return replace(add_up(tallies), depth=max(busy_until, default=0))


def realise(steps: Iterable[Step]) -> None:
    """Make the tables and angles of every block that the steps call."""
    seen: set[Block] = set()
    waiting = [gate for gate, _ in steps]
    while waiting:
        gate = waiting.pop()
        if not isinstance(gate, Block) or gate in seen:
            continue
        seen.add(gate)
        gate.realise()
        waiting.extend(gate.callees())
