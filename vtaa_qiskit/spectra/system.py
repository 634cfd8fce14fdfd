"""A and b together, with the promise κ and the object that knows the spectrum."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import limits
from ..errors import InputError, SingularMatrixError, TooLargeError
from ..problem.arrays import ROUNDING
from ..problem.entries import DenseMatrix
from ..problem.matrix import Matrix
from ..problem.parts.expression import Expression
from ..problem.poisson import Poisson
from ..problem.preconditioning import Preconditioner
from ..problem.vector import Vector
from .base import Bounds, Spectrum, patience_with
from .decomposition import LEAST_SQUARES, SINGULAR
from .diagonalised import DiagonalisedSpectrum
from .factored import FactoredSpectrum, MultipliedByParts
from .multiplied import MultipliedSpectrum
from .summed import SummedSpectrum
from .thin import ThinSpectrum, is_thin
from .transformed import TransformedSpectrum
from .weights import Weights

# A κ that was rounded to a few digits is raised to the true one, and not refused.
_KAPPA_ROUNDING = 1e-3


@dataclass(frozen=True)
class System:
    """What a circuit inverts. No nonzero singular value is below `norm / kappa`, or above `norm_bound`."""

    spectrum: Spectrum
    rhs: Vector
    kappa: float
    bounds: Bounds
    is_examined: bool
    """Whether the plan looked at the spectrum, and not only at the structure and the user's promises."""
    reserved_error: float = 0.0
    """The relative error in x that is set aside for a dropped skew part, or for b's part in the kernel."""
    preconditioner: Preconditioner | None = None
    made_from: "System | None" = None
    """The user's own system, if there is a preconditioner or `rhs` only stands for b."""
    findings: tuple[tuple[str, str], ...] = ()
    """What else was found classically while the systems were chosen, each thing with its means."""
    rhs_error: float = 0.0
    """The relative error in the solution from `rhs` standing for a slightly different vector."""

    @property
    def matrix(self) -> Matrix:
        return self.spectrum.matrix

    @property
    def given(self) -> "System":
        """The system as the user gave it."""
        return self.made_from or self

    @property
    def size(self) -> int:
        """The entries of x."""
        return self.matrix.shape[1]

    @property
    def norm(self) -> float:
        """‖A‖, or a lower bound on it."""
        return self.bounds.norm

    @property
    def norm_bound(self) -> float:
        return self.bounds.norm_bound

    @property
    def smallest(self) -> float:
        return self.norm / self.kappa

    @property
    def may_be_singular(self) -> bool:
        is_settled = self.is_examined and self.bounds.least_kappa > 1
        return self.bounds.is_singular or (self.spectrum.least_squares and not is_settled)

    @property
    def sign(self) -> int:
        """1 or −1 if A is known to be Hermitian and definite, and otherwise 0."""
        return 0 if self.may_be_singular else self.bounds.sign

    @property
    def is_hermitian(self) -> bool:
        """If so, an oracle may drop what is left of a skew part."""
        return self.spectrum.is_hermitian if self.is_examined else self.matrix.is_hermitian

    @property
    def is_trusted(self) -> bool:
        """Whether κ rests on the user's word alone."""
        return self.bounds.kappa is None or self.kappa < self.bounds.kappa * (1 - _KAPPA_ROUNDING)

    @property
    def error(self) -> float:
        """The relative error in the solution that neither the oracle nor the stages make."""
        return ROUNDING * (8 * self.kappa + 500) + self.reserved_error + self.rhs_error

    @property
    def column_scales(self) -> np.ndarray | None:
        """What the circuit must multiply this system's solution by, entry by entry, to leave x."""
        return self.preconditioner.columns if self.preconditioner else None

    @property
    def error_growth(self) -> float:
        return self.preconditioner.error_growth if self.preconditioner else 1.0

    @property
    def patience(self) -> float:
        return self.spectrum.patience(self.rhs)

    @cached_property
    def weights(self) -> Weights | None:
        """b's weights on the values of A / norm, or None if they were not looked for or are out of reach."""
        if not self.is_examined:
            return None
        floor = self.norm / min(self.kappa, self.bounds.kappa or np.inf)
        return self.spectrum.weights(self.rhs, self.norm, floor, self.patience)

    @cached_property
    def shrinkage(self) -> float:
        """What undoing a column scaling leaves of the success amplitude. It takes a classical solve."""
        scales = self.column_scales
        return 1.0 if scales is None else self.spectrum.shrinkage(self.rhs, scales, self.kappa)

    def with_b(self, b: Vector) -> "System":
        """For another right-hand side of the user's system."""
        rhs = self.preconditioner.right_hand_side(b) if self.preconditioner else b
        return replace(self, rhs=rhs, rhs_error=0.0, made_from=self.made_from and self.made_from.with_b(b))


def spectrum_of(
    matrix: Matrix,
    *,
    least_squares: bool = False,
    most_diagonalised: int = limits.MAX_UNASKED_DIMENSION,
    multiplied: type[MultipliedSpectrum] = MultipliedSpectrum,
) -> Spectrum:
    """The quickest way to this matrix's spectrum. Nothing is computed until it is asked for."""
    if isinstance(matrix, Poisson):
        return TransformedSpectrum(matrix, least_squares=least_squares)
    is_small = matrix.size <= most_diagonalised
    if not is_small and (summed := SummedSpectrum.of(matrix, least_squares=least_squares)):
        return summed
    kind = Spectrum
    if isinstance(matrix, Expression) and matrix.multiplies_by_parts:
        kind = MultipliedByParts if matrix.can_multiply else FactoredSpectrum
    elif is_thin(matrix):
        kind = ThinSpectrum
    elif matrix.can_be_formed and (is_small or 8 * matrix.num_nonzeros > matrix.size**2):
        kind = DiagonalisedSpectrum
    elif matrix.can_be_listed:
        kind = multiplied
    return kind(matrix, least_squares=least_squares)


def examine(
    spectrum: Spectrum, rhs: Vector, kappa: float | None, *, look: bool, seconds: float | None = None
) -> System:
    """Find or check κ. Without `look`, the structure and the user's κ are all that is used, if they suffice."""
    if kappa is not None and kappa < 1:
        raise InputError(f"kappa is a condition number, so it is at least 1, not {kappa:g}.")
    matrix = spectrum.matrix
    needs_kappa = kappa is None and matrix.known_kappa() is None
    look = look or needs_kappa
    seconds = seconds or (limits.MAX_ANALYSIS_SECONDS if needs_kappa else patience_with(matrix))
    bounds = spectrum.bounds(seconds) if look else spectrum.structural_bounds()
    if kappa and bounds.kappa and kappa > bounds.kappa:  # The user may know of something that was missed.
        spectrum, bounds = spectrum.confirmed(bounds, seconds)
    if bounds.norm_bound == 0:
        raise SingularMatrixError("A is singular: every entry is zero.")
    if not 1e-290 < bounds.norm <= bounds.norm_bound * (1 + 1e-9) < 1e290:
        raise InputError(
            f"‖A‖ is about {bounds.norm_bound:.1e}, at the edge of the range of a float. Rescale A."
        )
    if bounds.is_singular and not spectrum.least_squares:
        raise SingularMatrixError(SINGULAR)
    if (promised := kappa or bounds.kappa) is None:
        raise InputError(_missing_kappa(spectrum, bounds))
    check_promise(promised, bounds)
    system = System(
        spectrum, rhs, max(promised, bounds.least_kappa), bounds, look, spectrum.skew_error if look else 0.0
    )
    if system.kappa > limits.MAX_KAPPA:
        raise TooLargeError(
            f"The condition number kappa = {system.kappa:.3g} is above the limit of {limits.MAX_KAPPA:.0e}"
            + _lower_kappa(matrix, bounds)
        )
    return system


def check_promise(promised: float, bounds: Bounds) -> None:
    if promised < bounds.least_kappa * (1 - _KAPPA_ROUNDING):
        size = "" if bounds.kappa == bounds.least_kappa else "at least "
        raise InputError(
            f"kappa={promised:g} is below the true condition number, {size}{bounds.least_kappa:.6g}, so x "
            "would be wrong. Raise kappa, or leave it out."
        )


def _lower_kappa(matrix: Matrix, bounds: Bounds) -> str:
    if bounds.kappa is not None and bounds.kappa <= limits.MAX_KAPPA:
        return f", and A's own is at most {bounds.kappa:.3g}. Leave kappa out."
    rescaling = " If its rows or columns differ in size, oracle='sparse' rescales them."
    return (
        ": A is nearly singular. Regularise it, or take a coarser grid if it comes from one."
        + rescaling * isinstance(matrix, DenseMatrix)
    )


def _missing_kappa(spectrum: Spectrum, bounds: Bounds) -> str:
    matrix = spectrum.matrix
    if not matrix.can_multiply:
        return (
            f"Give kappa, the condition number: this A of dimension {matrix.size:,} cannot multiply a vector, "
            "as it is too large or its entries are not known."
        )
    if spectrum.least_squares:
        seen = f": kappa is at least {bounds.least_kappa:.3g}" * (bounds.least_kappa > 1)
        return (
            "Give kappa, the condition number over A's nonzero singular values. The smallest of them lie too "
            f"near zero for products with A to bound them in time{seen}. If they are noise, take them out of A."
        )
    return (
        f"Give kappa, the condition number. It is at least {bounds.least_kappa:.3g}, and bounding it by "
        f"products with A would take too long. A may also be singular. {LEAST_SQUARES}"
    )
