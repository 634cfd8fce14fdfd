import json
import os
import subprocess
import sys

import numpy as np
import pytest
from qiskit import QuantumCircuit, qasm3, qpy, transpile
from qiskit.quantum_info import SparsePauliOp, Statevector

import vtaa_qiskit as vq
from benchmarks.systems import named_system
from tests.hardware.examples import newer_plans
from tests.support import poisson, random_system, statevector
from vtaa_qiskit import export
from vtaa_qiskit.cli import main

READER = """
import pathlib, sys
sys.modules["vtaa_qiskit"] = None
import numpy as np
from qiskit import qasm3, qpy, transpile
from qiskit_aer import AerSimulator

for path in list(pathlib.Path().iterdir()):
    circuit = qasm3.load(path) if path.suffix == ".qasm" else qpy.load(path.open("rb"))[0]
    flat = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
    flat.save_statevector()
    np.save(f"{path}.npy", AerSimulator().run(flat).result().get_statevector().data)
"""


@pytest.fixture(scope="module")
def plan():
    return vq.plan(*poisson(2), 0.1)


@pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")
def test_files_give_the_same_state_without_this_package(tmp_path):
    named = QuantumCircuit(1, name='x q; } include "a";', global_phase=0.4)
    named.ry(0.7, 0)
    b = QuantumCircuit(1)
    b.append(named.to_gate(label="*/ reset"), [0])
    small = named_system("S1")
    newer = {name: newer_plans()[name] for name in ("dalzell", "scaled columns", "tall")}
    plans = {
        "qsp": vq.plan(*random_system("complex", 3, 3, 0), 0.2, stages=2, schedule=[1, 0, 1]),
        "negative": vq.plan(-small[0], b, 0.1, stages=1, schedule=[0, 6]),
        "qpe": vq.plan(*small, 0.2, method="qpe", stages=1, schedule=[0, 1]),
        "hhl": vq.plan(*small, 0.3, method="hhl"),
        "ambainis": vq.plan(*small, 0.3, method="ambainis", precision=0.9, votes=1, schedule="none"),
        "pauli": vq.plan(SparsePauliOp(["I", "X", "Y"], [1, 0.2, 0.1j]), [1, 2], 0.2, oracle="pauli"),
        "banded": vq.plan(vq.Toeplitz(2, {0: 4, 1: -1, -1: 0.5}), [1, 0, 0, 2], 0.2, oracle="banded"),
        "trotter": vq.plan(SparsePauliOp(["I", "X", "Z"], [1, 0.2, 0.1]), [1, 2], 0.2, oracle="trotter"),
        **{name: plan for name, (plan, _) in newer.items()},
    }
    for name, each in plans.items():
        for suffix in ("qasm", "qpy"):
            each.export(tmp_path / f"{name}.{suffix}")
    subprocess.run([sys.executable, "-c", READER], cwd=tmp_path, check=True)
    for name, each in plans.items():
        state = statevector(each.circuit())
        from_qasm, from_qpy = (np.load(tmp_path / f"{name}.{suffix}.npy") for suffix in ("qasm", "qpy"))
        assert np.abs(from_qpy - state).max() < 1e-10, name
        assert np.abs(from_qasm * np.vdot(from_qasm, state) - state).max() < 1e-10, name
    for name, (each, x) in newer.items():
        held = np.load(tmp_path / f"{name}.qpy.npy")[: len(x)]
        assert np.linalg.norm(held / np.linalg.norm(held) - x / np.linalg.norm(x)) < each.epsilon, name
    assert "reset" not in (tmp_path / "negative.qasm").read_text()


def test_tiny_angles_keep_every_digit(tmp_path):
    path = vq.plan(np.diag([1.0, 2.0]), [1, 1.2345678e-11], 0.1).export(tmp_path / "c.qasm")
    assert "2.4691356" in path.read_text()


def test_qpy_is_of_the_oldest_version_that_holds_the_circuit(plan, tmp_path, monkeypatch):
    def version(name):
        with plan.export(tmp_path / name).open("rb") as file:
            assert qpy.load(file)[0].num_qubits == plan.cost().qubits
            file.seek(0)
            return qpy.get_qpy_version(file)

    def from_15(circuit, file, version, dump=qpy.dump):
        if version < 15:
            file.write(b"a beginning")
            raise qpy.UnsupportedFeatureForVersion("this gate", 15, version)
        dump(circuit, file, version=version)

    assert version("old.qpy") == qpy.QPY_COMPATIBILITY_VERSION
    monkeypatch.setattr(qpy, "dump", from_15)
    assert version("newer.qpy") == 15


def test_a_fine_epsilon_comes_with_advice_that_keeps_it(plan, tmp_path):
    matrix, b = np.array([[2, 0.5], [0.5, 1.5]]), [1, 2]
    fine = vq.plan(matrix, b, 1e-8, "qsp", oracle="pauli", schedule="none")
    assert "// Transpile with optimization_level=0 or 1" in fine.export(tmp_path / "fine.qasm").read_text()
    assert "optimization_level" not in plan.export(tmp_path / "coarse.qasm").read_text()
    with fine.export(tmp_path / "fine.qpy").open("rb") as file:
        (circuit,) = qpy.load(file)
    assert "optimization_level=0 or 1" in circuit.metadata["notes"][-1]
    state = Statevector(transpile(circuit, basis_gates=["cx", "u"], optimization_level=1)).data[:2]
    x = np.linalg.solve(matrix, b)
    assert np.linalg.norm(state / np.linalg.norm(state) - x / np.linalg.norm(x)) < 1e-8


def test_a_file_is_replaced_only_when_asked(plan, tmp_path):
    path = tmp_path / "c.qasm"
    path.write_text("mine")
    with pytest.raises(vq.InputError, match="overwrite=True"):
        plan.export(path)
    assert path.read_text() == "mine"
    assert plan.export(path, overwrite=True).read_text().startswith("OPENQASM 3")
    assert os.listdir(tmp_path) == ["c.qasm"]


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(plan, tmp_path, monkeypatch, error):
    def fail(circuit, file, **options):
        file.write("OPENQASM")
        raise error

    monkeypatch.setattr(qasm3, "dump", fail)
    (tmp_path / "c.qasm").write_text("mine")
    with pytest.raises((KeyboardInterrupt, vq.InputError)):
        plan.export(tmp_path / "c.qasm", overwrite=True)
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"c.qasm": "mine"}


def test_a_file_that_appears_meanwhile_is_kept(plan, tmp_path, monkeypatch):
    monkeypatch.setattr(qasm3, "dump", lambda *_, **__: (tmp_path / "c.qasm").write_text("theirs"))
    with pytest.raises(vq.InputError, match="exists"):
        plan.export(tmp_path / "c.qasm")
    assert (tmp_path / "c.qasm").read_text() == "theirs"


def test_an_enormous_output_is_refused_with_its_size(tmp_path):
    plan = vq.plan(*poisson(2), 0.1, stages=1, schedule=[0, 10**9])
    with pytest.raises(vq.TooLargeError, match=r"would take about [\d,]+ MB"):
        plan.export(tmp_path / "c.qpy")
    assert not os.listdir(tmp_path)
    assert plan.export(tmp_path / "c.qasm").stat().st_size < 20_000


@pytest.mark.parametrize("format", ["qasm", "qpy"])
def test_the_estimated_size_is_close(tmp_path, format):
    plan = vq.plan(*poisson(4), method="qpe", stages=2)
    size = plan.export(tmp_path / "circuit", format).stat().st_size
    assert export._FORMATS[format].size(plan._solver, False) == pytest.approx(size, rel=0.4)


@pytest.mark.parametrize(
    ("name", "format", "message"),
    [
        ("c.txt", None, "no format"),
        ("c.qpy", "qasm", "says qpy"),
        ("c", "json", "format must be"),
        ("missing/c.qasm", None, "does not exist"),
        (".", "qasm", "not a regular file"),
        ("c" * 300 + ".qpy", None, "cannot be written"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_bad_destinations(plan, tmp_path, name, format, message):
    with pytest.raises(vq.InputError, match=message):
        plan.export(tmp_path / name, format, overwrite=True)
    assert not os.listdir(tmp_path)


def test_the_command(tmp_path, capsys):
    np.savetxt(tmp_path / "A.txt", poisson(2)[0])
    command = ["export", str(tmp_path / "A.txt"), "-o", str(tmp_path / "c.qpy")]
    assert main([*command, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["bytes"] == (tmp_path / "c.qpy").stat().st_size
    assert main(command) == 2
    assert "--force" in capsys.readouterr().err
    assert main([*command, "--force"]) == 0
