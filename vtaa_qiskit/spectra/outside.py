"""The part of b that lies outside A's range, which least squares must leave out of x."""

import math

import numpy as np

from ..errors import InputError, TooLargeError
from ..problem.arrays import ROUNDING
from .system import System

# A stage function rises from 0 with a slope of a few κ².
_SLOPE = 10


def check_range(system: System) -> None:
    """Refuse a b of which too little lies in the range for x to stand out from the rounding."""
    if not system.may_be_singular:
        return
    weights, null_size = system.weights, max(system.bounds.null_size, ROUNDING)
    if system.matrix.can_multiply and system.rhs.is_at_hand:
        seen = np.linalg.norm(system.rhs.amplitudes.conj() @ (system.spectrum.entries / system.norm))
        if seen <= 8 * null_size:
            raise InputError(
                "b has no part in A's range, so the best x is zero, and no quantum state stands for the zero "
                "vector."
            )
    if weights is None:
        return
    outside = math.sqrt(weights.share_outside)
    if _SLOPE * null_size * system.kappa**2 * outside > system.reserved_error * weights.solution_norm:
        raise TooLargeError(
            f"Only {math.sqrt(weights.share_in_range):.1e} of b lies in A's range. At kappa = {system.kappa:.3g}, "
            "double precision cannot keep the rest out of x. Raise epsilon, or take that part out of b."
        )


def check_kernel(system: System) -> None:
    """Refuse an A⁺ into which rounding would let too much of the kernel, whatever b is."""
    leak = _SLOPE * max(system.bounds.null_size, ROUNDING) * system.kappa
    if system.may_be_singular and leak > system.reserved_error:
        raise TooLargeError(
            f"At kappa = {system.kappa:.3g}, double precision cannot keep A's kernel out of its pseudoinverse. "
            "Raise epsilon."
        )


def is_consistent(system: System) -> bool:
    """Whether so little of b is known to lie in the kernel that a stage may treat it like the smallest value."""
    if not system.may_be_singular:
        return True
    weights = system.weights
    return weights is not None and (
        _SLOPE * system.kappa * math.sqrt(weights.share_outside)
        <= system.reserved_error * weights.solution_norm
    )
