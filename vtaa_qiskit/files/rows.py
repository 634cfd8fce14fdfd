"""The lines of a table, converted to numbers, with what is needed to judge their role later."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import is_name, is_number, parse_cells, stands_for_number, why_not_number
from vtaa_qiskit.files.separators import split_cells
from vtaa_qiskit.files.text import error_at, quoted

TITLE_HINT = " If the line is a title, start it with #."
_TOTAL_NAME = re.compile(r"(totals?|sum|summe|all):?", re.IGNORECASE)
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
    names: list[str]
    """All cells, if the row may be a header."""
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

    def place(self, offset: int) -> Cell:
        return Cell(self.first.line, self.first.column + offset, "")


def filled_lines(lines: Iterable[tuple[int, str]], separator: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line that has any, with its number."""
    for number, line in lines:
        cells = split_cells(line, separator)
        if any(cells):
            yield number, cells
        elif line.strip() == '""':  # how pandas writes a missing value in a single column
            yield number, [""]


def parse_row(line: int, cells: list[str], margin: int) -> Row:
    """Convert the cells of a line, but for the `margin` empty columns at its left."""
    if any(cells[:margin]):
        raise error_at(line, 1, "this row starts left of those above it. Write 0 for an entry that is zero.")
    ends_empty = not cells[-1]
    cells = cells[margin:] or [""]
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
        names=cells if has_text else [],
        width=len(cells),
        fault=cell(fault),
        ends_empty=ends_empty,
        others_are_integers=not any(sign in other_text for sign in ".,/eEdDijIJ"),
        is_words=(has_text and _are_words(cells)) or cells == ["i", "j"],
        point=cell(next(points, None)),
        comma=cell(next(certain_commas, commas[0] if commas else None)),
    )


def check_cells(body: list[Row], width: int, has_index: bool) -> None:
    """Refuse rows of data that are not complete and numeric."""
    for row in body:
        if row.first_value is None and not has_index:
            may_be_title = row is body[0] and is_name(row.first.text)
            raise InputError(str(row.error()) + TITLE_HINT * may_be_title)
        if row.fault:
            raise row.fault.error()
        if row.width < width and row.ends_empty:
            raise row.place(row.width).error()
        if row.width != width:
            raise row.place(min(row.width, width)).error(
                f"this row has {row.width} cells, but the table is {width} wide."
            )
    if has_index and _TOTAL_NAME.fullmatch(body[-1].first.text):
        raise body[-1].first.error(
            "this row looks like a row of totals. Delete it, or give it another label."
        )


def numbers_of(body: list[Row], has_index: bool) -> np.ndarray:
    pieces = (piece for row in body for piece in (None if has_index else row.first_value, row.others))
    return np.concatenate([piece for piece in pieces if piece is not None]).reshape(len(body), -1)


def check_decimal_marks(body: list[Row], separator: str) -> None:
    """Refuse a comma or a point that may be a thousands separator."""
    commas = [row.comma for row in body if row.comma]
    if not commas:
        return
    comma = commas[0]
    if point := next((row.point for row in body if row.point), None):
        raise comma.error(
            f"{quoted(comma.text)} has a comma, but {quoted(point.text)} in line {point.line}, column "
            f"{point.column} has a point. Use one decimal mark and no thousands separators."
        )
    # Semicolons are what spreadsheets use where the comma is the decimal mark.
    if separator != ";" and all(may_group_thousands(cell.text) for cell in commas):
        raise comma.error(
            f"{quoted(comma.text)} may mean {comma.text.replace(',', '.')} or {comma.text.replace(',', '')}. "
            "Use decimal points and no thousands separators."
        )


def may_group_thousands(cell: str) -> bool:
    """Whether the comma is ambiguous, as in 1,234."""
    return _THOUSANDS_OR_DECIMAL.fullmatch(cell) is not None


def _are_words(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return 2 * sum(map(stands_for_number, filled)) < len(filled)
