import ast
import io
from contextlib import redirect_stdout
from pathlib import Path

import numpy as np
import pytest

import vtaa_qiskit as vq
from vtaa_qiskit.tables import Detail, Displayed, Report, rounded, spelled


def printed(result, encoding):
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)) as stream:
        print(result)
    return stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("ε‖A⁻¹b‖ ≤ 2κ²", "epsilon||A^-1 b|| <= 2 kappa^2"),
        ("κε", "kappa epsilon"),
        ("⟨ZX⟩, 2×2, A†A, log₂L", "<ZX>, 2x2, A^H A, log_2 L"),
        ("Größe.csv", "Größe.csv"),
    ],
)
def test_spellings(text, expected):
    assert spelled(text) == expected


@pytest.mark.parametrize(
    ("value", "nearest", "up"),
    [
        (570_514_810, "570 million", "580 million"),
        (999_999, "1 million", "1 million"),
        (np.float64(1234.5), "1,200", "1,300"),
        (0.1 + 0.2, "0.3", "0.3"),
        (0.000843, "0.00084", "0.00085"),
        (3.04e17, "3e+17", "3.1e+17"),
        (0, "0", "0"),
    ],
)
def test_rounded_figures(value, nearest, up):
    assert (rounded(value), rounded(value, up=True)) == (nearest, up)


def test_details_show_only_on_request():
    class Result(Displayed):
        def _report(self):
            facts = [("answer", "1"), (Detail("inner"), "2")]
            return Report("T", facts, ["column"], [[Detail("row")]], ["Beware.", Detail("Legend.")])

    for form in (str, lambda shown: shown._repr_html_()):
        words = ["answer", "Beware.", "inner", "column", "row", "Legend."]
        assert [word for word in words if word in form(Result())] == words[:2]
        assert all(word in form(Result().details()) for word in words)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii", "cp437"])
def test_results_print_in_any_encoding(encoding):
    plan = vq.plan(np.diag([1.0, 2.0]), [1, 1], 0.1)
    solution = plan.simulate("spectral")
    for result in (plan, plan.cost(), solution):
        assert "\\" not in printed(result, encoding)
    assert "  kappa  " in printed(plan, encoding)
    assert "  κ  " in printed(plan, "utf-8")


def test_errors_warnings_and_reprs_print_in_any_encoding():
    assert (
        printed(vq.InputError("κ ≤ 2"), "cp1252")
        == printed(vq.VtaaWarning("κ ≤ 2"), "ascii")
        == "kappa <= 2\n"
    )
    solution = vq.solve(np.diag([1.0, 2.0]), [1, 1], 0.1, engine="spectral")
    assert "kappa" in printed([solution, solution.plan, solution.plan.notes, solution.plan.cost()], "ascii")


def test_columns_stay_aligned_when_spelled():
    class Result:
        def __str__(self):
            return Report("T", [("κ", "2"), ("size", "3")], ["ε", "n"], [["1", "…"], ["語", "2"]]).text()

    assert printed(Result(), "cp1252").splitlines() == [
        "T",
        "  kappa  2",
        "  size   3",
        "",
        "  epsilon    n",
        "        1  ...",
        "   \\u8a9e    2",
    ]


def test_every_sign_in_a_formatted_message_has_a_spelling():
    for path in Path(vq.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Raise | ast.JoinedStr) and "plots" not in path.parts:
                assert spelled(ast.unparse(node)).isascii(), (path, node.lineno)
