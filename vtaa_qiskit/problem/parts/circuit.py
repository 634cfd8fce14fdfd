"""The user's own block encoding, as a part."""

import math
from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property

import numpy as np
import scipy.sparse

from ...errors import InputError
from ..block_encoding import BlockEncoding
from ..entries import DenseMatrix, SparseMatrix
from ..matrix import Matrix
from ..supplied import SIMULATION_ROUNDING, spectral_norm
from .base import Columns, Multiplier, Outline, Part


class Circuit(Part):
    """`entries` is the matrix that it stands for, if that is known. With `is_inverted` it runs backwards."""

    def __init__(self, encoding: BlockEncoding, entries: Part | None, *, is_inverted: bool = False) -> None:
        self.encoding, (rows, columns) = encoding, encoding.shape
        self.shape = (columns, rows) if is_inverted else (rows, columns)
        self._entries, self.is_inverted = entries, is_inverted

    @property
    def entries(self) -> Part:
        if self._entries is None:
            raise InputError(
                f"The entries of the part {self.encoding!r} are not known, as its circuit is too large to "
                "simulate. Give it matrix=, or use oracle='parts'."
            )
        return self._entries

    @property
    def data(self) -> object:
        return self.encoding, self.is_inverted

    @cached_property
    def distance(self) -> float:
        """How far the synthesised gates are from `entries`."""
        given = self.encoding
        if given._held is not None:
            found = spectral_norm(given._held - given.dense())
            return found if found > SIMULATION_ROUNDING * given.scale else 0.0
        return given._distance_by_probes(given.scale)

    def held(self) -> Matrix:
        """What the gates were found to hold, or else the matrix that they were given."""
        held = self.encoding._held
        if held is None:
            return SparseMatrix(self.nonzeros())
        return DenseMatrix(held.conj().T if self.is_inverted else held)

    @property
    def is_known(self) -> bool:
        return self._entries is not None and self._entries.is_known

    @property
    def is_real(self) -> bool:
        return self.encoding.is_real

    @property
    def signature(self) -> Hashable:
        return self.encoding, self.is_inverted and not self.encoding.is_hermitian

    @property
    def fan_out(self) -> int:
        return self.entries.fan_out

    @property
    def num_nonzeros(self) -> int:
        return self.entries.num_nonzeros

    @property
    def multiplications(self) -> int:
        return self.entries.multiplications

    def _outline(self) -> Outline:
        lower, upper = self.encoding.norm_bounds()
        if self._entries is None:
            floor = upper / (self.encoding.known_kappa() or math.inf) * self.is_square
            return Outline(lower, upper, 0.0, upper, floor)
        return replace(self._entries.outline, lower=lower, upper=upper)

    def adjoint(self) -> Part:
        return Circuit(
            self.encoding, self._entries and self._entries.adjoint(), is_inverted=not self.is_inverted
        )

    def columns(self, indices: np.ndarray) -> Columns:
        return self.entries.columns(indices)

    def nonzeros(self) -> scipy.sparse.csr_array:
        return self.entries.nonzeros()

    def multiplier(self) -> Multiplier:
        return self.entries.multiplier()
