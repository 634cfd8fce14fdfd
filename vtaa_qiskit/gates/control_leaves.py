"""A control on one leaf gate, or on one of Aer's own."""

import math
from functools import lru_cache

import numpy as np
import scipy.linalg
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import (
    CXGate,
    DiagonalGate,
    MCPhaseGate,
    MCXGate,
    UnitaryGate,
    get_standard_gate_name_mapping,
)

from .block import Block, Composite, Step
from .foreign import lower
from .logic import Pattern, Spare, flip_if, negate_if
from .wires import Wires

_PHASES = {"s": math.pi / 2, "sdg": -math.pi / 2, "t": math.pi / 4, "tdg": -math.pi / 4}
_STANDARD_GATES = get_standard_gate_name_mapping()


def controlled_leaf(gate: Gate, wires: Wires, control: int) -> Step:
    if gate.name == "x":
        return CXGate(), (control, *wires)
    if gate.name in ("ccx", "mcx"):
        return MCXGate(gate.num_qubits), (control, *wires)
    if gate.name == "mcphase":
        return MCPhaseGate(gate.params[0], gate.num_qubits), (control, *wires)
    if gate.name == "diagonal":
        return DiagonalGate([*np.ones(len(gate.params)), *gate.params]), (*wires, control)
    if gate.name == "unitary":
        matrix = scipy.linalg.block_diag(np.eye(2**gate.num_qubits), gate.params[0])
        return UnitaryGate(matrix, check_input=False), (*wires, control)
    return _as_leaves(gate.name, *gate.params), (control, *wires)


@lru_cache(maxsize=4096)
def _as_leaves(name: str, *angles: float) -> Block:
    """With the control first. Toffolis are the package's own, so that they are counted as such."""
    if name == "cx":
        return Composite("c_cx", 3, flip_if(Pattern(ones=(0, 1)), 2, Spare()))
    if name == "cz":
        return Composite("c_cz", 3, negate_if(Pattern(ones=(0, 1, 2)), Spare()))
    if name in _PHASES:
        name, angles = "p", (_PHASES[name],)
    gate = _STANDARD_GATES[name].base_class(*angles).control(1, annotated=False)
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.append(gate, circuit.qubits)
    return lower(circuit, f"c_{name}")
