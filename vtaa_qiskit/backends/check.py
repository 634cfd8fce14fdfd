"""The check before anything is submitted. What cannot run is refused before it is written out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from qiskit import QuantumCircuit

from .. import effort, limits
from ..errors import InputError, TooLargeError
from ..gates.wires import width
from ..tables import Displayed, Report, figure
from .device import Device
from .noise import survey
from .samplers import shots_taken, unclassified_option
from .setting import Setting

ENOUGH_SUCCESSES = 30

_LEAST_FIDELITY = 0.3
_NOISE = "Expect mostly noise"
_OWN_SIMULATOR = "An AerSimulator that you pass has no such limit."


class Advice(NamedTuple):
    """How the user can get a circuit with fewer qubits, and one with fewer gates."""

    narrower: str
    shorter: str


@dataclass(frozen=True)
class DeviceCheck(Displayed):
    """The transpiled circuits of one job, from `Plan.check`. Each figure is that of the worst circuit."""

    backend: str
    circuits: int
    shots: int
    """For each circuit, after any rounding up by twirling."""
    qubits: int
    """Those in use, routing included."""
    two_qubit_gates: int
    depth: int
    duration: float | None
    """Seconds for one shot, if the target has durations."""
    fidelity: float | None
    """The chance that no gate or measurement errs, if the target has error rates for its gates."""
    expected_successes: float
    """The planned successes of one circuit that are free of error, or all of them if `fidelity` is None."""
    warnings: tuple[str, ...]

    @property
    def _noise_warnings(self) -> list[str]:
        return [warning for warning in self.warnings if warning.startswith(_NOISE)]

    def _fidelity_fact(self) -> tuple[str, str]:
        if self.fidelity is None:
            return "expected fidelity", "unknown (no error rates for the gates)"
        return "expected fidelity", f"{figure(self.fidelity)} (the chance that a shot has no error)"

    def _report(self) -> Report:
        successes = "planned successes" if self.fidelity is None else "error-free successes"
        facts = [
            ("circuits × shots", f"{self.circuits:,} × {self.shots:,}"),
            ("qubits", figure(self.qubits)),
            ("two-qubit gates", figure(self.two_qubit_gates)),
            ("depth", figure(self.depth)),
            ("duration", "–" if self.duration is None else f"{figure(self.duration * 1e6)} µs a shot"),
            self._fidelity_fact(),
            (successes, f"{figure(self.expected_successes)} of {self.shots:,} shots"),
        ]
        return Report(f"Check for {self.backend}", facts, notes=self.warnings)


def shots_for(rate: float, successes: float = ENOUGH_SUCCESSES) -> str:
    """The shots that give this many successes, rounded up to two digits."""
    needed = successes / max(rate, 1e-300)
    unit = 10.0 ** max(math.floor(math.log10(needed)) - 1, 0)
    return figure(int(math.ceil(needed / unit) * unit))


def refuse_options(device: Device, circuits: int, shots: int) -> None:
    if option := unclassified_option(device.sampler):
        raise InputError(f"With {option} the sampler returns raw signals, and x needs bits. Leave that out.")
    taken = shots_taken(device.sampler, shots)
    if circuits * taken > limits.MAX_EXECUTIONS:
        most = limits.MAX_EXECUTIONS // circuits
        advice = f"Take at most {most:,} shots."
        if taken != shots:
            advice = (
                f"Twirling turns your {shots:,} shots into that many. Keep its total to {most:,} at most."
            )
        raise TooLargeError(
            f"{circuits:,} circuits × {taken:,} shots make {circuits * taken:,} executions, and the limit for a "
            f"job is {limits.MAX_EXECUTIONS:,}. {advice}"
        )


def refuse_early(settings: Sequence[Setting], device: Device, shots: int, advice: Advice) -> None:
    """From the counts alone, so that a hopeless circuit costs no transpiling."""
    refuse_options(device, len(settings), shots)
    qubits = max(width(setting.used(for_aer=device.takes_whole_gates)) for setting in settings)
    if device.target is not None and device.target.num_qubits and qubits > device.target.num_qubits:
        raise TooLargeError(
            f"This circuit has {qubits:,} qubits, and {device.name} has {device.target.num_qubits}. "
            + advice.narrower
        )
    tallies = [setting.tally for setting in settings]
    gates = sum(tally.simulated if device.takes_whole_gates else tally.gates for tally in tallies)
    if device.takes_whole_gates:
        gates += sum(tally.entries for tally in tallies) // 32  # About the memory of one gate.
    else:
        _refuse_two_qubit_gates(max(tally.cx for tally in tallies), advice)
    if gates > limits.MAX_FLAT_GATES:
        raise TooLargeError(
            f"This job has {gates:,} gates, and the limit is {limits.MAX_FLAT_GATES:,}. {advice.shorter}"
        )
    _refuse_slow_simulation(device, qubits, gates, shots, advice)


def _refuse_two_qubit_gates(count: int, advice: Advice) -> None:
    if count > limits.MAX_TWO_QUBIT_GATES:
        raise TooLargeError(
            f"This circuit has {count:,} two-qubit gates, and IBM's limit is {limits.MAX_TWO_QUBIT_GATES:,}. "
            + advice.shorter
        )


def _refuse_slow_simulation(device: Device, qubits: int, gates: int, shots: int, advice: Advice) -> None:
    if not device.has_our_limits:
        return
    if qubits > limits.MAX_AER_QUBITS:
        raise TooLargeError(
            f"{device.name} is simulated here, on at most {limits.MAX_AER_QUBITS} qubits, and this circuit has "
            f"{qubits:,}. {advice.narrower} {_OWN_SIMULATOR}"
        )
    # Aer takes a density matrix where that is quicker than one noisy run for each shot.
    runs = min(shots, 2**qubits) if device.is_noisy else 1
    drawing = effort.SECONDS_PER_NOISY_SHOT_GATE * shots if device.is_noisy and runs == shots else 0.0
    if (seconds := gates * (effort.aer_seconds(1, runs * 2**qubits) + drawing)) > limits.MAX_AER_SECONDS:
        raise TooLargeError(
            f"{device.name} is simulated here, and {gates:,} gates on {qubits} qubits would take about "
            f"{seconds / 3600:,.1f} hours. The limit is {limits.MAX_AER_SECONDS:,} s. {advice.shorter} "
            + _OWN_SIMULATOR
        )


def check_circuits(
    circuits: Sequence[QuantumCircuit], device: Device, shots: int, rate: float, advice: Advice
) -> DeviceCheck:
    shots = shots_taken(device.sampler, shots)
    surveys = [survey(circuit, device.target) for circuit in circuits]
    # A simulator runs more gates than its target lists, and a sampler's noise model may need them.
    stray = next((s.unsupported for s in surveys if s.unsupported), None)
    if stray and not device.takes_any_gate:
        raise InputError(
            f"The transpiled circuit holds {stray}, which {device.name} does not have. Make the pass manager "
            "with generate_preset_pass_manager(backend=...)."
        )
    qubits, two_qubit_gates = max(s.qubits for s in surveys), max(s.two_qubit_gates for s in surveys)
    _refuse_two_qubit_gates(two_qubit_gates, advice)
    _refuse_slow_simulation(device, qubits, sum(s.gates for s in surveys), shots, advice)
    # A noise model of the sampler's replaces the target's error rates.
    at_most = min(s.fidelity for s in surveys) if device.added_noise is None else 1.0
    is_known = device.added_noise is None and all(s.is_fidelity_known for s in surveys)
    warnings = []
    if at_most < _LEAST_FIDELITY:
        warnings.append(
            f"{_NOISE} from {device.name}: with {two_qubit_gates:,} two-qubit gates, a shot is free of error "
            f"with probability {'' if is_known else 'at most '}{at_most:.2g}. {advice.shorter}"
        )
    if rate == 0:
        warnings.append("The plan guarantees no success, so there may be none. Use schedule='tuned'.")
    elif shots * rate < ENOUGH_SUCCESSES:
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
        at_most if is_known else None,
        shots * rate * (at_most if is_known else 1.0),
        tuple(warnings),
    )
