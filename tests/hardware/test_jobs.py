"""Jobs that outlive their process, and `vtaa run`. IBM's service is always a mock."""

import json
import pickle
import signal
import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest
import qiskit_ibm_runtime
from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler
from qiskit_ibm_runtime import Sampler
from qiskit_ibm_runtime.accounts import InvalidAccountError
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.support import poisson
from vtaa_qiskit.cli import main

MATRIX = [[1.0, 0.3], [0.3, -0.5]]


@pytest.fixture(autouse=True)
def service(monkeypatch):
    kind = Mock()
    monkeypatch.setattr(qiskit_ibm_runtime, "QiskitRuntimeService", kind)
    return kind


@pytest.fixture
def matrix_file(tmp_path):
    np.savetxt(tmp_path / "A.txt", MATRIX)
    return str(tmp_path / "A.txt")


def test_results_are_read_by_a_new_process(tmp_path):
    experiment = vq.plan(MATRIX, [1, 2]).experiment(StatevectorSampler(), x=True)
    results = StatevectorSampler(seed=0).run(experiment.circuits[::-1], shots=2000).result()
    (tmp_path / "results").write_bytes(pickle.dumps(results))
    script = (
        "import pickle, vtaa_qiskit as vq\n"
        f"experiment = vq.plan({MATRIX}, [1, 2]).experiment(x=True)\n"
        "print(experiment.read(pickle.load(open('results', 'rb'))).x.tolist())"
    )
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path)
    assert json.loads(printed) == experiment.read(results).x.tolist()


def test_results_that_do_not_fit_are_refused():
    plan = vq.plan(MATRIX, [1, 2])
    results = plan.experiment(seed=0).submit().result()
    others = [vq.plan(MATRIX, [2, 1]), vq.plan(MATRIX, [2, 4]), vq.plan(MATRIX, [1, 2], 0.1)]
    for experiment in [*(other.experiment() for other in others), plan.experiment(x=True)]:
        with pytest.raises(vq.InputError, match="not of this experiment"):
            experiment.read(results)
    with pytest.raises(vq.InputError, match="twice"):
        plan.experiment().read([*results, *results])
    with pytest.raises(vq.InputError, match="PrimitiveResult"):
        plan.experiment().read({"00": 5})


def test_matrices_that_are_never_formed_are_told_apart(monkeypatch):
    monkeypatch.setattr("vtaa_qiskit.limits.MAX_UNASKED_DIMENSION", 2)

    def register(beside):
        matrix = vq.Toeplitz(2, {0: 4, 1: beside, -1: beside})
        return vq.plan(matrix, QuantumCircuit(2), 0.2, kappa=3).experiment().circuits[0].cregs[0].name

    assert register(1) == register(1) != register(-1)


def test_the_id_is_out_before_the_wait_and_an_interrupt_cancels_nothing(capsys):
    def wait():
        assert "job-7" in capsys.readouterr().err
        raise KeyboardInterrupt

    job = Mock(job_id=lambda: "job-7", result=wait)
    with pytest.raises(KeyboardInterrupt) as caught:
        vq.plan(*poisson(2)).run(SimpleNamespace(run=lambda *_, **__: job))
    assert "job-7" in caught.value.__notes__[0]
    job.cancel.assert_not_called()


def test_an_interrupt_during_submission_waits_for_the_id(capsys):
    def submit(*_, **__):
        signal.raise_signal(signal.SIGINT)
        return Mock(job_id=lambda: "job-8")

    experiment = vq.plan(*poisson(2)).experiment(SimpleNamespace(run=submit))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            experiment.submit()
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert "job-8" in capsys.readouterr().err
    assert experiment.job.job_id() == "job-8"


def test_run_prints_one_json_object(matrix_file, capsys):
    assert main(["run", matrix_file, "--x", "--observable", "X", "--json"]) == 0
    fields, exact = json.loads(capsys.readouterr().out), np.linalg.solve(MATRIX, [1, 1])
    assert fields["x"] == pytest.approx(exact, abs=0.12)
    assert fields["probabilities"] == pytest.approx(exact**2 / (exact @ exact), abs=0.03)
    assert fields["expectations"]["X"]["value"] == pytest.approx(2 * exact.prod() / (exact @ exact), abs=0.05)
    assert "all ones" in fields["notes"][0]


def test_run_can_check_alone_and_refuses_bad_options(matrix_file, capsys, service):
    assert main(["run", matrix_file, "--backend", "fake_manila", "--check"]) == 0
    printed = capsys.readouterr()
    assert "expected fidelity" in printed.out
    assert "Submitted" not in printed.err
    for options in (["--shots", "0"], ["--observable", "Q"], ["--backend", "ibm fez"]):
        assert main(["run", matrix_file, *options]) == 2
    service.assert_not_called()


@pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")
def test_a_job_on_the_saved_account_is_read_again_by_its_id(matrix_file, capsys, service, monkeypatch):
    backend, jobs, submit = FakeManilaV2(), [], Sampler.run
    backend.target_history = Mock(return_value=backend.target)
    service.return_value.backend.return_value = backend
    service.return_value.job = lambda job_id: {job.job_id(): job for job in jobs}[job_id]

    def record(*arguments, **options):
        jobs.append(submit(*arguments, **options))
        return jobs[-1]

    monkeypatch.setattr(Sampler, "run", record)
    command = ["run", matrix_file, "--backend", "ibm_manila", "--json"]
    assert main(command) == 0
    first = capsys.readouterr()
    assert main([*command, *first.err.split("command with ")[1].split()[:2]]) == 0
    assert json.loads(capsys.readouterr().out)["probabilities"] == json.loads(first.out)["probabilities"]
    assert len(jobs) == 1
    assert all(call == ((), {}) for call in service.call_args_list)


@pytest.mark.parametrize("error", [InvalidAccountError("got 'SECRET'"), OSError("token=SECRET")])
def test_a_failed_login_never_shows_the_token(matrix_file, capsys, service, error):
    service.side_effect = error
    assert main(["run", matrix_file, "--backend", "ibm_fez"]) != 0
    message = capsys.readouterr().err
    assert "saved" in message
    assert "SECRET" not in message


def test_without_the_extra_aer_runs_and_fakes_name_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "qiskit_ibm_runtime", None)
    plan = vq.plan(*poisson(2))
    assert plan.run("aer", seed=0).successes > 100
    with pytest.raises(vq.InputError, match=r"install .*\[ibm\]"):
        plan.run("fake_fez")
