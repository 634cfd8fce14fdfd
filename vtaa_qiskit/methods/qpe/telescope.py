"""Rotation tables for phase-estimation stages whose good amplitudes telescope to 1/λ.

Stage j passes s_j·c_j and stops with g_j = (1 − c_j)·K / β_j, where c_j is a low-pass filter and
K ≈ 1/λ. Erasing the step register against w_j ∝ β_j / (s_1⋯s_{j−1}) leaves (1 − c_1⋯c_m)·K times a
constant, so only the last filter has to be accurate.

An estimate from L calls, read on 2L answers, multiplies the k-th Fourier coefficient of its table by
1 − |k|/L. The tables are divided by that factor, so the stage functions are met exactly.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from ...errors import NumericalError
from ...polynomials.band import KERNEL_SHARE, Band, Kernel
from ...polynomials.filters import LowPass, kernel_and_filter
from ...polynomials.laurent import coefficients, evaluate

_BITS_OF_MODEL = 10
_MODEL_MARGIN = 1.01
_RUNNING_PEAK = 0.98
_LONGEST_STEP = 1.35


@dataclass(frozen=True)
class TableStage:
    bits: int
    """log₂ L. The estimation register has one more qubit."""
    low_pass: LowPass
    kernel: Kernel
    is_last: bool

    def stopping(self, phases: np.ndarray) -> np.ndarray:
        """(1 − c)·K. A walk's K is odd in e^{iφ}, so it gets one more factor, which a final call removes."""
        values = (1 - self.low_pass(phases)) * self.kernel(phases)
        return values * np.exp(1j * phases) if self.kernel.band.is_walk else values

    def unscaled_tables(self) -> tuple[np.ndarray, np.ndarray]:
        calls = 2**self.bits
        powers = np.arange(1 - calls, calls)
        tables = []
        for function in (self.low_pass, self.stopping):
            spectrum = np.zeros(2 * calls, dtype=complex)
            spectrum[powers] = coefficients(function, 2 * calls - 2) / (1 - np.abs(powers) / calls)
            tables.append(np.fft.ifft(spectrum, norm="forward"))
        return tables[0].real, tables[1] if self.kernel.band.is_walk else tables[1].real


@lru_cache(maxsize=1024)
def _scales(stage: TableStage) -> tuple[float, float]:
    """s, and the least β with which every entry is a pair of amplitudes."""
    if stage.bits > _BITS_OF_MODEL:
        # In units of 1/L a table's shape does not depend on L, so a small one stands for it.
        shrink = 2 ** (stage.bits - _BITS_OF_MODEL)
        degree = 2 * math.ceil(stage.low_pass.degree / shrink / 2)
        model = LowPass.narrowest(degree, float(f"{stage.low_pass.leakage:.4g}"))
        kernel = Kernel(replace(stage.kernel.band, gap=1.0, step=1.0))
        running, beta = _scales(TableStage(_BITS_OF_MODEL, model, kernel, stage.is_last))
        return running / _MODEL_MARGIN, beta * shrink * stage.kernel.band.step * _MODEL_MARGIN
    passing, stopping = stage.unscaled_tables()
    running = 0.0 if stage.is_last else _RUNNING_PEAK / float(np.abs(passing).max())
    return running, float(np.max(np.abs(stopping) / np.sqrt(1 - (running * passing) ** 2)))


@dataclass(frozen=True)
class Telescope:
    stages: tuple[TableStage, ...]
    evenness: float
    """No stage's weight in the erasure is below this part of the last one's."""

    @cached_property
    def _scaling(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """s, β and the unnormalised w of every stage."""
        running, least = np.array([_scales(stage) for stage in self.stages]).T
        reaching = np.cumprod([1, *running[:-1]])
        weights = np.maximum(least / reaching, self.evenness * least[-1] / reaching[-1])
        return running, weights * reaching, weights

    @property
    def erasure_weights(self) -> np.ndarray:
        return self._scaling[2] * self.gain

    @property
    def gain(self) -> float:
        return 1 / float(np.linalg.norm(self._scaling[2]))

    @property
    def error(self) -> float:
        last = self.stages[-1]
        return (1 + last.low_pass.leakage) * (1 + last.kernel.error) - 1

    def stage_functions(self, index: int, phases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        stage, (running, betas, _) = self.stages[index], self._scaling
        return running[index] * stage.low_pass(phases), stage.stopping(phases) / betas[index]

    def tables(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        """The running and the good amplitude for each answer."""
        passing, stopping = self.stages[index].unscaled_tables()
        running, good = self._scaling[0][index] * passing, stopping / self._scaling[1][index]
        if np.hypot(running, np.abs(good)).max() > 1 + 1e-12:
            raise NumericalError(f"Stage {index + 1}'s table has an amplitude above 1. Try method='qsp'.")
        return running, good


def table_response(table: np.ndarray, phases: np.ndarray) -> np.ndarray:
    """Σ_y P(y|φ)·table[y], for an estimate from len(table)/2 calls."""
    calls = len(table) // 2
    powers = np.arange(1 - calls, calls)
    return evaluate(np.fft.fft(table, norm="forward")[powers] * (1 - np.abs(powers) / calls), phases)


@lru_cache(maxsize=256)
def design_last_stage(band: Band, tolerance: float, *, fill: float, extra_bits: int) -> TableStage | None:
    """The accurate stage. An evolution's step is chosen so that the filter takes `fill` of the degree."""
    time = math.acosh(1 / ((1 - KERNEL_SHARE) * tolerance / (1 + KERNEL_SHARE * tolerance))) / band.gap
    fewest_bits = max(1, math.ceil(math.log2(time / (1 if band.is_walk else _LONGEST_STEP) / (2 * fill))))
    for bits in range(fewest_bits + extra_bits, fewest_bits + extra_bits + 4):
        for stretch in (1, 1.1, 1.25, 1.5):
            step = 1.0 if band.is_walk else min(stretch * time / (2 * fill * 2**bits), _LONGEST_STEP)
            parts = kernel_and_filter(replace(band, step=step), tolerance)
            if parts is None:
                continue
            kernel, low_pass = parts
            if low_pass.degree + kernel.added_degree <= 2 * 2**bits - 2:
                return TableStage(bits, low_pass, kernel, is_last=True)
    return None


@lru_cache(maxsize=1024)
def design_early_stage(bits: int, kernel: Kernel, *, fill: float, leakage: float) -> TableStage:
    """A crude stage on `bits` bits, or on more if the kernel needs them."""
    while (room := 2 * 2**bits - 2 - max(kernel.added_degree, 0)) < 2:
        bits += 1
    degree = min(room, max(2, 2 * round(fill * 2**bits)))
    return TableStage(bits, LowPass.narrowest(degree, leakage), kernel, is_last=False)
