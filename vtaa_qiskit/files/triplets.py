"""Read a sparse matrix from a table whose header names its columns as row, column and value."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import IO, NamedTuple

import numpy as np
from scipy import sparse

from vtaa_qiskit.errors import InputError, TooLargeError
from vtaa_qiskit.files.cells import UNIT
from vtaa_qiskit.files.long_tables import count_rows, read_rows
from vtaa_qiskit.files.request import Request
from vtaa_qiskit.files.rows import check_decimal_marks, filled_lines
from vtaa_qiskit.files.separators import split_cells, table_lines
from vtaa_qiskit.files.sparse_arrays import whole_indices, without_repeats
from vtaa_qiskit.files.text import numbered_lines

_LINES_SEARCHED = 64
_MEANINGS = {
    "row": r"rows?(_?(index|idx|ind))?|i",
    "column": r"col(umn)?s?(_?(index|idx|ind))?|j",
    "value": r"val(ue)?s?|data|entry|a(_?ij)?|re|real|[vx]",
    "imaginary": r"im|imag",
}


class Header(NamedTuple):
    line: int
    text: str
    names: list[str]
    meanings: list[str]


def find_header(stream: IO[bytes]) -> Header | None:
    """The header may stand below titles, or in a comment, where numpy.savetxt puts it."""
    for number, line in islice(numbered_lines(stream), _LINES_SEARCHED):
        if re.match(r'[\s,;"]*[-+.]?\d+\s*[\s,;|"]\s*"?\d', line):
            break
        names = re.findall(r"\w+", UNIT.sub("", line[:200].lower()))
        meanings = [
            next((meaning for meaning, form in _MEANINGS.items() if re.fullmatch(form, name)), "")
            for name in names
        ]
        if sorted(meanings) in (["column", "row", "value"], ["column", "imaginary", "row", "value"]):
            return Header(number, line, names, meanings)
    return None


def read_unless_dense(stream: IO[bytes], header: Header, request: Request) -> sparse.csr_array | None:
    """Give None for a square table whose columns only happen to be called i, j and v."""
    separator, lines = table_lines(stream)
    top = islice((line for line in lines if line[0] > header.line), _LINES_SEARCHED)
    is_square = count_rows(top, separator) + request.augmented == len(header.names)
    is_doubtful = {"i", "j"} <= set(header.names) and "ij" not in header.names[-1]
    if request.role == "vector" or not is_square or not is_doubtful:
        return _read_triplets(stream, header, request)
    try:
        matrix = _read_triplets(stream, header, request)
    except (InputError, TooLargeError) as error:
        objection = str(error)
    else:
        rows, columns = (len(set(indices)) for indices in matrix.nonzero())
        may_be_solved = matrix.shape == (rows, columns) == (rows, rows + request.augmented)
        if may_be_solved or request.any_shape or max(map(len, header.names)) > 1:
            request.notes.append("each line was read as row, column and value. If not so, delete the header.")
            return matrix
        objection = "the matrix would be singular or not square. Head them row,col,value if they are meant."
    request.notes.append(f"the table was read as a dense matrix. As triplets, {objection}")
    return None


def _read_triplets(stream: IO[bytes], header: Header, request: Request) -> sparse.csr_array:
    """Indices count from 0 if any is 0, and otherwise from 1. The largest give the shape."""
    separator, _ = table_lines(stream)

    def lines() -> Iterator[tuple[int, str]]:
        return (line for line in table_lines(stream)[1] if line[0] > header.line)

    def line_of(entry: int) -> int:
        return next(islice(filled_lines(lines(), separator), entry, None))[0]

    if not (entries := count_rows(lines(), separator)):
        raise InputError(f"no entry follows the header in line {header.line}.")
    request.check_shape((1, 1), entries)
    names = split_cells(header.text, separator)
    nameless = next(place for place, name in enumerate(names) if name)  # a margin, or the index of pandas
    has_index = nameless > 0
    table, marked = read_rows(
        lines(), separator, nameless - has_index, len(header.meanings) + has_index, has_index
    )
    check_decimal_marks(marked, separator)

    places = [header.meanings.index(meaning) for meaning in ("row", "column")]
    first = int(table[:, places].all())
    rows, columns = (
        whole_indices(table[:, place], range(first, 2**31 - 1), nameless + place + 1, line_of)
        for place in places
    )
    shape = int(rows.max()) + 1, int(columns.max()) + 1
    request.check_shape(shape, entries)
    values = table[:, header.meanings.index("value")]
    if "imaginary" in header.meanings:
        values = values + 1j * table[:, header.meanings.index("imaginary")]
    return without_repeats(np.ascontiguousarray(values), rows, columns, shape, line_of)
