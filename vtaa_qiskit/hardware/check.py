"""The check before anything is submitted. What cannot run is refused before it is written out."""

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit

from .. import limits
from ..amplification.statevectors import SECONDS_PER_AMPLITUDE, SECONDS_PER_GATE
from ..errors import InputError, TooLargeError
from ..tables import Displayed, Report, figure
from .device import Device
from .noise import survey
from .settings import Setting
from .statistics import ENOUGH_SUCCESSES, shots_for

_LEAST_FIDELITY = 0.3
_RELAX = (
    "Raise epsilon, lower kappa by preconditioning A, or take fewer rounds and stages: plan(..., backend=...) "
    "chooses them for the device. For a small A, oracle='dense' has the fewest gates."
)
_SECONDS_PER_NOISY_SHOT_GATE = 1e-6


@dataclass(frozen=True)
class DeviceCheck(Displayed):
    """The transpiled circuits of one job. Each figure is that of the worst circuit."""

    backend: str
    circuits: int
    shots: int
    qubits: int
    two_qubit_gates: int
    depth: int
    duration: float | None
    """Seconds for one shot, if the target has durations."""
    fidelity: float | None
    """The chance that no gate or measurement errs, if the target has error rates."""
    expected_successes: float
    """The planned successes of one circuit that are free of error."""
    warnings: tuple[str, ...]

    def _report(self) -> Report:
        facts = [
            ("circuits × shots", f"{self.circuits:,} × {self.shots:,}"),
            ("qubits", figure(self.qubits)),
            ("two-qubit gates", figure(self.two_qubit_gates)),
            ("depth", figure(self.depth)),
            ("duration", "–" if self.duration is None else f"{figure(self.duration * 1e6)} µs"),
            ("expected fidelity", figure(self.fidelity)),
            ("error-free successes", figure(self.expected_successes)),
        ]
        return Report(f"Check for {self.backend}", facts, notes=self.warnings)


def refuse_early(settings: Sequence[Setting], device: Device, shots: int) -> None:
    """From the counts alone, so that a hopeless circuit costs no transpiling."""
    qubits = settings[0].num_qubits
    if (executions := len(settings) * shots) > limits.MAX_EXECUTIONS:
        raise TooLargeError(
            f"{len(settings):,} circuits × {shots:,} shots make {executions:,} executions, and the limit for a "
            f"job is {limits.MAX_EXECUTIONS:,}. Take at most {limits.MAX_EXECUTIONS // len(settings):,} shots."
        )
    if device.target is not None and device.target.num_qubits and qubits > device.target.num_qubits:
        raise TooLargeError(
            f"This circuit has {qubits:,} qubits, and {device.name} has {device.target.num_qubits}. "
            "method='qsp' with stages=1 is the narrowest."
        )
    tallies = [setting.tally for setting in settings]
    gates = sum(tally.simulated if device.takes_whole_gates else tally.gates for tally in tallies)
    if device.takes_whole_gates:
        gates += sum(tally.entries for tally in tallies) // 32  # About the memory of one gate.
    else:
        _refuse_two_qubit_gates(max(tally.cx for tally in tallies))
    if gates > limits.MAX_FLAT_GATES:
        raise TooLargeError(
            f"This job has {gates:,} gates, and the limit is {limits.MAX_FLAT_GATES:,}. {_RELAX}"
        )
    _refuse_slow_simulation(device, qubits, gates, shots)


def _refuse_two_qubit_gates(count: int) -> None:
    if count > limits.MAX_TWO_QUBIT_GATES:
        raise TooLargeError(
            f"This circuit has {count:,} two-qubit gates, and IBM's limit is {limits.MAX_TWO_QUBIT_GATES:,}. "
            + _RELAX
        )


def _refuse_slow_simulation(device: Device, qubits: int, gates: int, shots: int) -> None:
    if not device.is_simulated or device.method not in ("automatic", "statevector", "density_matrix"):
        return
    if qubits > limits.MAX_AER_QUBITS:
        raise TooLargeError(
            f"{device.name} is simulated here, on at most {limits.MAX_AER_QUBITS} qubits, and this circuit has "
            f"{qubits:,}. method='qsp' with stages=1 is the narrowest."
        )
    per_gate = SECONDS_PER_AMPLITUDE * 2**qubits
    if device.method == "density_matrix" or (
        device.is_noisy and device.method == "automatic" and shots > 2**qubits
    ):
        per_gate *= 2**qubits
    elif device.is_noisy:
        per_gate = shots * (per_gate + _SECONDS_PER_NOISY_SHOT_GATE)
    if (seconds := gates * (SECONDS_PER_GATE + per_gate)) > limits.MAX_AER_SECONDS:
        raise TooLargeError(
            f"{device.name} is simulated here, and {gates:,} gates on {qubits} qubits would take about "
            f"{seconds / 3600:,.1f} hours. The limit is {limits.MAX_AER_SECONDS:,} s. {_RELAX}"
        )


def check_circuits(
    circuits: Sequence[QuantumCircuit], device: Device, shots: int, rate: float
) -> DeviceCheck:
    surveys = [survey(circuit, None if device.takes_whole_gates else device.target) for circuit in circuits]
    # A simulator's target is only a default: a sampler's own noise model may bring other gates.
    if not device.is_plain_simulator and (
        stray := next((s.unsupported for s in surveys if s.unsupported), None)
    ):
        raise InputError(
            f"The transpiled circuit holds {stray}, which {device.name} does not have. Make the pass manager "
            "with generate_preset_pass_manager(backend=...)."
        )
    qubits, two_qubit_gates = max(s.qubits for s in surveys), max(s.two_qubit_gates for s in surveys)
    _refuse_two_qubit_gates(two_qubit_gates)
    _refuse_slow_simulation(device, qubits, sum(s.gates for s in surveys), shots)
    fidelity = min((s.fidelity for s in surveys if s.fidelity is not None), default=None)
    warnings = []
    if fidelity is not None and fidelity < _LEAST_FIDELITY:
        warnings.append(
            f"Expect mostly noise from {device.name}: with {two_qubit_gates:,} two-qubit gates, a shot is free "
            f"of error with probability {fidelity:.2g}. {_RELAX}"
        )
    if shots * rate < ENOUGH_SUCCESSES:
        warnings.append(
            f"Only about {shots * rate:.2g} of {shots:,} shots will succeed. {shots_for(rate)} shots are needed "
            f"for {ENOUGH_SUCCESSES} successes, or a schedule with a higher success probability."
        )
    return DeviceCheck(
        device.name,
        len(circuits),
        shots,
        qubits,
        two_qubit_gates,
        max(s.depth for s in surveys),
        max((s.duration for s in surveys if s.duration is not None), default=None),
        fidelity,
        shots * rate * (1.0 if fidelity is None else fidelity),
        tuple(warnings),
    )
