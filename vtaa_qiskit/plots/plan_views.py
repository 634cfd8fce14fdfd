"""The pictures of a plan's stages and levels, apart and together."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..plans.plan import Plan
from .canvas import figure_class, heading, require_plan
from .level_panels import draw_levels
from .stage_panels import draw_stages

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def stages(plan: Plan) -> Figure:
    """What each stage passes and inverts across the promised spectrum, and the error of the total."""
    figure = _titled(plan, 8, 8)
    draw_stages(figure, plan)
    return figure


def levels(plan: Plan) -> Figure:
    """The probability of being good or running at each level, before and after its rounds, and with none."""
    figure = _titled(plan, 8, 5.5)
    draw_levels(figure, plan)
    return figure


def overview(plan: Plan) -> Figure:
    """`stages` and `levels`, side by side."""
    figure = _titled(plan, 14, 8)
    left, right = figure.subfigures(1, 2, squeeze=False, wspace=0.03)[0]
    draw_stages(left, plan)
    draw_levels(right, plan)
    return figure


def _titled(plan: Plan, width: float, height: float) -> Figure:
    require_plan(plan)
    figure = figure_class()(figsize=(width, height), layout="constrained")
    figure.suptitle(heading(plan))
    return figure
