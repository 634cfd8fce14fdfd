"""The exact model of kernel reflection, in the space that b's weights span.

With H′ = diag(σ, 1) and b′ ∝ (√w, τ), G†G = H′² − z·z† for z = H′·b′. A vector's k-th entry is kept
over √wₖ, so that the weights enter only through sums, and may have either sign.
"""

import math

import numpy as np

from ... import limits
from ...effort import decomposing_seconds, recurrence_seconds
from ...spectra.weights import Weights
from .reflection import Reflection


def seconds_per_value(degree: int, rows: int) -> float:
    """The values are A's own if it can be diagonalised, and otherwise as many as the degree."""
    if rows <= limits.MAX_DIMENSION:
        return min(recurrence_seconds(degree, rows), decomposing_seconds(rows)) / rows
    return recurrence_seconds(degree, degree) / degree


def reflect_about_kernel(
    reflection: Reflection, weights: Weights, extension: float, from_gates: bool
) -> np.ndarray:
    """The factor by which each value's part of b ends up in x, when f(G) acts on the new basis state.

    After those comes the amplitude that stays on that state.
    """
    count = len(weights.values)
    is_quicker = decomposing_seconds(count) < recurrence_seconds(reflection.degree, count)
    if is_quicker and not from_gates and weights.shares.min() >= 0:
        return _by_decomposing(reflection, weights, extension)
    return _by_recurrence(reflection.chebyshev_series(from_gates), weights, extension)


def _by_recurrence(series: np.ndarray, weights: Weights, extension: float) -> np.ndarray:
    length = math.hypot(1, extension)
    column = np.append(weights.values, extension) / length
    row = np.append(weights.values * weights.shares, extension) / length
    diagonal = np.append(2 * weights.values**2 - 1, 1)
    before = np.zeros(len(column))
    before[-1] = 1
    term = diagonal * before - 2 * (row @ before) * column
    total = series[0] * before + series[1] * term
    diagonal, row = 2 * diagonal, 4 * row
    for coefficient in series[2:]:
        before, term = term, diagonal * term - (row @ term) * column - before
        total += coefficient * term
    return total


def _by_decomposing(reflection: Reflection, weights: Weights, extension: float) -> np.ndarray:
    roots = np.sqrt(weights.shares)
    extended_b, entries = np.append(roots, extension) / math.hypot(1, extension), np.append(weights.values, 1)
    _, sizes, vectors = np.linalg.svd(np.diag(entries) - np.outer(extended_b, extended_b * entries))
    amplitudes = (reflection(sizes) * vectors[:, -1]) @ vectors
    return amplitudes / np.append(np.where(roots > 0, roots, np.inf), 1)
