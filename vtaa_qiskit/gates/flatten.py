"""Writing a nested circuit out gate by gate, for a simulator."""

from collections.abc import Iterable

from qiskit import QuantumCircuit
from qiskit.circuit import Gate

from .block import Block, Step, write
from .wires import each


def flatten(circuit: QuantumCircuit, steps: Iterable[Step], *, for_aer: bool) -> QuantumCircuit:
    """Append the steps to `circuit` as leaves. Each distinct block is expanded once.

    With `for_aer`, multiplexers, dense unitaries and multi-controlled gates stay whole, as Aer's own.
    """
    expanded: dict[Block, QuantumCircuit] = {}

    def append_all(target: QuantumCircuit, parts: Iterable[Step]) -> QuantumCircuit:
        for gate, wires in parts:
            if isinstance(gate, Block):
                target.compose(expand(gate), list(each(wires)), inplace=True, copy=False)
            else:
                write(target, [(gate, wires)])
        return target

    def expand(block: Block) -> QuantumCircuit:
        if block not in expanded:
            native: Gate | None = block.native() if for_aer else None
            flat = QuantumCircuit(block.num_qubits, global_phase=block.phase if native is None else 0)
            parts = block.steps() if native is None else [(native, (range(native.num_qubits),))]
            expanded[block] = append_all(flat, parts)
        return expanded[block]

    return append_all(circuit, steps)
