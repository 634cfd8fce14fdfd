"""The check before anything is submitted. What cannot run is refused before it is written out."""

import math
import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .. import effort, limits
from ..errors import InputError, TooLargeError
from ..gates.wires import width
from ..tables import Detail, Displayed, Report, figure, hours, rounded
from .device import Device
from .noise import Survey
from .samplers import unclassified_option
from .setting import Setting

ENOUGH_SUCCESSES = 30

_LEAST_FIDELITY = 0.3
_ENTRIES_A_GATE = 32  # This many entries of a table take about the memory of one gate.
_MOST_UNASKED_WORK = 1.5  # Evening out the shots may multiply a job's gates by this without a warning.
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
    """For each circuit, or the most if they differ, after any rounding up by twirling."""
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
    executions: int
    """The shots of all circuits together."""

    @property
    def _noise_warnings(self) -> list[str]:
        return [warning for warning in self.warnings if warning.startswith(_NOISE)]

    def _fidelity_fact(self) -> tuple[str, str]:
        if self.fidelity is None:
            return "expected fidelity", "unknown (no error rates for the gates)"
        return "expected fidelity", f"{figure(self.fidelity, 3)} (the chance that a shot has no error)"

    def _report(self) -> Report:
        successes = "planned successes" if self.fidelity is None else "error-free successes"
        is_even = self.executions == self.circuits * self.shots
        shots = f"{self.shots:,}" if is_even else f"up to {self.shots:,} ({self.executions:,} in all)"
        facts = [
            self._fidelity_fact(),
            (successes, f"about {rounded(self.expected_successes)} of {self.shots:,} shots"),
            ("circuits × shots", f"{self.circuits:,} × {shots}"),
            ("qubits", figure(self.qubits)),
            ("two-qubit gates", figure(self.two_qubit_gates)),
            ("depth", figure(self.depth)),
        ]
        if self.duration is not None:
            facts.append(("time in gates", f"{hours(self.duration * self.executions)} for all shots"))
            facts.append((Detail("of one shot"), f"{rounded(self.duration)} seconds"))
        return Report(f"Check for {self.backend}", facts, notes=self.warnings)


def shots_for(rate: float, successes: float = ENOUGH_SUCCESSES) -> str:
    """The shots that give this many successes, rounded up to two digits."""
    needed = successes / max(rate, 1e-300)
    unit = 10.0 ** max(math.floor(math.log10(needed)) - 1, 0)
    return figure(int(math.ceil(needed / unit) * unit))


def refuse_options(device: Device, shots: Sequence[int]) -> None:
    if option := unclassified_option(device.sampler):
        raise InputError(f"With {option} the sampler returns raw signals, and x needs bits. Leave that out.")
    taken = device.shots_taken(shots)
    if sum(taken) > limits.MAX_EXECUTIONS:
        most = limits.MAX_EXECUTIONS // len(shots)
        advice = f"Take at most {most:,} shots."
        if max(taken) != max(shots):
            advice = f"Twirling turns your {max(shots):,} shots into that many. Keep its total to {most:,} at most."
        raise TooLargeError(
            f"{len(shots):,} circuits × {'up to ' * (min(taken) < max(taken))}{max(taken):,} shots make "
            f"{sum(taken):,} executions, and the limit for a job is {limits.MAX_EXECUTIONS:,}. {advice}"
        )


def refuse_early(settings: Sequence[Setting], device: Device, shots: Sequence[int], advice: Advice) -> None:
    """From the counts alone, so that a hopeless circuit costs no transpiling."""
    refuse_options(device, shots)
    qubits = max(width(setting.used(for_aer=device.takes_whole_gates)) for setting in settings)
    if device.target is not None and device.target.num_qubits and qubits > device.target.num_qubits:
        raise TooLargeError(
            f"This circuit has {qubits:,} qubits, and {device.name} has {device.target.num_qubits}. "
            + advice.narrower
        )
    tallies = [setting.tally for setting in settings]
    if device.takes_whole_gates:
        gates = [tally.simulated + tally.entries // _ENTRIES_A_GATE for tally in tallies]
    else:
        gates = [tally.gates for tally in tallies]
        _refuse_two_qubit_gates(max(tally.cx for tally in tallies), advice)
    if sum(gates) > limits.MAX_FLAT_GATES:
        raise TooLargeError(
            f"This job has {sum(gates):,} gates, and the limit is {limits.MAX_FLAT_GATES:,}. {advice.shorter}"
        )
    _refuse_slow_simulation(device, qubits, gates, shots, advice)


def _refuse_two_qubit_gates(count: int, advice: Advice) -> None:
    if count > limits.MAX_TWO_QUBIT_GATES:
        raise TooLargeError(
            f"This circuit has {count:,} two-qubit gates, and IBM's limit is {limits.MAX_TWO_QUBIT_GATES:,}. "
            + advice.shorter
        )


def _refuse_slow_simulation(
    device: Device, qubits: int, gates: Sequence[int], shots: Sequence[int], advice: Advice
) -> None:
    if not device.has_our_limits:
        return
    if qubits > limits.MAX_AER_QUBITS:
        raise TooLargeError(
            f"{device.name} is simulated here, on at most {limits.MAX_AER_QUBITS} qubits, and this circuit has "
            f"{qubits:,}. {advice.narrower} {_OWN_SIMULATOR}"
        )
    each = zip(gates, device.shots_taken(shots), strict=True)
    seconds = sum(count * _seconds_a_gate(device, qubits, taken) for count, taken in each)
    if seconds > limits.MAX_AER_SECONDS:
        raise TooLargeError(
            f"{device.name} is simulated here, and {sum(gates):,} gates on {qubits} qubits would take about "
            f"{seconds / 3600:,.1f} hours. The limit is {limits.MAX_AER_SECONDS / 3600:g}. {advice.shorter} "
            + _OWN_SIMULATOR
        )


def _seconds_a_gate(device: Device, qubits: int, shots: int) -> float:
    # Aer takes a density matrix where that is quicker than one noisy run for each shot.
    runs = min(shots, 2**qubits) if device.is_noisy else 1
    drawing = effort.SECONDS_PER_NOISY_SHOT_GATE * shots if device.is_noisy and runs == shots else 0.0
    return effort.aer_seconds(1, runs * 2**qubits) + drawing


def check_circuits(
    surveys: Sequence[Survey], device: Device, shots: Sequence[int], rate: float | None, advice: Advice
) -> DeviceCheck:
    taken, gates = device.shots_taken(shots), [s.gates for s in surveys]
    # IBM's sampler does not hold circuits against the target (executor_sampler/prepare.py), so it is done here.
    # A simulator runs more gates than its target lists, and a sampler's noise model may need them.
    stray = next((s.unsupported for s in surveys if s.unsupported), None)
    if stray and not device.takes_any_gate:
        raise InputError(
            f"The transpiled circuit holds {stray}, which {device.name} does not have. Make the pass manager "
            "with generate_preset_pass_manager(backend=...)."
        )
    qubits, two_qubit_gates = max(s.qubits for s in surveys), max(s.two_qubit_gates for s in surveys)
    _refuse_two_qubit_gates(two_qubit_gates, advice)
    _refuse_slow_simulation(device, qubits, gates, shots, advice)
    # A noise model of the sampler's replaces the target's error rates.
    at_most = min(s.fidelity for s in surveys) if device.added_noise is None else 1.0
    is_known = device.added_noise is None and all(s.is_fidelity_known for s in surveys)
    warnings = []
    if at_most < _LEAST_FIDELITY:
        warnings.append(
            f"{_NOISE} from {device.name}: with {two_qubit_gates:,} two-qubit gates, a shot is free of error "
            f"with probability {'' if is_known else 'at most '}{at_most:.2g}. {advice.shorter}"
        )
    warnings += _shot_warnings(device, gates, shots, rate)
    return DeviceCheck(
        device.name,
        len(surveys),
        max(taken),
        qubits,
        two_qubit_gates,
        max(s.depth for s in surveys),
        max((s.duration for s in surveys if s.duration is not None), default=None),
        at_most if is_known else None,
        max(taken) * (1.0 if rate is None else rate) * (at_most if is_known else 1.0),
        tuple(warnings),
        sum(taken),
    )


def _shot_warnings(
    device: Device, gates: Sequence[int], shots: Sequence[int], rate: float | None
) -> Iterator[str]:
    fewest = min(device.shots_taken(shots))
    if rate == 0:
        yield "The plan guarantees no success, so there may be none. Use schedule='tuned'."
    elif rate is not None and fewest * rate < ENOUGH_SUCCESSES:
        yield (
            f"Only about {fewest * rate:.2g} of {fewest:,} shots will succeed. {shots_for(rate)} shots are needed "
            f"for {ENOUGH_SUCCESSES} successes, or a schedule with a higher success probability."
        )
    asked, sent = (sum(map(operator.mul, gates, each)) for each in (shots, device.shots_sent(shots)))
    if sent > _MOST_UNASKED_WORK * asked:
        yield (
            f"IBM's sampler gives all circuits of a job the same shots, so each gets {max(shots):,}. That runs "
            f"{sent / asked:.2g} times the gates that were planned."
        )
