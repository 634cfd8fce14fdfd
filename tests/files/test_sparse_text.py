"""Triplets and Harwell–Boeing."""

import pandas as pd
import pytest
from scipy import sparse

from vtaa_qiskit.errors import InputError, VtaaWarning
from vtaa_qiskit.files import read_matrix

A = [[2.5, 0], [-1, 4]]
TRIPLETS = pd.DataFrame({"row": [0, 1, 1], "col": [0, 0, 1], "value": [2.5, -1, 4]})
# The indices, and a negative value, fill their fields and so touch their neighbours.
BOEING = """A title, of any length
             3             1             1             1             0
RUA                        2             2             3             0
(3I2)           (3I1)           (1P,3D8.1)          (3E8.1)
 1 3 4
122
 2.5D+00-1.0D+00 4.0D+00
"""


@pytest.mark.parametrize(
    "text",
    [
        "row,col,value\n1,1,2.5\n2,2,4.0\n2,1,-1",
        TRIPLETS.to_csv(),
        TRIPLETS.to_csv(index=False, sep=";", decimal=","),
        TRIPLETS[["value", "col", "row"]].to_csv(index=False, sep="\t"),
        'Stiffness\n\n"Row","Column","Val (N/m)"\n1,1,5/2\n\n2,2,4\n2,1,-1,\n',
        "# i j a_ij\n1.0e+00 1.0e+00 2.5\n2 2 4\n2 1 -1",
        "row,col,re,im\n1,1,2.5,0\n2,2,4,0\n2,1,-1,0",
        BOEING,
        BOEING.replace("\n", "  \r\n"),
    ],
)
def test_forms(saved, text):
    matrix = read_matrix(saved(text))
    assert isinstance(matrix, sparse.csr_array)
    assert matrix.toarray().tolist() == A


@pytest.mark.parametrize("text", ["i,j,v\n1,1,2+3j", "i,j,imag,real\n1,1,3,2"])
def test_complex_triplets(saved, text):
    assert read_matrix(saved(text)).toarray().tolist() == [[2 + 3j]]


def test_other_names_head_a_dense_table(saved):
    assert read_matrix(saved("i,j,k\n1,1,2\n2,2,4\n1,2,3")).shape == (3, 3)


def test_right_hand_sides_that_are_not_read_are_told(saved):
    text = BOEING.replace("1             0\nRUA", "1             1\nRUA").replace("8.1)\n", "8.1)\nF  1  0\n")
    with pytest.warns(VtaaWarning, match="right-hand sides"):
        assert read_matrix(saved(text + " 1.0E+00 2.0E+00\n")).toarray().tolist() == A


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("row,col,value\n1,1,2\n2,2,3\n1,1,4", "line 4, column 1: .* already given in line 2"),
        ("row,col,value\n1,1,2\n2,1.5,3", "line 3, column 2: the index 1.5"),
        ("row,col,value\n-1,1,2", "line 2, column 1: the index -1"),
        ("row,col,value\n1,1,2\n2,2", "line 3, column 3: this row has 2 cells"),
        ("row,col,value\n1,1,2,5", "line 2, column 4: this row has 4 cells"),
        ("row,col,value\n1,1,nan", "line 2, column 3: 'nan'"),
        ("row,col,value\n", "no entry follows"),
        (BOEING.replace("RUA", "RZA"), "diagonal of a skew-symmetric matrix must be zero"),
        (BOEING.replace("RUA                        2", "RSA 3"), "must be square"),
        (BOEING.replace("RUA", "PUA"), "pattern"),
        (BOEING.replace("RUA", "RUE"), "elemental"),
        (BOEING.replace("3D8.1", "3A8"), "Fortran formats"),
        (BOEING.replace("122", "112"), "already given"),
        (BOEING.replace("122", "132"), "line 6, .* the index 3"),
        (BOEING.replace(" 1 3 4", " 1 5 4"), "damaged"),
        (BOEING.replace("4.0D", "4.xD"), "line 7, column 3: '4.xD"),
        (BOEING[:-9], "cut short"),
        (BOEING[:-5], "is not a number|cut short"),
    ],
)
def test_faults(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(saved(text))


def boeing(form, values, kind="RUA"):
    return BOEING[: BOEING.index(" 2.5D")].replace("(1P,3D8.1)", form).replace("RUA", kind) + values


@pytest.mark.parametrize(
    ("form", "values"),
    [
        ("(1P,4E16.8)", f"{25:16.8f}{-10:16.8f}{40:16.8f}"),
        ("(-1P3F5.2)", " 0.25-0.10 0.40"),
        ("(3F4.2)", " 250-100 400"),
        ("(3E6.1)", " 25E+0-10E+0  4E+1"),
        ("(2P,3F5.1)", " 2500-1000 4000"),
        ("(3(1PE8.2))", "0.25+001-.10+001400.-002"),
        ("(2ES9.2E2)", " 2.50E+00-1.00E+00\n 4.00E+00"),
    ],
)
def test_fortrans_rules_for_numbers(saved, form, values):
    assert read_matrix(saved(boeing(form, values))).toarray().tolist() == A


def test_a_rule_that_changes_only_some_values_is_told(saved):
    with pytest.warns(VtaaWarning, match="'4' in line 7 was read as 0.04"):
        assert read_matrix(saved(boeing("(3F5.2)", "  2.5 -1.0    4")))[1, 1] == 0.04


@pytest.mark.parametrize(
    ("kind", "values", "expected"),
    [
        ("RSA", "2. -1. 4.", [[2, -1], [-1, 4]]),
        ("rza", "0. -1. 0.", [[0, 1], [-1, 0]]),
        ("CHA", "2. 0. -1.\n3. 4. 0.", [[2, -1 - 3j], [-1 + 3j, 4]]),
        ("csa", "2. 1. -1.\n3. 4. 0.", [[2 + 1j, -1 + 3j], [-1 + 3j, 4]]),
        ("CUA", "2. 1. -1.\n3. 4. 0.", [[2 + 1j, 0], [-1 + 3j, 4]]),
    ],
)
def test_symmetries(saved, kind, values, expected):
    text = boeing("(3F8.1)", values, kind)
    rutherford = text.replace("1             0\n", "1\n").replace("(3E8.1)", "")
    assert read_matrix(saved(text)).toarray().tolist() == expected
    assert read_matrix(saved(rutherford)).toarray().tolist() == expected


@pytest.mark.parametrize(
    "rows",
    [
        [[4, 1, 0], [1, 4, 1], [0, 1, 4]],
        [[2.5, 1, 0], [1, 2, 1], [0, 1, 2]],
        [[2, -1, 0], [-1, 2, -1], [0, -1, 2]],
        [[1, 2, 3], [2, 1, 1], [3, 1, 2]],
        [[10**8, 1, 1], [1, 2, 1], [2, 1, 3]],
    ],
)
def test_a_dense_table_headed_as_triplets(saved, rows):
    with pytest.warns(VtaaWarning, match="read as a dense matrix"):
        assert (
            read_matrix(saved(pd.DataFrame(rows, columns=list("ijv")).to_csv(index=False))).tolist() == rows
        )


def test_triplets_that_could_be_a_dense_table_are_told(saved):
    with pytest.warns(VtaaWarning, match="read as row, column and value"):
        assert read_matrix(saved("i,j,v\n1,1,2.5\n2,2,4\n2,1,-1")).toarray().tolist() == A
