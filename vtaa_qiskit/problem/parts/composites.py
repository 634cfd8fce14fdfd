"""Sums, products and Kronecker products, just as they are given. `algebra` makes them, and simplifies."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property, partial, reduce
from operator import matmul
from typing import NamedTuple

import numpy as np
import scipy.sparse

from ..grids import Grid, shared_grid, tidy
from .base import Columns, Multiplier, Outline, Part, joined
from .leaves import Identity


class Term(NamedTuple):
    coefficient: complex
    part: Part


class Sum(Part):
    """With no terms, it is zero."""

    def __init__(self, shape: tuple[int, int], terms: Iterable[Term]) -> None:
        self.shape, self.terms = shape, tuple(terms)
        self.children = tuple(term.part for term in self.terms)

    @property
    def data(self) -> object:
        return [term.coefficient for term in self.terms]

    @property
    def is_real(self) -> bool:
        return super().is_real and not any(term.coefficient.imag for term in self.terms)

    @cached_property
    def signature(self) -> Hashable:
        terms = Counter((coefficient, part.signature) for coefficient, part in self.terms)
        return self.shape, frozenset(terms.items())

    @cached_property
    def grids(self) -> tuple[Grid, Grid]:
        rows, columns = (
            shared_grid([(self.shape[side],), *(part.grids[side] for part in self.children)])
            for side in (0, 1)
        )
        return rows, columns

    @property
    def fan_out(self) -> int:
        return sum(part.fan_out for part in self.children)

    @property
    def num_nonzeros(self) -> int:
        return min(sum(part.num_nonzeros for part in self.children), math.prod(self.shape))

    @property
    def multiplications(self) -> int:
        return sum(part.multiplications + self.shape[0] for part in self.children)

    def _outline(self) -> Outline:
        terms = [(coefficient, abs(coefficient), part.outline) for coefficient, part in self.terms]
        upper = sum(size * each.upper for _, size, each in terms)
        signs = {0 if value.imag else int(np.sign(value.real)) * each.sign for value, _, each in terms}
        sign = signs.pop() if len(signs) == 1 else 0
        if sign:
            lower = max(size * each.lower for _, size, each in terms)
            floor = sum(size * each.floor for _, size, each in terms)
        else:
            lower = max([0.0, *(size * (each.lower + each.upper) - upper for _, size, each in terms)])
            floor = max([0.0, *(size * (each.floor + each.upper) - upper for _, size, each in terms)])
        centre = sum(value * each.centre for value, _, each in terms)
        return Outline(lower, upper, centre, sum(size * each.radius for _, size, each in terms), floor, sign)

    def adjoint(self) -> Part:
        return Sum(self.shape[::-1], (Term(value.conjugate(), part.adjoint()) for value, part in self.terms))

    def columns(self, indices: np.ndarray) -> Columns:
        pieces = [Columns(indices[:0], np.arange(0), np.zeros(0))]
        for coefficient, part in self.terms:
            rows, places, values = part.columns(indices)
            pieces.append(Columns(rows, places, coefficient * values))
        return joined(pieces)

    def nonzeros(self) -> scipy.sparse.csr_array:
        return sum(
            (value * part.nonzeros() for value, part in self.terms), scipy.sparse.csr_array(self.shape)
        )

    def multiplier(self) -> Multiplier:
        terms = [(coefficient, part.multiplier()) for coefficient, part in self.terms]

        def multiply(block: np.ndarray) -> np.ndarray:
            zero = np.zeros((self.shape[0], block.shape[1]))
            return sum((each(block) if value == 1 else value * each(block) for value, each in terms), zero)

        return multiply


class _Factors(Part):
    @cached_property
    def signature(self) -> Hashable:
        return type(self), *(part.signature for part in self.children)

    @property
    def fan_out(self) -> int:
        return math.prod(part.fan_out for part in self.children)

    def _multiplied(self, lower: float, sign: int) -> Outline:
        outlines = [part.outline for part in self.children]
        upper, floor = math.prod(each.upper for each in outlines), math.prod(each.floor for each in outlines)
        centre = math.prod(each.centre for each in outlines)
        radius = math.prod(abs(each.centre) + each.radius for each in outlines) - abs(centre)
        return Outline(lower, upper, centre, max(radius, 0.0), floor, sign)


class Product(_Factors):
    def __init__(self, factors: Sequence[Part]) -> None:
        self.children, self.shape = tuple(factors), (factors[0].shape[0], factors[-1].shape[1])

    def grid_for(self, size: int) -> Grid:
        """For each side of a factor that has this size, so that none changes the layout needlessly."""
        return shared_grid([grid for part in self.children for grid in part.grids if math.prod(grid) == size])

    @cached_property
    def grids(self) -> tuple[Grid, Grid]:
        return self.grid_for(self.shape[0]), self.grid_for(self.shape[1])

    @property
    def multiplications(self) -> int:
        return sum(part.multiplications for part in self.children)

    def _outline(self) -> Outline:
        outlines, count = [part.outline for part in self.children], len(self.children)
        lower = max(
            outlines[place].lower * math.prod(each.floor for each in outlines[:place] + outlines[place + 1 :])
            for place in range(count)
        )
        # A Hermitian product is B†·B, or B†·M·B.
        sign = (outlines[count // 2].sign if count % 2 else 1) * self.is_hermitian
        return self._multiplied(outlines[0].lower ** 2 if sign and count == 2 else lower, sign)

    def adjoint(self) -> Part:
        return Product([part.adjoint() for part in reversed(self.children)])

    def columns(self, indices: np.ndarray) -> Columns:
        found = self.children[-1].columns(indices)
        for part in reversed(self.children[:-1]):
            rows, places, values = part.columns(found.rows)
            found = Columns(rows, found.places[places], found.values[places] * values)
        return found

    def nonzeros(self) -> scipy.sparse.csr_array:
        return reduce(matmul, (part.nonzeros() for part in self.children))

    def multiplier(self) -> Multiplier:
        factors = [part.multiplier() for part in reversed(self.children)]
        return partial(reduce, lambda block, multiply: multiply(block), factors)


class Kronecker(_Factors):
    """The factors are in NumPy's order, so the last one's index runs fastest."""

    def __init__(self, factors: Sequence[Part]) -> None:
        self.children = tuple(factors)
        self.shape = (
            math.prod(part.shape[0] for part in factors),
            math.prod(part.shape[1] for part in factors),
        )

    @cached_property
    def grids(self) -> tuple[Grid, Grid]:
        rows, columns = (tidy(axis for part in self.children for axis in part.grids[side]) for side in (0, 1))
        return rows, columns

    @property
    def num_nonzeros(self) -> int:
        return math.prod(part.num_nonzeros for part in self.children)

    @property
    def multiplications(self) -> int:
        busy = [part for part in self.children if not isinstance(part, Identity)]
        return sum(part.multiplications * max(self.shape) // max(part.shape) for part in busy)

    def _outline(self) -> Outline:
        outlines = [part.outline for part in self.children]
        return self._multiplied(
            math.prod(each.lower for each in outlines), math.prod(each.sign for each in outlines)
        )

    def adjoint(self) -> Part:
        return Kronecker([part.adjoint() for part in self.children])

    def columns(self, indices: np.ndarray) -> Columns:
        found, stride = Columns(indices * 0, np.arange(len(indices)), np.ones(len(indices))), self.shape[1]
        for part in self.children:
            stride //= part.shape[1]
            rows, places, values = part.columns(indices[found.places] // stride % part.shape[1])
            rows = found.rows[places] * part.shape[0] + rows
            found = Columns(rows, found.places[places], found.values[places] * values)
        return found

    def nonzeros(self) -> scipy.sparse.csr_array:
        return reduce(partial(scipy.sparse.kron, format="csr"), (part.nonzeros() for part in self.children))

    def multiplier(self) -> Multiplier:
        factors = [None if isinstance(part, Identity) else part.multiplier() for part in self.children]

        def multiply(block: np.ndarray) -> np.ndarray:
            grid = block.reshape(*(part.shape[1] for part in self.children), -1)
            for axis, factor in enumerate(factors):
                grid = grid if factor is None else along_axis(factor, grid, axis)
            return grid.reshape(self.shape[0], -1)

        return multiply


def along_axis(multiply: Multiplier, grid: np.ndarray, axis: int) -> np.ndarray:
    moved = np.moveaxis(grid, axis, 0)
    return np.moveaxis(multiply(moved.reshape(len(moved), -1)).reshape(-1, *moved.shape[1:]), 0, axis)
