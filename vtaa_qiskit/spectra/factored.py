"""The spectrum of an operator from parts that is too large to list: bounds from those of its parts."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .. import effort
from ..problem.matrix import Matrix
from ..problem.parts.algebra import add, shifted
from ..problem.parts.axes import axes_of
from ..problem.parts.base import Part
from ..problem.parts.composites import Kronecker, Product, Sum, Term
from ..problem.parts.expression import Expression, as_operator
from .base import Bounds, Spectrum
from .multiplied import MultipliedSpectrum
from .products import Products

_SOURCE = "the spectra of A's parts"


class FactoredSpectrum(Spectrum):
    """For one that cannot even multiply a vector."""

    matrix: Expression

    def bounds(self, seconds: float) -> Bounds:
        return self._by_parts(seconds) or self.structural_bounds()

    def _by_parts(self, seconds: float) -> Bounds | None:
        root, size, turn = self.matrix.root, 1.0, 1
        if isinstance(root, Sum) and len(root.terms) == 1:
            value, root = root.terms[0]
            size, turn = abs(value), 0 if value.imag else int(np.sign(value.real))
        if isinstance(root, Kronecker):
            found = _of_kronecker([self._of(part, seconds / len(root.children)) for part in root.children])
            return found and replace(
                found, norm=size * found.norm, norm_bound=size * found.norm_bound, sign=turn * found.sign
            )
        if not all(part.is_square for part in (root, *root.children)):
            return None
        if isinstance(root, Product):
            floor = size * math.prod(
                _floor(self._of(part, seconds / len(root.children))) for part in root.children
            )
            return self._with_floor(floor, 0)
        return self._of_kronecker_sum(seconds)

    def _of(self, part: Part, seconds: float, *, may_be_singular: bool = False) -> Bounds:
        from .system import spectrum_of  # Which in turn makes this spectrum, of the whole.

        spectrum = spectrum_of(as_operator(part), least_squares=self.least_squares or may_be_singular)
        # The whole's bounds count as proven, so what a random vector missed in a part must show here.
        return spectrum.confirmed(spectrum.bounds(seconds), seconds)[1]

    def _of_kronecker_sum(self, seconds: float) -> Bounds | None:
        """Where the Hermitian part is definite, no singular value is below its least eigenvalue."""
        constant, axes = axes_of(self.matrix.root)
        if len(axes) < 2:
            return None
        halves = [add(axis.shape, [Term(0.5, axis), Term(0.5, axis.adjoint())]) for axis in axes]
        halves[0] = shifted(halves[0], constant.real)
        found = [
            self._of(half, seconds / len(axes), may_be_singular=True) for half in halves if half.outline.upper
        ]
        signs = {each.sign for each in found}
        if signs not in ({1}, {-1}):
            return None
        return self._with_floor(sum(map(_floor, found)), signs.pop() * self.matrix.is_hermitian)

    def _with_floor(self, floor: float, sign: int) -> Bounds | None:
        known = self.structural_bounds()
        if not floor > _floor(known):
            return None
        return replace(known, kappa=max(1.0, known.norm / floor), source=_SOURCE, sign=known.sign or sign)


def _floor(bounds: Bounds) -> float:
    return 0.0 if bounds.is_singular or bounds.kappa is None else bounds.norm / bounds.kappa


def _of_kronecker(factors: list[Bounds]) -> Bounds | None:
    """Its singular values are the products of its factors'."""
    if not all(each.kappa for each in factors):
        return None
    return Bounds(
        norm=math.prod(each.norm for each in factors),
        norm_bound=math.prod(each.norm_bound for each in factors),
        kappa=math.prod(each.kappa or math.inf for each in factors),
        source=_SOURCE,
        sign=math.prod(each.sign for each in factors),
        least_kappa=math.prod(each.least_kappa for each in factors),
        is_singular=any(each.is_singular for each in factors),
        null_size=max(each.null_size for each in factors),
    )


class _ProductsByParts(Products):
    factoring_seconds = math.inf
    checksum = 0

    def __init__(self, matrix: Matrix, sign: int) -> None:
        super().__init__(matrix, sign)
        assert isinstance(matrix, Expression)
        self.seconds = effort.product_seconds(
            matrix.size, matrix.root.multiplications, is_real=matrix.is_real
        )
        self.listing_seconds = 0.0

    @cached_property
    def _adjoint(self) -> LinearOperator:
        return aslinearoperator(self.entries).H


class MultipliedByParts(FactoredSpectrum, MultipliedSpectrum):
    _products_kind = _ProductsByParts

    def bounds(self, seconds: float) -> Bounds:
        """Products with the whole, unless the parts leave next to no doubt."""
        found = self._by_parts(seconds)
        loosest = max(margin for _, margin in effort.KAPPA_MARGIN_AFTER_SECONDS)
        if found and found.kappa and found.kappa <= loosest * found.least_kappa:
            return found
        whole = MultipliedSpectrum.bounds(
            self, min(seconds, effort.SECONDS_FOR_ENTRIES) if found else seconds
        )
        return whole if not found or whole.is_singular or _floor(whole) > _floor(found) else found
