"""A job's record: all that it takes to read its results, with no plan, no A and no backend.

It is one JSON text, which travels in the metadata of the job's first circuit and may be saved as a file.
Either may come back changed, so all of it is checked before any of it is used.
"""

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, Protocol, Self, TypeVar

from qiskit.primitives import BitArray

from .. import limits
from ..backends.jobs import Results
from ..errors import InputError, TooLargeError
from .functional import FunctionalReading
from .reading import SolutionReading
from .schema import SchemaError, build, require

Answer = TypeVar("Answer", covariant=True)

MOST_BYTES = 2**28  # As much as version 0.2 read.
_FORMAT = "vtaa_qiskit experiment"
_VERSION = 2
_METADATA_KEY = "vtaa_record"


class Reading(Protocol[Answer]):
    """How one kind of job is read: a frozen dataclass, whose fields are the format that `schema` checks."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    KIND: ClassVar[str]

    @property
    def confidence(self) -> float: ...

    def read(self, taken: Mapping[str, BitArray], job_id: str | None) -> Answer:
        """From each setting's shots, of which there is at least one. Their width is for it to check."""

    def answering(self, asked: Self) -> Self | None:
        """This job's reading of what another experiment on its A and b asks, or None if it did not measure that."""

    def check(self, settings: Collection[str]) -> None:
        """`require` what `read` relies on, beyond the type and range of each field."""


KINDS: tuple[type[Reading[Any]], ...] = (SolutionReading, FunctionalReading)


@dataclass(frozen=True)
class Record:
    reading: Reading[Any]
    registers: dict[str, str]
    """The classical register of each setting's circuit."""
    backend: str
    problem: str | None = None
    """The `identity` of A and b. Version 1 has none."""
    job_id: str | None = None

    def knows(self, results: Results) -> bool:
        """Whether the results hold any of its circuits."""
        return any(name in results.registers for name in self.registers.values())

    def read(self, results: Results) -> Any:
        if missing := [name for name in self.registers.values() if name not in results.registers]:
            advice = (
                "The plan is the right one. Run all its circuits, or ask for the same quantities as the job did."
                if self.knows(results)
                else "Load the job's own record, or ask the same of a plan with the same A, b and options."
            )
            raise InputError(
                f"These results are not of this experiment: {len(missing)} of its {len(self.registers)} "
                f"circuits are missing. {advice}"
            )
        taken = {setting: results.registers[name] for setting, name in self.registers.items()}
        if not all(isinstance(bits, BitArray) and bits.array.size for bits in taken.values()):
            raise InputError("The results must hold classified bits, for at least one shot of each circuit.")
        return self.reading.read(taken, results.job_id)

    def text(self, indent: int | None = None) -> str:
        content = asdict(self) | {"kind": self.reading.KIND}
        whole = {"format": _FORMAT, "version": _VERSION, "sha256": _checksum(content), "experiment": content}
        return json.dumps(whole, indent=indent, separators=None if indent else (",", ":"))

    def metadata(self) -> dict[str, str]:
        """As text, which no encoder on the way rounds or reorders. A job that could not be read is refused."""
        text = self.text()
        parse(text.encode(), "This job's record")
        return {_METADATA_KEY: text}


def carried_by(results: Results) -> list[Record]:
    """The records in the results' metadata: one for each experiment whose circuits were in the job."""
    found = [each[_METADATA_KEY] for each in results.metadata if _METADATA_KEY in each]
    texts, source = [text for text in found if isinstance(text, str)], "The record in these results"
    if len(texts) < len(found):
        raise _damaged(source, "it is not text")
    distinct = [text[: MOST_BYTES + 1].encode(errors="replace") for text in dict.fromkeys(texts)]
    _refuse_large(distinct, source)
    return [parse(data, source) for data in distinct]


def parse(data: bytes, source: str) -> Record:
    """`source` names the text in errors."""
    _refuse_large([data], source)
    try:
        whole = json.loads(data)
    except (ValueError, RecursionError) as error:
        if not data or _FORMAT.encode() in data:
            raise _damaged(source, "it is cut short, or no longer JSON") from error
        whole = None
    if not isinstance(whole, dict) or whole.get("format") != _FORMAT:
        raise InputError(
            f"{source} is not the record of an experiment, as Experiment.save and vtaa run write it."
        )
    version, content = whole.get("version"), whole.get("experiment")
    if type(version) is int and version > _VERSION:
        raise InputError(
            f"{source} is a record of version {str(version)[:9]}, and this release reads up to version "
            f"{_VERSION}. Upgrade to a newer vtaa_qiskit."
        )
    try:
        require(type(version) is int and version > 0, "its version is not what was saved")
        require(whole.get("sha256") == _checksum(content), "its content is not what was saved")
        require(isinstance(content, dict) and isinstance(content.get("reading"), dict), "it has no reading")
        return _record_from(_from_version_1(content) if version == 1 else content)
    except RecursionError as error:
        raise _damaged(source, "it is nested too deeply") from error
    except SchemaError as error:
        raise _damaged(source, str(error)) from error


def _from_version_1(content: Any) -> dict[str, Any]:
    reading = dict(content["reading"])
    return content | {
        "kind": SolutionReading.KIND,
        "registers": reading.pop("registers", None),
        "reading": reading,
    }


def _record_from(content: Any) -> Record:
    given = dict(content)
    name = given.pop("kind", None)
    kind = next((each for each in KINDS if name == each.KIND), None)
    if kind is None:
        raise SchemaError("it is of a kind that this version does not know")
    record = build(Record, given, "record", reading=kind)
    require(len(set(record.registers.values())) == len(record.registers), "it names a register twice")
    record.reading.check(record.registers)
    return record


def _refuse_large(texts: list[bytes], source: str) -> None:
    """Parsing takes far more memory than the text, so values are counted first."""
    values = sum(text.count(mark) for text in texts for mark in (b",", b"[", b"{"))
    if sum(map(len, texts)) > MOST_BYTES or values > limits.MAX_RECORD_VALUES:
        raise TooLargeError(
            f"{source} is too large: a record has at most {MOST_BYTES:,} bytes, and "
            f"{limits.MAX_RECORD_VALUES:,} values such as the Pauli strings of its observables."
        )


def _damaged(source: str, cause: str) -> InputError:
    return InputError(
        f"{source} is damaged: {cause}. The job can still be read by another copy of its record, or by making "
        "the same plan and experiment again."
    )


def _checksum(content: object) -> str:
    """Of the values and not the text, so that another indentation or line ending does no harm."""
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
