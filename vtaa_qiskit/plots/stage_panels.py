"""The panels that show what each stage passes and inverts."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..plans.plan import Plan
from .canvas import BLUE, INK, draw_promise, dress
from .spectrum import Curves, sample_curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_MOST_NUMBERED_STAGES = 8


def draw_stages(figure: FigureBase, plan: Plan) -> None:
    from matplotlib import colormaps

    design = plan._solver.design
    curves = sample_curves(design)
    colours = colormaps["viridis"](np.linspace(0, 0.9, plan.stages))
    is_nested = plan.stages > 1
    is_shared = bool(curves.shares[:-1].any())
    panels = figure.subplots(2 + is_nested + is_shared, sharex=True)
    # At κ = 1 the spectrum is one point, which a line would not show.
    marker = "o" if curves.sizes[-1] < 1.01 * curves.sizes[0] else ""
    low, high = curves.sizes[[0, -1]] * ((0.5, 2) if marker else 1)
    is_wide = high > 10 * low
    panels[-1].set(xscale="log" if is_wide else "linear", xlim=(low, high))
    signs = "" if design.oracle.is_positive else " (either sign, or a singular value)"
    panels[-1].set_xlabel(f"eigenvalue |λ| / ‖A‖{signs}")

    if is_nested:
        _draw_passed(panels[0], curves, colours, marker)
        _draw_key(figure, list(panels[:-2]), colours if is_shared else colours[:-1])
    if is_shared:
        _draw_shares(panels[1], curves, colours, marker)
    _draw_total(panels[-2], curves, marker, is_wide)
    title = "Total: the last stage inverts" if is_nested and not is_shared else "Total"
    dress(panels[-2], title, "factor from b to x")
    panels[-1].fill_between(curves.sizes, curves.error, color=BLUE, alpha=0.25, linewidth=0)
    panels[-1].plot(
        curves.sizes, curves.error, color=BLUE, marker=marker, linewidth=1, label="largest nearby"
    )
    draw_promise(panels[-1], plan, curves.error.max())
    dress(panels[-1], "Error of the total", "relative error")
    figure.align_ylabels()


def _draw_passed(axes: Axes, curves: Curves, colours: np.ndarray, marker: str) -> None:
    for passed, colour in zip(curves.passed, colours, strict=False):
        axes.plot(curves.sizes, passed, color=colour, marker=marker)
    # Far below 1/κ there are only side lobes, which would squash the rest.
    floor = 0.5 * max(curves.passed.min(), 0.1 * curves.sizes[0])
    floor = min(floor, 0.08)
    axes.set(yscale="log", ylim=(floor, floor**-0.04))
    dress(axes, "What each stage passes on", "running amplitude")


def _draw_shares(axes: Axes, curves: Curves, colours: np.ndarray, marker: str) -> None:
    for share, colour in zip(curves.shares, colours, strict=True):
        axes.plot(curves.sizes, share, color=colour, marker=marker)
    axes.set_ylim(0, 1.08 * max(1, curves.shares.max()))
    dress(axes, "What each stage inverts", "share of 1/λ")


def _draw_total(axes: Axes, curves: Curves, marker: str, is_wide: bool) -> None:
    axes.plot(
        curves.sizes, curves.total, color=BLUE, alpha=0.4, marker=marker, linewidth=5, label="all stages"
    )
    axes.plot(
        curves.sizes, 1 / curves.sizes, color=INK, linestyle=":", marker=marker and "+", label="‖A‖ / |λ|"
    )
    if is_wide:
        axes.set_yscale("log")
    else:
        axes.set_ylim(0, 1.1 * max(1 / curves.sizes[0], curves.total.max()))


def _draw_key(figure: FigureBase, panels: list[Axes], colours: np.ndarray) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, Normalize

    count = len(colours)
    scale = ScalarMappable(Normalize(0.5, count + 0.5), ListedColormap(colours))
    numbers = range(1, count + 1, 1 + (count - 1) // _MOST_NUMBERED_STAGES)
    figure.colorbar(scale, ax=panels, ticks=numbers, label="stage", aspect=15 * len(panels), pad=0.02)
