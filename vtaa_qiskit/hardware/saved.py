"""Reading results with no plan: by the record that they carry, or by one that was saved as a file."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any, BinaryIO

from qiskit.primitives import BasePrimitiveJob, PrimitiveResult

from ..backends.jobs import REGISTER_PREFIX, Results, results_of
from ..errors import InputError
from ..writing import check_writable, write_or_explain
from .record import MOST_BYTES, Record, carried_by, parse
from .statistics import check_confidence

_NO_RECORD = (
    "These results carry no record: they are of a job of version 0.1 or 0.2 or of another program, or have lost "
    "their metadata or their first circuit. Read them with load_experiment(path).read, or make the same plan "
    "and call experiment(...).read."
)


class SavedExperiment:
    """An experiment as `load_experiment` finds it in its record. It can only read results."""

    def __init__(self, record: Record) -> None:
        self._record = record
        self.backend = record.backend
        """The name of the backend that it was made for."""
        self.job_id = record.job_id
        """The id of its job, if it was saved after `submit`."""

    def read(self, results: BasePrimitiveJob | PrimitiveResult, *, confidence: float | None = None) -> Any:
        """What `Experiment.read` gives, from a V2 sampler's job or its result. It waits for an unfinished job.

        `confidence` replaces the one that the experiment was made with.
        """
        return read_as(at_confidence(self._record, confidence), fetch(results))

    def __repr__(self) -> str:
        return f"<SavedExperiment on {self.backend}, job {self.job_id}>"


def read_result(job_or_result: BasePrimitiveJob | PrimitiveResult, *, confidence: float | None = None) -> Any:
    """What `Experiment.read` gives, from a V2 sampler's job or its result alone. It waits for an unfinished job.

    The results carry their own record, so it takes no A, no plan and no file. `confidence` replaces the one
    that the experiment was made with.
    """
    results = fetch(job_or_result)
    return at_confidence(own_record(results), confidence).read(results)


def fetch(results: BasePrimitiveJob | PrimitiveResult) -> Results:
    return results_of(results, "Pass it to read_result later, or its id to vtaa run --job.")


def own_record(results: Results, refusal: str = _NO_RECORD) -> Record:
    records = carried_by(results)
    if not records:
        raise InputError(refusal)
    if len(records) > 1:
        raise InputError(
            f"These results hold {len(records)} experiments. Pass the results of one, as a list, or call each "
            "experiment's own read."
        )
    return records[0]


def at_confidence(record: Record, confidence: float | None) -> Record:
    if confidence is None:
        return record
    check_confidence(confidence)
    return replace(record, reading=replace(record.reading, confidence=float(confidence)))


def read_as(asked: Record, results: Results, earlier: Callable[[], Iterable[Record]] = tuple) -> Any:
    """Answer what `asked` asks by the record of the job that really ran, whose plan may be another.

    `earlier` gives the records that earlier releases would have had, for their jobs, which carry none.
    """
    if asked.knows(results):  # Registers are named after the whole record, so this is the job's own.
        return asked.read(results)
    if carried := carried_by(results):
        return _answering(asked, carried).read(results)
    if any(name.startswith(REGISTER_PREFIX) for name in results.registers):
        asked = next((record for record in earlier() if record.knows(results)), asked)
    return asked.read(results)


def _answering(asked: Record, carried: list[Record]) -> Record:
    alike = [
        record
        for record in carried
        if record.problem == asked.problem and type(record.reading) is type(asked.reading)
    ]
    for record in alike:
        if (reading := record.reading.answering(asked.reading)) is not None:
            return replace(record, reading=reading)
    cause = "was asked for another accuracy or other quantities" if alike else "is of another A, b or call"
    raise InputError(
        f"These results are not of this experiment: their job {cause}. read_result reads them as they are."
    )


def save_record(path: str | os.PathLike[str], record: Record, overwrite: bool) -> Path:
    destination, text = check_writable(_file_name(path), overwrite), record.text(indent=1) + "\n"

    def write(file: BinaryIO) -> None:
        file.write(text.encode())

    write_or_explain(destination, write, overwrite)
    return destination


def load_experiment(path: str | os.PathLike[str]) -> SavedExperiment:
    """Open the record that `Experiment.save` or `vtaa run` wrote. Its `read` takes the job or its result.

    Nothing is planned, so it works without A and b, and however the planner has changed since.
    A file that is damaged, is no such record or comes from a newer release raises an `InputError`.
    """
    path = _file_name(path)
    try:
        with path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"The record {str(path)!r} cannot be read: {error.strerror}.") from error
    return SavedExperiment(parse(data, f"The file {str(path)!r}"))


def _file_name(path: str | os.PathLike[str]) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {path!r}.")
    return Path(os.path.expanduser(path))
