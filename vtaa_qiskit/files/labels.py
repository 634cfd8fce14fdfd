"""Tell the data of a table from its labels: titles, a header row and an index column.

What is left out though it could be data is a guess, and goes into the notes of the request.
"""

import re
from collections import Counter

import numpy as np

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.b_column import names_b
from vtaa_qiskit.files.cells import is_name
from vtaa_qiskit.files.request import AUGMENTED_HINT, Request
from vtaa_qiskit.files.rows import TITLE_HINT, Row, check_cells

_INDEX_NAME = re.compile(r"|[ijkn]|id|idx|index|row|node|no\.?|unnamed: 0", re.IGNORECASE)
_WORD_AND_NUMBER = re.compile(r"\S+ +[-+]?[\d.,]+")
_ENTRY_OR_HEADER = (
    "the 0 may be the first entry or the header that pandas writes. "
    "Write 0.0 if it is an entry, and delete the line if it is a header."
)


def find_data(rows: list[Row], request: Request) -> tuple[list[Row], bool]:
    """Give the rows of data, each complete and numeric, and whether their first column is an index."""
    width = _usual_width(rows)
    start = _count_titles(rows, width, request)
    titles, body = rows[:start], rows[start:]
    if not body:
        raise InputError("the file holds text, but no numbers.")
    header = titles[-1] if titles and titles[-1].width in (width, width - 1) else None

    if _is_header_above_index(body, width, request):
        body, has_index = body[1:], True
    elif (header is None or request.role == "matrix") and _is_header_without_index(body, width, request):
        request.notes.append(
            f"line {body[0].first.line} was left out as a header of pandas. If it is data, start it with 0.0."
        )
        body, has_index = body[1:], False
    else:
        if request.role == "matrix" and header and _names_b(header, body, width, request):
            request.augmented = True
        has_index = _has_index(header, body, width, request)

    check_cells(body, width, has_index)
    if len(body) == 1 and body[0].ends_empty and width - has_index < (request.length or 0):
        raise body[0].place(width).error()
    if (
        request.role == "matrix"
        and not request.any_shape
        and not _is_square(body, width - has_index, request)
    ):
        _explain_oblong(titles, body, width, has_index, request)
    if request.role == "vector" and width == 1 and len(body) != request.length:
        _check_top_of_column(header, body, request)
    return body, has_index


def _is_square(body: list[Row], columns: int, request: Request) -> bool:
    return len(body) + request.augmented == columns


def _usual_width(rows: list[Row]) -> int:
    counts = Counter(row.width for row in rows if not row.is_words)
    return max(counts, key=lambda width: (counts[width], width), default=1)


def _count_titles(rows: list[Row], width: int, request: Request) -> int:
    """Count the leading lines of text. A line that may be data with a typo is never among them."""
    for count, row in enumerate(rows):
        if row.is_words:
            continue
        below = rows[count + 1 :]
        if row.width == 1 and not row.first.text and below and below[0].is_words:
            continue
        if row.first_value is not None or not is_name(row.first.text) or not below:
            return count
        # "Matrix 1" is a title if the data are complete without it.
        if request.role == "matrix":
            is_spare = row.width != width or (
                len(below) + request.augmented >= width and below[-1].first_value is not None
            )
        else:
            is_spare = row.width != width and (width > 1 or len(below) == request.length)
        if not is_spare or _is_header_above_index([row, *below], width, request):
            return count
        if row.width == width:
            request.notes.append(f"line {row.first.line} was left out as a title, though it has numbers.")
    return len(rows)


def _counts(values: np.ndarray) -> bool:
    """Whether the values are 0, 1, 2, ... as pandas numbers things, or 1, 2, 3, ... as R does."""
    return len(values) > 0 and any(np.array_equal(values, start + np.arange(len(values))) for start in (0, 1))


def _first_column_counts(rows: list[Row], starts: tuple[int, ...] = (0, 1)) -> bool:
    labels = [row.first.text for row in rows]
    return any(labels == [str(start + place) for place in range(len(rows))] for start in starts)


def _first_column_names(rows: list[Row]) -> bool:
    return all(row.first_value is None and is_name(row.first.text) for row in rows)


def _is_default_header(row: Row) -> bool:
    return (
        row.first.text == "0" and row.others_are_integers and np.array_equal(row.others, range(1, row.width))
    )


def _is_header_above_index(body: list[Row], width: int, request: Request) -> bool:
    """The default of pandas: `,0,1,2` above rows that start with their labels."""
    top, below = body[0], body[1:]
    if not below or not (_first_column_counts(below) or _first_column_names(below)):
        return False
    if top.width == width - 1:  # with spaces between the cells, the empty corner is invisible
        is_complete = (
            _is_square(below, top.width, request)
            if request.role == "matrix"
            else 1 in (top.width, len(below))
        )
        is_complete |= request.any_shape
        return _is_default_header(top) and is_complete and below[0].first.text != "1"
    if top.width != width or not top.others_are_integers or not _counts(top.others):
        return False
    if top.first.text and _first_column_names(below):  # the top row may be labelled data like the others
        return is_name(top.first.text) and request.role == "matrix" and _is_square(below, width - 1, request)
    return not top.first.text or is_name(top.first.text)


def _is_header_without_index(body: list[Row], width: int, request: Request) -> bool:
    """`0,1,2` is a header only if the data are complete without it."""
    top, below = body[0], body[1:]
    if not below or not _is_default_header(top):
        return False
    if request.role == "matrix":
        if _is_square(below, width, request) and not request.any_shape:
            return True
        if not _is_square(body, width, request) and not all(row.others_are_integers for row in below):
            if request.any_shape:
                raise top.first.error(_ENTRY_OR_HEADER)
            request.notes.append(f"line {top.first.line} was read as data, but {_ENTRY_OR_HEADER}")
        return False
    if width > 1:
        return len(below) == 1 or (request.any_shape and len(below) == request.length)
    # A lone 0 heads a pandas Series, but is also a common first entry of b.
    looks_like_series = not any(row.first.text.lstrip("+-").isdigit() for row in below)
    if looks_like_series and len(below) == request.length:
        return True
    if len(below) == request.length or (looks_like_series and request.length is None):
        check_cells(below, width, has_index=False)
        raise top.first.error(_ENTRY_OR_HEADER)
    return False


def _names_b(header: Row, body: list[Row], width: int, request: Request) -> bool:
    """Whether the header calls a column b, and A is complete without that column."""
    if header.width != width or not names_b(header.names):
        return False
    columns = width - 1 - _has_marked_index(header, body, width)
    return columns == len(body) or (request.any_shape and columns > 1)


def _has_marked_index(header: Row | None, body: list[Row], width: int) -> bool:
    """Whether the first column holds names, or has no name, or counts under a name such as `index`."""
    if _first_column_names(body):
        return header is not None or len(body) > 1
    if header is None or header.width != width:
        return False
    return not header.first.text or bool(
        _INDEX_NAME.fullmatch(header.first.text) and _first_column_counts(body)
    )


def _has_index(header: Row | None, body: list[Row], width: int, request: Request) -> bool:
    if width == 1:
        return False
    if request.role == "matrix":
        is_spare = _is_square(body, width - 1, request) and not request.any_shape
    else:
        is_spare = width == 2 and len(body) > 1
    if _has_marked_index(header, body, width):
        if is_spare or body[0].first_value is None or (header and not header.first.text):
            return True
        if not request.any_shape:
            return False
    elif not is_spare or not _first_column_counts(body, (0, 1) if header else (0,)):
        return False
    elif all(row.others_are_integers for row in body):
        check_cells(body, width, has_index=False)
        raise body[0].first.error(
            "this column may number the rows or hold data. If it is an index, remove it (index=False in pandas). "
            + _if_it_is_data(request)
        )
    # R's write.table numbers from 1, and puts the numbers in quotes under a header one cell short.
    elif body[0].first.text != "0" and (header is None or header.width == width):
        return False
    request.notes.append(
        f"the first column counts the rows, so it was left out as an index. {_if_it_is_data(request)}"
    )
    return True


def _if_it_is_data(request: Request) -> str:
    may_hold_b = request.role == "matrix" and not request.augmented and not request.any_shape
    return AUGMENTED_HINT if may_hold_b else "If it is data, write it with decimal points."


def _explain_oblong(
    titles: list[Row], body: list[Row], width: int, has_index: bool, request: Request
) -> None:
    """Point at what was set aside, if the matrix would be square with it."""
    missing_rows = width - has_index - request.augmented - len(body)
    if missing_rows == 1 and titles and titles[-1].width == width:
        raise InputError(
            f"{titles[-1].error()} If this line is a header, the matrix lacks a row. {AUGMENTED_HINT}"
        )
    if missing_rows < 0 and body[0].ends_empty:
        raise body[0].place(width).error()
    if missing_rows < 0 and body[0].first.column > 1:
        raise body[0].place(-1).error()


def _check_top_of_column(header: Row | None, body: list[Row], request: Request) -> None:
    """A single column has no shape by which to tell a name from an entry."""
    if header and (len(body) + 1 == request.length or _WORD_AND_NUMBER.fullmatch(header.first.text)):
        raise InputError(str(header.error()) + TITLE_HINT)
    top = body[0].first
    if top.text in ("i", "j") and len(body) > 1 and not header:
        raise top.error(f"{top.text} may be a name or a number. Write 1{top.text}, or delete the line.")
