"""One job: its circuits, their check, their submission and the reading of their results."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Generic

from qiskit import QuantumCircuit
from qiskit.primitives import BasePrimitiveJob, PrimitiveResult

from ..backends.batch import Batch, OnSubmit, warn
from ..backends.check import Advice, DeviceCheck
from ..backends.device import Device
from ..backends.jobs import id_of
from ..backends.setting import Setting
from ..errors import InputError
from ..problem.arrays import whole_number
from .fingerprint import register_name
from .identity import identity
from .record import Answer, Reading, Record
from .saved import fetch, read_as, save_record


@dataclass(frozen=True)
class Arrangement(Generic[Answer]):
    """A job's circuits, and how to read them."""

    settings: list[Setting]
    reading: Reading[Answer]
    problem: tuple[object, ...]
    """What the user gave, such as A and b, for `identity`."""
    advice: Advice
    success_rate: float | None = None
    """The planned share of the shots that count, if not all do."""
    empty_circuit: Callable[[], QuantumCircuit] | None = None

    def record(self, backend: str) -> Record:
        problem = identity(*self.problem)
        meaning = asdict(self.reading) | {"confidence": None}
        return replace(self.named_after(identity(problem, meaning)), backend=backend, problem=problem)

    def named_after(self, digest: str) -> Record:
        """The record with registers of this name. Earlier releases took a digest of the plan for it."""
        return Record(
            self.reading, {each.name: register_name(digest, each.name) for each in self.settings}, ""
        )


class Experiment(Generic[Answer]):
    """The circuits of one job, made by `Plan.experiment`: `check`, `submit`, `save` and `read` them.

    Nothing is transpiled until it is needed, and `save` and `read` need none of it.
    """

    def __init__(
        self,
        arrangement: Arrangement[Answer],
        device: Device,
        shots: int | Sequence[int],
        earlier_releases: Callable[[], Iterable[Record]] = tuple,
    ) -> None:
        self._arrangement, self._earlier_releases = arrangement, earlier_releases
        self._batch = Batch(
            device,
            arrangement.settings,
            self._register_of,
            self._checked_shots(shots),
            arrangement.advice,
            arrangement.success_rate,
            arrangement.empty_circuit,
            self._metadata,
        )
        self._warned_by: DeviceCheck | None = None

    @cached_property
    def _record(self) -> Record:
        """It waits, as it takes a pass over A, and a job that is refused needs none."""
        return self._arrangement.record(str(self._batch.device.name))

    def _register_of(self, setting: Setting) -> str:
        return self._record.registers[setting.name]

    def _metadata(self) -> dict[str, str]:
        return self._record.metadata()

    def _checked_shots(self, shots: int | Sequence[int]) -> tuple[int, ...]:
        count = len(self._arrangement.settings)
        each = shots if isinstance(shots, list | tuple) and len(shots) == count else [shots] * count
        return tuple(whole_number("shots", entry, 1) for entry in each)

    @property
    def shots(self) -> int | tuple[int, ...]:
        """For each circuit: one number, unless they differ."""
        shots = self._batch.shots
        return shots[0] if len(set(shots)) == 1 else shots

    @shots.setter
    def shots(self, shots: int | Sequence[int]) -> None:
        self._batch.shots = self._checked_shots(shots)

    @property
    def job(self) -> BasePrimitiveJob | None:
        """The job that was submitted last."""
        return self._batch.job

    @property
    def circuits(self) -> list[QuantumCircuit]:
        """The transpiled, measured and checked circuits, for any V2 sampler. The first holds the record."""
        self.check()
        return list(self._batch.circuits)

    def check(self) -> DeviceCheck:
        """Size and expected fidelity. It refuses what cannot run, and warns of what would give noise."""
        check = self._batch.check()
        if check != self._warned_by:
            warn(check.warnings)
            self._warned_by = check
        return check

    def submit(self, on_submit: OnSubmit | None = None) -> BasePrimitiveJob:
        """Check and submit, without waiting. `on_submit` gets the job; by default a device's id is printed."""
        if on_submit is not None and not callable(on_submit):
            raise InputError(f"on_submit must be a function of the job, not {type(on_submit).__name__}.")
        self.check()
        return self._batch.submit(on_submit)

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
        """Write a JSON record from which `load_experiment` reads this job's results, in any later release.

        It holds the job's id once there is one. The file appears whole or not at all, and an existing one
        is replaced only with `overwrite`.
        """
        return save_record(path, replace(self._record, job_id=id_of(self.job)), overwrite)

    def read(self, results: BasePrimitiveJob | PrimitiveResult) -> Answer:
        """The answer, from a V2 sampler's job or its result. It waits for a job that has not finished.

        The job must be of the same A, b and epsilon, and have measured all that this experiment asks. It is read
        by its own plan, which may be another: by the record that it carries, or as its release planned.
        """
        return read_as(self._record, fetch(results), self._earlier_releases)
