"""From JSON that nobody vouches for to dataclasses, with each value held to its field's annotation."""

import dataclasses
import math
import reprlib
import sys
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, TypeVar, Union, get_args, get_origin, get_type_hints

from .. import limits

_Kind = TypeVar("_Kind")
_LONGEST_TEXT = 10_000
_WORDS = {bool: "true or false", int: "a whole number", float: "a number", str: "text", list: "a list"}


class Within(NamedTuple):
    """The range of a number, as in `Annotated[float, Within(0, 1)]`.

    Without one a float is finite, and an int is a count: from 0 to the largest size of x.
    """

    least: float
    most: float


_USUAL = {int: Within(0, 2**limits.MAX_SYSTEM_QUBITS), float: Within(-sys.float_info.max, sys.float_info.max)}
Probability = Annotated[float, Within(0, 1 + 1e-9)]
NotNegative = Annotated[float, Within(0, math.inf)]


class SchemaError(ValueError):
    """Its message names the field at fault, and quotes no more than a few words of it."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise SchemaError(fault)


def build(kind: type[_Kind], value: object, name: str, **narrowed: type) -> _Kind:
    """Fields may be bool, int, float, str, dataclasses, `X | None`, and lists, tuples and dicts by str of those.

    A field with a default may be missing, so one can be added with no new version of the format.
    `narrowed` gives the class of a field whose annotation is a protocol.
    """
    return _instance(kind, value, name, narrowed)


def _built(kind: Any, value: Any, name: str, bounds: Within | None = None) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if origin is Annotated:
        return _built(inner[0], value, name, inner[1])
    if origin in (Union, UnionType):
        (present,) = (each for each in inner if each is not NoneType)
        return None if value is None else _built(present, value, name)
    if origin is dict:
        entries = _typed(dict, value, name).items()
        return {
            _built(str, key, f"a key of {name}"): _built(inner[1], e, f"a value of {name}")
            for key, e in entries
        }
    if origin in (list, tuple):
        count = len(_typed(list, value, name))
        kinds = inner[:1] * count if origin is list or inner[-1] is ... else inner
        require(count == len(kinds), f"{name} must have {len(kinds)} entries, not {count:,}")
        return origin(_built(each, value[place], f"{name}[{place}]") for place, each in enumerate(kinds))
    if kind not in _WORDS:
        return _instance(kind, value, name, {})
    if kind is float and type(value) is int and abs(value) <= sys.float_info.max:
        value = float(value)
    _typed(kind, value, name)
    if kind in _USUAL:
        least, most = bounds or _USUAL[kind]
        if not least <= value <= most:
            raise SchemaError(f"{name} must be from {least:.3g} to {most:.3g}, not {reprlib.repr(value)}")
    if kind is str and not (len(value) <= _LONGEST_TEXT and value.isprintable()):
        raise SchemaError(f"{name} must be one line of at most {_LONGEST_TEXT:,} printable characters")
    return value


def _typed(kind: type, value: Any, name: str) -> Any:
    if type(value) is not kind:
        raise SchemaError(f"{name} must be {_WORDS.get(kind, 'an object')}, not {reprlib.repr(value)}")
    return value


def _instance(kind: Any, given: Any, name: str, narrowed: dict[str, type]) -> Any:
    _typed(dict, given, name)
    annotations, needed = _fields(kind)
    kinds = annotations | narrowed
    if unknown := given.keys() - kinds.keys():
        raise SchemaError(
            f"{name} has the field {reprlib.repr(min(unknown))}, which this version does not know"
        )
    if missing := needed - given.keys():
        raise SchemaError(f"{name}.{min(missing)} is missing")
    return kind(**{field: _built(kinds[field], value, f"{name}.{field}") for field, value in given.items()})


@cache
def _fields(kind: Any) -> tuple[dict[str, Any], set[str]]:
    """The annotation of each field, and the fields that have no default."""
    hints, fields = get_type_hints(kind, include_extras=True), dataclasses.fields(kind)
    needed = {each.name for each in fields if each.default is each.default_factory is dataclasses.MISSING}
    return {each.name: hints[each.name] for each in fields}, needed
