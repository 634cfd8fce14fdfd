"""The costs of several methods on one system, side by side."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from ..plans.plan import Plan
from ..tables import figure as say
from .canvas import BLUE, GREY, dress, figure_class

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def compare_methods(plans: Mapping[str, Plan]) -> Figure:
    """Queries and CX per success, and qubits, for plans of the same system by the name of their method."""
    first, costs = next(iter(plans.values())), [plan.cost() for plan in plans.values()]
    figure = figure_class()(figsize=(10, 1.4 + 0.5 * len(plans)), layout="constrained")
    system = f"N = {first.size:,}, κ = {first.kappa:.4g}, ε = {first.epsilon:g}"
    figure.suptitle(f"Cost by method, with the lowest in blue: {system}")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, name, title in zip(panels, ("queries", "cx"), ("Queries", "CX"), strict=False):
        values = [cost._known_per_success(getattr(cost, name))[0] for cost in costs]
        labels = [cost._say_per_success(getattr(cost, name)) for cost in costs]
        _draw(axes, f"{title} per success", values, labels)
    _draw(panels[2], "Qubits", [cost.qubits for cost in costs], [say(cost.qubits) for cost in costs])
    panels[0].set_yticks(range(len(plans)), [f"{name}\n{plan.oracle} oracle" for name, plan in plans.items()])
    panels[0].set_ylim(len(plans) - 0.5, -0.5)
    return figure


def _draw(axes: Axes, title: str, values: Sequence[float], labels: Sequence[str]) -> None:
    """Bars on a logarithmic axis from 1, with the lowest in colour. An unknown value has only its label."""
    ends = [max(float(value), 1) if math.isfinite(value) else 1 for value in values]
    colours = [BLUE if value == min(values) else GREY for value in values]
    bars = axes.barh(range(len(ends)), [end - 1 for end in ends], 0.6, left=1, color=colours)
    axes.bar_label(bars, labels, padding=3, fontsize=9)
    axes.set(xscale="log", xlim=(1, max(*ends, 10) ** 1.6))
    dress(axes, title, "")
    axes.grid(visible=False, axis="y")
