"""The one object that the planner and the engines ask about A's spectrum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import LinearOperator

from .. import effort
from ..problem.entries import EntryMatrix
from ..problem.matrix import Matrix
from ..problem.parts.expression import Expression
from ..problem.vector import Vector
from .weights import Weights


@dataclass(frozen=True)
class Bounds:
    """Where the nonzero singular values lie: at most `norm_bound`, and at least `norm / kappa`."""

    norm: float
    """‖A‖, or a lower bound on it."""
    norm_bound: float
    kappa: float | None
    """None if no bound was found."""
    source: str
    """The means by which `kappa` was found, in a few words."""
    sign: int = 0
    """1 or −1 if A is known to be Hermitian with no eigenvalue of the other sign."""
    least_kappa: float = 1.0
    """A promised κ below this is false."""
    is_least_kappa_close: bool = False
    """Where no bound was found: whether `least_kappa` has stopped growing, and so is a fair estimate."""
    is_singular: bool = False
    is_proven: bool = True
    """False if they rest on a random vector, which may have missed a singular value."""
    null_size: float = 0.0
    """The largest singular value that counts as zero, over ‖A‖."""

    def refutes(self, claim: "Bounds") -> bool:
        """Whether a singular value was seen where `claim` says that there is none."""
        is_below = self.least_kappa / self.norm > 1.001 * (claim.kappa or math.inf) / claim.norm
        is_new_kernel = self.is_singular and not claim.is_singular and claim.kappa is not None
        return is_below or is_new_kernel or self.norm > 1.001 * claim.norm_bound


@dataclass(frozen=True)
class Span:
    """What a circuit makes of H = A / scale: a polynomial of this degree, for values from `low` to `high`."""

    scale: float
    low: float
    high: float
    degree: int
    is_odd: bool
    """Whether it is an odd function of H's singular values. Otherwise H is Hermitian."""
    seconds_per_value: float = 0.0
    """What evaluating it takes."""


@dataclass(frozen=True)
class Expansion:
    """b, spread over values of H so that sums over them are exact for the polynomials of a span."""

    values: np.ndarray
    shares: np.ndarray
    """⟨b|g(H)|b⟩ = Σ shares·g(values). Some are negative if the values are not H's own."""
    combine: Callable[[np.ndarray], np.ndarray]
    """From f(values) to f(H)·b."""


def patience_with(matrix: Matrix) -> float:
    """The seconds that one optional analysis may take."""
    has_entries = isinstance(matrix, EntryMatrix) or (isinstance(matrix, Expression) and matrix.has_entries)
    return effort.SECONDS_FOR_ENTRIES if has_entries else effort.SECONDS_FOR_STRUCTURE


class Spectrum:
    """What the structure alone shows. Subclasses diagonalise A, transform it, or multiply by it.

    Where a method takes `seconds`, they are a budget of work, counted by a formula and not by the
    clock, so that every machine makes the same plan.
    """

    def __init__(self, matrix: Matrix, *, least_squares: bool = False) -> None:
        self.matrix, self.least_squares = matrix, least_squares

    def __getstate__(self) -> dict[str, object]:
        """What cannot be pickled, or is only a copy of A, is made again when needed."""
        left_out = ("entries", "_rules", "_expansions", "_diagonalised")
        return {name: value for name, value in vars(self).items() if name not in left_out}

    @cached_property
    def entries(self) -> scipy.sparse.csr_array | LinearOperator:
        """What multiplies a vector, which a structure would otherwise make again for every check."""
        return self.matrix.linear()

    def patience(self, b: Vector) -> float:
        """The seconds that one optional analysis of this b may take."""
        return patience_with(self.matrix)

    @property
    def independent(self) -> "Spectrum":
        """The same spectrum, found from other random vectors if any are used."""
        return self

    @property
    def is_hermitian(self) -> bool:
        return self.matrix.is_hermitian

    @property
    def skew_error(self) -> float:
        """The relative change in x from taking a nearly Hermitian A as Hermitian."""
        return 0.0

    def structural_bounds(self) -> Bounds:
        """The bounds that take no more than one pass over A."""
        matrix = self.matrix
        return Bounds(*matrix.norm_bounds(), matrix.known_kappa(), "A's structure", matrix.known_sign())

    def bounds(self, seconds: float) -> Bounds:
        return self.structural_bounds()

    def confirmed(self, bounds: Bounds, seconds: float) -> tuple["Spectrum", Bounds]:
        """This spectrum and its `bounds`, or the independent one and its own if they refute those."""
        if not bounds.is_proven and (other := self.independent.bounds(seconds)).refutes(bounds):
            return self.independent, other
        return self, bounds

    def weights(self, b: Vector, scale: float, floor: float, seconds: float) -> Weights | None:
        """b's weights on the values of A / scale, well enough for a schedule, or None if out of reach.

        No nonzero singular value of A is below `floor`.
        """
        return None

    def rough_overlap(
        self, b: Vector, c: Vector, scale: float, floor: float, seconds: float
    ) -> complex | None:
        """⟨c|(A / scale)⁺|b⟩ for the unit vectors, to a percent of itself, or None if out of reach."""
        return None

    def expand_towards(self, b: Vector, c: Vector, span: Span) -> Expansion:
        """As `expand`, but `combine` gives the one number ⟨c|f(H)|b⟩. A subclass may form no vector for it."""
        whole = self.expand(b, span)
        return replace(whole, combine=lambda f: np.array([np.vdot(c.amplitudes, whole.combine(f)[: c.size])]))

    @property
    def can_combine(self) -> bool:
        """False if an expansion gives only sums, since f(H)·b is too large to form."""
        return True

    def expansion_seconds(self, b: Vector, span: Span) -> float:
        """About how long `expand` and one `combine` take. Infinite if they cannot be done."""
        return math.inf

    def expand(self, b: Vector, span: Span) -> Expansion:
        raise NotImplementedError

    def shrinkage(self, b: Vector, factors: np.ndarray, kappa: float) -> float:
        """‖factors·A⁻¹b‖ / ‖A⁻¹b‖, which is what a last scaling leaves of the success amplitude."""
        raise NotImplementedError

    @property
    def solving_means(self) -> str:
        """How `shrinkage` finds that A⁻¹b."""
        return "a direct solve"
