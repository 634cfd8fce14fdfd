"""A mistyped keyword is bad input like any other, and is told as such."""

import difflib
import inspect
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

from ..errors import InputError

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def checked_keywords(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """An unknown keyword raises an InputError that suggests the nearest name, unless its value is None."""
    known = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        for name in [name for name in keywords if name not in known]:
            if keywords.pop(name) is not None:
                near = difflib.get_close_matches(name, known, 1)
                advice = f"Did you mean {near[0]}?" if near else "No method has it."
                raise InputError(f"{name} is not an option of {function.__name__}. {advice}")
        return function(*args, **keywords)

    return checked
