import errno
import gzip
import io
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.support import relative_error
from vtaa_qiskit.cli import main, solve
from vtaa_qiskit.files import read_vector

A = np.array([[2.0, -1.0, 0.0], [0.5, -3.0, 1.0], [0.0, 1.0, 2.0]])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.save("a.npy", A)
    np.save("b.npy", [1, 2j, 3])
    Path("wide.csv").write_text("2,0,1\n1,0,3\n")
    np.savez("both.npz", A=A, b=[1, 2, 3])
    (tmp_path / "a.mtx").write_text(
        "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 3\n"
    )


def as_json(capsys, *argv):
    assert main([*argv, "--json"]) == 0
    printed = capsys.readouterr()
    assert printed.err == ""
    return json.loads(printed.out)


def test_solve_defaults_b_to_ones_and_says_so(capsys):
    result = as_json(capsys, "solve", "a.mtx")
    assert relative_error(result["x"], [[2, 1], [1, 3]], [1, 1]) <= 0.01
    assert "all ones" in result["notes"][0]
    assert main(["solve", "a.mtx"]) == 0
    assert "all ones" in capsys.readouterr().out


def test_complex_x_comes_as_pairs_and_options_reach_the_plan(capsys):
    options = [
        "--epsilon",
        "0.001",
        "--method",
        "qpe",
        "--schedule",
        "1,0",
        "--engine",
        "spectral",
        "--kappa",
        "9",
    ]
    result = as_json(capsys, "solve", "a.npy", *options, "b.npy")
    assert relative_error(np.array(result["x"]) @ [1, 1j], A, [1, 2j, 3]) <= 0.001
    assert [result[key] for key in ("method", "schedule", "engine", "kappa")] == [
        "qpe",
        [1, 0, 0],
        "spectral",
        9,
    ]


def test_b_may_come_from_the_matrix_file(capsys):
    assert (
        relative_error(as_json(capsys, "solve", "both.npz", "--vector-name", "b")["x"], A, [1, 2, 3]) <= 0.01
    )


def test_cost_counts_and_compares(capsys):
    single = as_json(capsys, "cost", "a.npy", "--method", "qsp", "--stages", "2", "--epsilon", "0.1")
    assert sum(stage["cx"] for stage in single["stage_costs"]) == single["cx"] > 0
    compared = as_json(capsys, "cost", "a.npy", "--stages", "2", "--epsilon", "0.1", "--compare")
    assert compared["methods"]["qsp"]["cx"] == single["cx"]
    assert (list(compared["methods"]), list(compared["refused"])) == (
        ["qsp", "qpe", "ambainis"],
        ["dalzell", "hhl"],
    )
    assert main(["cost", "a.npy", "--compare", "qsp,hhl"]) == 0
    assert "CX per success" in capsys.readouterr().out


def test_weights_are_assumed_or_come_from_a_file(capsys):
    np.savetxt("weights.txt", [[1.4, 0.1], [3.6, 0.9]])
    for weights, basis in (("assumed", "assumed"), ("weights.txt", "given")):
        assert as_json(capsys, "cost", "a.mtx", "--weights", weights)["probability_basis"] == basis


SYSTEM = "0 2 1 4.5\n1 -1 3 2\n2 1 1 7\n"


@pytest.mark.parametrize(("header", "options"), [("x y z b\n", []), ("", ["--augmented"])])
def test_b_may_be_the_last_column(capsys, header, options):
    Path("system.txt").write_text(header + SYSTEM)
    x = as_json(capsys, "solve", "system.txt", "--engine", "spectral", *options)["x"]
    assert relative_error(x, [[0, 2, 1], [1, -1, 3], [2, 1, 1]], [4.5, 2, 7]) <= 0.01


def test_a_guess_is_a_note_or_joins_the_error(capsys):
    Path("system.txt").write_text(SYSTEM)
    assert "--augmented" in as_json(capsys, "cost", "system.txt")["notes"][0]
    assert main(["cost", "system.txt", "--kappa", "1.01"]) == 2
    assert "left out as an index" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "argv"),
    [
        ("2 1\n1 3\n", ["-"]),
        ("[1 1]", ["a.mtx", "--seed", "1", "-"]),
        ("A = [2 1; 1 3]; b = [1; 1];", ["-", "--vector-name", "b"]),
    ],
)
def test_standard_input(capsys, monkeypatch, text, argv):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(text.encode()))))
    x = as_json(capsys, "solve", *argv, "--engine", "spectral")["x"]
    assert relative_error(x, [[2, 1], [1, 3]], [1, 1]) <= 0.01


@pytest.mark.parametrize("name", ["x.csv", "x.npy", "x.MTX"])
@pytest.mark.parametrize("b", [["b.npy"], []], ids=["complex", "real"])
def test_x_is_written_with_every_digit(capsys, name, b):
    result = as_json(capsys, "solve", "a.npy", *b, "-o", name, "--engine", "spectral")
    x = np.array(result["x"])
    assert read_vector(result["output"]).tolist() == (x @ [1, 1j] if b else x).tolist()


@pytest.mark.parametrize("name", ["B.npy", "B.txt", "B.csv"])
def test_each_column_of_b_gets_an_x(capsys, name):
    columns = np.array([[1, 0.5], [0, -2], [3, 1]])
    np.save("B.npy", columns)
    np.savetxt("B.txt", columns)
    pd.DataFrame(columns).to_csv("B.csv")
    result = as_json(capsys, "solve", "a.npy", name, "-o", "X.csv", "--engine", "spectral")
    assert np.loadtxt("X.csv", delimiter=",").T.tolist() == result["x"]
    for x, b, column in zip(result["x"], columns.T, result["columns"], strict=True):
        assert relative_error(x, A, b) <= column["error_bound"]
    assert main(["solve", "a.npy", name, "--engine", "spectral"]) == 0
    assert "Column 2 of b" in capsys.readouterr().out


@pytest.mark.parametrize(("name", "text"), [("B.csv", "1,5\n2,5\n4,5\n"), ("B.json", "[[1,5],[2,5],[4,5]]")])
def test_two_columns_that_are_read_as_one_are_told(capsys, name, text):
    Path(name).write_text(text)
    assert (
        "two right-hand sides" in as_json(capsys, "solve", "a.npy", name, "--engine", "spectral")["notes"][0]
    )


@pytest.mark.parametrize("rows", [3, 4], ids=["square with b", "tall"])
def test_least_squares_keeps_a_first_column_that_counts(capsys, rows):
    table = np.array([[0, 1, 0.5], [1, 1, 2], [2, 1, 2.5], [3, 1, 5]])[:rows]
    np.savetxt("data.csv", table, fmt="%g", delimiter=",", header="t,one,b", comments="")
    result = as_json(capsys, "solve", "data.csv", "--least-squares", "--engine", "spectral")
    best = np.linalg.lstsq(table[:, :2], table[:, 2])[0]
    assert np.linalg.norm(result["x"] - best) <= 0.01 * np.linalg.norm(best)
    residual = np.linalg.norm(table @ [*result["x"], -1]) / np.linalg.norm(table[:, 2])
    assert result["residual"] == pytest.approx(residual)
    assert result["effective_kappa"] == pytest.approx(np.linalg.cond(table[:, :2]), rel=0.01)


def test_a_file_is_replaced_only_by_force(capsys):
    assert main(["solve", "missing.mtx", "-o", "b.npy"]) == 2
    assert "--force" in capsys.readouterr().err
    x = as_json(capsys, "solve", "a.npy", "-o", "b.npy", "--force", "--engine", "spectral")["x"]
    assert np.load("b.npy").tolist() == x


def test_a_full_disk_keeps_the_old_file_and_prints_x(capsys, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = {path: path.read_bytes() for path in Path().iterdir()}
    monkeypatch.setattr(os, "fsync", fail)
    assert main(["solve", "a.npy", "-o", "b.npy", "--force", "--engine", "spectral"]) == 2
    printed = capsys.readouterr()
    assert "No space left" in printed.err and "x[i]" in printed.out and "Wrote" not in printed.out
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize(("most", "is_cut"), [(20, False), (19, True)])
def test_a_long_x_is_cut_short(capsys, monkeypatch, most, is_cut):
    np.save("long.npy", np.diag(np.linspace(1, 2, 20)))
    monkeypatch.setattr(solve, "_MOST_ROWS_PRINTED", most)
    assert main(["solve", "long.npy", "--engine", "spectral"]) == 0
    printed = capsys.readouterr().out
    assert ("12 more" in printed, "-o x.csv" in printed, "\n  19  " not in printed) == (is_cut,) * 3


def test_the_demo_runs_on_aer(capsys):
    result = as_json(capsys, "demo")
    assert result["engine"] == "aer"
    assert np.allclose(result["x"], np.arange(8, 0, -1) / 9, atol=0.01)


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        ([], "COMMAND"),
        (["solve", "missing.mtx"], "no such file"),
        (["solve", "a.mtx", "b.npy"], "sizes differ|3"),
        (["solve", "a.mtx", "--epsilon", "x"], "--epsilon"),
        (["solve", "a.mtx", "--epsilon", "2", "--json"], "epsilon"),
        (["solve", "a.mtx", "--schedule", "1,x"], "schedule"),
        (["solve", "wide.csv"], "If its last column is b, use --augmented"),
        (["solve", "wide.csv"], "--least-squares"),
        (["solve", "wide.csv", "b.npy", "--augmented"], "no other b"),
        (["solve", "-", "-"], "Only one file"),
        (["solve", "a.npy", "wide.csv"], "b is 2 × 3, and A has 3 rows"),
        (["solve", "a.mtx", "wide.csv"], "Column 2 of b is zero"),
        (["solve", "a.mtx", "wide.csv", "--solution-norm", "1"], "about one b"),
        (["cost", "a.mtx", "wide.csv"], "one row or one column"),
        (["solve", "missing.mtx", "-o", "x.txt"], ".csv, .npy, .mtx"),
        (["solve", "missing.mtx", "-o", "nowhere/x.csv"], "does not exist"),
        (["cost", "a.mtx", "--weights", "a.npy"], "two columns"),
        (["cost", "a.mtx", "--compare", "magic"], "--compare"),
        (["cost", "a.mtx", "--synthesis-error", "0"], "synthesis_error"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(argv, cause, capsys):
    assert main(argv) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.count("\n") == 1
    assert any(word in printed.err for word in cause.split("|"))


def test_ctrl_c_ends_cleanly(capsys, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(solve, "plan_inputs", interrupt)
    assert main(["solve", "a.mtx"]) == 130
    assert capsys.readouterr().err == "vtaa: interrupted\n"


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "vtaa_qiskit", "solve", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--epsilon" in result.stdout
    assert "vtaa_qiskit.cli" in result.stderr and "numpy" not in result.stderr


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
@pytest.mark.parametrize(
    ("argv", "words"),
    [
        (["demo", "--engine", "spectral"], "  kappa  "),
        (["cost", "a.mtx"], "(epsilon = 0.01)"),
        (["solve", "a.mtx", "κ.csv"], "kappa.csv: there is no such file"),
        (["solve", "--help"], "--epsilon"),
    ],
)
def test_a_terminal_without_greek_letters_gets_their_names(monkeypatch, encoding, argv, words):
    terminal = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", terminal)
    monkeypatch.setattr(sys, "stderr", terminal)
    with suppress(SystemExit):
        main(argv)
    print("λ ≤ 1")
    printed = terminal.buffer.getvalue().decode(encoding)
    assert words in printed
    assert printed.endswith("lambda <= 1\n")
    assert "\\" not in printed


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_ctrl_c_ends_a_process_whose_main_thread_is_in_a_long_call():
    script = """
import hashlib, os, signal, sys, threading
from vtaa_qiskit import cli
from vtaa_qiskit.cli import solve

def busy(args):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1)

signal.signal(signal.SIGINT, signal.default_int_handler)
solve.execute, sys.argv = busy, ["vtaa", "solve", "a.mtx"]
cli.main()
"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=120)
    assert (result.returncode, result.stderr) == (130, "vtaa: interrupted\n")
