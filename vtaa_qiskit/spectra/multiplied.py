"""The spectrum of a large matrix, from its products with vectors."""

import math
from dataclasses import replace
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse.linalg

from .. import effort, limits
from ..problem.entries import EntryMatrix
from ..problem.vector import Vector
from .base import Bounds, Expansion, Span, Spectrum
from .chebyshev import expand_by_products
from .diagonalised import DiagonalisedSpectrum
from .extremes import Extremes
from .lanczos import Lanczos, Rule, splice
from .products import Products
from .triangular import TriangularProducts
from .weights import Weights

_STEPS_PER_RESOLUTION = 3  # Lanczos steps, in units of the fewest that resolve the smallest value.
_MOST_STEPS = 40_000
_INVERSE_STEPS = (60, 300)
_OVERLAP = 40
_OVERLAP_ACCURACY = 1e-8  # Of a rough x, whose part along c may be a millionth of it.
_STEPS_BESIDE_INVERSE = 1500  # Enough for the large values, where the inverse gives the small ones.


class MultipliedSpectrum(Spectrum):
    _products_kind: type[Products] = TriangularProducts
    _fewest_steps_beside_inverse = 300  # Where time is short, coarse weights are better than assumed ones.
    _retries = 0
    """How many spectra of this matrix came before, each with random vectors of its own."""

    @cached_property
    def _products(self) -> Products:
        return self._products_kind(self.matrix, self.structural_bounds().sign)

    def structural_bounds(self) -> Bounds:
        bounds = super().structural_bounds()
        if isinstance(self.matrix, EntryMatrix):
            kappa, sign = self.matrix.dominance
            return replace(bounds, kappa=kappa, sign=sign)
        return bounds

    @cached_property
    def _extremes(self) -> Extremes:
        # No matrix can be built to escape a vector that follows from its own entries.
        seed = [self._retries, self._products.checksum] if self._retries else 0
        known, random = self.structural_bounds(), np.random.default_rng(seed)
        return Extremes(self._products, self.matrix.shape, known, self.least_squares, random)

    @property
    def _is_factored(self) -> bool:
        """Whether the search for κ has left LU factors. Asking starts no search."""
        return "_extremes" in vars(self) and self._extremes.is_factored

    @cached_property
    def independent(self) -> "MultipliedSpectrum":
        other = type(self)(self.matrix, least_squares=self.least_squares)
        other._products, other._retries = self._products, self._retries + 1
        return other

    @cached_property
    def _rules(self) -> WeakKeyDictionary[Vector, Rule]:
        return WeakKeyDictionary()

    @cached_property
    def _expansions(self) -> WeakKeyDictionary[Vector, tuple[Span, Expansion]]:
        """The planner's last expansion of each b, which the engine asks for again."""
        return WeakKeyDictionary()

    def bounds(self, seconds: float) -> Bounds:
        known = self.structural_bounds()
        if not 0 < known.norm_bound < math.inf:
            return known
        seconds -= self._products.listing_seconds
        return known if seconds < 50 * self._products.seconds else self._extremes.bounds(seconds)

    def will_do(self, bounds: Bounds) -> bool:
        """Whether these bounds leave nothing for diagonalising to find."""
        return bounds.kappa is not None or (bounds.is_singular and not self.least_squares)

    def weights(self, b: Vector, scale: float, floor: float, seconds: float) -> Weights | None:
        products = self._products
        if b not in self._rules:
            if not b.is_at_hand or (rule := self._find_rule(b, products.unit / floor, seconds)) is None:
                return None
            self._rules[b] = rule
        nodes, shares = self._rules[b]
        sizes, smallest = np.maximum(nodes, 0) ** (1 / products.power), floor / products.unit
        # A node below the spectrum stands for the kernel, or else is rounding.
        sizes = np.where(self.least_squares & (sizes < smallest / 2), 0, np.clip(sizes, smallest, 1))
        return Weights(sizes * (products.unit / scale * (products.sign or 1)), shares, "Lanczos quadrature")

    def _find_rule(self, b: Vector, kappa: float, seconds: float) -> Rule | None:
        products = self._products
        resolution = kappa ** (products.power / 2)
        steps = math.ceil(_STEPS_PER_RESOLUTION * (1 + self.least_squares) * resolution) + 20
        affordable = (seconds - products.listing_seconds) / (products.power * products.seconds)
        uses_inverse = self._is_factored and steps > 2 * _STEPS_BESIDE_INVERSE
        if uses_inverse:
            steps = int(np.clip(affordable, self._fewest_steps_beside_inverse, _STEPS_BESIDE_INVERSE))
        if steps > min(_MOST_STEPS, affordable):
            return None
        run = Lanczos(products.positive, products.typed(b.amplitudes))
        run.extend(steps)
        if not uses_inverse:
            return run.rule()
        # Each recurrence resolves its own end of the spectrum. They meet where both are equally coarse.
        inverse_steps = round(np.clip(_OVERLAP * resolution / steps, *_INVERSE_STEPS))
        inverse = Lanczos(products.inverse, products.typed(b.amplitudes))
        inverse.extend(inverse_steps)
        nodes, shares = inverse.rule()
        low = 1 / nodes[nodes > 0][::-1], shares[nodes > 0][::-1]
        return splice(low, run.rule(), inverse_steps / steps / resolution)

    def rough_overlap(
        self, b: Vector, c: Vector, scale: float, floor: float, seconds: float
    ) -> complex | None:
        if not (b.is_at_hand and c.is_at_hand):
            return None
        products = self._products
        start, steps = products.typed(b.amplitudes), (seconds - products.listing_seconds) / products.seconds
        accuracy = max(_OVERLAP_ACCURACY * floor / products.unit, 1e-15)
        if self._is_factored:
            solution, failed = products.divide(start), False
        elif steps < 2:
            return None
        elif products.sign and not self.least_squares:
            definite = scipy.sparse.linalg.aslinearoperator(products.entries) * products.sign
            solution, failed = scipy.sparse.linalg.cg(
                definite, products.sign * start, rtol=accuracy, maxiter=round(steps)
            )
        else:
            solution, reason, *_ = scipy.sparse.linalg.lsqr(
                products.entries, start, atol=accuracy, btol=accuracy, conlim=0, iter_lim=round(steps / 2)
            )
            failed = reason == 7  # Out of steps.
        if failed and self.matrix.size <= limits.MAX_DIMENSION:
            return self._diagonalised.rough_overlap(b, c, scale, floor, seconds)
        return None if failed else complex(np.vdot(c.amplitudes, solution)) * (scale / products.unit)

    @cached_property
    def _diagonalised(self) -> DiagonalisedSpectrum:
        return DiagonalisedSpectrum(self.matrix, least_squares=self.least_squares)

    def _seconds_by_products(self, span: Span) -> float:
        products = self._products
        return products.listing_seconds + 2 * span.degree * (products.seconds + span.seconds_per_value)

    def _prefers_diagonalising(self, b: Vector, span: Span) -> bool:
        """At a very high degree, the recurrence takes longer than diagonalising a moderate A."""
        wait = effort.SECONDS_BEFORE_DIAGONALISING + self._diagonalised.expansion_seconds(b, span)
        return self.matrix.size <= limits.MAX_DIMENSION and self._seconds_by_products(span) > wait

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        if self._prefers_diagonalising(b, span):
            return self._diagonalised.expansion_seconds(b, span)
        return self._seconds_by_products(span)

    def expand(self, b: Vector, span: Span) -> Expansion:
        if self._prefers_diagonalising(b, span):
            return self._diagonalised.expand(b, span)
        if b not in self._expansions or self._expansions[b][0] != span:
            products, factor = self._products, self._products.unit / span.scale
            expansion = expand_by_products(
                lambda vector: products.forward(vector) * factor,
                lambda vector: products.adjoint(vector) * factor,
                products.typed(b.amplitudes),
                span,
            )
            self._expansions[b] = span, expansion
        return self._expansions[b][1]

    def shrinkage(self, b: Vector, factors: np.ndarray, kappa: float) -> float:
        products, start = self._products, self._products.typed(b.amplitudes)
        if self._extremes.is_factored:
            direction = products.divide(start)
        else:
            accuracy = 1e-3 * factors.min() / kappa
            direction = scipy.sparse.linalg.lsqr(
                products.entries, start, atol=accuracy, btol=accuracy, conlim=0, iter_lim=round(20 * kappa)
            )[0]
        return float(np.linalg.norm(factors * direction) / np.linalg.norm(direction))

    @property
    def solving_means(self) -> str:
        return "an LU solve" if self._extremes.is_factored else "an LSQR solve"
