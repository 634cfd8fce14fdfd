"""Submitting and waiting, so that an interrupt never loses a job that is paid for."""

import signal
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import NamedTuple

from qiskit.exceptions import QiskitError
from qiskit.primitives import BasePrimitiveJob, PrimitiveJob, PrimitiveResult

from ..errors import InputError, VtaaError
from ..progress import working

REGISTER_PREFIX = "vtaa_"
"""IBM takes only an identifier that is no keyword as the name of a classical register."""

# What IBM's `job.result()` raises for a job that failed or was cancelled (runtime_job_v2.py). Its library is
# optional, so they go by name.
_FINAL_ERRORS = ("RuntimeJobFailureError", "RuntimeJobMaxTimeoutError", "RuntimeInvalidStateError")


class Results(NamedTuple):
    registers: dict[str, object]
    """The data of every classical register."""
    metadata: list[Mapping[str, object]]
    """That of each circuit, as the sampler returned it."""
    job_id: str | None


def id_of(job: object) -> str | None:
    job_id = getattr(job, "job_id", None)
    return str(job_id()) if callable(job_id) else None


def announce(job: BasePrimitiveJob) -> None:
    print(f"Submitted job {id_of(job)}", file=sys.stderr, flush=True)


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold one Ctrl-C back until the end: the service may have the job before we have its id."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return

    def hold(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A second one goes through.

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        was_interrupted = signal.signal(signal.SIGINT, signal.default_int_handler) is not hold
    if was_interrupted:
        raise KeyboardInterrupt


def results_of(results: BasePrimitiveJob | PrimitiveResult, way_back: str) -> Results:
    """From a sampler's result, or from its job, which is never cancelled.

    `way_back` tells the user what to do with a job that could not be read just now.
    """
    is_job = callable(getattr(results, "result", None))
    reply = _wait_for(results, way_back) if is_job else results
    try:
        circuits = list(reply)
        pairs = [pair for result in circuits for pair in result.data.items()]
    except (TypeError, AttributeError):
        pairs = []
    if not pairs:
        if is_job:
            raise _unread(
                results, "the reply was " + ("not a sampler's result" if reply else "empty"), way_back
            )
        raise InputError(f"results must be a V2 sampler's job or its PrimitiveResult, not {_kind(reply)}.")
    if len(dict(pairs)) < len(pairs) and any(name.startswith(REGISTER_PREFIX) for name, _ in pairs):
        raise InputError("The results hold the same circuit twice. Read one run at a time.")
    return Results(dict(pairs), list(map(_circuit_metadata, circuits)), id_of(results))


def _circuit_metadata(result: object) -> Mapping[str, object]:
    """Qiskit's, Aer's and IBM's samplers all return it under this key, though the V2 interface names none."""
    metadata = getattr(result, "metadata", None)
    found = metadata.get("circuit_metadata") if isinstance(metadata, Mapping) else None
    return found if isinstance(found, Mapping) else {}


def _kind(reply: object) -> str:
    return "an empty one" if isinstance(reply, PrimitiveResult) else type(reply).__name__


def _wait_for(job: BasePrimitiveJob, way_back: str) -> PrimitiveResult:
    try:
        with working("Waiting for the job"):
            return job.result()
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"Job {id_of(job)} was not cancelled. {way_back}")
        raise
    except Exception as error:
        # Other libraries' messages can quote a request, token included, so only their kind is passed on.
        cause = error.message if isinstance(error, QiskitError) else type(error).__name__
        ended = f"Job {id_of(job)} ended with no result: {cause.rstrip('.')}."
        if type(error).__name__ in _FINAL_ERRORS:
            raise VtaaError(ended) from error
        if isinstance(job, PrimitiveJob):  # A thread of this process, which would only raise the same again.
            raise VtaaError(
                f"{ended} A simulator logs the cause, which is most often too little memory. A device's result "
                "may still be in its provider's list of jobs."
            ) from error
        raise _unread(job, cause, way_back) from error


def _unread(job: BasePrimitiveJob, cause: str, way_back: str) -> VtaaError:
    return VtaaError(
        f"The result of job {id_of(job)} did not arrive: {cause.rstrip('.')}. The job was not cancelled, and may "
        f"still be read. {way_back}"
    )
