"""What a target's calibration says: of one CX before routing, and of a transpiled circuit."""

import math
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction
from qiskit.transpiler import Target

# On IBM's lattices, routing turns a CX of these circuits into 1.0 to 1.9 gates.
_ROUTING_GROWTH = 1.3
# The layout pass takes the better qubits of a device.
_CHOSEN_QUANTILE = 0.25
_ANGLE_ROUNDING = 1e-10


def cx_hazard(target: Target | None) -> float:
    """−ln of the chance that one CX, with its share of routing and one-qubit gates, has no error."""
    if target is None:
        return 0.0
    lattice = target.build_coupling_map()
    is_routed = lattice is not None and lattice.graph.num_edges() < lattice.size() * (lattice.size() - 1)
    return _typical_hazard(target, 2) * (_ROUTING_GROWTH if is_routed else 1) + _typical_hazard(target, 1)


def _typical_hazard(target: Target, num_qubits: int) -> float:
    errors = [
        properties.error
        for name, placements in target.items()
        if not name.startswith(("measure", "reset"))
        for qubits, properties in placements.items()
        # An error of 0 is a virtual gate, and one of 1 a gate that is out of service.
        if len(qubits or ()) == num_qubits and properties and 0 < (properties.error or 0) < 1
    ]
    return -math.log1p(-float(np.quantile(errors, _CHOSEN_QUANTILE))) if errors else 0.0


class Survey(NamedTuple):
    qubits: int
    """Those that the circuit touches, routing included."""
    gates: int
    two_qubit_gates: int
    depth: int
    duration: float | None
    fidelity: float
    """From the error rates that the target has."""
    is_fidelity_known: bool
    """Whether it has them for some gates, and for all on two qubits, which make most of the errors."""
    unsupported: str | None
    """The first operation that the target does not have."""


def survey(circuit: QuantumCircuit, target: Target | None) -> Survey:
    """Duration is None if any operation has none."""
    index_of = {qubit: index for index, qubit in enumerate(circuit.qubits)}
    known: dict[tuple[str, tuple[int, ...]], tuple[float | None, float | None]] = {}
    bounded = set() if target is None else set(filter(target.gate_has_angle_bounds, target.operation_names))
    busy_until: dict[int, float] = {}
    two_qubit_gates, fidelity, unsupported = 0, 1.0, None
    for instruction in circuit.data:
        name, qubits = instruction.name, tuple(index_of[qubit] for qubit in instruction.qubits)
        if name in ("barrier", "delay"):
            continue
        if (name, qubits) not in known:
            known[name, qubits] = _calibration(target, name, qubits)
            if target is not None and not target.instruction_supported(name, qubits):
                unsupported = unsupported or f"{name} on qubits {list(qubits)}"
        if name in bounded and not _is_within_bounds(target, instruction):
            unsupported = (
                unsupported or f"{name} by the angle {', '.join(f'{a:.4g}' for a in instruction.params)}"
            )
        error, seconds = known[name, qubits]
        two_qubit_gates += len(qubits) == 2
        fidelity *= max(1 - (error or 0.0), 0.0)
        end = max(busy_until.get(qubit, 0.0) for qubit in qubits) + (seconds or 0.0)
        busy_until.update(dict.fromkeys(qubits, end))
    is_timed = all(seconds is not None for _, seconds in known.values())
    gates = [(len(qubits), error) for (name, qubits), (error, _) in known.items() if name != "measure"]
    has_errors = any(error is not None for _, error in gates)
    return Survey(
        len(busy_until),
        circuit.size(),
        two_qubit_gates,
        circuit.depth(),
        max(busy_until.values()) if is_timed else None,
        fidelity,
        has_errors and all(error is not None for size, error in gates if size > 1),
        unsupported,
    )


def _is_within_bounds(target: Target, instruction: CircuitInstruction) -> bool:
    """IBM's targets hold the bounds of `rzz` (utils/backend_converter.py)."""
    return any(
        target.supported_angle_bound(instruction.name, [float(angle) + shift for angle in instruction.params])
        for shift in (0.0, _ANGLE_ROUNDING, -_ANGLE_ROUNDING)
    )


def _calibration(
    target: Target | None, name: str, qubits: tuple[int, ...]
) -> tuple[float | None, float | None]:
    properties = target[name].get(qubits) if target is not None and name in target else None
    error, seconds = (
        value if value is not None and math.isfinite(value) else None
        for value in (getattr(properties, "error", None), getattr(properties, "duration", None))
    )
    return error, seconds
