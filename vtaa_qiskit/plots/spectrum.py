"""A design's stage functions across the promised spectrum, smoothed for drawing.

A stage can ripple κ times over the spectrum, and a curve through single samples would show false
patterns. So each point stands for a narrow window of eigenvalues, with both signs where both are promised.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..methods.base import Design
from ..methods.diagonal import DiagonalDesign

_POINTS = 300
_SAMPLES_PER_POINT = 32


@dataclass(frozen=True)
class Curves:
    """Columns go with `sizes`, and rows with stages. Amplitudes are root mean squares over a window."""

    sizes: np.ndarray
    """|λ| / ‖A‖."""
    passed: np.ndarray
    """The amplitude that is still running after each stage but the last."""
    shares: np.ndarray
    """The size of what each stage adds to x, as a share of the 1/λ that is wanted."""
    total: np.ndarray
    """What all stages make together, at the scale where it should be 1 / sizes."""
    error: np.ndarray
    """The largest relative error of the total in each window."""


def sample_curves(planned: Design) -> Curves:
    design = planned.pictured
    assert isinstance(design, DiagonalDesign)
    oracle, system = design.oracle, design.system
    # Where A was not diagonalised, `norm` is a lower bound and the spectrum may reach above it.
    top = min(system.norm_bound, abs(oracle.scale)) / system.norm
    sizes = np.geomspace(1 / system.kappa, top, _POINTS * _SAMPLES_PER_POINT + 1)
    signs = [1] if oracle.is_positive else [1, -1]
    values = np.outer(signs, sizes * (system.norm / abs(oracle.scale))).ravel()
    modes = oracle.modes(values, design.step)

    def windows(samples: np.ndarray) -> np.ndarray:
        padded = np.pad(
            np.abs(samples).reshape(-1, len(sizes)), [(0, 0), (_SAMPLES_PER_POINT,) * 2], "reflect"
        )
        return sliding_window_view(padded, 2 * _SAMPLES_PER_POINT + 1, axis=1)[:, ::_SAMPLES_PER_POINT]

    def typical(samples: np.ndarray) -> np.ndarray:
        return np.sqrt(np.mean(windows(samples) ** 2, axis=(0, 2)))

    passed, shares = [], []
    stages = design.branches(modes, drawn=True)
    for weight, (reaching, stopped) in zip(design.erasure_weights, stages, strict=True):
        added = modes.transfer(design.finish(weight * stopped, modes.phases))
        shares.append(added * values / design.gain)
        passed.append(typical(reaching))
    total, points = np.sum(shares, axis=0), sizes[::_SAMPLES_PER_POINT]
    return Curves(
        sizes=points,
        passed=np.array(passed)[:-1],
        shares=np.array([typical(share) for share in shares]),
        total=typical(total) / points,
        error=windows(total - 1).max(axis=(0, 2)),
    )
