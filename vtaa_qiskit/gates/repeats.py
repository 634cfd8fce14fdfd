"""One gate many times: in a row, or on each of many wires. Neither is listed to be counted."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from qiskit.circuit import Gate

from .block import WIDEST_SCHEDULED, Block, Step, whole
from .tally import Tally, leaf_tally
from .wires import Wires, each, width


class Repeated(Block):
    """A block applied `times` times. Its definition halves the count, so its size is logarithmic."""

    def __init__(self, body: Block, times: int) -> None:
        super().__init__("repeat", body.num_qubits, f"({body.label})^{times}")
        self.body = body
        self.times = times

    @cached_property
    def _half(self) -> Block:
        return Repeated(self.body, self.times // 2)

    def steps(self) -> Iterable[Step]:
        if self.times <= 4:
            return [whole(self.body)] * self.times
        return [whole(self._half)] * 2 + [whole(self.body)] * (self.times % 2)

    def callees(self) -> Iterable[Gate]:
        return (self.body,)

    @cached_property
    def touched(self) -> Wires:
        return self.body.touched

    def count(self) -> Tally:
        return self.body.tally * self.times


def repeat(body: Block, times: int) -> Block:
    return body if times == 1 else Repeated(body, times)


class _OnEach(Block):
    def __init__(self, gate: Gate, num_qubits: int) -> None:
        super().__init__(f"{gate.name}_each", num_qubits, gate.name.upper())
        self.gate = gate

    def steps(self) -> Iterable[Step]:
        return [(self.gate, (qubit,)) for qubit in range(self.num_qubits)]

    def count(self) -> Tally:
        one = leaf_tally(self.gate)
        return replace(one * self.num_qubits, depth=one.depth)


def on_each(gate: Gate, wires: Wires) -> list[Step]:
    """A one-qubit leaf on every wire."""
    if width(wires) > WIDEST_SCHEDULED:
        return [(_OnEach(gate, width(wires)), wires)]
    return [(gate, (qubit,)) for qubit in each(wires)]
