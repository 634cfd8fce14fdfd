"""What the caller wants from a file: which array, and in which shapes it is acceptable."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from vtaa_qiskit import limits
from vtaa_qiskit.errors import InputError, TooLargeError

Array: TypeAlias = np.ndarray | sparse.sparray
Shape: TypeAlias = tuple[int, ...]

AUGMENTED_HINT = "If the table is [A|b], name the column b in a header, or use --augmented or read_system."
_NAMES_LISTED = 20
_COUNTED = {
    "MAX_DIMENSION": "rows or columns, unless the file is in a sparse format",
    "MAX_SPARSE_ROWS": "rows or columns",
    "MAX_NONZEROS": "entries",
}


@dataclass
class Request:
    """What is wanted of a file. The reader of each format adds what the user should be told."""

    role: Literal["matrix", "vector"]
    variable: str | None = None
    length: int | None = None
    any_shape: bool = False
    """A may be rectangular, or b may have several columns. The shape then says nothing about labels."""
    augmented: bool = False
    """One column is b. A table sets this itself if its header or a bar says so."""
    column_names: list[str] = field(default_factory=list)
    """The header of such a table, if it may name b."""
    notes: list[str] = field(default_factory=list)

    @property
    def longest(self) -> int:
        """The most rows or columns of a dense array."""
        return limits.MAX_DIMENSION if self.role == "matrix" else limits.MAX_SPARSE_ROWS

    def too_long(self, finding: str) -> TooLargeError:
        """The error for an array past `longest`."""
        return _past("MAX_DIMENSION" if self.role == "matrix" else "MAX_SPARSE_ROWS", finding)

    def check_shape(self, shape: Shape, nonzeros: int | None = None) -> None:
        """Refuse a declared shape, with `nonzeros` if it is sparse. Readers call this before they allocate."""
        size = " × ".join(map(str, shape))
        if len(shape) > 2:
            raise InputError(f"the array has {len(shape)} axes ({size}), so it is not a {self.role}.")
        if min(shape, default=1) < 1:
            raise InputError(f"the array is {size}, so it holds no numbers.")
        if nonzeros is None and max(shape, default=1) > self.longest:
            raise self.too_long(f"the size of the array is {size}")
        if nonzeros is not None and max(shape) > limits.MAX_SPARSE_ROWS:
            raise _past("MAX_SPARSE_ROWS", f"the size of the array is {size}")
        if nonzeros is not None and nonzeros > limits.MAX_NONZEROS:
            raise _past("MAX_NONZEROS", f"the array stores {nonzeros:,} entries")
        if self.role == "vector" and _is_matrix(shape):
            if not self.any_shape:
                raise InputError(f"the array is {size}, but a vector must be one row or one column.")
            if math.prod(shape) > limits.MAX_NONZEROS:
                raise _past("MAX_NONZEROS", f"the size of the array is {size}")

    def fits(self, shape: Shape) -> bool:
        return _is_matrix(shape) if self.role == "matrix" else _is_vector(shape)

    def choose(self, shapes: Mapping[str, Shape]) -> str:
        """Name the array to read."""
        if not shapes:
            raise InputError("the file holds no array of numbers.")
        listed = ", ".join(map(repr, list(shapes)[:_NAMES_LISTED]))
        if len(shapes) > _NAMES_LISTED:
            listed += ", ..."
        if self.variable is not None:
            if self.variable not in shapes:
                raise InputError(f"no array of numbers is named {self.variable!r}. The file holds {listed}.")
            return self.variable

        usual = "A" if self.role == "matrix" else "b"
        for candidates in (
            list(shapes),
            [name for name in shapes if _stem(name) == usual],
            [name for name in shapes if _stem(name).lower() == usual.lower()],
            [name for name, shape in shapes.items() if self.fits(shape)],
        ):
            if len(candidates) == 1:
                return candidates[0]
        raise InputError(
            f"cannot tell which of {listed} is the {self.role}. "
            f"Name it with variable= (--{self.role}-name on the command line)."
        )

    def refuse_variable(self) -> None:
        """For files with one nameless array, where ignoring the name could hide a wrong path."""
        if self.variable is not None:
            raise InputError(
                f"the file holds one array without a name, so there is no {self.variable!r}. "
                f"Leave out variable= (--{self.role}-name on the command line)."
            )


def _past(limit: str, finding: str) -> TooLargeError:
    return TooLargeError(
        f"{finding}, and the limit is {getattr(limits, limit):,} {_COUNTED[limit]} (limits.{limit})."
    )


def _stem(name: str) -> str:
    """'Problem.A' and 'A_complex' both stand for A."""
    return name.rpartition(".")[2].removesuffix("_complex")


def _is_matrix(shape: Shape) -> bool:
    return len(shape) == 2 and min(shape) > 1


def _is_vector(shape: Shape) -> bool:
    return len(shape) <= 2 and sum(size > 1 for size in shape) == 1 and 0 not in shape
