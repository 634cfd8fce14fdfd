"""The window of a phase estimate, and the exact law of its outcomes.

A register holds Σ wⱼ·e^{ijφ}|j⟩ for j below N, and a Fourier transform of size M reads φ. The window w
that puts the most probability near φ is a prolate function. Written as a few cosines, it has a law in
closed form at any N.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import scipy.optimize

_COSINES = 10  # The most terms of a window.
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(96)
_OFFSETS = np.linspace(0, 0.5, 4)[:, None]  # Of φ from the nearest outcome, in outcomes. The law is even.
_MOST_OUTCOMES_AT_ONCE = 2**16  # Keeps the arrays of a law small.
_SIGNIFICANT_BITS = 7  # Of N. Each one that is set costs an adder.
# The transform has this many qubits more than the window. Coarse outcomes cost a tenth more steps, and
# are worth it only where every qubit doubles the time of a simulation.
_PADDING, _PADDING_IF_SHORT, _SHORT = 4, 2, 256


def half_width(risk: float) -> float:
    """About N times the error in φ that is passed with the chance `risk`."""
    return 1.8 + 1.12 * math.log(1 / risk)


def padding(length: int) -> int:
    """The qubits that the transform has beyond those of a window this long."""
    return _PADDING if length > _SHORT else _PADDING_IF_SHORT


@lru_cache(maxsize=256)
def _prolate(risk: float, terms: int) -> tuple[float, ...]:
    """The weights of the cosines that leave only `risk` outside the narrowest band."""

    def best_within(cycles: float) -> tuple[float, np.ndarray]:
        orders, places = np.arange(terms)[:, None], cycles * _NODES
        spectra = (np.sinc(places - orders) + np.sinc(places + orders)) / np.where(orders, math.sqrt(2), 2)
        shares, vectors = np.linalg.eigh(spectra * (cycles * _NODE_WEIGHTS) @ spectra.T)
        return 1 - shares[-1], vectors[:, -1] * np.sign(vectors[0, -1])

    found = scipy.optimize.minimize_scalar(
        lambda cycles: abs(math.log(max(best_within(cycles)[0], 1e-16) / risk)), bounds=(0.1, min(terms, 6))
    )
    return tuple(best_within(found.x)[1].tolist())


@dataclass(frozen=True)
class Window:
    length: int
    """N, which is even and at least 4."""
    bits: int
    """Of an outcome."""
    cosines: tuple[float, ...]
    """The weight of each whole number of periods, as a unit vector. There are at most N/2."""

    @classmethod
    def within(cls, error: float, risk: float) -> "Window":
        """About the shortest whose estimate of φ is off by more than `error` with at most the chance `risk`."""
        length = max(4, round(0.97 * half_width(risk) / error))
        while True:
            unit = 2 ** max(length.bit_length() - _SIGNIFICANT_BITS, 1)
            length = -(-length // unit) * unit
            bits = (length - 1).bit_length() + padding(length)
            window = cls(length, bits, _prolate(risk, min(_COSINES, length // 2)))
            if window._chance_within(math.floor(error * 2**bits / math.pi)) >= 1 - risk:
                return window
            length += 1

    def amplitudes(self) -> np.ndarray:
        places = 2 * np.pi * ((np.arange(self.length) + 0.5) / self.length - 0.5)
        waves = (weight * (2**0.5 if k else 1) * np.cos(k * places) for k, weight in enumerate(self.cosines))
        return sum(waves, np.zeros(self.length)) / math.sqrt(self.length)

    def law(self, distances: np.ndarray) -> np.ndarray:
        """The chance of an outcome that lies this far from φ·M/2π, up to M/2 either way."""
        cycles, orders = distances[..., None] * (self.length / 2**self.bits), np.arange(len(self.cosines))
        waves = sum(
            np.sinc(each) / np.sinc(each / self.length) for each in (cycles - orders, cycles + orders)
        )
        return (waves @ self._weights) ** 2 * (self.length / 2**self.bits)

    def error(self, risk: float) -> float:
        """The error in φ that is passed with at most the chance `risk`, whatever φ is."""
        return _error(self, risk)

    def draw(self, phase: float, rng: np.random.Generator) -> int:
        """An outcome. They are tried from the nearest outwards, so the work does not grow with M."""
        size, left, start, count = 2**self.bits, rng.random(), 0, 64
        centre = phase / (2 * math.pi) * size
        nearest = round(centre)
        while True:
            ranks = np.arange(start, min(start + count, size))
            steps = (ranks + 1) // 2 * np.where(ranks % 2, 1, -1)
            totals = np.cumsum(self.law(steps + (nearest - centre)))
            if totals[-1] > left or ranks[-1] == size - 1:
                return (nearest + int(steps[min(np.searchsorted(totals, left), len(steps) - 1)])) % size
            left, start, count = left - totals[-1], start + count, min(2 * count, _MOST_OUTCOMES_AT_ONCE)

    @cached_property
    def _weights(self) -> np.ndarray:
        return np.array(self.cosines) / np.where(np.arange(len(self.cosines)), math.sqrt(2), 2)

    def _chance_within(self, outcomes: int) -> float:
        """The least chance of the nearest `outcomes`, all of which lie within half that many of φ."""
        if outcomes >= 2**self.bits:
            return 1.0
        return float(self.law(np.arange(outcomes) - (outcomes - 1) / 2 + _OFFSETS).sum(axis=1).min())


@lru_cache(maxsize=256)
def _error(window: Window, risk: float) -> float:
    counts = range(min(2**window.bits, _MOST_OUTCOMES_AT_ONCE // 16))
    fewest = bisect_left(counts, 1 - risk, key=window._chance_within)
    return math.pi * fewest / 2**window.bits if fewest < len(counts) else math.pi
