"""`vtaa run`."""

import os
import re
import sys
import warnings
from argparse import Namespace
from contextlib import nullcontext
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from qiskit.primitives import BasePrimitiveJob
from qiskit.providers import BackendV2
from qiskit.quantum_info import Pauli
from qiskit.transpiler import Target

from .. import limits
from ..backends.check import DeviceCheck
from ..backends.jobs import announce, id_of
from ..backends.names import named_backend, origin_of, saved_job
from ..backends.noise import cx_hazard
from ..errors import InputError, VtaaWarning
from ..files import read_vector
from ..hardware.experiment import Experiment
from ..hardware.functional import FunctionalResult
from ..hardware.measurement import Measurement
from ..hardware.record import Answer
from ..hardware.saved import at_confidence, fetch, load_experiment, own_record
from ..problem.arrays import whole_number
from ..tables import FIRST_ENTRIES, counted
from ..writing import check_writable
from .inputs import plan_inputs, read_inputs
from .interrupts import left_to_the_system
from .output import emit, plan_fields


def execute(args: Namespace) -> None:
    whole_number("--shots", args.shots, 1)
    for label in args.observable:
        if not re.fullmatch("[IXYZ]+", label):
            raise InputError(f"--observable takes a string of I, X, Y and Z, such as ZX, not {label!r}.")
    if args.job is None:
        _run(args)
    elif args.check:
        raise InputError("--check is for a job that has not been submitted. Leave out --job.")
    elif args.record is not None or os.path.exists(_record_name(args.job)):
        _read_by_record(args, args.record or _record_name(args.job))
    elif args.matrix is None:
        _read_alone(args)
    else:
        _read_by_planning(args)


def _run(args: Namespace) -> None:
    if args.matrix is None:
        raise InputError("Give MATRIX, or --job with the id of an earlier job.")
    if args.record is not None and not args.check:
        if os.path.lexists(os.path.expanduser(args.record)):
            raise InputError(
                f"{args.record!r} exists, and a record never replaces a file. Choose another name."
            )
        check_writable(args.record, overwrite=False)
    backend = named_backend(args.backend)
    experiment, fields, notes = _prepare(args, backend, backend.target)
    if cx_hazard(backend.target):
        notes.append(
            f"The plan was made anew for {backend.name}, for the most error-free successes at its error rates. "
            "It may differ from that of vtaa solve or vtaa cost."
        )
    check = experiment.check()
    fields["check"] = asdict(check)
    if args.check:
        report = check._report()
        facts, rests_on = [*report.facts, _plan_fact(fields)], fields.pop("notes")
        emit(args, [replace(report, facts=facts, notes=[*report.notes, *rests_on])], fields, notes)
        return
    _show(args, submit_and_read(experiment, args.backend, args.record), fields, notes, check)


def submit_and_read(experiment: Experiment[Answer], backend: str, record: str | None = None) -> Answer:
    """A job that is paid for gets a record file, and the way back to it is printed before the wait."""
    is_paid = backend.startswith("ibm_")
    on_submit = partial(_keep, experiment, record, is_paid) if is_paid or record else None
    with nullcontext() if is_paid else left_to_the_system():
        return experiment.read(experiment.submit(on_submit))


def _read_by_record(args: Namespace, path: str) -> None:
    saved = load_experiment(path)
    result = saved.read(saved_job(args.job), confidence=args.confidence)
    note = f"The job was read by its record {path}, so no other file or planning option was used."
    _show(args, result, {"backend": saved.backend}, [note])


def _read_alone(args: Namespace) -> None:
    results = fetch(saved_job(args.job))
    refusal = (
        f"Job {args.job} carries no record, and there is no {_record_name(args.job)} in this folder. Name its "
        "record with --record, or repeat the command that submitted it, with its files and options."
    )
    record = at_confidence(own_record(results, refusal), args.confidence)
    note = "The job was read by the record that it carries, so no planning option was used."
    _show(args, record.read(results), {"backend": record.backend}, [note])


def _read_by_planning(args: Namespace) -> None:
    """For a job of an earlier release, or to make sure that a job is of these files."""
    job = saved_job(args.job)
    # An earlier release's plan depends on the calibration, so it is made for the one of the job's day.
    experiment, fields, notes = _prepare(args, *origin_of(job))
    _show(args, experiment.read(job), {"backend": fields["backend"]}, notes)


def _prepare(
    args: Namespace, backend: BackendV2, target: Target
) -> tuple[Experiment[Measurement], dict[str, Any], list[str]]:
    inputs = read_inputs(args)
    overlap = None if args.overlap is None else read_vector(args.overlap, length=inputs.matrix.shape[1])
    plan = plan_inputs(inputs, args, backend=target)
    experiment = plan.experiment(
        backend,
        args.shots,
        observables=[Pauli(label) for label in dict.fromkeys(args.observable)],
        overlap=overlap,
        norm=args.norm,
        x=args.x,
        confidence=args.confidence,
        seed=args.seed,
    )
    return experiment, {"backend": backend.name, **plan_fields(plan), "notes": plan.notes}, list(inputs.notes)


def _record_name(job_id: str | None) -> str:
    return f"vtaa-job-{re.sub(r'[^A-Za-z0-9_-]', '_', str(job_id))}.json"


def _keep(experiment: Experiment[Any], record: str | None, is_paid: bool, job: BasePrimitiveJob) -> None:
    """The job is paid for by now, so a record that cannot be written only warns."""
    announce(job)
    try:
        path = experiment.save(record or _record_name(id_of(job)))
        print(f"Wrote its record to {path}", file=sys.stderr, flush=True)
    except InputError as error:
        cause = str(error).partition(" To replace")[0]
        warnings.warn(
            f"The job has no record file, but its results carry one: {cause}", VtaaWarning, stacklevel=1
        )
    if is_paid:
        print(f"After an interrupt, read it with: vtaa run --job {id_of(job)}", file=sys.stderr, flush=True)


def _plan_fact(fields: dict[str, Any]) -> tuple[str, str]:
    heading = "{method} with {stages} and the {oracle} oracle, for N = {size:,}, on {backend}"
    return "plan", heading.format(**fields | {"stages": counted(fields["stages"], "stage")})


def _show(
    args: Namespace,
    result: Measurement | FunctionalResult,
    fields: dict[str, Any],
    notes: list[str],
    check: DeviceCheck | None = None,
) -> None:
    """The plan that is named is the job's own, which for an old job may not be today's."""
    if isinstance(result, FunctionalResult):
        emit(args, [result._report()], asdict(result) | fields, notes)
        return
    fields = fields | asdict(result._reading.plan) | _measured_fields(result, args)
    shown = max(len(args.observable), limits.MAX_TOMOGRAPHY_SIZE if "x" in fields else FIRST_ENTRIES)
    report = result._report(shown)
    # A job that is read again may answer more observables than it was run for.
    facts = {f"⟨{label}⟩": str(result.expectation(Pauli(label))) for label in args.observable}
    facts |= dict(report.facts)
    fidelity = [check._fidelity_fact()] if check is not None and check.fidelity is not None else []
    emit(args, [replace(report, facts=[*facts.items(), *fidelity, _plan_fact(fields)])], fields, notes)


def _measured_fields(result: Measurement, args: Namespace) -> dict[str, Any]:
    """All that the job measured. Asking for more than that is an error."""
    reading = result._reading
    is_listed = reading.plan.size <= limits.MAX_LISTED_PROBABILITIES
    names = ["probabilities", "probability_intervals"] if is_listed else ["counts"]
    names += ["success_rate", "success_interval", "shots", "successes", "confidence", "job_id"]
    names += ["x", "x_errors"] if args.x or reading.tomography else []
    fields = {name: getattr(result, name) for name in names}
    if args.norm or reading.norm:
        fields["norm"] = result.norm._asdict()
    if args.overlap is not None or reading.overlap:
        fields["overlap"] = result.overlap._asdict()
    strings = args.observable or [label for terms in reading.observables for label in terms]
    if strings:
        fields["expectations"] = {label: result.expectation(Pauli(label))._asdict() for label in strings}
    return fields | {"notes": result.warnings}
