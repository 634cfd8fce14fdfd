"""The panels that show the live probability through the levels."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..amplification.schedule import Trace
from ..plans.plan import Plan
from .canvas import BLUE, GREY, VERMILION, dress

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_MOST_NUMBERED_LEVELS = 16


def draw_levels(figure: FigureBase, plan: Plan) -> None:
    before, after = np.square(plan._planned.before), np.square(plan._planned.after)
    places = np.arange(1, len(before) + 1)
    near, far = figure.subplots(2, sharex=True)

    for axes in (near, far):
        axes.plot(np.repeat(places, 2), np.column_stack([before, after]).ravel(), color=BLUE, linewidth=1)
    near.plot(places, before, "o", color=BLUE, markerfacecolor="white", markersize=8, label="before rounds")
    near.plot(places, after, "o", color=BLUE, markersize=4.5, label="after k rounds")
    for place, height, rounds in zip(places, np.maximum(before, after), plan.schedule, strict=True):
        if rounds:
            text = f"k = {rounds:,}" if len(places) <= _MOST_NUMBERED_LEVELS else f"{rounds:,}"
            near.annotate(text, (place, height), (0, 7), textcoords="offset points", ha="center", fontsize=8)
    near.set(ylim=(-0.04, 1.12), yticks=np.linspace(0, 1, 5))
    basis = "" if plan.probability_basis == "exact" else f" ({plan.probability_basis})"
    dress(near, f"Live probability{basis}", "good or running")

    unamplified = _unamplified(plan._planned)
    far.plot(places, after, "o", color=BLUE, markersize=4.5, label=f"amplified: {after[-1]:.3g}")
    far.plot(
        places,
        unamplified,
        "s--",
        color=VERMILION,
        fillstyle="none",
        label=f"no rounds: {unamplified[-1]:.3g}",
    )
    far.axhline(1, color=GREY, linewidth=0.8)
    far.set_yscale("log")
    floor = min(0.08, 0.5 * min(value for value in (*unamplified, *before, *after) if value > 0))
    far.set_ylim(floor, floor**-0.05)
    dress(far, "What the rounds gain", "good or running")

    stride = 1 + (len(places) - 1) // _MOST_NUMBERED_LEVELS
    numbered = list(places[:-stride:stride])
    far.set_xticks([*numbered, places[-1]], [*map(str, numbered), "final"])
    far.set(xlabel="level: a stage and its rounds", xlim=(0.4, len(places) + 0.6))
    figure.align_ylabels()


def _unamplified(planned: Trace) -> np.ndarray:
    """Rounds only rescale, so a stage keeps the same share of the live probability without them."""
    entering = np.array([1.0, *planned.after[:-1]])
    kept = np.divide(planned.before, entering, out=np.zeros(len(entering)), where=entering != 0)
    return np.cumprod(kept**2)
