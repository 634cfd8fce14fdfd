"""Read CSV and other tables of text."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, takewhile
from typing import IO

import numpy as np

from vtaa_qiskit import limits
from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files import triplets
from vtaa_qiskit.files.b_column import column_names, separator_beside_bar, without_bar
from vtaa_qiskit.files.labels import find_data
from vtaa_qiskit.files.long_tables import count_rows, read_rows
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.rows import Row, check_decimal_marks, filled_lines, numbers_of, parse_row
from vtaa_qiskit.files.separators import split_cells, table_lines
from vtaa_qiskit.files.text import error_at, numbered_lines, quoted

_MOST_TITLE_LINES = 50
_DECIMAL_COMMA_LINE = re.compile(r"\s*([+-]?\d+)(?:,(\d+(?:[eEdD][+-]?\d+)?)([+-][\d,eE+-]*[ij]|[ij])?)?\s*")
_STARTS_WITH_WORD = re.compile(r'\s*"?[^-+\d\s,."(]')


def read_table(stream: IO[bytes], request: Request) -> Array:
    """Read a table of numbers, whatever its separator, title, header and index."""
    header = triplets.find_header(stream)
    if header and (matrix := triplets.read_unless_dense(stream, header, request)) is not None:
        return matrix
    top = islice(table_lines(stream)[1], _MOST_TITLE_LINES + 2)
    beside_bar = separator_beside_bar(top, request) if request.role == "matrix" else None
    separator, lines = table_lines(stream)
    if beside_bar:
        separator, request.augmented = beside_bar, True
        lines = ((number, without_bar(line, separator)) for number, line in lines)
    if separator == "," and request.role == "vector":
        if _is_column_with_decimal_commas(list(islice(lines, limits.MAX_DIMENSION)), request):
            separator = "\t"  # any separator but the comma leaves each line whole
        _, lines = table_lines(stream)
    rows = _parse_top(lines, separator, request)
    if not rows:
        raise InputError("the file holds no numbers.")

    # Only a vector goes on below its top rows, which settle what is a label.
    more = count_rows(lines, separator)
    length = request.length and request.length - more
    body, has_index = find_data(rows, replace(request, length=length) if more else request)
    width, margin = body[0].width, body[0].first.column - 1
    request.check_shape((len(body) + more, width - has_index))
    if request.augmented and not beside_bar:
        above = takewhile(lambda line: line[0] < body[0].first.line, numbered_lines(stream))
        request.column_names = column_names(
            (line for _, line in above), separator, width - has_index, has_index
        )
    lines = (line for line in table_lines(stream)[1] if line[0] > rows[-1].first.line) if more else iter(())
    rest, marked = read_rows(lines, separator, margin, width, has_index)
    check_decimal_marks([*body, *marked], separator)
    return np.concatenate([numbers_of(body, has_index), rest]) if more else numbers_of(body, has_index)


def _parse_top(lines: Iterator[tuple[int, str]], separator: str, request: Request) -> list[Row]:
    """As many rows as a matrix may have. Line by line, so that the text of a large file is never held whole."""
    filled = filled_lines(lines, separator)
    top = list(islice(filled, 2))
    # A sheet may have empty columns left of the table. In a single row, they are missing entries.
    margin = min(map(_leading_empty_cells, (cells for _, cells in top))) if len(top) == 2 else 0
    rows: list[Row] = []
    data_rows = 0
    for number, cells in chain(top, filled):
        if any(cells[:margin]) or len(cells) <= margin:
            raise error_at(top[0][0], 1, "the cell is empty. Write 0 if the entry is zero.")
        if any(cells[margin + request.longest + 1 :]) and len(cells) > _MOST_TITLE_LINES:
            raise request.too_long(f"line {number} has {len(cells):,} cells")
        row = parse_row(number, cells, margin)
        rows.append(row)
        data_rows += row.fault is None and not row.is_words
        if len(rows) - data_rows > _MOST_TITLE_LINES:
            find_data(rows, request)  # raises for the first fault, if there is one below the titles
            raise rows[0].error()
        if data_rows == 3 and row.width > request.longest and not _may_have_index(rows):
            raise request.too_long(f"line {number} has {row.width:,} cells")
        if data_rows > limits.MAX_DIMENSION + _MOST_TITLE_LINES:
            if request.role == "vector":
                break
            raise request.too_long(f"the table has {data_rows:,} rows by line {number}")
    return rows


def _may_have_index(rows: list[Row]) -> bool:
    """Judged from the top rows, so that a table one column past the limit need not be read whole."""
    above, last = rows[-2].first_value, rows[-1].first_value
    return above is None or last is None or last[0] == above[0] + 1 or any(not row.first.text for row in rows)


def _leading_empty_cells(cells: list[str]) -> int:
    return next((place for place, cell in enumerate(cells) if cell), 0)


def _is_column_with_decimal_commas(lines: list[tuple[int, str]], request: Request) -> bool:
    """Lines such as `1,5` are single numbers, because a vector cannot have two columns."""
    titles = next((count for count, (_, line) in enumerate(lines) if not _STARTS_WITH_WORD.match(line)), 0)
    if titles and len(split_cells(lines[titles - 1][1], ",")) == 2:
        return False  # a header that names two columns
    lines = lines[titles:]
    matches = [match for _, line in lines if (match := _DECIMAL_COMMA_LINE.fullmatch(line))]
    if len(matches) < len(lines) or not any(match[2] for match in matches):
        return False
    if len(lines) == 1:
        return request.length == 1
    if all(match[2] and not match[3] for match in matches):
        wholes = [match[1] for match in matches]
        digits = max(len(whole.lstrip("+-")) for whole in wholes)
        other_reading = None
        if wholes == [str(place) for place in range(len(lines))]:
            other_reading = "a row number and an entry"
        elif len(lines) == 2 and all(len(match[2]) <= digits for match in matches):
            other_reading = "a row of a 2 × 2 matrix"
        if other_reading:
            raise error_at(
                lines[0][0],
                1,
                f"{quoted(lines[0][1])} may be one number with a decimal comma, or {other_reading}. "
                "Write the vector as one column with decimal points.",
            )
        if request.any_shape:
            request.notes.append(
                f"{quoted(lines[0][1])} was read as one number with a decimal comma. "
                "For two right-hand sides, write decimal points or a header."
            )
    return True
