import datetime
import io
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

from tests.support import written
from vtaa_qiskit.errors import InputError, VtaaWarning
from vtaa_qiskit.files import read_matrix, read_vector

A = [[1.5, -2], [3, 0.1234567890123456]]
CALCULATED = b'fullCalcOnLoad="1"', b""


def workbook(**sheets):
    book = openpyxl.Workbook()  # Its first sheet stays empty.
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def edited(content, old, new):
    original, stream = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert any(old in original.read(name) for name in original.namelist())
    with zipfile.ZipFile(stream, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(old, new))
    return stream.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        workbook(K=A),
        workbook(Cover=[["Made on Monday"]], K=[["Stiffness; in N/m"], [], *A], f=[[1], [2]]),
        workbook(K=[[], *([None, *row] for row in A)]),
        workbook(K=[["3/2", "-2"], A[1]]),
        written(pd.DataFrame(A).to_excel),
        edited(workbook(K=A), b'ref="A1:B2"', b'ref="A1:A1"'),
        edited(edited(workbook(K=[["=3/2", -2], A[1]]), *CALCULATED), b"3/2</f><v />", b"3/2</f><v>1.5</v>"),
    ],
    ids=["plain", "titles", "margin", "text", "pandas", "wrong dimension", "formula"],
)
def test_matrices(saved, content):
    assert read_matrix(saved(content)).tolist() == A


def test_sheets_are_chosen_as_arrays_are(saved):
    path = saved(workbook(A=A, b=[[5], [6]], wind=[[7, 8]]))
    assert read_vector(path).tolist() == [5, 6]
    assert read_vector(path, variable="wind").tolist() == [7, 8]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 2, "=A1"], [3, 4, "=A2"]], "line 1, column 3: this formula was never calculated"),
        ([[1, 2], [], [3, None]], "line 3, column 2: this row has 1"),
        ([[1, datetime.date(2024, 1, 3)], [3, 4]], "line 1, column 2: '2024"),
        ([["words"]], "no array of numbers"),
    ],
)
def test_faults(saved, rows, message):
    with pytest.raises(InputError, match=message):
        read_matrix(saved(workbook(K=rows)))


def test_the_extra_is_named_when_it_is_missing(saved, monkeypatch):
    path = saved(workbook(K=A))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match=r"vtaa-qiskit\[xlsx\]"):
        read_matrix(path)


def by_xlsxwriter(fill, mode="auto"):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_calc_mode(mode)
        fill(book.add_worksheet())
    return stream.getvalue()


@pytest.mark.parametrize("mode", ["auto", "manual"])
def test_the_zero_that_stands_for_a_formula_is_not_read(saved, mode):
    content = by_xlsxwriter(lambda sheet: sheet.write_column(0, 0, [1.5, "=2*A1"]), mode)
    with pytest.raises(InputError, match="line 2, column 1: this formula was never calculated"):
        read_vector(saved(content))


def test_a_calculated_zero_is_read(saved):
    content = by_xlsxwriter(lambda sheet: sheet.write_column(0, 0, [1.5, "=0*A1"]))
    assert read_vector(saved(edited(content, *CALCULATED))).tolist() == [1.5, 0]


def test_a_result_that_may_be_stale_is_told(saved):
    content = by_xlsxwriter(lambda sheet: sheet.write_formula(0, 0, "=3/2", None, 1.5))
    with pytest.warns(VtaaWarning, match="out of date"):
        assert read_vector(saved(content)).tolist() == [1.5]


def test_a_hidden_sheet_comes_last(saved):
    content = workbook(A=[[1, 0], [0, 1]], New=A, b=[[5], [6]])
    for number in (b"2", b"4"):
        content = edited(
            content, b'sheetId="%s" state="visible"' % number, b'sheetId="%s" state="hidden"' % number
        )
    assert read_matrix(saved(content)).tolist() == A
    assert read_matrix(saved(content), variable="A").tolist() == [[1, 0], [0, 1]]
    with pytest.warns(VtaaWarning, match="'b' was read, though it is hidden"):
        assert read_vector(saved(content)).tolist() == [5, 6]


def merged(rows, cells):
    tag = f'</sheetData><mergeCells><mergeCell ref="{cells}"/></mergeCells>'
    return edited(workbook(b=rows), b"</sheetData>", tag.encode())


@pytest.mark.parametrize(
    ("rows", "cells"), [([[5], [], [6]], "A1:A2"), ([[5], [6]], "A2:A3"), ([[5, 6]], "B1:C1")]
)
def test_a_merged_entry_is_refused(saved, rows, cells):
    with pytest.raises(InputError, match="this cell is merged"):
        read_vector(saved(merged(rows, cells)))


@pytest.mark.parametrize("cells", ["A1:C2", "A3:B3"])
def test_merging_that_hides_no_entry(saved, cells):
    assert read_vector(saved(merged([["Load"], [], [5], [6]], cells))).tolist() == [5, 6]


def test_a_blank_cell_in_a_column_is_told(saved):
    with pytest.warns(VtaaWarning, match="blank cells"):
        assert read_vector(saved(workbook(b=[[5], [], [6]]))).tolist() == [5, 6]
