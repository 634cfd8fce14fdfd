"""Backends by name. IBM's library is imported only when one of its backends is asked for.

What this layer assumes of qiskit-ibm-runtime was read in the source of its version 0.52.1, and stands beside
the code that assumes it, with the file where that helps.
"""

import difflib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from types import ModuleType
from typing import Any

from qiskit.primitives import BasePrimitiveJob
from qiskit.providers import BackendV2
from qiskit.transpiler import Target

from ..errors import InputError, VtaaError
from .simulators import DefaultAer


def runtime() -> ModuleType:
    try:
        return import_module("qiskit_ibm_runtime")
    except ImportError as error:
        raise InputError(
            "IBM's backends, real or fake, need qiskit-ibm-runtime. Install the ibm extra: "
            'pip install ".[ibm]", in a clone of the project.'
        ) from error


def named_backend(name: str) -> BackendV2:
    """Aer, a fake such as "fake_fez" or "FakeFez", or a device of the saved account, such as "ibm_fez"."""
    if name.lower() in ("aer", "aer_simulator"):
        return DefaultAer()
    if name.lower().startswith("fake"):
        return _fake_backend(name)
    # Only a name of IBM's form goes to IBM, so that a slip of the hand logs nobody in.
    if re.fullmatch(r"ibm_\w+", name):
        with _saved_account(f"the backend {name}") as service:
            backend = service.backend(name)
            _ = backend.target  # It is fetched on first use, which can fail too.
            return backend
    raise InputError(
        f"No backend is called {name!r}. Use 'aer', a fake such as 'fake_fez', or a device of your saved IBM "
        "account such as 'ibm_fez'."
    )


def saved_job(job_id: str) -> BasePrimitiveJob:
    with _saved_account(f"the job {job_id}") as service:
        return service.job(job_id)


def origin_of(job: BasePrimitiveJob) -> tuple[BackendV2, Target]:
    """An IBM job's backend, and that backend's target as it was when the job was made (ibm_backend.py)."""
    with _explained(f"the backend of the job {job.job_id()}"):
        backend = job.backend()
        return backend, backend.target_history(job.creation_date)


def _fake_backend(name: str) -> BackendV2:
    def key(text: str) -> str:
        return text.lower().replace("_", "").removesuffix("v2")

    runtime()
    classes = vars(import_module("qiskit_ibm_runtime.fake_provider")).values()
    fakes = {key(kind.backend_name): kind for kind in classes if getattr(kind, "backend_name", None)}
    if key(name) not in fakes:
        nearest = difflib.get_close_matches(key(name), fakes, cutoff=0)
        raise InputError(
            f"No fake backend is called {name!r}. The nearest names are "
            f"{', '.join(fakes[near].backend_name for near in nearest)}."
        )
    return fakes[key(name)]()


@contextmanager
def _saved_account(wanted: str) -> Iterator[Any]:
    library = runtime()
    with _explained(wanted):
        yield library.QiskitRuntimeService()  # It takes the account from the environment or the saved file.


@contextmanager
def _explained(wanted: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Some of the library's messages quote the token (accounts/account.py), so only the kind of error is passed on.
        kind = type(error).__name__
        if "Account" in kind:
            raise InputError(
                f"There is no usable saved IBM account ({kind}). Save one with "
                "QiskitRuntimeService.save_account(...), or try a fake backend such as fake_fez."
            ) from None
        if "NotFound" in kind:
            raise InputError(f"Your saved IBM account does not have {wanted}. Check the spelling.") from None
        raise VtaaError(
            f"IBM's service did not give {wanted} ({kind}). Check the network and your saved account."
        ) from None
