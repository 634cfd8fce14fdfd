"""What is printed leads with what was asked for, says what was found classically, and fits a screen."""

import numpy as np
import pytest
import scipy.sparse

import vtaa_qiskit as vq
from vtaa_qiskit.cli import main
from vtaa_qiskit.tables import hours, measured

SIZE = 12
# Its columns differ in size, so that every kind of note appears.
UNEVEN = scipy.sparse.diags([-1.3, 3.5, -0.7], [-1, 0, 1], (SIZE, SIZE)) * np.diag(np.geomspace(1, 99, SIZE))
SMALL = np.array([[2.0, 1.0], [1.0, 3.0]])


def assert_screen(text, *first):
    """`first` are the starts of its first lines."""
    lines = text.splitlines()
    assert len(lines) <= 25 and max(map(len, lines)) <= 100, text
    assert [" ".join(line.split())[: len(start)] for line, start in zip(lines, first, strict=False)] == [
        *first
    ]
    assert "live probability" not in text


@pytest.mark.parametrize(
    ("command", "first"),
    [
        ("demo --engine spectral --method qsp", ["Poisson's", "i x[i] exact", "0 0.88"]),
        ("solve A.npy --method dalzell --engine spectral -o x.csv", ["Solution", "i x[i]", "0 "]),
        ("cost A.npy --method dalzell", ["Plan", "qubits", "queries"]),
        ("functional small.npy --mean --rtol 0.3 --method qsp --stages 1", ["c†x = 0.", "outcomes"]),
        ("run small.npy --x", ["Measurement", "i x[i] ±", "0 0.4"]),
        ("run small.npy --observable X", ["Measurement", "⟨X⟩"]),
        ("run small.npy --check", ["Check", "expected fidelity"]),
        ("export small.npy -o x.qasm", ["Wrote x.qasm"]),
    ],
)
def test_commands(command, first, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("A.npy", UNEVEN)
    np.save("small.npy", SMALL)
    assert main(command.split()) == 0
    text = capsys.readouterr().out
    assert_screen(text, *first)
    assert text.count("Found classically") == 1


def test_the_demo_is_scalable_and_its_stages_are_one_flag_away(capsys):
    assert main(["demo", "--engine", "spectral", "--epsilon", "0.3", "--details"]) == 0
    text = capsys.readouterr().out
    assert "live probability" in text and "A query is one use of A" in text and "dense" not in text


def test_results():
    plan = vq.plan(UNEVEN, np.ones(SIZE), 0.1, "dalzell", oracle="scalable")
    solution, ladder = plan.simulate("spectral"), vq.ladder(SMALL, [1, 0], 0.3)
    number = vq.functional(SMALL, [1, 0], 0, rtol=0.3, method="qsp", stages=1)
    for result, *first in [
        (plan, "Plan", "qubits", "queries"),
        (plan.cost(), "Cost", "qubits", "queries"),
        (solution, "Solution", "i x[i]", "0 "),
        (ladder, "Ladder", "queries per success"),
        (ladder.run(seed=0), "Runs", "i successes"),
        (vq.plan(SMALL, [1, 0], 0.1).run(shots=200, seed=0), "Measurement", "i |x[i]|²"),
        (number, "The bill", "circuits"),
        (number.cost(), "The whole bill", "circuits"),
        (number.simulate(seed=0), "c†x = 0."),
    ]:
        assert_screen(str(result), *first)
        assert "Found classically" in str(result) and "Found classically" in result._repr_html_()
    assert "4 more" in str(solution) and "\n  11  " in str(solution.details())
    page = solution._repr_html_()
    assert page.index("x[i]") < page.index("error bound")
    (found,) = (note for note in plan.notes if note.startswith("Found classically"))
    assert (
        len(found) <= 200 and "kappa, b's weights and x's norm (held in the gates) by diagonalising" in found
    )


def test_times_are_in_hours_and_measured_values_stop_at_their_error():
    assert [hours(0.004), hours(200), hours(3650), hours(4e7)] == [
        "under 0.001 hours",
        "about 0.056 hours",
        "about 1 hour",
        "about 11,000 hours",
    ]
    assert [measured(0.62113, 0.015), measured(0.004, 0.02), measured(0.25, 0)] == ["0.621", "0.004", "0.25"]
