import json

import numpy as np
import pytest

from vtaa_qiskit.cli import main

MATRIX, B, C = np.array([[3.0, -1], [1, 2]]), np.array([1.0, -4]), np.array([2.0, 1])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, array in (("A.txt", MATRIX), ("b.txt", B), ("c.txt", C)):
        np.savetxt(name, array)


@pytest.mark.parametrize(
    ("which", "c"), [(["c.txt"], C), (["--entry", "1"], [0, 1]), (["--mean"], [0.5, 0.5])]
)
def test_it_gives_the_value_and_the_bill(which, c, capsys):
    assert main(["functional", "A.txt", "b.txt", "--json", "--confidence", "0.999", *which]) == 0
    printed, truth = json.loads(capsys.readouterr().out), np.linalg.solve(MATRIX, B) @ c
    assert abs(printed["value"] - truth) <= printed["error"] <= 0.0102 * abs(truth)
    assert printed["cx"] == sum(each["cx"] for each in printed["circuits"]) > 0


def test_the_text_leads_with_the_value_and_ends_in_hours(capsys):
    assert main(["functional", "A.txt", "--mean", "--physical"]) == 0
    text = capsys.readouterr().out
    assert (
        text.index("c†x = 0.35")
        < text.index("T gates")
        < text.index("hours")
        < text.index("Found classically")
    )
    assert text.count("Found classically") == 1 and len(text.splitlines()) <= 30


@pytest.mark.parametrize("which", [[], ["c.txt", "--mean"], ["--entry", "0", "--mean"]])
def test_exactly_one_number_is_asked_for(which, capsys):
    assert main(["functional", "A.txt", "b.txt", *which]) == 2
    assert "exactly one of" in capsys.readouterr().err
