"""Count and simulate the circuits that a worker hands back.

CX is counted after `transpile(basis_gates=["cx", "rz", "sx", "x"], optimization_level=1)`, with our own
Qiskit for every peer. The output is read from the exact statevector.

Qrisp takes minutes to compile a QSVT sequence of high degree. Its worker then hands back two short
sequences instead, and the output that `workers/qsvt_model.py` predicts. Each pair of steps adds the same
gates, so the counts are continued in a straight line to the full degree. The prediction is accepted only
if the same model reproduces the simulated output of a short sequence.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import get_standard_gate_name_mapping
from qiskit_aer import AerSimulator

from benchmarks.peers.environments import PeerError
from benchmarks.peers.workers.distance import distance_up_to_phase

BASIS_GATES = ["cx", "rz", "sx", "x"]
SIMULATED_GATES = ["u", "p", "x", "cx", "cp", "cu", "ccx"]
MODEL_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Score:
    """The costs of one run, and the amplitudes of its successful branch, not normalised."""

    amplitudes: np.ndarray
    cx: int
    qubits: int
    block_encoding_calls: int | None
    b_preparations: int | None
    note: str


def score(reply: dict[str, Any], size: int) -> Score:
    """Score a worker's reply (see `workers/exchange.py`) for a system with `size` unknowns."""
    scored = _score_whole(reply, size) if "circuit" in reply else _score_from_samples(reply, size)
    if not np.linalg.norm(scored.amplitudes) > 0:
        raise PeerError("the circuit never succeeds")
    return scored


def _score_whole(reply: dict[str, Any], size: int) -> Score:
    exported = reply["circuit"]
    circuit = _rebuild(exported)
    return Score(
        amplitudes=_successful_amplitudes(circuit, exported["success_index"], size),
        cx=_count_cx(circuit),
        qubits=circuit.num_qubits,
        block_encoding_calls=exported.get("block_encoding_calls"),
        b_preparations=exported.get("b_preparations"),
        note="; ".join(["transpiled and simulated whole", *reply["notes"]]),
    )


def _score_from_samples(reply: dict[str, Any], size: int) -> Score:
    shorter, longer = reply["samples"]
    shorter_circuit, longer_circuit = _rebuild(shorter), _rebuild(longer)
    _check_model(
        _successful_amplitudes(shorter_circuit, shorter["success_index"], size), shorter["predicted"]
    )
    periods = (reply["degree"] - shorter["degree"]) // (longer["degree"] - shorter["degree"])

    def at_full_degree(in_shorter: int, in_longer: int) -> int:
        return in_shorter + periods * (in_longer - in_shorter)

    how = (
        f"counts extended from transpiled degrees {shorter['degree']} and {longer['degree']} "
        f"to {reply['degree']}; output modelled from Qrisp's phases"
    )
    return Score(
        amplitudes=np.array(reply["predicted"]),
        cx=at_full_degree(_count_cx(shorter_circuit), _count_cx(longer_circuit)),
        qubits=longer_circuit.num_qubits,
        block_encoding_calls=at_full_degree(shorter["block_encoding_calls"], longer["block_encoding_calls"]),
        b_preparations=at_full_degree(shorter["b_preparations"], longer["b_preparations"]),
        note="; ".join([how, *reply["notes"]]),
    )


def _check_model(simulated: np.ndarray, predicted: list[float]) -> None:
    length_error = abs(np.linalg.norm(simulated) / np.linalg.norm(predicted) - 1)
    mismatch = length_error + distance_up_to_phase(simulated, np.array(predicted))
    if not mismatch <= MODEL_TOLERANCE:
        raise PeerError(f"the model differs from the simulated short sequence by {mismatch:.2g}")


def _rebuild(exported: dict[str, Any]) -> QuantumCircuit:
    standard = get_standard_gate_name_mapping()
    circuit = QuantumCircuit(exported["qubits"])
    for name, parameters, qubits in exported["gates"]:
        circuit.append(standard[name].base_class(*parameters), qubits, copy=False)
    return circuit


def _count_cx(circuit: QuantumCircuit) -> int:
    return transpile(circuit, basis_gates=BASIS_GATES, optimization_level=1).count_ops().get("cx", 0)


def _successful_amplitudes(circuit: QuantumCircuit, success_index: int, size: int) -> np.ndarray:
    # Keeping Toffolis and controlled rotations whole makes the simulation several times faster.
    saving = transpile(circuit, basis_gates=SIMULATED_GATES, optimization_level=0)
    saving.save_statevector()
    outcome = AerSimulator(method="statevector", max_parallel_threads=1).run(saving, shots=1).result()
    if not outcome.success:
        raise PeerError(f"the simulation failed: {outcome.status}")
    return np.asarray(outcome.get_statevector())[success_index : success_index + size]
