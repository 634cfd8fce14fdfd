"""A and b together, with the promise κ and whatever is known of the spectrum."""

from dataclasses import dataclass

from .. import limits
from ..errors import InputError, SingularMatrixError, TooLargeError
from .arrays import check_dimension
from .decomposition import ROUNDING, Decomposition, decompose
from .matrix import Matrix
from .vector import Vector

# A κ that was rounded to a few digits is raised to the true one, and not refused.
_KAPPA_ROUNDING = 1e-3


@dataclass(frozen=True)
class System:
    """No singular value of A is below `norm / kappa`, and none is above `norm_bound`."""

    matrix: Matrix
    rhs: Vector
    kappa: float
    norm: float
    """‖A‖, or a lower bound on it if A was not decomposed."""
    norm_bound: float
    sign: int
    """1 or −1 if A is known to be Hermitian and definite, and otherwise 0."""
    decomposition: Decomposition | None

    @property
    def error(self) -> float:
        """The relative error in x that double precision and a dropped skew part account for."""
        return ROUNDING * (8 * self.kappa + 500) + (self.decomposition.error if self.decomposition else 0.0)


def examine(
    matrix: Matrix, rhs: Vector, kappa: float | None, *, diagonalise: bool, skew_tolerance: float = 0.0
) -> System:
    """Find or check κ. Without `diagonalise`, A is never formed and the user's κ is trusted."""
    if kappa is not None and kappa < 1:
        raise InputError(f"kappa is a condition number, so it is at least 1, not {kappa:g}.")
    if diagonalise:
        check_dimension("A", matrix.size)
        decomposition = decompose(matrix.dense(), skew_tolerance)
        norm, kappa = decomposition.norm, _at_least(decomposition.kappa, kappa)
        system = System(matrix, rhs, kappa, norm, norm, decomposition.sign, decomposition)
    else:
        kappa = kappa or matrix.known_kappa()
        if kappa is None:
            raise InputError(
                f"Give kappa, the condition number: this A of dimension {matrix.size:,} is not diagonalised "
                f"(structured matrices are up to {limits.MAX_UNASKED_DIMENSION:,} rows, unless weights or a "
                "sampler are given)."
            )
        lower, upper = matrix.norm_bounds()
        if upper == 0:
            raise SingularMatrixError("A is singular: every entry is zero.")
        system = System(
            matrix, rhs, _at_least(matrix.least_kappa(), kappa), lower, upper, matrix.known_sign(), None
        )
    if not 1e-290 < system.norm <= system.norm_bound * (1 + 1e-9) < 1e290:
        raise InputError(
            f"‖A‖ is about {system.norm_bound:.1e}, at the edge of the range of a float. Rescale A."
        )
    if system.kappa > limits.MAX_KAPPA:
        raise TooLargeError(
            f"The condition number kappa = {system.kappa:.3g} is above the limit of {limits.MAX_KAPPA:.0e}: "
            "A is nearly singular. Rescale its rows and columns, or precondition it."
        )
    return system


def _at_least(true_kappa: float, promised: float | None) -> float:
    if promised is not None and promised < true_kappa * (1 - _KAPPA_ROUNDING):
        raise InputError(
            f"kappa={promised:g} is below the true condition number, {true_kappa:.6g}, so x would be wrong. "
            "Raise kappa, or leave it out."
        )
    return max(true_kappa, promised or 1.0)
