"""The angles that must be measured to know c†x, and how much each one's error matters.

The solver runs, c's preparation is undone, and the amplitude of all zeros is a multiple of y = ⟨c|H⁻¹|b⟩.
What it is a multiple by depends on b, so that is measured too.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Literal, NamedTuple

from ..amplification.schedule import Prices, trace
from ..methods.base import Design
from ..methods.dalzell.method import DalzellDesign

Subject = Literal["value", "entry", "live"]
Part = Literal["size", "real", "imaginary"]

_CONTROL = 1.1  # About what a control multiplies a solver's cost by.
_CLEARLY_SIGNED = 6  # Times its error. A smaller amplitude takes as long to sign as to measure with its sign.
SUCCESS_MARGIN = 1.6
"""The success amplitude is measured so roughly that its bound may be this many times too high."""


class Probe(NamedTuple):
    """One circuit. It estimates an angle θ, where sin θ is an amplitude, or that of a Hadamard test of one."""

    subject: Subject
    """The amplitude of all zeros, that of Dalzell's added entry, or the live one before a level's rounds."""
    level: int
    """The last level that runs."""
    part: Part
    cost: float
    """Of one run."""
    radius: float
    """The most that θ may be off."""
    slope: Callable[[float], float] | None = None
    """The error in y for each unit of error in θ, given that error. None if `radius` is all that is asked."""

    @property
    def name(self) -> str:
        return f"live {self.level}" if self.subject == "live" else f"{self.subject}, {self.part}"


class Aim(NamedTuple):
    """What is expected on one oracle, for the unit b and c."""

    tolerance: float
    least: float
    most: float
    """|y| lies between these."""
    sizes: tuple[float, float]
    """And ‖H⁻¹b‖ between these."""
    is_real: bool
    c_error: float
    """The distance from c to the vector that is really prepared."""

    @property
    def reach(self) -> float:
        """What a relative error in the multiple is multiplied by. The floor keeps such errors small."""
        return max(self.most + self.tolerance, 4 * self.tolerance)


class Needs(NamedTuple):
    probes: list[Probe]
    allowed: float
    """What the solver's own error leaves of the tolerance."""


def needs_of(
    design: Design, rounds: Sequence[int], norms: Sequence[float], prices: Prices, aim: Aim
) -> Needs:
    """`norms` are the most that each level's live amplitude is expected to be, without rounds."""
    costs = _run_costs(prices, rounds)
    if isinstance(design, DalzellDesign):
        return _by_added_entry(design, costs[-1], aim)
    return _by_levels(design, rounds, norms, costs, aim)


def relative_error(design: Design, c_error: float) -> float:
    """Of ⟨c|x⟩, beside ‖x‖. That of Dalzell's filter is not relative, and is counted apart."""
    own = (1 + design.oracle.error) * (1 + design.system.error)
    return (own if isinstance(design, DalzellDesign) else 1 + design.error_bound) * (1 + c_error) - 1


def _run_costs(prices: Prices, rounds: Sequence[int]) -> list[float]:
    """Of each level before its own rounds, with one reflection."""
    cost, costs = 0.0, []
    for stage, reflections, count in zip(prices.stages, prices.reflections, rounds, strict=True):
        costs.append(cost + stage + reflections / 2)
        cost = (2 * count + 1) * (cost + stage) + count * reflections
    return [*costs[:-1], costs[-1] + prices.once]


def _by_levels(
    design: Design, rounds: Sequence[int], norms: Sequence[float], costs: list[float], aim: Aim
) -> Needs:
    planned, last = trace(norms, rounds), len(rounds) - 1
    gain, success = max(abs(planned.factor * design.gain), 1e-300), abs(planned.after[-1])
    probes = _signed("value", last, costs[last], gain, gain * aim.least, aim.tolerance, is_real=aim.is_real)
    for level, count in enumerate(rounds):
        if count:
            sweeps, angle = 2 * count + 1, math.asin(min(abs(planned.before[level]), 1.0))
            slope = partial(_level_slope, aim.reach, sweeps, angle)
            probes.append(Probe("live", level, "size", costs[level], 0.25 / sweeps, slope))
    if SUCCESS_MARGIN * success < 1:
        probes.append(Probe("live", last, "size", costs[last], (SUCCESS_MARGIN - 1) / 2 * success))
    error = relative_error(design, aim.c_error)
    return Needs(probes, aim.tolerance - min(SUCCESS_MARGIN * success, 1) * error / (1 - error) / gain)


def _level_slope(reach: float, sweeps: int, angle: float, radius: float) -> float:
    """From the slope of ln(sin(sweeps·θ)/sin θ), which grows with θ."""
    angle = min(angle + 1.5 * radius + 1e-3 / sweeps, 0.999 * math.pi / sweeps)
    return reach * (1 / math.tan(angle) - sweeps / math.tan(sweeps * angle))


def _by_added_entry(design: DalzellDesign, cost: float, aim: Aim) -> Needs:
    height, leakage = design.reflection.height, design.reflection.low_pass.leakage
    most, least = (1 / (1 + (size / design.extension) ** 2) for size in aim.sizes)  # Of cos²θ.
    gain, entry_gain = height * least / design.extension, height * least / aim.reach
    entries = [height * square - design.reflection.offset for square in (least, most)]
    least_entry = max(entries[0], -entries[1], 0.0)
    probes = _signed("value", 1, cost, gain, gain * aim.least, aim.tolerance, is_real=aim.is_real)
    probes += _signed("entry", 0, cost, entry_gain, least_entry, aim.tolerance, is_real=True)
    sine = min(1.0, math.sqrt(1 - least + 2 * aim.tolerance / aim.reach))
    stray, error = height * leakage * sine, relative_error(design, aim.c_error)
    own = (stray + height * sine * error / (1 - error)) / gain + stray / entry_gain
    return Needs(probes, aim.tolerance - own)


def _signed(
    subject: Subject, level: int, cost: float, gain: float, least: float, tolerance: float, *, is_real: bool
) -> list[Probe]:
    """For an amplitude of at least `least` in size, which moves by `gain` for each unit of y.

    A Hadamard test takes twice as many runs as the size alone, so where it can, it only gives the sign.
    """
    error, controlled = gain * tolerance, _CONTROL * cost
    if not is_real:
        parts: tuple[Part, ...] = ("real", "imaginary")
        return [Probe(subject, level, part, controlled, 1.0, lambda _: math.sqrt(2) / gain) for part in parts]
    if least < _CLEARLY_SIGNED * error:
        return [Probe(subject, level, "real", controlled, 1.0, lambda _: 2 / gain)]
    angle = math.asin(min(least, 1.0))
    return [
        Probe(subject, level, "size", cost, 1.0, lambda radius: math.cos(max(angle - 2 * radius, 0)) / gain),
        Probe(subject, level, "real", controlled, (0.9 * least - 1.5 * error) / 2),
    ]
