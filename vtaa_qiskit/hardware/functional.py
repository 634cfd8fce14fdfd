"""c†x from the angles that a functional's circuits measured, and from the circuits' constants alone.

Each angle comes as an interval. If all of them hold, which they do at the confidence asked for, the true
value lies within the error. Nothing that the planner expected enters, so a wrong guess only widens it.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, ClassVar, NamedTuple, Self

import numpy as np
from qiskit.primitives import BitArray

from ..backends.batch import warn
from ..tables import Displayed, Report, measured, rounded
from .angles import AngleReading, Interval
from .schema import NotNegative, Probability, Within, require
from .statistics import Confidence

_SAMPLES = 257  # Of a level's factor, where its rounds may have overshot.
_MUCH_WIDER = 1.25  # Than the tolerance, for a warning. Even a true value's interval varies a little.

Angles = Mapping[str, Interval]


class _Disc(NamedTuple):
    centre: complex
    radius: float


@dataclass(frozen=True)
class AmplitudeReading:
    """One amplitude, with its sign or phase. The fields name circuits."""

    parts: list[str]
    """Hadamard tests of its real part, and perhaps of its imaginary part. Each part is −cos 2θ."""
    size: str | None = None
    """If its size is measured by itself, which is cheaper, the one Hadamard test need only give the sign."""

    def read(self, angles: Angles, stray: float) -> _Disc:
        """`stray` is how far the circuit's amplitude may be from the one that is meant."""
        parts = [Interval(*(-math.cos(2 * each) for each in angles[name])) for name in self.parts]
        if self.size is None:
            centre = complex(*(part.value for part in parts))
            return _Disc(centre, math.hypot(*map(_radius, parts)) + stray)
        size, (real,) = Interval(*map(math.sin, angles[self.size])), parts
        least = max(size.low - stray, 0) - stray
        if real.low <= -least and real.high >= least:  # Either sign fits.
            return _Disc(math.copysign(size.value, real.value), size.value + size.high + stray)
        return _Disc(math.copysign(size.value, real.low + real.high), _radius(size) + stray)


@dataclass(frozen=True)
class StagesReading:
    """The amplitude is gain·⟨c|H⁻¹|b⟩, times sin((2k + 1)θ)/sin θ for each level that has k rounds."""

    gain: Annotated[float, Within(1e-300, 1e3)]
    rounds: dict[str, Annotated[int, Within(1, 2**60)]]
    """By the circuit that measures the level's θ."""
    success: str | None
    """The circuit that measures the whole success amplitude, to which the solver's error is relative."""

    def read(self, angles: Angles, error_bound: float) -> tuple[Interval, float]:
        """The factor, and how far the solver's error may move the amplitude."""
        value = low = high = self.gain
        for name, rounds in self.rounds.items():
            factor = _amplification(angles[name], 2 * rounds + 1)
            corners = [end * other for end in (low, high) for other in factor[1:]]
            value, low, high = value * factor.value, min(corners), max(corners)
        success = math.sin(angles[self.success].high) if self.success else 1.0
        return Interval(value, low, high), success * error_bound / (1 - error_bound)

    def names(self) -> list[str]:
        return [*self.rounds, *filter(None, [self.success])]


@dataclass(frozen=True)
class KernelReading:
    """Dalzell's amplitude is height·cos²θ/τ times ⟨c|H⁻¹|b⟩, with tan θ = ‖H⁻¹b‖/τ.

    The entry that was added to the system keeps the amplitude height·cos²θ − offset, which gives θ.
    """

    entry: AmplitudeReading
    extension: Annotated[float, Within(1e-100, 1e100)]
    height: Annotated[float, Within(0.5, 2)]
    offset: Probability
    leakage: Probability
    """The filter moves each amplitude by at most height·sin θ times this."""

    def read(self, angles: Angles, error_bound: float) -> tuple[Interval, float]:
        sine = 1.0
        for _ in range(2):  # The first bound on θ tightens that on the leakage.
            stray = self.height * self.leakage * sine
            centre, radius = self.entry.read(angles, stray)
            ends = (centre.real + self.offset + np.array([0, -radius, radius])) / self.height
            squares = np.clip(ends, 0, 1)
            sine = math.sqrt(1 - squares[1])
        # The amplitude of all of x is height·sin θ·cos θ, and `error_bound` is relative to that.
        most = math.sqrt(squares[2]) * sine * self.height * error_bound / (1 - error_bound)
        return Interval(*(squares * (self.height / self.extension)).tolist()), stray + most

    def names(self) -> list[str]:
        return _names(self.entry)


@dataclass(frozen=True)
class FunctionalResult(Displayed):
    """One measurement of c†x. Made by `Functional.simulate` and `Functional.run`.

    Attributes:
        value: A float for real input, and otherwise a complex number.
        error: With the chance `confidence`, c†x is within this of `value`. The solver's error is included.
        engine: "spectral" if the outcomes were drawn from the circuits' exact model, or "aer" or "sampler".
        job_id, warnings, notes: The job, what was weaker than asked for, and what the plan rests on.
    """

    value: float | complex
    error: float
    confidence: float
    engine: str = "sampler"
    job_id: str | None = None
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = field(default=(), repr=False)

    def _report(self) -> Report:
        value = measured(self.value, self.error)
        title = f"c†x = {value} ± {rounded(self.error, up=True)}, with {100 * self.confidence:g}% confidence"
        source = (
            "the circuits' exact model; no gates were run"
            if self.engine == "spectral"
            else "running the gates"
        )
        return Report(title, [("outcomes", f"from {source}")], notes=[*self.warnings, *self.notes])


@dataclass(frozen=True)
class FunctionalReading:
    """The `Reading` of `Functional.run`. Circuits go by the names of their settings."""

    KIND: ClassVar[str] = "functional"

    confidence: Confidence
    rtol: Annotated[float, Within(0, math.nextafter(1, 0))]
    atol: NotNegative
    angles: dict[str, AngleReading]
    amplitude: AmplitudeReading
    """That of all zeros, after the solver has run and c's preparation has been undone."""
    stages: StagesReading | None
    kernel: KernelReading | None
    """Of this and `stages`, one is given: what the amplitude is a multiple of ⟨c|H⁻¹|b⟩ by."""
    error_bound: Annotated[float, Within(0, 0.9)]
    """The relative error of the solver's x, but for any `leakage`."""
    unit: float
    """c†x over ⟨c|H⁻¹|b⟩."""
    largest: NotNegative
    """The most that κ allows |c†x| to be."""
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def read(self, taken: Mapping[str, BitArray], job_id: str | None) -> FunctionalResult:
        risk = 1 - self.confidence
        result = self.result_of({name: each.read(taken[name], risk) for name, each in self.angles.items()})
        warn(result.warnings)
        return replace(result, job_id=job_id)

    def result_of(self, angles: Angles) -> FunctionalResult:
        scale = self.stages or self.kernel
        assert scale is not None
        factor, stray = scale.read(angles, self.error_bound)
        amplitude = self.amplitude.read(angles, stray)
        centre, radius = amplitude.centre * self.unit, amplitude.radius * abs(self.unit)
        value, error = centre / factor.value if factor.value else 0j, math.inf
        if factor.low > 0 or factor.high < 0:
            error = max(abs(centre / end - value) + radius / abs(end) for end in factor[1:])
        if not abs(value) <= self.largest:  # The nearest value that κ allows is nearer the truth too.
            value = value / abs(value) * self.largest if abs(value) < math.inf else 0j
        error = min(abs(value) + self.largest, error)
        is_real = len(self.amplitude.parts) == 1
        warnings = (*self.warnings, *self._shortfall(abs(value), error))
        return FunctionalResult(
            value.real if is_real else value,
            error,
            self.confidence,
            warnings=warnings,
            notes=tuple(self.notes),
        )

    def _shortfall(self, size: float, error: float) -> list[str]:
        """A value that keeps the promise may be below the truth by rtol, so that much is allowed for."""
        tolerance = max(self.atol, self.rtol * size)
        if error <= _MUCH_WIDER * max(self.atol, self.rtol * min(size + error, size / (1 - self.rtol))):
            return []
        is_noisy = any(each.survival < 1 for each in self.angles.values())
        cause = (
            "It allows for the shots that the device's noise is expected to spoil."
            if is_noisy
            else "The circuits were sized for another c†x or ‖x‖, or for a lower confidence, or this outcome was "
            "a rare one. Check solution_norm and weights, or give atol."
        )
        return [f"The error is {error:.2g}, above the {tolerance:.2g} that was asked for. {cause}"]

    def surviving(self, chances: Mapping[str, float]) -> Self:
        """For a device that runs a shot of each circuit without error at these chances."""
        angles = {name: replace(each, survival=chances[name]) for name, each in self.angles.items()}
        return replace(self, angles=angles)

    def answering(self, asked: Self) -> Self | None:
        if (self.rtol, self.atol) != (asked.rtol, asked.atol):
            return None
        return replace(self, confidence=asked.confidence)

    def check(self, settings: Collection[str]) -> None:
        scale = self.stages or self.kernel
        require(scale and not (self.stages and self.kernel), "it has no scale, or two")
        assert scale is not None
        names = [*_names(self.amplitude), *scale.names()]
        require(len(names) <= 256, "it names too many circuits")
        require(sorted(names) == sorted(self.angles), "its angles are not those that it reads")
        require(all(name in settings for name in names), "it names a circuit that has no register")
        require(sum(each.share for each in self.angles.values()) <= 1 + 1e-9, "its risks add up to too much")
        for amplitude in (self.amplitude, *([self.kernel.entry] if self.kernel else [])):
            require(len(amplitude.parts) in ((1,) if amplitude.size else (1, 2)), "an amplitude lacks a part")
        for each in self.angles.values():
            each.check()


def _names(amplitude: AmplitudeReading) -> list[str]:
    return [*amplitude.parts, *filter(None, [amplitude.size])]


def _radius(interval: Interval) -> float:
    return max(interval.high - interval.value, interval.value - interval.low)


def _amplification(angle: Interval, sweeps: int) -> Interval:
    """sin(sweeps·θ)/sin θ. It falls until sweeps·θ = π, and its slope is nowhere above sweeps²/2."""
    is_falling = sweeps * angle.high <= math.pi
    places = np.append(np.linspace(angle.low, angle.high, 2 if is_falling else _SAMPLES), angle.value) / np.pi
    values = sweeps * np.sinc(sweeps * places) / np.sinc(places)
    margin = 0.0 if is_falling else sweeps**2 * (angle.high - angle.low) / (4 * (_SAMPLES - 1))
    return Interval(float(values[-1]), float(values.min()) - margin, float(values.max()) + margin)
