"""What the caller wants from a file: which array, and in which shapes it is acceptable."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
from scipy import sparse

from vtaa_qiskit import limits
from vtaa_qiskit.errors import InputError, TooLargeError

Array: TypeAlias = np.ndarray | sparse.sparray
Shape: TypeAlias = tuple[int, ...]

_NAMES_LISTED = 20


@dataclass(frozen=True)
class Request:
    """The arguments of `read_matrix` or `read_vector`, as the reader of each format needs them."""

    role: Literal["matrix", "vector"]
    variable: str | None = None
    length: int | None = None

    def check_shape(self, shape: Shape) -> None:
        """Refuse a declared shape. Readers call this before they allocate anything."""
        size = " × ".join(map(str, shape))
        if len(shape) > 2:
            raise InputError(f"the array has {len(shape)} axes ({size}), so it is not a {self.role}.")
        if min(shape, default=1) < 1:
            raise InputError(f"the array is {size}, so it holds no numbers.")
        if max(shape, default=1) > limits.MAX_DIMENSION:
            raise too_many(f"the size of the array is {size}")
        if self.role == "vector" and _is_matrix(shape):
            raise InputError(f"the array is {size}, but a vector must be one row or one column.")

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
        fits = _is_matrix if self.role == "matrix" else _is_vector
        for candidates in (
            list(shapes),
            [name for name in shapes if _stem(name) == usual],
            [name for name in shapes if _stem(name).lower() == usual.lower()],
            [name for name, shape in shapes.items() if fits(shape)],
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


def too_many(finding: str) -> TooLargeError:
    """The error for a file past the limit on dimension."""
    return TooLargeError(
        f"{finding}, and the limit is {limits.MAX_DIMENSION:,} rows or columns (limits.MAX_DIMENSION)."
    )


def _stem(name: str) -> str:
    """'Problem.A' and 'A_complex' both stand for A."""
    return name.rpartition(".")[2].removesuffix("_complex")


def _is_matrix(shape: Shape) -> bool:
    return len(shape) == 2 and min(shape) > 1


def _is_vector(shape: Shape) -> bool:
    return len(shape) <= 2 and sum(size > 1 for size in shape) == 1 and 0 not in shape
