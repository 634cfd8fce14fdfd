"""Stages that rotate by 1/(κλ̃) for a plain estimate λ̃, as in the paper and in HHL, and their error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...errors import TooLargeError
from .voting import estimate_law, law_error, winner_law

_OFFSETS = 32
_WIDEST_WINDOW = 2**17


@dataclass(frozen=True)
class PrintedStage:
    """Estimates H + shift·π/2^bits modulo π, and stops where |λ̃| is above `threshold`."""

    bits: int
    shift: float
    threshold: float
    kappa: float
    votes: int = 1

    @property
    def grid_step(self) -> float:
        return math.pi / 2**self.bits

    @property
    def decisive_answer(self) -> float:
        """The smallest answer that has to be inverted. The response ripples by about one part in it."""
        return max(self.threshold, 1 / self.kappa) / self.grid_step

    @property
    def window(self) -> int:
        """How many answers around 0 matter. Beyond them almost nothing is still running."""
        return min(2**self.bits, max(256, 2 ** math.ceil(math.log2(32 * self.decisive_answer))))

    def checked_window(self) -> int:
        """`window`, unless work that grows with it would take too long."""
        if self.window > _WIDEST_WINDOW:
            raise TooLargeError(
                "The error of plain estimates this precise takes too long to bound. Raise epsilon or "
                "precision, or use method='qpe' or 'qsp'."
            )
        return self.window

    def tables(self, size: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        """The running and the good amplitude for each answer, or for the `size` nearest to 0."""
        size = size or 2**self.bits
        estimates = ((np.arange(size) - self.shift + size / 2) % size - size / 2) * self.grid_step
        stops = np.abs(estimates) > self.threshold
        # 1/(κλ̃) exceeds 1 below the promised spectrum, and is clamped there.
        good = np.sign(estimates) / np.maximum(self.kappa * np.abs(estimates), 1)
        return np.where(stops, 0.0, 1.0), np.where(stops, good, 0.0)

    def response(self, eigenvalues: np.ndarray, size: int) -> np.ndarray:
        """c and g: the tables averaged over the law of the answer, on `size` answers."""
        tables = np.array(self.tables(size))
        result, inside = self._beyond_window(eigenvalues, size)
        for index in np.flatnonzero(inside):
            position = eigenvalues[index] / self.grid_step + self.shift
            result[:, index] = tables @ winner_law(estimate_law(position, size), self.votes)
        return result

    def interpolated_response(self, eigenvalues: np.ndarray) -> np.ndarray:
        """`response` for very many eigenvalues, from one FFT for each offset within a grid step."""
        size = self.checked_window()
        result, inside = self._beyond_window(eigenvalues, size)
        position = (eigenvalues[inside] / self.grid_step + self.shift) * _OFFSETS
        below = np.floor(position).astype(np.int64)
        for row, table in zip(result, self.tables(size), strict=True):
            samples = np.fft.irfft(np.fft.rfft(table) * _law_spectra(size, self.votes), size).T.ravel()
            low, high = (samples.take(index, mode="wrap") for index in (below, below + 1))
            row[inside] = low + (high - low) * (position - below)
        return result

    def _beyond_window(self, eigenvalues: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
        inside = (size == 2**self.bits) | (np.abs(eigenvalues) < size / 4 * self.grid_step)
        return np.array([np.zeros(len(eigenvalues)), 1 / (self.kappa * eigenvalues)]), inside


@lru_cache(maxsize=24)
def _law_spectra(size: int, votes: int) -> np.ndarray:
    laws = [winner_law(estimate_law(offset / _OFFSETS, size), votes) for offset in range(_OFFSETS // 2 + 1)]
    laws += [np.roll(law[::-1], 2) for law in laws[-2:0:-1]]  # The offset 1 − x mirrors the offset x.
    return np.fft.rfft(laws).conj()


def stop_threshold(bits: int, precision: float) -> float:
    """Step 3(b) stops where precision·|λ̃| > 2^−(bits + 1)."""
    return 1 / (precision * 2 ** (bits + 1))


def paper_stages(kappa: float, precision: float, shifts: Sequence[float], votes: int) -> list[PrintedStage]:
    """Stages 1, …, m of the state generation algorithm, less those in which no estimate can stop."""
    stages = [
        PrintedStage(bits, shifts[bits - 1], stop_threshold(bits, precision), kappa, votes)
        for bits in range(1, paper_stage_count(kappa, precision) + 1)
    ]
    return [stage for stage in stages if stage.threshold < math.pi / 2]


def paper_stage_count(kappa: float, precision: float) -> int:
    return max(1, math.ceil(math.log2(kappa / precision) - 1e-9))


def gain_and_error(stages: Sequence[PrintedStage], *, is_positive: bool) -> tuple[float, float]:
    """The centre of λ·Σ R_{j−1} g_j over the promised spectrum, and its largest relative departure."""
    kappa, votes = stages[-1].kappa, stages[-1].votes
    eigenvalues = np.geomspace(1 / kappa, 1, 2000 + math.ceil(stages[-1].checked_window() * math.log(kappa)))
    if not is_positive:
        eigenvalues = np.append(-eigenvalues, eigenvalues)
    running, total = np.ones(len(eigenvalues)), np.zeros(len(eigenvalues))
    for stage in stages:
        active = np.flatnonzero(running > 1e-12)
        passing, stopping = stage.interpolated_response(eigenvalues[active])
        total[active] += running[active] * stopping
        running[active] *= passing
    gains = total * eigenvalues
    centre = float(gains.max() + gains.min()) / 2
    if not centre > 0:
        return 1 / kappa, 1.0 + float(np.abs(gains).max()) * kappa
    # The margins cover what lies between grid points, and the interpolation of the ripples, which
    # matters even if the spectrum is one point. Voting sharpens the steps between answers.
    margin = 1.03 if votes <= 2 else 1.15
    spread = margin * float(gains.max() - centre) / centre + (margin - 1) / 3 / stages[-1].decisive_answer
    return centre, spread + 4 * len(stages) * law_error(votes)
