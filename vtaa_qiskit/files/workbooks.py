"""Read a sheet of an Excel workbook, as the table of text that it would be saved as."""

import io
import re
import warnings
from itertools import dropwhile, islice
from typing import IO, Any, NamedTuple
from zipfile import ZipFile

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import UNCALCULATED, stands_for_number
from vtaa_qiskit.files.request import Array, Request, Shape
from vtaa_qiskit.files.source import damaged
from vtaa_qiskit.files.table import read_table
from vtaa_qiskit.files.text import error_at

_ROWS_SAMPLED = 64
# openpyxl reports the first flag as set where it is absent, and no merged cells unless it builds every cell.
_RESULTS_UNSURE = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcOnSave=["'](0|false)""")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_Rows = list[tuple[object, ...]]


class _Sheet(NamedTuple):
    rows: _Rows
    is_visible: bool
    merged: list[tuple[int, int, int, int]]
    """Left, top, right and bottom, counted from 1."""


def read_workbook(archive: ZipFile, stream: IO[bytes], request: Request) -> Array:
    """Each sheet is an array with a name. A line of an error is the sheet's row."""
    sheets = _sheets(stream, data_only=False)
    name = _choose(sheets, request)
    rows = sheets[name].rows
    _check_gaps(sheets[name], request)
    if any(_is_formula(cell) for row in rows for cell in row):
        # A program that cannot calculate stores no result, or 0 with a flag that asks a spreadsheet to do it.
        is_unsure = _RESULTS_UNSURE.search(archive.read("xl/workbook.xml"))
        missing = (None, 0) if is_unsure else (None,)
        rows = [
            tuple(UNCALCULATED if _is_formula(cell) and value in missing else value for cell, value in pairs)
            for pairs in map(zip, rows, _sheets(stream, data_only=True)[name].rows)
        ]
        if is_unsure:
            request.notes.append("the stored results of formulas were read, but may be out of date.")
    lines = ("\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row) for row in rows)
    return read_table(io.BytesIO("\n".join(lines).encode()), request)


def _choose(sheets: dict[str, _Sheet], request: Request) -> str:
    """A hidden sheet is taken only by name, or if no visible one fits."""
    shapes = {name: shape for name, sheet in sheets.items() if 0 not in (shape := _shape(sheet.rows))}
    if request.variable is not None:
        return request.choose(shapes)
    visible = {name: shape for name, shape in shapes.items() if sheets[name].is_visible}
    name = request.choose(visible if any(map(request.fits, visible.values())) else shapes)
    if name not in visible:
        request.notes.append(f"the sheet {name!r} was read, though it is hidden.")
    return name


def _check_gaps(sheet: _Sheet, request: Request) -> None:
    """A merged or blank cell reads as an empty row, which a table skips."""
    height, width = _shape(sheet.rows)
    for left, top, _, bottom in sheet.merged:
        is_only_wider = top == bottom and width == 1 < height
        if not is_only_wider and any(_count(row[left - 1 : left]) for row in sheet.rows[top - 1 : top]):
            raise error_at(top, left, "this cell is merged, so it may be one entry or several. Unmerge it.")
    if request.role == "vector" and width == 1:
        filled = [place for place, row in enumerate(sheet.rows) if row.count(None) < len(row)]
        entries = list(dropwhile(lambda place: not _count(sheet.rows[place]), filled))
        if request.length != len(entries) <= entries[-1] - entries[0]:
            request.notes.append("blank cells in the column were skipped. Write 0 for an entry that is zero.")


def _sheets(stream: IO[bytes], data_only: bool) -> dict[str, _Sheet]:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "reading a workbook needs openpyxl: pip install 'vtaa-qiskit[xlsx]'. Or save it as CSV."
        ) from None

    def loaded(sheet: Any) -> _Sheet:
        sheet.reset_dimensions()  # Some programs declare too few rows, which would be lost.
        with sheet._get_source() as xml:
            merged = [openpyxl.utils.range_boundaries(ref.decode()) for ref in _MERGED.findall(xml.read())]
        return _Sheet(list(sheet.iter_rows(values_only=True)), sheet.sheet_state == "visible", merged)

    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(stream, read_only=True, data_only=data_only)
            return {sheet.title: loaded(sheet) for sheet in book.worksheets}
    except MemoryError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise damaged(".xlsx", type(error).__name__) from None


def _is_formula(cell: object) -> bool:
    return (isinstance(cell, str) and cell.startswith("=")) or type(cell).__name__.endswith("Formula")


def _count(row: tuple[object, ...]) -> int:
    """The cells that may hold numbers."""
    return sum(_is_formula(cell) or stands_for_number(str(cell)) for cell in row if cell is not None)


def _shape(rows: _Rows) -> Shape:
    """Roughly, which is enough to tell a matrix from a vector or a cover sheet."""
    counts = [
        _count(row) for row in islice((row for row in rows if row.count(None) < len(row)), _ROWS_SAMPLED)
    ]
    return sum(map(bool, counts)), max(counts, default=0)
