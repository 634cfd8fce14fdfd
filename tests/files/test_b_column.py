"""Which column of a table is b."""

import json

import pytest

from vtaa_qiskit.cli import main
from vtaa_qiskit.errors import InputError, VtaaWarning
from vtaa_qiskit.files import read_matrix, read_system

SYSTEM = [[2, 1], [1, 3]], [3, 5]
FIRST, MIDDLE, LAST = "\n3,2,1\n5,1,3", "\n2,3,1\n1,5,3", "\n2,1,3\n1,3,5"


def lists(path):
    return tuple(part.tolist() for part in read_system(path))


@pytest.mark.parametrize(
    "text",
    [
        *(header + FIRST for header in ("b,x1,x2", "Y,u,v", "b,x,y", "y,a,b", "rhs,b,y", '"b (N)",x1,x2')),
        *(header + FIRST for header in ("# b x1 x2", "b,x1,x2\nN,m,m", "Title\ntarget,x1,x2")),
        *(header + MIDDLE for header in ("x1,y,x2", "x1,RHS,x2")),
        ",b,x1,x2\n0,3,2,1\n1,5,1,3",
        "name,b,x1,x2\np,3,2,1\nq,5,1,3",
        "# columns: b x1 x2" + FIRST,
        "b x1 x2\np 3 2 1\nq 5 1 3",
    ],
)
def test_the_header_says_where_b_is(saved, text):
    with pytest.warns(VtaaWarning, match="b is column .* not the last") as caught:
        assert lists(saved(text)) == SYSTEM
    assert [warning.filename for warning in caught] == [__file__]


def test_a_regression_with_y_first(saved):
    with pytest.warns(VtaaWarning, match="'y'"):
        assert lists(saved("y,x\n0,2.5\n1,3.5\n2,4")) == ([[2.5], [3.5], [4]], [0, 1, 2])


@pytest.mark.parametrize("header", ["x,y,b", "a,b,y", "a,b,rhs", "# b is last"])
def test_a_plain_last_column_needs_no_word(saved, header):
    assert lists(saved(header + LAST)) == SYSTEM


@pytest.mark.parametrize("header", ["a,b,c", "x,y,z", "y,x1,b", "f,x1,x2", "y,x1,x2,x3", "x1,x2,x3,b"])
def test_a_doubt_is_told(saved, header):
    with pytest.warns(VtaaWarning, match="last column was taken for b, though"):
        assert lists(saved(header + LAST)) == SYSTEM


@pytest.mark.parametrize("options", [[], ["--augmented"], ["--augmented", "--least-squares"]])
def test_the_command_goes_by_the_header(saved, capsys, options):
    assert main(["solve", str(saved("b,x1,x2" + FIRST)), "--json", "--engine", "spectral", *options]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["x"] == pytest.approx([0.8, 1.4], abs=0.02)
    assert any("b is column 'b'" in note for note in result["notes"])


@pytest.mark.parametrize(
    "text",
    [
        "2 1 | 3\n1 3 | 5",
        "x y | b\n2 1|3\n1 3|5",
        "2, 1 | 3\n1, 3 | 5",
        "2.0,1,|,3\n1,3,|,5",
        "2,0;1;|;3\n1;3;|;5",
        "2\t1\t|\t3\n1\t3\t|\t5",
        "2 + 0i 1 | 3\n1 3 | 5 + 0i",
    ],
)
def test_a_bar_sets_b_apart(saved, text):
    assert lists(saved(text)) == SYSTEM
    assert read_matrix(saved(text)).tolist() == [[2, 1, 3], [1, 3, 5]]


def test_bars_between_all_cells_only_separate_them(saved):
    assert read_matrix(saved("2,5 | 1,5\n1,5 | 3")).tolist() == [[2.5, 1.5], [1.5, 3]]
    with pytest.warns(VtaaWarning, match="decimal marks"):
        assert read_matrix(saved("2,5|1\n1,5|3")).tolist() == [[2.5, 1], [1.5, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("b,y,z" + FIRST, "b may be column 'b' or 'y'"),
        ("2,1|3\n1,3|5", "may be a decimal mark or not"),
        ("3 | 2 1\n5 | 1 3", "'2 1' is not a number"),
        ("2 1 | 3\n1 3 | 5\n1 | 3 5", "line 3"),
    ],
)
def test_faults(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_system(saved(text))
