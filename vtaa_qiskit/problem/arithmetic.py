"""The signs by which every form of A combines with others."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .matrix import Matrix


class Arithmetic:
    # This makes NumPy leave `array + operator` and `number * operator` to the operator.
    __array_ufunc__ = None

    def adjoint(self) -> Matrix:
        """The conjugate transpose."""
        return _operators().adjoint(self)

    def __add__(self, other: Any) -> Matrix:
        return _operators().added(self, other)

    def __radd__(self, other: Any) -> Matrix:
        return _operators().added(other, self)

    def __sub__(self, other: Any) -> Matrix:
        return _operators().added(self, other, -1.0)

    def __rsub__(self, other: Any) -> Matrix:
        return _operators().added(other, self, -1.0)

    def __neg__(self) -> Matrix:
        return self * -1

    def __mul__(self, number: complex) -> Matrix:
        return _operators().scaled(self, number)

    __rmul__ = __mul__

    def __truediv__(self, number: complex) -> Matrix:
        return _operators().scaled(self, number, divide=True)

    def __matmul__(self, other: Any) -> Any:
        return _operators().multiplied(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return _operators().multiplied(other, self)


def _operators() -> Any:
    """Imported late, since its results are themselves kinds of `Matrix`."""
    return import_module(".parts.operators", __package__)
