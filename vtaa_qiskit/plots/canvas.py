"""What all the pictures share: the check for matplotlib, the colours, and the look of a panel."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..plans.plan import Plan
from ..tables import counted

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00"
INK, GREY = "#222222", "#8C8C8C"


def figure_class() -> type[Figure]:
    try:
        from .figure import Picture
    except ImportError as error:
        raise InputError(
            f'Pictures need matplotlib ({error}). Run pip install ".[plot]" in the project\'s folder.'
        ) from error
    return Picture


def require(kind: type, value: Any, maker: str) -> None:
    if not isinstance(value, kind):
        raise InputError(
            f"This picture takes a {kind.__name__}, not {type(value).__name__}. Pass the result of {maker}."
        )


def require_plan(value: Any) -> None:
    require(Plan, value, "vq.plan(...), or solution.plan")


def heading(plan: Plan) -> str:
    stages = counted(plan.stages, "stage")
    given, inverted = f"{plan.kappa:.4g}", f"{plan.effective_kappa:.4g}"
    kappa = given if inverted == given else f"{given} → {inverted}"
    return f"{plan.method}, {stages}, {plan.oracle} oracle, κ = {kappa}, ε = {plan.epsilon:g}"


def dress(axes: Axes, title: str, label: str) -> None:
    """Title a panel. Its legend goes on the title's line, where it can cover no data."""
    axes.set_title(title, loc="left", fontsize=10, fontweight="bold")
    axes.set_ylabel(label)
    axes.grid(color=GREY, alpha=0.25, linewidth=0.6)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    if entries := len(axes.get_legend_handles_labels()[1]):
        tight = {"borderaxespad": 0, "columnspacing": 1.2, "handletextpad": 0.5}
        axes.legend(
            loc="lower right", bbox_to_anchor=(1, 1), ncols=entries, frameon=False, fontsize=9, **tight
        )


def draw_promise(axes: Axes, plan: Plan, highest: float) -> None:
    """The line that errors stay under, on an axis that also holds the `highest` error drawn."""
    promise = max(plan.epsilon, plan.error_bound)
    label = f"promise ε = {promise:g}" if promise == plan.epsilon else f"error bound {promise:.3g}"
    axes.axhline(promise, color=VERMILION, linestyle="--", label=label)
    axes.set_ylim(0, 1.15 * max(promise, highest))
    # Plain labels, because an offset such as 1e−6 would stand where the title does.
    axes.yaxis.set_major_formatter("{x:.3g}")
