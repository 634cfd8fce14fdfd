"""What follows for A = Σ cᵢ·Uᵢ with ‖Uᵢ‖ ≤ 1, from the sizes of the cᵢ alone."""

import math
from collections.abc import Iterable

from .. import limits
from ..errors import InputError


def one_norm(coefficients: Iterable[complex]) -> float:
    """Σ|cᵢ|, an upper bound on ‖A‖."""
    total = sum(math.hypot(value.real, value.imag) for value in coefficients)
    if not total < 1e308:
        raise InputError("The coefficients of A add up to more than a float holds. Scale A down.")
    return total


def dominant_kappa(unitary_coefficient: complex, total: float) -> float | None:
    """An upper bound on κ, if the coefficient of one unitary outweighs all the others."""
    margin = 2 * abs(unitary_coefficient) - total
    return total / margin if margin > total / limits.MAX_KAPPA else None


def dominant_sign(identity_coefficient: float, total: float) -> int:
    """The sign of an invertible Hermitian A, if no other terms can outweigh the identity."""
    if identity_coefficient == 0 or 2 * abs(identity_coefficient) < total * (1 - 1e-15):
        return 0
    return 1 if identity_coefficient > 0 else -1
