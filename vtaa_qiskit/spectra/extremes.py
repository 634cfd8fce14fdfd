"""κ of a large matrix, by Lanczos's recurrence from a random vector.

The recurrence finds the ends of the spectrum from inside, so its own figure is too small. But a random
vector is unlikely to miss any eigenvector, and the recurrence bounds the weight of whatever lies
further out. κ is taken from the point beyond which that weight is implausibly small.
"""

import math
from dataclasses import replace

import numpy as np

from .. import effort
from ..problem.arrays import ROUNDING
from .base import Bounds
from .kernel import with_kernel_checked
from .lanczos import Lanczos
from .products import Products

RISK = 1e-4
"""About the chance that the random vector hides a singular value beyond the bound."""

_LEAST_MARGIN = 1.002
_MOST_STEPS = 60_000
_MOST_INVERSE_STEPS = 400
_STEPS_TO_SETTLE = 3
_OVERFLOW = 1e100  # An inverse that is larger would overflow in the recurrence.
_NULL = 1e-14
_RANGE_DISCOUNT = 1e-8


class Extremes:
    """Resumes where it stopped, if it is asked again with more time."""

    def __init__(
        self,
        products: Products,
        shape: tuple[int, int],
        known: Bounds,
        least_squares: bool,
        random: np.random.Generator,
    ) -> None:
        self._products, self._known, self._least_squares = products, known, least_squares
        self._random = random
        self._least_weight = RISK**2 / max(shape)
        self._start = products.typed(np.pad(random.normal(size=min(shape)), (0, max(shape) - min(shape))))
        self._run = Lanczos(products.gram, self._start)
        self._is_rectangular = shape[0] != shape[1]
        self._is_in_range = False
        self._settled: Bounds | None = None
        self.is_factored = False

    def bounds(self, seconds: float) -> Bounds:
        products = self._products
        step_seconds = products.power * products.seconds
        most_steps = min(seconds / step_seconds, _MOST_STEPS)
        while self._settled is None:
            self._run.extend(max(24, round(1.25 * len(self._run))))
            spent, lowest, top = len(self._run) * step_seconds, self._lowest(), self._run.node(-1)
            if lowest <= _NULL * top and self._least_squares and not self._is_in_range:
                self._run = Lanczos(products.gram, products.gram(self._start))
                self._is_in_range, self._least_weight = True, self._least_weight * _RANGE_DISCOUNT
                continue
            lowest = max(lowest, _NULL * top)
            found = self._from(lowest, self._run.beyond(lowest, -1, self._least_weight), "A")
            margin = next(margin for after, margin in effort.KAPPA_MARGIN_AFTER_SECONDS if spent >= after)
            # One node on its way to 0 says nothing of how long the others will take.
            may_be_kernel = self._least_squares and not self._is_in_range and len(self._run) > 1
            slowest = max(lowest, self._run.node(1)) if may_be_kernel else lowest
            needed_steps = -math.log(self._least_weight) * math.sqrt(top / slowest) / 4
            if may_be_kernel and found.kappa is None:
                found = replace(found, least_kappa=1.0)
            if found.kappa is not None and found.kappa <= margin * found.least_kappa:
                self._settled = self._with_kernel_checked(found)
            elif factored := self._by_factoring(min(seconds, max(spent, needed_steps * step_seconds))):
                self._settled = factored
            elif needed_steps > most_steps or len(self._run) >= most_steps or self._run.is_complete:
                # No bound is in reach. The lowest node may still settle, which takes far fewer steps.
                settling_steps = _STEPS_TO_SETTLE * math.sqrt(top / slowest)
                if len(self._run) >= settling_steps or self._run.is_complete:
                    return replace(self._with_kernel_checked(found), is_least_kappa_close=True)
                if settling_steps > most_steps:
                    return self._with_kernel_checked(found)
        return self._settled

    def _with_kernel_checked(self, found: Bounds) -> Bounds:
        return with_kernel_checked(found, self._products, self._random) if self._is_in_range else found

    def _lowest(self) -> float:
        if not self._is_in_range:
            return self._run.node(0)
        nodes, weights = self._run.rule()  # Rounding brings the kernel back, with next to no weight.
        return float(nodes[weights > self._least_weight].min())

    def _by_factoring(self, seconds: float) -> Bounds | None:
        """The same recurrence on the inverse, whose top end it finds in a few steps at any κ.

        None if that would take longer than `seconds`.
        """
        products = self._products
        is_worth_asking = seconds > max(effort.SECONDS_BEFORE_FACTORING, 400 * products.seconds)
        if self._is_in_range or self._is_rectangular or not is_worth_asking:
            return None
        if products.factoring_seconds > seconds:
            return None
        highest = bound = math.inf
        if products.factors is not None and np.abs(products.inverse(self._start)).max() < _OVERFLOW:
            run = Lanczos(products.inverse, self._start)
            while not bound <= 1.01 * highest < math.inf and len(run) < _MOST_INVERSE_STEPS:
                run.extend(len(run) + max(8, len(run) // 2))
                highest = max(run.node(-1), -run.node(0))  # Rounding gives a kernel either sign.
                bound = run.beyond(highest, 1, self._least_weight)
        if highest ** (-1 / products.power) <= ROUNDING * len(self._start):
            return None if self._least_squares else replace(self._known, kappa=None, is_singular=True)
        self.is_factored = True
        self._run.extend(120)
        return self._from(1 / highest, 1 / bound, "A's LU factors")

    def _from(self, lowest: float, floor: float, means: str) -> Bounds:
        """From the lowest node of the positive operator, and the point below which it has no eigenvalue."""
        known, top = self._known, self._run.node(-1)
        norm, norm_bound, seen, smallest = (
            self._products.unit * value ** (1 / self._products.power)
            for value in (top, self._run.beyond(top, 1, self._least_weight), lowest, floor)
        )
        norm = min(max(norm, known.norm), known.norm_bound)
        source = f"Lanczos on {means} (a bound, too low with chance {RISK:g})"
        smallest /= _LEAST_MARGIN
        is_proven = False
        if known.kappa is not None and known.norm_bound / known.kappa > smallest:
            smallest = known.norm_bound / known.kappa / _LEAST_MARGIN
            source = "A's dominant terms and Lanczos"
            is_proven = known.norm_bound <= norm_bound
        return Bounds(
            norm=norm,
            norm_bound=min(norm_bound, known.norm_bound),
            kappa=max(1.0, min(norm / smallest, known.kappa or math.inf)) if smallest > 0 else None,
            source=source,
            sign=known.sign,
            least_kappa=norm / seen,
            is_singular=self._is_in_range or self._is_rectangular,
            is_proven=is_proven,
        )
