"""Submitting and waiting, so that an interrupt never loses a job that is paid for."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from qiskit.exceptions import QiskitError

from ..errors import VtaaError
from ..progress import working


def id_of(job: Any) -> str | None:
    return str(job.job_id()) if callable(getattr(job, "job_id", None)) else None


def announce(job: Any) -> None:
    print(f"Submitted job {id_of(job)}", file=sys.stderr, flush=True)


@contextmanager
def interrupt_deferred() -> Iterator[None]:
    """Hold one Ctrl-C back until the end: the service may have the job before we have its id."""
    is_ours = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not is_ours or threading.current_thread() is not threading.main_thread():
        yield
        return

    def hold(*_: Any) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)  # A second one goes through.

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        was_interrupted = signal.signal(signal.SIGINT, signal.default_int_handler) is not hold
    if was_interrupted:
        raise KeyboardInterrupt


def wait_for(job: Any) -> Any:
    """The job's result. The job is never cancelled."""
    try:
        with working("Waiting for the job"):
            return job.result()
    except KeyboardInterrupt as interrupt:
        interrupt.add_note(f"Job {id_of(job)} was not cancelled. Read it later with Experiment.read(job).")
        raise
    except QiskitError as error:
        raise VtaaError(f"Job {id_of(job)} gave no result: {error.message}") from error
