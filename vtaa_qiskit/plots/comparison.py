"""x against the classical answer. This is the package's only classical solve, and x never depends on it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from ..plans.plan import Solution
from ..problem.arrays import split_scale
from ..spectra.system import System
from .canvas import BLUE, GREY, INK, ORANGE, draw_promise, dress, figure_class, heading, require

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_MARKERS = 64


def solution(solution: Solution) -> Figure:
    """x beside A⁻¹b, and their distance beside the promise. If A cannot be formed, x is drawn alone."""
    require(Solution, solution, "vq.solve(...) or plan.simulate()")
    parts = (
        {"real part": np.real, "imaginary part": np.imag} if np.iscomplexobj(solution.x) else {"": np.real}
    )
    figure = figure_class()(figsize=(8, 3 + 2 * len(parts)), layout="constrained")
    figure.suptitle(heading(solution.plan))
    source = "gates, on Aer" if solution.engine == "aer" else "exact model"

    # Axes overflow near the ends of a float's range, so the entries are drawn in units of a power of ten.
    power = max(-307, math.floor(math.log10(split_scale(solution.x)[1])))
    power = power if abs(power) > 3 else 0
    x = solution.x / 10.0**power
    exact = _classical_answer(solution.plan._solver.system.given, 10.0**power)

    heights = [3] * len(parts) + [2] * (exact is not None)
    panels = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)[:, 0]
    for axes, (name, part) in zip(panels, parts.items(), strict=False):
        _draw_entries(axes, part(x), None if exact is None else part(exact), source)
        title = f"x, {name}" if name else "x"
        title += " (A cannot be formed for a classical solve)" if exact is None else ""
        dress(axes, title, f"x[i] / $10^{{{power}}}$" if power else "x[i]")
    if exact is not None:
        _draw_errors(panels[-1], np.abs(x - exact) / np.linalg.norm(exact), solution)
    margin = max(0.5, 0.01 * len(x))
    panels[-1].set(xlabel="index i", xlim=(-margin, len(x) - 1 + margin))
    panels[-1].locator_params(axis="x", integer=True, min_n_ticks=1)
    figure.align_ylabels()
    return figure


def _classical_answer(system: System, unit: float) -> np.ndarray | None:
    matrix, b = system.matrix, system.rhs.amplitudes
    if matrix.size > limits.MAX_DIMENSION or not (matrix.can_be_listed or matrix.can_be_formed):
        return None
    entries = matrix.dense() / system.norm
    exact = (
        np.linalg.lstsq(entries, b)[0][: system.size]
        if system.may_be_singular
        else np.linalg.solve(entries, b)
    )
    return exact * (system.rhs.norm / system.norm / unit)


def _draw_entries(axes: Axes, x: np.ndarray, exact: np.ndarray | None, source: str) -> None:
    style = "o" if len(x) <= _MOST_MARKERS else "-"
    axes.axhline(0, color=GREY, linewidth=0.8)
    if exact is not None:
        axes.plot(
            exact, style, color=ORANGE, fillstyle="none", markersize=9, linewidth=4, label="classical A⁻¹b"
        )
    axes.plot(x, style, color=BLUE, markersize=4, linewidth=1.2, label=source)
    axes.margins(y=0.08)


def _draw_errors(axes: Axes, errors: np.ndarray, solution: Solution) -> None:
    total = np.sqrt(np.cumsum(errors**2))
    edges = np.arange(len(errors) + 1) - 0.5
    axes.stairs(errors, edges, fill=True, color=BLUE, alpha=0.6, label="of entry i")
    axes.stairs(total, edges, baseline=None, color=INK, linewidth=1.5, label="of entries 0 to i")
    draw_promise(axes, solution.plan, total[-1])
    dress(axes, f"Error: {total[-1]:.2g} in all", "error / ‖A⁻¹b‖")
