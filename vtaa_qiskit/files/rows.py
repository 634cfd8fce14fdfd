"""One line of a table, converted to numbers, with what is needed to judge its role later."""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import is_number, parse_cells, stands_for_number, why_not_number
from vtaa_qiskit.files.text import error_at

_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Cell(NamedTuple):
    """The text of a cell, and its place."""

    line: int
    column: int
    text: str

    def error(self, cause: str | None = None) -> InputError:
        """An error that points here. The default cause is that the cell holds no number."""
        return error_at(self.line, self.column, cause or why_not_number(self.text))


@dataclass(frozen=True)
class Row:
    """The first cell is kept apart from the others, because it may be a row label."""

    first: Cell
    first_value: np.ndarray | None
    others: np.ndarray
    width: int
    """Cells up to the last that is not empty."""
    fault: Cell | None
    """The first of the other cells that holds no number. `others` is empty then."""
    ends_empty: bool
    others_are_integers: bool
    """Written without a decimal mark or an exponent, as pandas writes labels."""
    is_words: bool
    """More names than numbers, as in a title or a header."""
    point: Cell | None
    comma: Cell | None
    """A number with a decimal comma. If there is a choice, one that cannot be a thousands separator."""

    def error(self) -> InputError:
        """The error for the first cell that holds no number."""
        return (self.fault if self.fault and self.first_value is not None else self.first).error()


def parse_row(line: int, cells: list[str], margin: int) -> Row:
    """Convert the cells of a line, but for the `margin` empty columns at its left."""
    ends_empty = not cells[-1]
    cells = cells[margin:]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()

    def cell(index: int | None) -> Cell | None:
        return None if index is None else Cell(line, margin + index + 1, cells[index])

    first_value, others = parse_cells(cells[:1]), parse_cells(cells[1:])
    fault = None
    if others is None:
        fault = next(index for index in range(1, len(cells)) if not is_number(cells[index]))
    has_text = others is None or (first_value is None and len(cells) == 1)
    numeric = range(first_value is None, len(cells))
    other_text = "".join(cells[1:])
    text = cells[0] + other_text
    points = (index for index in numeric if "." in cells[index]) if "." in text else iter(())
    commas = [index for index in numeric if "," in cells[index]] if "," in text else []
    certain_commas = (index for index in commas if not may_group_thousands(cells[index]))
    return Row(
        first=Cell(line, margin + 1, cells[0]),
        first_value=first_value,
        others=np.empty(0) if others is None else others,
        width=len(cells),
        fault=cell(fault),
        ends_empty=ends_empty,
        others_are_integers=not any(sign in other_text for sign in ".,eEdDijIJ"),
        is_words=(has_text and _are_words(cells)) or cells == ["i", "j"],
        point=cell(next(points, None)),
        comma=cell(next(certain_commas, commas[0] if commas else None)),
    )


def may_group_thousands(cell: str) -> bool:
    """Whether the comma is ambiguous, as in 1,234."""
    return _THOUSANDS_OR_DECIMAL.fullmatch(cell) is not None


def _are_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(stands_for_number, filled)) < len(filled)
