"""Matrices that are constant along each diagonal."""

import cmath
import numbers
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from .. import limits
from ..errors import InputError, SingularMatrixError, TooLargeError
from .arrays import split_scale
from .dominance import dominant_kappa, dominant_sign, one_norm
from .matrix import StructuredMatrix
from .width import system_qubits

_SUBMATRIX_ROWS = 128
_WAVES = 4096


class Toeplitz(StructuredMatrix):
    """The matrix of 2**num_qubits rows with A[i, i + offset] = diagonals[offset].

    Offset 1 is the superdiagonal, as `k` is in `numpy.eye`. With `periodic`, the diagonals wrap
    round, and those that then coincide add up.
    """

    oracles = ("banded",)

    def __init__(self, num_qubits: int, diagonals: Mapping[int, complex], *, periodic: bool = False) -> None:
        self.size = 2 ** system_qubits(num_qubits)
        if not isinstance(periodic, bool | np.bool_):
            raise InputError(f"periodic must be True or False, not {periodic!r}.")
        self._periodic = bool(periodic)
        if not isinstance(diagonals, Mapping):
            raise InputError(
                "diagonals must map offsets to values, such as {-1: -1, 0: 2, 1: -1}, and is a "
                f"{type(diagonals).__name__}."
            )
        if len(diagonals) > limits.MAX_DIAGONALS:
            raise TooLargeError(
                f"A has {len(diagonals):,} diagonals, and a banded matrix may have {limits.MAX_DIAGONALS:,}. "
                "Give it as an array, with oracle='dense'."
            )
        merged: dict[int, complex] = {}
        for given, value in diagonals.items():
            offset = self._checked_offset(given)
            merged[offset] = merged.get(offset, 0) + _checked_value(given, value)
        self._diagonals = {
            offset: value if value.imag else value.real for offset, value in sorted(merged.items()) if value
        }
        if not self._diagonals:
            raise SingularMatrixError("A is singular: every diagonal is zero.")
        self._one_norm = one_norm(self._diagonals.values())
        self.is_real = not any(value.imag for value in self._diagonals.values())

    def _checked_offset(self, offset: Any) -> int:
        if isinstance(offset, bool) or not isinstance(offset, numbers.Integral):
            raise InputError(f"An offset must be a whole number, not {offset!r}.")
        if not self._periodic and abs(int(offset)) >= self.size:
            raise InputError(
                f"Offset {offset} lies outside a matrix of {self.size:,} rows. Remove it or raise "
                "num_qubits; periodic=True wraps it round."
            )
        return self._wrapped(int(offset))

    def _wrapped(self, offset: int) -> int:
        return wrapped_offset(offset, self.size) if self._periodic else offset

    @property
    def diagonals(self) -> dict[int, complex]:
        """A copy of the diagonals that are not zero."""
        return dict(self._diagonals)

    @property
    def periodic(self) -> bool:
        """Whether the diagonals wrap round."""
        return self._periodic

    def __repr__(self) -> str:
        return f"Toeplitz({self.num_qubits}, {self._diagonals}{', periodic=True' * self._periodic})"

    @property
    def is_hermitian(self) -> bool:
        return all(
            self._diagonals.get(self._wrapped(-offset)) == value.conjugate()
            for offset, value in self._diagonals.items()
        )

    @property
    def num_nonzeros(self) -> int:
        return self.size * len(self._diagonals)

    def _nonzeros(self) -> scipy.sparse.csr_array:
        bands = dict(self._diagonals)
        if self._periodic:
            bands |= {k - self.size if k > 0 else k + self.size: value for k, value in bands.items() if k}
        values = np.array(list(bands.values()))
        return scipy.sparse.diags_array(values, offsets=list(bands), shape=self.shape, format="csr")

    def _leading_submatrix(self, rows: int) -> np.ndarray:
        line = np.array([self._diagonals.get(self._wrapped(offset), 0.0) for offset in range(1 - rows, rows)])
        return np.lib.stride_tricks.sliding_window_view(line, rows)[::-1].copy()

    @cached_property
    def _lower_bound(self) -> float:
        unit, scale = split_scale(self._leading_submatrix(min(self.size, _SUBMATRIX_ROWS)))
        largest_entry = max(map(abs, self._diagonals.values()))
        return max(float(np.linalg.norm(unit, 2)) * scale, largest_entry, self._best_plane_wave())

    def _best_plane_wave(self) -> float:
        """The largest |⟨ψ|A|ψ⟩| found among plane waves, which see the diagonals that a submatrix misses."""
        size = self.size
        terms = [
            (offset, value / self._one_norm * (1 if self._periodic else (size - abs(offset)) / size))
            for offset, value in self._diagonals.items()
        ]

        def expectation(wave: int) -> float:
            return abs(sum(value * cmath.rect(1, cmath.tau * (wave * k % size / size)) for k, value in terms))

        grid = np.zeros(min(size, _WAVES), dtype=complex)
        for offset, value in terms:
            grid[-offset % len(grid)] += value
        best = int(np.abs(np.fft.fft(grid)).argmax()) * (size // len(grid))
        for bit in reversed(range(self.num_qubits)):
            best = max((best, best + 2**bit, best - 2**bit), key=expectation)
        return expectation(best) * self._one_norm

    def norm_bounds(self) -> tuple[float, float]:
        return min(self._lower_bound, self._one_norm), self._one_norm

    def known_kappa(self) -> float | None:
        # Of the open shifts, only the identity is unitary.
        unitaries = self._diagonals.values() if self._periodic else [self._diagonals.get(0, 0.0)]
        return dominant_kappa(max(unitaries, key=abs), self._one_norm)

    def known_sign(self) -> int:
        return dominant_sign(self._diagonals.get(0, 0.0).real, self._one_norm) if self.is_hermitian else 0


def wrapped_offset(offset: int, size: int) -> int:
    """The offset in (−size/2, size/2] that is the same diagonal where the ends are periodic."""
    half = size // 2
    return half - (half - offset) % size


def _checked_value(offset: int, value: Any) -> complex:
    try:
        if isinstance(value, numbers.Number) and cmath.isfinite(number := complex(value)):  # type: ignore[call-overload]
            return number
    except OverflowError:
        pass
    raise InputError(f"The diagonal at offset {offset} must be one finite number, not {value!r}.")
