"""Circuits from users and from Qiskit's synthesis, fixed as blocks of leaf gates."""

import warnings
from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Gate
from qiskit.circuit.library import Initialize, StatePreparation
from qiskit.exceptions import QiskitError
from qiskit.quantum_info import random_statevector
from scipy.sparse import SparseEfficiencyWarning

from .. import limits
from ..errors import InputError, TooLargeError
from .block import Block, Composite, Step
from .preparation import prepare_state
from .tally import LEAVES

_MOST_QUBITS_COMPARED = 14
_MOST_GATES_COMPARED = 20_000
_MISMATCH = 1e-4


def lower(circuit: QuantumCircuit, name: str) -> Composite:
    """Expand a circuit of standard gates through their definitions, global phase included."""
    phases = []

    def expand(part: QuantumCircuit, wires: list[int]) -> Iterator[Step]:
        phases.append(float(part.global_phase))
        wire_of = dict(zip(part.qubits, wires, strict=True))
        for instruction in part.data:
            gate, inner = instruction.operation, [wire_of[qubit] for qubit in instruction.qubits]
            if gate.name in LEAVES:
                yield gate, tuple(inner)
            else:
                yield from expand(gate.definition, inner)

    steps = list(expand(circuit, list(range(circuit.num_qubits))))
    return Composite(name, circuit.num_qubits, steps, phase=sum(phases))


def adopt(
    circuit: QuantumCircuit | Gate, role: str, *, starts_at_zero: bool = False, compare: bool = True
) -> Composite:
    """Synthesise a user's circuit once, so that its inverse undoes the very gates that run.

    `role` names the circuit in errors. With `starts_at_zero`, `initialize` and `prepare_state` on
    untouched qubits become the package's exact preparation. With `compare`, a small circuit is
    refused if synthesis changes what it does.
    """
    if isinstance(circuit, Gate):
        gate, circuit = circuit, QuantumCircuit(circuit.num_qubits)
        circuit.append(gate, circuit.qubits)
    if not isinstance(circuit, QuantumCircuit):
        raise InputError(f"{role} must be a QuantumCircuit, not {type(circuit).__name__}.")
    if circuit.num_qubits == 0:
        raise InputError(f"{role} has no qubits.")
    if circuit.parameters:
        names = ", ".join(parameter.name for parameter in circuit.parameters[:3])
        raise InputError(f"{role} has unbound parameters ({names}). Call assign_parameters first.")
    given = _unitary_part(circuit, role, starts_at_zero)
    try:
        # The default would let synthesis take idle qubits as clean ancillas: another unitary.
        flat = transpile(
            given,
            basis_gates=list(LEAVES),
            optimization_level=0,
            qubits_initially_zero=False,
        )
    except QiskitError as error:
        raise InputError(f"{role} cannot be turned into basic gates: {error}") from error
    block = lower(_unitary_part(flat, role, False), "circuit")
    if not all(np.isfinite(angle) for gate, _ in block.steps() for angle in gate.params):
        raise InputError(f"{role} has a gate angle that is NaN or infinite.")
    if compare and given.num_qubits <= _MOST_QUBITS_COMPARED and flat.size() <= _MOST_GATES_COMPARED:
        _compare(given, flat, role)
    return block


def _compare(given: QuantumCircuit, flat: QuantumCircuit, role: str) -> None:
    if all(step.is_standard_gate() or isinstance(step.operation, Block) for step in given.data):
        return
    probe = random_statevector(2**given.num_qubits, seed=0)
    try:
        with warnings.catch_warnings(action="ignore", category=SparseEfficiencyWarning):
            meant = probe.evolve(given)
    except QiskitError:
        return  # Some operations have no meaning apart from their synthesis.
    if (distance := float(np.linalg.norm((meant - probe.evolve(flat)).data))) > _MISMATCH:
        raise InputError(
            f"{role} changes by {distance:.2g} when Qiskit turns it into basic gates. A PauliEvolutionGate "
            "whose terms do not commute does that, and so does a custom gate with a built-in name. Pass the "
            "gates that you mean, for instance by circuit.decompose()."
        )


def _unitary_part(circuit: QuantumCircuit, role: str, starts_at_zero: bool) -> QuantumCircuit:
    kept = QuantumCircuit(circuit.num_qubits, global_phase=circuit.global_phase)
    index_of = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    untouched = set(index_of.values()) if starts_at_zero else set()
    for instruction in circuit.data:
        operation, wires = instruction.operation, [index_of[qubit] for qubit in instruction.qubits]
        if operation.name in ("barrier", "delay"):
            continue
        if untouched.issuperset(wires):
            if operation.name == "reset":
                continue
            operation = _exact_preparation(operation)
        if instruction.clbits or instruction.is_control_flow() or operation.name in ("reset", "initialize"):
            raise InputError(
                f"{role} holds '{operation.name}', which cannot be undone. Amplification runs it "
                "backwards, so it must be made of gates alone."
            )
        if isinstance(operation, Block) and operation.tally.gates > limits.MAX_FLAT_GATES:
            raise TooLargeError(f"{role} has more than {limits.MAX_FLAT_GATES:,} gates when written out.")
        untouched.difference_update(wires)
        kept.append(operation, wires, copy=False)
    return kept


def _exact_preparation(operation: Gate) -> Gate:
    if isinstance(operation, Initialize):
        operation = operation.definition.data[-1].operation
    if not isinstance(operation, StatePreparation) or operation.name != "state_preparation":
        return operation
    if len(operation.params) != 2**operation.num_qubits:
        return operation  # A label or a basis state, which Qiskit prepares exactly.
    return prepare_state(np.array(operation.params, dtype=complex))
