"""Which shifts of a Hermitian A are worth a walk, from one pass over its entries or terms."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ..encodings.base import Encoding
from ..gates.budget import Budget
from ..spectra.outside import is_consistent
from ..spectra.system import System
from .base import Oracle
from .perturbation import encoding_budget
from .shifted import ShiftedWalk, pole_band
from .walk import WalkOracle

# Giving up this much of the gap is better than a diagonal that is not quite zero.
_LEAST_KEPT_GAP = 0.9
# Below this, the numerator's call loses more amplitude than the shift can gain.
_LEAST_SHIFT = 0.55
# Further than this many gaps from the edge, double precision no longer holds a phase well enough.
_FURTHEST_POLE = 1e6
_WALK_CALLS_PER_NUMERATOR = 8
# A larger shift can make each call cheaper. It is kept where it lowers the price to this share.
_WORTH_A_LARGER_SHIFT = 0.85


@dataclass(frozen=True)
class Shiftable:
    """What one pass shows of sign·A, whose eigenvalues lie from `lowest` to `highest` by Gershgorin's discs."""

    sign: int
    lowest: float
    highest: float
    mirror: float | None
    """A point from which the top eigenvalue is known to be no further than the bottom one is."""
    encode: Callable[[float, Budget], list[Encoding]]
    """From s, the encodings of s − sign·A. One with a `distance` must have a `plus`."""
    cheap_cx: float = math.inf
    """Where a call takes more CX than this, a larger shift may leave room for a cheaper encoding."""


def shifted_walks(walks: Sequence[WalkOracle], matrix: Shiftable) -> list[Oracle]:
    """Those that may beat the plain `walks` of the same system."""
    plain, system = walks[0], walks[0].system
    if not 0 < matrix.highest < 1e300 or not is_consistent(system):
        return []
    # The gates' matrix may differ from A, by as much as makes this error.
    smallest = system.smallest / (1 + plain.unrounded_error)
    # An eigenvalue can lie exactly on a disc's rim, so the discs must stop well short of −smallest.
    is_definite = system.bounds.sign == matrix.sign or matrix.lowest > -0.9 * smallest
    least_shift, smallest = _choose_shift(system, matrix, smallest, is_definite=is_definite)
    plain_calls = min(walk.resolving_calls for walk in walks)

    def price_of(encoding: Encoding) -> float:
        return plain.currency.price(encoding.block.tally) + plain.currency.rotation

    def resolving_calls(shift: float, radius: float) -> float:
        """Infinite where a walk cannot pay."""
        if not smallest * 1e-6 < radius < shift / _LEAST_SHIFT:
            return math.inf
        band = pole_band(shift, radius, smallest, is_positive=True)
        is_of_use = 1 / band.rate < plain_calls and band.centre < _FURTHEST_POLE * band.rate
        return 1 / band.rate if is_of_use else math.inf

    found: list[Oracle] = []
    to_beat, is_cheap, budget = math.inf, True, encoding_budget(system, plain.budget)
    shifts = [least_shift]
    while shifts:
        shift = shifts.pop(0)
        if resolving_calls(shift, shift - matrix.lowest) == math.inf:
            break
        encodings = matrix.encode(shift, budget)
        prices = [(resolving_calls(shift, each.scale) * (price_of(each) + 1), each) for each in encodings]
        if kept := [(price, encoding) for price, encoding in prices if price < to_beat]:
            price, best = min(kept, key=lambda pair: pair[0])
            to_beat = _WORTH_A_LARGER_SHIFT * price
            is_cheap = best.block.tally.cx <= matrix.cheap_cx or best.plus is not None
            is_exact = not all(encoding.plus for _, encoding in kept)
            numerators = matrix.encode(2 * shift, replace(budget, tolerance=0.0)) if is_exact else []
            for _, encoding in kept:
                walk = type(plain)(system, plain.budget, encoding, plain.unrounded_error)
                # The numerator must hold the very matrix that the walk does, with the same rounding.
                numerator = (
                    encoding.plus(shift) if encoding.plus else _best_numerator(numerators, encoding, price_of)
                )
                gap = smallest - encoding.distance
                found.append(ShiftedWalk(walk, numerator, matrix.sign, shift, gap, is_definite=is_definite))
        if is_cheap:
            break
        if shift == least_shift:
            shifts = _larger_shifts(shift, matrix.lowest, encodings)
    return found


def _larger_shifts(shift: float, lowest: float, encodings: list[Encoding]) -> list[float]:
    """The scale of a table by edges falls as fast as the shift rises, until it meets the row sums half way."""
    scales = [encoding.scale for encoding in encodings if encoding.construction == "by edges"]
    meeting = (min(scales, default=math.inf) + shift + lowest) / 2
    return [meeting, 2 * shift] if shift < meeting < 2 * shift else [2 * shift]


def _choose_shift(
    system: System, matrix: Shiftable, smallest: float, *, is_definite: bool
) -> tuple[float, float]:
    """The least s from the discs' middle up with 2s above the spectrum, and the gap that both 0 and 2s keep.

    The stages treat the eigenvalue 2s − λ as they do λ, so they need a gap there too.
    """
    top = min(system.norm_bound + (system.smallest - smallest), matrix.highest)
    if is_definite and not system.may_be_singular:
        smallest = max(smallest, matrix.lowest)
        if matrix.mirror is not None:
            top = min(top, max(2 * matrix.mirror - smallest, system.norm))
    middle = matrix.lowest / 2 + matrix.highest / 2
    if matrix.mirror is not None and math.isclose(matrix.mirror, middle, rel_tol=1e-14):
        middle = matrix.mirror
    if 2 * middle - top >= _LEAST_KEPT_GAP * smallest:
        return middle, min(smallest, 2 * middle - top)
    return top / 2 + smallest / 2, smallest


def _best_numerator(
    numerators: list[Encoding], walked: Encoding, price_of: Callable[[Encoding], float]
) -> Encoding:
    """Its scale multiplies the whole cost, and its gates are only one call among several."""
    others = _WALK_CALLS_PER_NUMERATOR * price_of(walked) + 1
    return min(numerators, key=lambda encoding: encoding.scale * (price_of(encoding) + others))
