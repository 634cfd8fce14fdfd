"""Sharing the tolerance and the risk among the probes, so that their runs together cost least."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import NamedTuple

from ..amplification.window import half_width
from .probes import Needs, Probe

_ROUGH_SHARE = 0.02  # Of the risk, for a probe that only has to be rough. It is the least for any probe.


class Estimator(NamedTuple):
    power: int
    """Its runs grow as 1/error to this power."""
    runs: Callable[[float, float], float]
    """For an error in θ, and the risk of passing it."""


def _runs_in_one_circuit(radius: float, risk: float) -> float:
    return max(half_width(risk) / (2 * radius), 4) + 1


def _shots(radius: float, risk: float) -> float:
    """Exact intervals are a little wider than the normal law's."""
    return 1.25 * (NormalDist().inv_cdf(risk / 2) / (2 * radius)) ** 2 + 1 / radius


WINDOWED = Estimator(1, _runs_in_one_circuit)
REPEATED = Estimator(2, _shots)
"""The shortest circuits, for a noisy device."""


class Task(NamedTuple):
    probe: Probe
    radius: float
    share: float
    """Of the risk."""
    runs: float


def share_out(needs: Needs, reach: float, risk: float, estimator: Estimator) -> list[Task]:
    """By Lagrange's rule, each probe's error, and so its risk, goes with what is spent on it."""
    fine = [probe for probe in needs.probes if probe.slope]
    radii, allowed, shares = [0.0] * len(fine), needs.allowed, [1.0] * len(fine)
    for _ in range(2):  # Slopes are taken at the first pass's radii, which are the larger.
        slopes = [probe.slope(radius) for probe, radius in zip(fine, radii, strict=True) if probe.slope]
        spending = [
            (probe.cost * (slope * half_width(risk * share)) ** estimator.power)
            ** (1 / (estimator.power + 1))
            for probe, slope, share in zip(fine, slopes, shares, strict=True)
        ]
        parts = [each / sum(spending) for each in spending]
        radii = [
            min(allowed * part / slope, probe.radius)
            for probe, part, slope in zip(fine, parts, slopes, strict=True)
        ]
        shares = [_ROUGH_SHARE + max(1 - _ROUGH_SHARE * len(needs.probes), 0.1) * part for part in parts]
        # An error in the multiple also stretches every other error.
        relative = sum(part for probe, part in zip(fine, parts, strict=True) if probe.subject != "value")
        allowed = needs.allowed / (1 + 2 * relative * needs.allowed / reach)
    rough = [probe for probe in needs.probes if not probe.slope]
    settled = [*zip(fine, radii, shares, strict=True), *((each, each.radius, _ROUGH_SHARE) for each in rough)]
    total = sum(share for _, _, share in settled)
    return [
        Task(probe, radius, share / total, estimator.runs(radius, risk * share / total))
        for probe, radius, share in settled
    ]


def total_cost(tasks: list[Task]) -> float:
    return math.fsum(task.probe.cost * task.runs for task in tasks)
