"""Writing rotations in Clifford+T: the error that x can bear, and the T gates that it takes."""

import math

from ..errors import InputError
from ..problem.arrays import real_number
from ..tables import rounded

_LOOSEST_DEFAULT = 1e-3  # A looser one would save only a few T gates a rotation.
_LEAST_SHARE_OF_EPSILON = 1e-3  # For a plan whose own error bound leaves nothing of ε.


def choose_synthesis_error(
    given: float | None, epsilon: float, error_bound: float, probability: float
) -> tuple[float, tuple[str, ...]]:
    """The total error of all rotations, and a note if one that was `given` is too large for ε.

    An error δ in the final state moves x by δ/√probability of its norm. By default that fills what
    `error_bound` leaves of ε.
    """
    amplitude = max(math.sqrt(probability), math.ulp(1.0)) / (1 + error_bound)
    bearable = amplitude * max(epsilon - error_bound, _LEAST_SHARE_OF_EPSILON * epsilon)
    if given is None:
        return min(bearable, _LOOSEST_DEFAULT), ()
    if not 0 < (error := real_number("synthesis_error", given)) < 1:
        raise InputError(f"synthesis_error must lie between 0 and 1, not {given!r}.")
    if error <= bearable:
        return error, ()
    worst = rounded(error_bound + error / amplitude, up=True)
    return error, (
        f"With synthesis_error={error:g}, x from the Clifford+T circuit may be off by {worst}, above "
        f"epsilon = {epsilon:g}. Leave it out for one that follows epsilon.",
    )


def t_gates_per_rotation(rotations: int, synthesis_error: float) -> float:
    """Ross and Selinger's 3·log₂(1/δ) for a rotation within δ."""
    return 3 * (math.log2(max(rotations, 1)) - math.log2(synthesis_error))
