"""The ways in which a plan's circuit leaves this process: as a job, or as a file."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from qiskit.transpiler import PassManager

from ..backends.batch import OnSubmit
from ..backends.check import DeviceCheck
from ..backends.device import BackendLike, Device, OptionsLike
from ..errors import VtaaError
from ..export import export
from ..hardware.experiment import Arrangement, Experiment
from ..hardware.measurement import Measurement
from ..hardware.observables import ObservableLike
from ..hardware.reading import PlanSummary
from ..hardware.record import Record
from ..hardware.request import Request
from ..planning.choice import Choice
from ..planning.options import Call, read_flag
from ..problem.vector import VectorLike
from ..releases import earlier_choices
from ..tables import without_details
from .notes import circuit_notes


class Runnable:
    _choice: Choice
    _calls: tuple[Call, ...]
    epsilon: float

    def run(
        self,
        backend: BackendLike = "aer",
        shots: int = 4096,
        *,
        on_submit: OnSubmit | None = None,
        observables: ObservableLike | Sequence[ObservableLike] | None = None,
        overlap: VectorLike | None = None,
        norm: bool = False,
        x: bool = False,
        confidence: float = 0.95,
        seed: int | None = None,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> Measurement:
        """Take shots in one job, keep those that succeeded, and return what they say of x.

        The job is checked first, as by `check`. To read it in another process, use `experiment` and save it.

        Args:
            backend: A `BackendV2`, a V2 sampler, or a name such as "aer", "fake_fez" or "ibm_fez".
            shots: For each circuit.
            on_submit: Gets the job before any waiting. By default a device's job id is printed.
            observables: A Hermitian `SparsePauliOp`, `Pauli`, `Operator` or array, or a list of them, for
                `Measurement.expectation`.
            overlap: A state, in any form that b takes, for `Measurement.overlap`.
            norm: Whether to measure ‖x‖.
            x: Whether to measure all of a small x, with its signs, phases and norm.
            confidence: The rate at which each interval covers its value.
            seed: For the shots of a simulated backend.
            pass_manager: Used instead of the preset one for the backend.
            options: For the sampler that is made for the backend.
        """
        request = Request(observables, overlap, norm, x, confidence)
        experiment = self._experiment(request, Device(backend, pass_manager, options, seed), shots)
        return experiment.read(experiment.submit(on_submit))

    def check(
        self,
        backend: BackendLike,
        shots: int = 4096,
        *,
        observables: ObservableLike | Sequence[ObservableLike] | None = None,
        overlap: VectorLike | None = None,
        norm: bool = False,
        x: bool = False,
        confidence: float = 0.95,
        seed: int | None = None,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> DeviceCheck:
        """Transpile what `run` would submit for the same arguments, and give its size and expected fidelity.

        Nothing is submitted. What cannot run raises an `InputError`, and what would give mostly noise warns.
        """
        request = Request(observables, overlap, norm, x, confidence)
        return self._experiment(request, Device(backend, pass_manager, options, seed), shots).check()

    def experiment(
        self,
        backend: BackendLike = "aer",
        shots: int = 4096,
        *,
        observables: ObservableLike | Sequence[ObservableLike] | None = None,
        overlap: VectorLike | None = None,
        norm: bool = False,
        x: bool = False,
        confidence: float = 0.95,
        seed: int | None = None,
        pass_manager: PassManager | None = None,
        options: OptionsLike | None = None,
    ) -> Experiment[Measurement]:
        """What `run` does for the same arguments, in steps: check, submit, save a record, and read later."""
        request = Request(observables, overlap, norm, x, confidence)
        return self._experiment(request, Device(backend, pass_manager, options, seed), shots)

    def export(
        self,
        path: str | os.PathLike[str],
        format: str | None = None,
        *,
        overwrite: bool = False,
        dynamic: bool = False,
    ) -> Path:
        """Write the circuit, unmeasured and untranspiled, to a file that Qiskit reads without this package.

        Args:
            path: The file. It appears whole or not at all.
            format: "qasm" (OpenQASM 3) or "qpy". By default the file's suffix says which.
            overwrite: Whether to replace an existing file.
            dynamic: Whether work qubits are cleared by measurement, as for `circuit`.
        """
        return export(
            self._choice.solver, self.epsilon, path, format, overwrite, read_flag("dynamic", dynamic)
        )

    def _experiment(self, request: Request, device: Device, shots: int) -> Experiment[Measurement]:
        arrangement = self._arrange(request, self._choice)
        return Experiment(arrangement, device, shots, partial(self._earlier_records, request))

    def _earlier_records(self, request: Request) -> Iterator[Record]:
        """Those that earlier releases would have had for this call, the latest first."""
        for choice, digest in earlier_choices(self._calls):
            with suppress(VtaaError):  # Then that release refused the request.
                yield self._arrange(request, choice).named_after(digest)

    def _arrange(self, request: Request, choice: Choice) -> Arrangement[Measurement]:
        solver, system = choice.solver, choice.solver.system
        summary = PlanSummary(
            method=solver.design.method,
            oracle=solver.oracle.name,
            size=int(system.size),
            kappa=float(system.given.kappa),
            epsilon=self.epsilon,
            error_bound=float(solver.design.error_bound),
            stages=solver.design.num_stages,
            schedule=list(map(int, solver.rounds)),
            success_probability=float(choice.planned.after[-1] ** 2),
            probability_basis=choice.rounds.basis,
            notes=without_details(circuit_notes(choice, self._calls[-1].options)),
        )
        return request.arrange(solver, choice.planned, summary)
