"""Which cascades the planner tries on a shifted walk."""

import math
from functools import cache, partial
from typing import Any

from ....oracles.shifted import ShiftedWalk
from ...base import Design, Family, Knob
from ..cascade import even_radices
from .design import ShiftedDesign
from .lorentzian import LorentzianCascade
from .pole_stage import Ripple, design_pole_stage, foresee_pole_stage

# In units of a plain filter's degree. A simple pole needs far less than a double one.
_LENGTHS_AT_EDGE = Knob((1.0, 1.25, 1.45, 1.65, 1.9, 2.2, 2.6), 1.65, is_rugged=True)
_LENGTHS_INSIDE = Knob((0.35, 0.45, 0.55, 0.7, 0.85, 1.0, 1.25, 1.5, 1.9), 0.85, is_rugged=True)
_FINE_STEPS = (0.9, 0.93, 0.96, 1.0, 1.04, 1.08, 1.13)
# `is_consistent` counts on a kernel's weight being multiplied by at most ten times the smallest value's.
_LEAST_GAIN_IF_SINGULAR = 0.1


def likely_shifted_stages(oracle: ShiftedWalk) -> int:
    return 1 + max(0, round(-math.log(oracle.band.width, 3)))


def shifted_family(oracle: ShiftedWalk, tolerance: float, num_stages: int) -> Family:
    band = oracle.band
    # Many settings round to the same polynomials, and the planner assesses each design once.
    design_of = cache(partial(ShiftedDesign, oracle))

    def build(
        length: float,
        reach: float = 0,
        first: int = 1,
        damping: float = 0,
        stretch: float = 1,
        is_forecast: bool = False,
    ) -> Design | None:
        """The early stages resolve phases down to the band's width over `reach`."""
        radices = _radices(reach / band.width, first, num_stages - 1)
        if (ripple := Ripple.suiting(band, math.prod(radices), damping)) is None:
            return None
        make = foresee_pole_stage if is_forecast else design_pole_stage
        design = design_of(LorentzianCascade(radices, make(band, tolerance, ripple, length * stretch)))
        is_too_steep = oracle.system.may_be_singular and design.gain < _LEAST_GAIN_IF_SINGULAR * oracle.gap
        return None if is_too_steep else design

    def refined(**shape: Any) -> Family:
        return Family(partial(build, **shape), {"stretch": Knob(_FINE_STEPS, 1.0, is_rugged=True)})

    knobs = {"length": _LENGTHS_AT_EDGE if band.pole < 0.3 * band.clearance else _LENGTHS_INSIDE}
    if num_stages > 1:
        reach = min(0.6, 2 * band.width ** (1 / num_stages))
        knobs["reach"] = Knob([reach * 1.2**power for power in range(-30, 8)], reach)
        knobs["damping"] = Knob((0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7), 0.8)
        knobs["first"] = Knob((1, 2, 3, 4, 6, 9, 14) if num_stages > 2 else (1, 2), 2)
    return Family(partial(build, is_forecast=True), knobs, refined)


def _radices(span: float, first: int, count: int) -> tuple[int, ...]:
    """With a `first` of 1, the numerator's call is a stage by itself."""
    if count == 0 or (count == 1 and first > 1):
        return even_radices(span, count)
    return (first, *even_radices(span / first, count - 1))
