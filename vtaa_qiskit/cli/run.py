"""`vtaa run`."""

import re
import sys
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import asdict
from typing import Any

from qiskit.quantum_info import Pauli

from ..errors import InputError
from ..files import read_vector
from ..hardware.jobs import announce, id_of
from ..hardware.measurement import Measurement
from ..hardware.names import named_backend, saved_job
from ..problem.arrays import whole_number
from .inputs import plan_inputs, read_inputs
from .interrupts import left_to_the_system
from .output import emit, plan_fields


def execute(args: Namespace) -> None:
    whole_number("--shots", args.shots, 1)
    if args.job is not None and args.check:
        raise InputError("--check is for a job that has not been submitted. Leave out --job.")
    observables = {label: _pauli(label) for label in args.observable}
    inputs = read_inputs(args)
    overlap = None if args.overlap is None else read_vector(args.overlap, length=len(inputs.vector))
    # The plan depends on the calibration, so an earlier job is read with the one that it was made for.
    job, earlier_target = (None, None) if args.job is None else saved_job(args.job)
    backend = named_backend(args.backend) if job is None else job.backend()
    plan = plan_inputs(inputs, args, backend=backend if job is None else earlier_target)
    experiment = plan.experiment(
        backend,
        args.shots,
        observables=list(observables.values()),
        overlap=overlap,
        norm=args.norm,
        x=args.x,
        confidence=args.confidence,
        seed=args.seed,
    )
    fields = {"backend": backend.name, **plan_fields(plan)}
    heading = f"{plan._title()}, on {backend.name}"
    if job is None:
        check = experiment.check()
        fields["check"] = asdict(check)
        if args.check:
            emit(args, f"{heading}\n\n{check}", fields, inputs.notes)
            return
    is_paid = job is not None or args.backend.startswith("ibm_")
    with nullcontext() if is_paid else left_to_the_system():
        if job is None:
            job = experiment.submit(_announce_with_way_back if is_paid else None)
        result = experiment.read(job)
    report = result._report(most_rows=None, names=[f"⟨{label}⟩" for label in observables])
    emit(args, f"{heading}\n\n{report.text()}", _fields(result, args, observables) | fields, inputs.notes)


def _pauli(label: str) -> Pauli:
    if not re.fullmatch("[IXYZ]+", label):
        raise InputError(f"--observable takes a string of I, X, Y and Z, such as ZX, not {label!r}.")
    return Pauli(label)


def _announce_with_way_back(job: Any) -> None:
    announce(job)
    print(f"After an interrupt, repeat this command with --job {id_of(job)}", file=sys.stderr, flush=True)


def _fields(result: Measurement, args: Namespace, observables: dict[str, Pauli]) -> dict[str, Any]:
    names = ["probabilities", "probability_intervals", "success_rate", "success_interval"]
    names += ["shots", "successes", "confidence", "job_id", *(["x", "x_errors"] if args.x else [])]
    fields = {name: getattr(result, name) for name in names}
    if args.norm or args.x:
        fields["norm"] = result.norm._asdict()
    if args.overlap is not None:
        fields["overlap"] = result.overlap._asdict()
    if observables:
        fields["expectations"] = {
            label: result.expectation(pauli)._asdict() for label, pauli in observables.items()
        }
    return fields | {"notes": result.warnings}
