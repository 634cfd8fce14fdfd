"""Records of experiments, from Python and from `vtaa run`."""

import json
import os
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler
from qiskit.quantum_info import Operator, SparsePauliOp
from qiskit_aer import AerSimulator
from qiskit_ibm_runtime import Sampler
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.hardware.examples import MATRIX, TALL, UNEVEN, newer_plans
from tests.releases.v0_1.jobs import values
from vtaa_qiskit.cli import main
from vtaa_qiskit.releases.digests import digest_of_0_2

ROOT = Path(__file__).parents[2]
RECORD = ROOT / "tests/releases/v0_2/record_1.json"
NEWER = ["dalzell", "scaled rows", "scaled columns", "scaled dalzell", "tall", "wide", "singular"]


def test_the_examples_are_what_they_claim():
    systems = {name: plan._solver.system for name, (plan, _) in newer_plans().items()}
    assert list(systems) == NEWER
    assert systems["scaled rows"].preconditioner
    assert all(systems[name].column_scales is not None for name in ("scaled columns", "scaled dalzell"))


@pytest.mark.parametrize("name", NEWER)
def test_shots_give_the_users_x_and_a_record_gives_the_same(name):
    plan, x = newer_plans()[name]
    norm, state = np.linalg.norm(x), np.arange(1.0, len(x) + 1)
    observable = np.add.outer(state, state) / len(x) ** 2
    wanted = {"x": True, "overlap": state, "observables": observable}
    experiment = plan.experiment("aer", 20_000, seed=0, **wanted)
    path = experiment.save("record.json")
    job = experiment.submit()
    result = experiment.read(job)
    assert np.linalg.norm(result.x - x) < 0.1 * norm
    assert result.norm.value == pytest.approx(norm, rel=0.08)
    assert result.probabilities == pytest.approx(np.abs(x / norm) ** 2, abs=0.05)
    assert result.overlap.value == pytest.approx(abs(state @ x / norm) ** 2 / (state @ state), abs=0.05)
    assert result.expectation(observable).value == pytest.approx(
        np.vdot(x, observable @ x).real / norm**2, abs=0.05
    )
    again = vq.load_experiment(path).read(job.result())
    assert values(again, wanted) == values(result, wanted)
    assert str(again) == str(result)


def test_an_observable_may_be_a_matrix_or_span_the_whole_register():
    plan, _ = newer_plans()["tall"]
    forms = [SparsePauliOp("X"), SparsePauliOp(["ZIX", "XII"]), Operator.from_label("X"), [[0, 1], [1, 0]]]
    result = plan.run(observables=forms[-1], seed=0)
    assert len({round(result.expectation(form).value, 12) for form in forms}) == 1
    assert result.expectation(1e-20 * np.eye(2)).value == pytest.approx(1e-20, abs=1e-30)


def test_the_digest_covers_what_changes_the_meaning_of_shots(monkeypatch):
    scaled, dalzell = (vq.plan(UNEVEN, [1, -2], 0.05, m, oracle="sparse")._solver for m in ("qsp", "dalzell"))
    changes = [
        (scaled, lambda: scaled.system.column_scales.__imul__([1, 0.5])),
        (scaled, lambda: monkeypatch.setattr(scaled.oracle, "scale", 2 * scaled.oracle.scale)),
        (scaled, lambda: monkeypatch.setattr(scaled.system.spectrum, "least_squares", True)),
        (dalzell, lambda: dalzell.design.parameters.update(t=2 * dalzell.design.parameters["t"])),
    ]
    for solver, change in changes:
        before = digest_of_0_2(solver)
        change()
        assert digest_of_0_2(solver) != before
    padded = np.pad(TALL, [(0, 0), (0, 3)])
    tall, square = (vq.plan(each, np.ones(5), least_squares=True)._solver for each in (TALL, padded))
    assert digest_of_0_2(tall) != digest_of_0_2(square)


def test_a_record_knows_its_job_refuses_another_and_replaces_nothing(monkeypatch):
    experiment = vq.plan(MATRIX, [1, 2]).experiment(seed=0)
    job = experiment.submit()
    before = experiment.save("record.json").read_bytes()
    saved = vq.load_experiment("record.json")
    assert (saved.job_id, saved.read(job).job_id) == (job.job_id(),) * 2
    assert saved.read(job, confidence=0.5).success_interval[0] > saved.read(job).success_interval[0]
    with pytest.raises(vq.InputError, match="not of this experiment"):
        saved.read(vq.plan(MATRIX, [2, 4]).experiment().submit())
    with pytest.raises(vq.InputError, match="exists"):
        experiment.save("record.json")
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(28, "No space left on device")))
    with pytest.raises(vq.InputError, match="No space"):
        experiment.save("record.json", overwrite=True)
    assert {path.name: path.read_bytes() for path in Path().iterdir()} == {"record.json": before}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:-40], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: text.replace('"confidence": 0.95', '"confidence": 0.96'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": "1"'), "damaged"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "version 3.*Upgrade"),
        (lambda text: "[[1, 0], [0, 1]]", "not the record"),
        (lambda text: "OPENQASM 3.0;", "not the record"),
        (lambda text: "[" * 100_000, "not the record"),
    ],
)
def test_a_damaged_foreign_or_newer_record_is_refused_by_name(change, message):
    Path("mine.json").write_text(change(RECORD.read_text()))
    with pytest.raises(vq.InputError, match=f"mine.json.*{message}"):
        vq.load_experiment("mine.json")


@given(st.integers(0, 10**6), st.integers(0, 7))
def test_no_flipped_bit_gives_another_record(place, bit):
    data = bytearray(RECORD.read_bytes())
    data[place % len(data)] ^= 1 << bit
    Path("flipped.json").write_bytes(data)
    try:
        assert vars(vq.load_experiment("flipped.json")) == vars(vq.load_experiment(RECORD))
    except vq.InputError as error:
        assert "flipped.json" in str(error)


def test_another_layout_of_the_text_does_no_harm():
    Path("wide.json").write_text(
        json.dumps(json.loads(RECORD.read_text()), indent=4), "utf-8-sig", newline="\r\n"
    )
    assert vars(vq.load_experiment("wide.json")) == vars(vq.load_experiment(RECORD))


@pytest.fixture
def device(service, monkeypatch):
    """Makes ibm_manila a device whose jobs, job-1 and on, note the files that exist when they are awaited."""
    backend, jobs = FakeManilaV2(), {}
    backend.target_history = Mock(return_value=backend.target)

    def submit(self, circuits, shots):
        name, results = f"job-{len(jobs) + 1}", StatevectorSampler(seed=0).run(circuits, shots=shots).result()
        jobs[name] = job = Mock(job_id=lambda: name, backend=lambda: backend)
        job.result = lambda: setattr(job, "files", os.listdir()) or results
        return job

    monkeypatch.setattr(Sampler, "run", submit)
    service.return_value.backend.return_value = backend
    service.return_value.job = jobs.__getitem__
    return jobs


@pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")
def test_functional_writes_a_record_before_it_waits_too(device, matrix_file, capsys):
    options = ["--entry", "0", "--rtol", "0.2", "--oracle", "dense", "--backend", "ibm_manila", "--json"]
    assert main(["functional", matrix_file, *options]) == 0
    first = capsys.readouterr()
    assert "vtaa-job-job-1.json" in device["job-1"].files and "vtaa run --job job-1" in first.err
    assert main(["run", "--job", "job-1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == json.loads(first.out)["value"]


def test_run_writes_a_record_before_it_waits_and_reads_by_it(
    device, matrix_file, capsys, service, monkeypatch
):
    command = ["run", matrix_file, "--backend", "ibm_manila", "--x", "--observable", "X", "--json"]

    def printed(*arguments):
        assert main(arguments) == 0
        output = capsys.readouterr()
        return {key: value for key, value in json.loads(output.out).items() if key != "notes"}, output.err

    first, messages = printed(*command)
    assert "vtaa-job-job-1.json" in device["job-1"].files
    assert "--job job-1" in messages
    os.rename("vtaa-job-job-1.json", "moved.json")
    by_planning, _ = printed(*command, "--job", "job-1")
    os.remove(matrix_file)
    by_name, _ = printed(*command, "--job", "job-1", "--record", "moved.json")
    alone, _ = printed("run", "--job", "job-1", "--json")
    os.rename("moved.json", "vtaa-job-job-1.json")
    by_default, _ = printed("run", "--job", "job-1", "--json")
    assert {"x", "norm", "expectations", "schedule"} < set(by_planning)
    assert by_planning == by_name == alone == by_default == {key: first[key] for key in by_planning}
    assert len(device) == 1
    assert all(call == ((), {}) for call in service.call_args_list)


@pytest.mark.filterwarnings("always::vtaa_qiskit.VtaaWarning")
def test_run_never_replaces_a_file_and_never_loses_a_job_for_its_record(device, matrix_file, capsys):
    command = ["run", matrix_file, "--backend", "ibm_manila"]
    for record in (matrix_file, "missing/record.json"):
        assert main([*command, "--record", record]) == 2
    assert not device
    Path("vtaa-job-job-1.json").write_text("mine")
    assert main(command) == 0
    output = capsys.readouterr()
    assert "has no record" in output.err
    assert all(
        text in output.out for text in ("made anew", "expected fidelity", "Intervals cover shot noise")
    )
    assert Path("vtaa-job-job-1.json").read_text() == "mine"


def test_run_refuses_a_job_of_other_files_and_one_that_carries_no_record(device, matrix_file, capsys):
    assert main(["run", matrix_file, "--backend", "ibm_manila", "--record", "elsewhere.json"]) == 0
    np.savetxt("b.txt", [1, 2])
    assert main(["run", matrix_file, "b.txt", "--job", "job-1"]) == 2
    assert "another A, b" in capsys.readouterr().err
    device["job-1"].result()[0].metadata.clear()
    assert main(["run", "--job", "job-1"]) == 2
    assert "--record, or repeat the command" in capsys.readouterr().err


def test_run_reads_a_job_whose_x_is_too_long_to_list(service, capsys):
    plan = vq.plan(SparsePauliOp(["I" * 24, "X" + "I" * 23], [2, 1]), QuantumCircuit(24), 0.2, "qsp")
    job = plan.experiment(AerSimulator(method="matrix_product_state"), 100, seed=0).submit()
    service.return_value.job.return_value = job
    assert main(["run", "--job", "any", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["counts"].keys() == {"0", str(2**23)}


def test_no_record_is_left_in_the_repository():
    assert not list(ROOT.rglob("vtaa-job-*"))


def test_the_manual_names_the_stored_forms_that_last():
    page = (ROOT / "docs/hardware.md").read_text(encoding="utf-8")
    assert all(
        words in page for words in ("results, a record", "QASM 3 and QPY", "pickle is for one release")
    )


def test_a_simulated_run_writes_a_record_only_when_asked():
    np.savetxt("A.txt", TALL)
    np.savetxt("state.txt", [1, 2])
    command = ["run", "A.txt", "--least-squares", "--overlap", "state.txt"]
    assert main(command) == main([*command, "--record", "record.json"]) == 0
    assert sorted(os.listdir()) == ["A.txt", "record.json", "state.txt"]
