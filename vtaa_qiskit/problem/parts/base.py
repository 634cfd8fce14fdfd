"""A node of an expression, and what is known of it without forming it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ... import limits
from ..arrays import ROUNDING
from ..grids import Grid

Multiplier = Callable[[np.ndarray], np.ndarray]
"""Multiplies the columns of an array."""


@dataclass(frozen=True)
class Outline:
    """Bounds that carry over from parts to the whole: `lower` ≤ ‖A‖ ≤ `upper`, and ‖A − `centre`‖ ≤ `radius`."""

    lower: float
    upper: float
    centre: complex
    radius: float
    floor: float = 0.0
    """No singular value is below this."""
    sign: int = 0
    """1 or −1 if A is known to be Hermitian with no eigenvalue of the other sign."""

    def tightened(self, is_hermitian: bool) -> Outline:
        """With all that follows from the disc."""
        margin, upper = abs(self.centre) - self.radius, min(self.upper, abs(self.centre) + self.radius)
        floor = max(self.floor, margin if margin > upper / limits.MAX_KAPPA else 0.0)
        is_definite = is_hermitian and margin >= -8 * ROUNDING * upper
        sign = self.sign or int(np.sign(self.centre.real)) * is_definite
        return replace(self, lower=min(max(self.lower, floor), upper), upper=upper, floor=floor, sign=sign)


class Columns(NamedTuple):
    """Nonzeros, where `places` count along the columns that were asked for. Repeated ones add up."""

    rows: np.ndarray
    places: np.ndarray
    values: np.ndarray


class Part(ABC):
    """A matrix of any shape. It is immutable, and only `nonzeros` and `multiplier` grow with its size."""

    shape: tuple[int, int]
    children: tuple[Part, ...] = ()

    def walk(self) -> Iterator[Part]:
        """Itself and every part inside it."""
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def data(self) -> object:
        """All that it holds beside its shape and its children, as `Matrix.description` needs it."""
        return ()

    @property
    def is_square(self) -> bool:
        return self.shape[0] == self.shape[1]

    @property
    def is_known(self) -> bool:
        """Whether its entries are. A user's circuit may hide them."""
        return all(child.is_known for child in self.children)

    @property
    def is_real(self) -> bool:
        return all(child.is_real for child in self.children)

    @cached_property
    def is_hermitian(self) -> bool:
        return self.adjoint().signature == self.signature

    @property
    def grids(self) -> tuple[Grid, Grid]:
        """The layouts of its rows and its columns in which it needs no gates to move between layouts."""
        return (self.shape[0],), (self.shape[1],)

    @cached_property
    def outline(self) -> Outline:
        return self._outline().tightened(self.is_hermitian)

    @abstractmethod
    def _outline(self) -> Outline: ...

    @property
    @abstractmethod
    def signature(self) -> Hashable:
        """Parts with equal signatures are equal."""

    @property
    @abstractmethod
    def fan_out(self) -> int:
        """A bound on the nonzeros that `columns` gives for each column."""

    @property
    def num_nonzeros(self) -> int:
        """Or an upper bound on their number."""
        return min(self.fan_out, self.shape[0]) * self.shape[1]

    @abstractmethod
    def adjoint(self) -> Part: ...

    @abstractmethod
    def columns(self, indices: np.ndarray) -> Columns:
        """Some columns, at any size. The rows come in the type of `indices`, which may be Python's integers."""

    def nonzeros(self) -> scipy.sparse.csr_array:
        rows, places, values = self.columns(np.arange(self.shape[1]))
        return scipy.sparse.csr_array((values, (rows, places)), shape=self.shape)

    def multiplier(self) -> Multiplier:
        entries = self.nonzeros()
        return (entries.toarray() if 4 * entries.nnz > self.shape[0] * self.shape[1] else entries).__matmul__

    @property
    def multiplications(self) -> int:
        """What `multiplier` takes for one vector."""
        return self.num_nonzeros


def joined(pieces: list[Columns]) -> Columns:
    return Columns(*map(np.concatenate, zip(*pieces, strict=True)))


def plain(number: complex) -> complex:
    """A float if it is real, which keeps real arrays real."""
    return complex(number) if number.imag else float(number.real)
