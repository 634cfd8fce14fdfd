"""The circuits of one job, on their way to a device."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.primitives import BasePrimitiveJob

from ..errors import InputError, VtaaError, VtaaWarning
from ..progress import working
from .check import Advice, DeviceCheck, check_circuits, refuse_early, refuse_options
from .device import Device
from .jobs import announce, interrupt_deferred
from .noise import Survey, survey
from .setting import Setting

OnSubmit = Callable[[BasePrimitiveJob], object]


@dataclass
class Batch:
    device: Device
    settings: Sequence[Setting]
    register_of: Callable[[Setting], str]
    shots: tuple[int, ...]
    """Those of each setting."""
    advice: Advice
    success_rate: float | None = None
    """The planned share of the shots that count, if not all do."""
    empty_circuit: Callable[[], QuantumCircuit] | None = None
    """The named registers. By default each circuit has just the qubits of its setting."""
    metadata: Callable[[], Mapping[str, object]] = dict
    """For the first circuit alone, so that a job does not grow with the square of its circuits."""
    job: BasePrimitiveJob | None = None
    """The one that was submitted last."""

    @cached_property
    def circuits(self) -> list[QuantumCircuit]:
        refuse_early(self.settings, self.device, self.shots, self.advice)
        metadata = self.metadata()
        with working(f"Transpiling for {self.device.name}"):
            circuits = [self._transpiled(setting) for setting in self.settings]
        circuits[0].metadata = {**circuits[0].metadata, **metadata}  # Last, as a pass may drop it.
        return circuits

    def _transpiled(self, setting: Setting) -> QuantumCircuit:
        device, register = self.device, self.register_of(setting)
        empty = self.empty_circuit() if self.empty_circuit else QuantumCircuit(setting.num_qubits)
        try:
            return device.transpile(setting.circuit(empty, register, for_aer=device.takes_whole_gates))
        except QiskitError as error:
            raise InputError(f"The circuit cannot be transpiled for {device.name}: {error}") from error

    @cached_property
    def surveys(self) -> list[Survey]:
        return [survey(circuit, self.device.target) for circuit in self.circuits]

    def check(self) -> DeviceCheck:
        """For the shots and the sampler's options as they are now."""
        refuse_options(self.device, self.shots)
        return check_circuits(self.surveys, self.device, self.shots, self.success_rate, self.advice)

    def submit(self, on_submit: OnSubmit | None = None) -> BasePrimitiveJob:
        """Without waiting. `on_submit` gets the job; by default a device's job id is printed."""
        device, circuits = self.device, self.circuits
        shots = device.shots_sent(self.shots)
        with interrupt_deferred():
            try:
                if len(set(shots)) == 1:
                    self.job = device.sampler.run(list(circuits), shots=shots[0])
                else:
                    self.job = device.sampler.run(
                        [(c, None, n) for c, n in zip(circuits, shots, strict=True)]
                    )
            except Exception as error:
                raise _not_submitted(device, error) from error
            if on_submit is not None:
                try:
                    on_submit(self.job)
                except BaseException:
                    announce(self.job)
                    raise
            elif not device.is_plain_simulator:
                announce(self.job)
        return self.job


def _not_submitted(device: Device, error: Exception) -> VtaaError:
    cause = error.message if isinstance(error, QiskitError) else type(error).__name__
    if device.is_simulated:
        return VtaaError(f"{device.name} did not take the job: {error}")
    return VtaaError(
        f"{device.name} did not take the job, or its reply was lost: {cause.rstrip('.')}. Look at your list of "
        "jobs before you submit again."
    )


def warn(messages: Iterable[str]) -> None:
    """Point at the user's own line, however deep in the package this is called."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith(("vtaa_qiskit.", "functools")):
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, VtaaWarning, stacklevel=level)
