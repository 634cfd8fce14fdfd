"""A drawing of the nested circuit: one wire for each register, and one small circuit for each level.

Lengths are in inches and y runs downwards, so text keeps its size however many levels there are.
"""

from __future__ import annotations

import math
import textwrap
from itertools import groupby
from statistics import fmean
from typing import TYPE_CHECKING

from ..plans.plan import Plan
from .canvas import GREY, INK, VERMILION, figure_class, heading, require_plan
from .outline import Box, Row, outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FILLS = {"new": "#A8D5F2", "earlier": "#E6E6E6", "reflection": "#F7D488"}
_MEANINGS = {
    "I": "solution",
    "D": "dilation",
    "A": "the oracle's ancillas",
    "W": "work",
    "G": "phase gradient",
    "O": "outcome",
    "S": "record of the stages",
    "E": "estimate",
    "C": "column scaling",
}
_WIRE_PITCH, _BOX_WIDTH, _GAP = 0.25, 0.76, 0.12
_NAME_WIDTH, _TITLE_HEIGHT, _ROW_PADDING = 1.55, 0.5, 0.55
_LEAST_WIDTH, _LETTERS_PER_INCH, _LINE_HEIGHT = 7.5, 14, 0.17
_MOST_ROWS_IN_ONE_COLUMN = 5


def circuit(plan: Plan) -> Figure:
    """The recursion: B_i is A_{i−1} and then stage i, and A_i is B_i and then its rounds."""
    require_plan(plan)
    layout, rows = plan._solver.layout, outline(plan._solver)
    # Work qubits first, and then the order of first use: that cuts the fewest boxes.
    used = (name for row in rows for box in row.body for name in box.registers)
    names = [name for name in ("G", "W", *used, *layout.registers) if name in layout.registers]
    sizes = {name: len(layout.registers[name]) for name in names}
    per_column = math.ceil(len(rows) / math.ceil(math.sqrt(len(rows) / _MOST_ROWS_IN_ONE_COLUMN)))
    columns = [rows[start : start + per_column] for start in range(0, len(rows), per_column)]
    widths = [max(map(_row_width, column)) + 2 * _GAP for column in columns]
    width, row_height = max(_LEAST_WIDTH, sum(widths)), len(sizes) * _WIRE_PITCH + _ROW_PADDING
    key = _key(sizes, width)
    bottom = _TITLE_HEIGHT + per_column * row_height
    height = bottom + _LINE_HEIGHT * (len(key) + 1)

    figure = figure_class()(figsize=(width, height))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(height, 0))
    axes.set_axis_off()
    title = f"{heading(plan)}, {layout.num_qubits:,} qubits"
    axes.text(width / 2, _TITLE_HEIGHT / 2, title, ha="center", va="center", fontsize=11)
    for across, column in enumerate(columns):
        for down, row in enumerate(column):
            top = _TITLE_HEIGHT + down * row_height + _ROW_PADDING / 2
            heights = {name: top + (place + 0.5) * _WIRE_PITCH for place, name in enumerate(sizes)}
            _draw_row(axes, row, sum(widths[:across]), heights, sizes)
    axes.text(2 * _GAP, bottom, "\n".join(key), va="top", fontsize=8.5, linespacing=1.4)
    return figure


def _key(sizes: dict[str, int], width: float) -> list[str]:
    meanings = "; ".join(f"{name}: {_MEANINGS[name]}" for name in sizes if name in _MEANINGS)
    notes = (
        f"Registers (qubits). {meanings}.",
        "A branch is live if it has not failed. The start is |0⟩ on the qubits used so far.",
    )
    return [line for note in notes for line in textwrap.wrap(note, int(width * _LETTERS_PER_INCH))]


def _row_width(row: Row) -> float:
    boxes = len(row.body) + len(row.one_round) + len(row.ending)
    return _NAME_WIDTH + _GAP + boxes * (_BOX_WIDTH + _GAP) + 2 * _GAP * bool(row.rounds)


def _draw_row(axes: Axes, row: Row, left: float, heights: dict[str, float], sizes: dict[str, int]) -> None:
    start = left + _NAME_WIDTH
    top, bottom = min(heights.values()) - _WIRE_PITCH / 2, max(heights.values()) + _WIRE_PITCH / 2
    axes.text(left + 0.9, (top + bottom) / 2, f"{row.name} =", ha="right", va="center", fontsize=11)
    axes.hlines(list(heights.values()), start, left + _row_width(row), color=INK, linewidth=0.8, zorder=1)
    for name, height in heights.items():
        count = f"{sizes[name]:,}" if sizes[name] < 10_000 else f"{sizes[name]:.1e}"
        axes.text(start - 0.04, height, f"{name} ({count})", ha="right", va="center", fontsize=8)

    end = _draw_boxes(axes, row.body, start, heights)
    if row.rounds:
        ends, levels = [start + _GAP] * 2 + [end] * 2, [top - lift for lift in (0.01, 0.06, 0.06, 0.01)]
        axes.plot(ends, levels, color=GREY, linewidth=1)
        axes.text((start + _GAP + end) / 2, top - 0.08, row.body_name, ha="center", va="bottom", fontsize=9)
        opening = end + _GAP
        end = _draw_boxes(axes, row.one_round, opening, heights) + _GAP
        frame = [opening, end, end, opening], [top - 0.06] * 2 + [bottom + 0.06] * 2
        axes.fill(*frame, fill=False, edgecolor=VERMILION, linestyle="--")
        text = "1 round" if row.rounds == 1 else f"{row.rounds:,} rounds"
        axes.text(
            (opening + end) / 2, top - 0.08, text, ha="center", va="bottom", color=VERMILION, fontsize=9
        )
    _draw_boxes(axes, row.ending, end, heights)


def _draw_boxes(axes: Axes, boxes: list[Box], right: float, heights: dict[str, float]) -> float:
    """Draw the boxes one after another from `right` on, and return where the last one ends."""
    for box in boxes:
        left, right = right + _GAP, right + _GAP + _BOX_WIDTH
        # A box is cut into pieces round the wires that it leaves alone, and a line joins the pieces.
        runs = groupby(heights, key=box.registers.__contains__)
        pieces = [[heights[name] for name in names] for is_acted_on, names in runs if is_acted_on]
        middle = (left + right) / 2
        axes.plot([middle] * 2, [pieces[0][0], pieces[-1][-1]], color=INK, linewidth=0.8, zorder=1)
        for piece in pieces:
            top, bottom = piece[0] - 0.36 * _WIRE_PITCH, piece[-1] + 0.36 * _WIRE_PITCH
            corners = [left, right, right, left], [top, top, bottom, bottom]
            axes.fill(*corners, facecolor=_FILLS[box.kind], edgecolor=INK, linewidth=0.8, zorder=2)
        tallest = max(pieces, key=len)
        size = 10 if box.kind == "earlier" and len(tallest) > 1 else 8
        axes.text(middle, fmean(tallest), box.label, ha="center", va="center", color=INK, fontsize=size)
    return right
