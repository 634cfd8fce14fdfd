"""method="qsp": which cascades and short fits the planner tries."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, cached_property, partial
from typing import Any

from ...oracles.shifted import ShiftedWalk
from ..base import Design, Family, Knob, Method
from .cascade import Cascade, LastStage, design_chebyshev_stage, even_radices
from .design import QspDesign
from .edge.family import likely_shifted_stages, shifted_family
from .minimax import HIGHEST_DEGREE, DirectFit, fit_directly, lowest_degree
from .refined import can_refine, foresee, refine


class Qsp(Method):
    name = "qsp"

    @cached_property
    def _design(self) -> Callable[[float, Cascade | DirectFit], QspDesign]:
        """Many settings round to the same polynomials, and the planner assesses each design once."""
        return cache(partial(QspDesign, self.oracle))

    def likely_stage_count(self) -> int:
        if isinstance(self.oracle, ShiftedWalk):
            return likely_shifted_stages(self.oracle)
        return 1 + round(-math.log(self.oracle.gap, 3.6))

    def families(self, num_stages: int) -> list[Family]:
        if isinstance(self.oracle, ShiftedWalk):
            return [shifted_family(self.oracle, self.tolerance, num_stages)]
        if num_stages > 1:
            return [self._cascades(num_stages)]
        return [*self._direct_fits(), Family(partial(self._cascade, 1), self._filter_knobs())]

    def _filter_knobs(self) -> dict[str, Knob]:
        # Phases have period π, so a spectrum of one sign leaves room for steps twice as long.
        is_positive = self.oracle.is_positive
        steps = (0.9, 1.25, 2.1, 2.5) if is_positive else (0.9, 1.25, 1.4, 1.5)
        return {
            "step": Knob((1.0,), 1.0) if self.oracle.is_walk else Knob(steps, 1.25, is_rugged=True),
            "shift": Knob((0, 0.15, 0.35, 0.7, 1.1) if is_positive else (0,), 0),
        }

    def _direct_fits(self) -> list[Family]:
        steps = (0.7, 1.0, 1.2, 1.35, 1.45, math.pi / 2)
        step = Knob((*steps, 1.9, 2.2, 2.5, 2.8), 2.2) if self.oracle.is_positive else Knob(steps, 1.2)
        if math.log(1 / self.tolerance) / self.oracle.gap > 0.6 * step.start * HIGHEST_DEGREE:
            return []
        extras = (0, 1, 2, 3, 4, 6, 8, 11, 15, 20)
        start = min(extras, key=lambda extra: abs(extra - 0.6 * (1 / self.oracle.gap - 1)))
        # The shortest fits are quick to find, and a single call more or less changes much.
        step = Knob((1.0,), 1.0) if self.oracle.is_walk else replace(step, is_rugged=start < 2)
        knobs = {"step": step, "extra_degree": Knob(extras, start)}
        return [Family(self._direct_fit, knobs)]

    def _cascades(self, num_stages: int) -> Family:
        reach = min(0.9, 3.2 * self.oracle.gap ** (1 / num_stages))
        knobs = self._filter_knobs() | {
            "reach": Knob((reach / 2, reach, 2.5 * reach), reach, is_rugged=True),
            "stretch": Knob(tuple(1.15**power for power in range(-40, 12)), 1),
            "taper": Knob((0.5, 0.7, 1, 1.4, 2, 3), 1),
            "damping": Knob((0.8, 1.15, 1.6, 2.2, 3), 1.6),
        }
        if not can_refine(self.band(), self.tolerance):
            return Family(partial(self._cascade, num_stages), knobs)
        # Refining takes a linear programme. So the shape is chosen on a forecast of what it will give.
        shrinks = (0.5, 0.58, 0.66, 0.75, 0.87) if self.oracle.is_positive else (1, 1.03, 1.07, 1.12, 1.2)
        del knobs["shift"]

        def refined(**shape: Any) -> Family:
            return Family(partial(self._cascade, num_stages, **shape), {"shrink": Knob(shrinks, shrinks[2])})

        return Family(partial(self._cascade, num_stages, shrink=shrinks[2], is_forecast=True), knobs, refined)

    def _cascade(
        self,
        num_stages: int,
        *,
        step: float,
        shift: float = 0,
        reach: float = 0,
        stretch: float = 1,
        damping: float = 0,
        taper: float = 1,
        shrink: float | None = None,
        is_forecast: bool = False,
    ) -> Design | None:
        """The early stages take the time `reach`·`stretch`·κ, and `taper` is the first radix over the mean."""
        band = self.band(step)
        radices: tuple[int, ...] = ()
        if num_stages > 1:
            span = reach * stretch / band.lowest_phase
            first = max(2, round(span ** (1 / (num_stages - 1)) * (taper if num_stages > 2 else 1)))
            radices = (first, *even_radices(span / first, num_stages - 2))
        plain = design_chebyshev_stage(band, self.tolerance, math.prod(radices), damping=damping, shift=shift)
        if plain is None:
            return None
        last: LastStage = plain
        if shrink is not None:
            last = foresee(plain, shrink) if is_forecast else refine(plain, self.tolerance, shrink) or plain
        return self._design(step, Cascade(radices, last))

    def _direct_fit(self, extra_degree: int, step: float) -> Design | None:
        band = self.band(step)
        degree = lowest_degree(band, self.tolerance)
        if degree is None:
            return None
        degree += extra_degree + (extra_degree % 2 if band.is_walk else 0)
        fit = fit_directly(band, self.tolerance, degree) if degree <= HIGHEST_DEGREE else None
        return None if fit is None else self._design(step, fit)
