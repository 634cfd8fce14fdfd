"""The jobs that users ran with a release stay readable, with their records or without."""

import json
import re
import shutil
from unittest.mock import Mock

import numpy as np
import pytest
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.releases.stored import FOLDER, stored
from tests.releases.v0_1 import jobs as first
from tests.releases.v0_1.jobs import result_of, values
from tests.releases.v0_2 import jobs as second
from tests.releases.v0_2.plans import calls
from vtaa_qiskit.cli import main

FIRST, SECOND = stored("v0_1/jobs.json"), stored("v0_2/jobs.json")

pytestmark = pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")


def assert_same(found, expected):
    for name, value in expected.items():
        if isinstance(value, dict):
            assert_same(found[name], value)
        elif np.asarray(value).dtype.kind == "f":
            np.testing.assert_allclose(found[name], value, rtol=1e-7, atol=1e-10, err_msg=name)
        else:
            assert found[name] == value, name


def assert_reads(reader, job, wanted):
    assert_same(values(reader.read(result_of(job["shots"])), wanted), job["values"])


@pytest.mark.parametrize(
    ("name", "system", "options", "wanted"), [pytest.param(*c, id=c[0]) for c in first.cases()]
)
def test_results_of_0_1_give_the_values_that_it_read(name, system, options, wanted):
    assert_reads(vq.plan(*system, **options).experiment(**wanted), FIRST[name], wanted)


@pytest.mark.parametrize("name", second.JOBS)
def test_results_of_0_2_give_the_values_that_it_read(name):
    index, wanted = second.JOBS[name]
    assert_reads(calls()[name].plans()[index].experiment(**wanted), SECOND[name], wanted)


@pytest.mark.parametrize("name", second.JOBS)
def test_and_so_they_do_by_their_records(name):
    record = FOLDER / "v0_2/records" / (re.sub(r"\W+", "_", name) + ".json")
    assert_reads(vq.load_experiment(record), SECOND[name], second.JOBS[name][1])


def test_a_record_of_a_complex_x_is_read():
    wanted = {"x": True, "overlap": None, "observables": [[1, 1j], [-1j, 0]]}
    assert_reads(vq.load_experiment(FOLDER / "v0_2/record_1.json"), stored("v0_2/record_1_job.json"), wanted)


def test_one_job_is_of_another_method_than_todays_plan():
    *_, (name, system, options, _) = first.cases()
    assert vq.plan(*system, **options).method != FIRST[name]["method"]


@pytest.mark.parametrize("release", ["0.1", "0.2"])
def test_they_are_still_refused_by_another_plan_or_request(release):
    if release == "0.1":
        (_, (matrix, b), options, _), job = next(first.cases()), FIRST["dense"]
    else:
        (matrix, b), options, job = calls()["tall"].system, calls()["tall"].options, SECOND["tall"]
    with pytest.raises(vq.InputError, match="same A, b and options"):
        vq.plan(matrix, b[::-1], **options).experiment().read(result_of(job["shots"]))
    with pytest.raises(vq.InputError, match="plan is the right one"):
        vq.plan(matrix, b, **options).experiment(overlap=[1, 0]).read(result_of(job["shots"]))


def assert_run_reads(job, arguments, service, capsys):
    """What `--job` prints is what the run printed, but for what only a new plan and its check know."""
    left_out = ("check", "effective_kappa", "success_floor", *["notes"] * (job is SECOND["command"]))
    printed = {name: value for name, value in job["printed"].items() if name not in left_out}
    backend = FakeManilaV2()
    backend.target_history = Mock(return_value=backend.target)
    service.return_value.job.return_value = fetched = Mock(
        job_id=lambda: printed["job_id"], result=lambda: result_of(job["shots"]), backend=lambda: backend
    )
    assert main(["run", *arguments, "--job", printed["job_id"]]) == 0
    assert_same(json.loads(capsys.readouterr().out), printed)
    return fetched


@pytest.mark.parametrize(("jobs", "command"), [(FIRST, first.COMMAND), (SECOND, second.COMMAND)])
def test_a_job_is_read_by_its_id_and_named_by_its_own_plan(jobs, command, service, capsys):
    np.savetxt("A.txt", first.TRIDIAGONAL)
    job = assert_run_reads(jobs["command"], ["A.txt", *command], service, capsys)
    job.backend().target_history.assert_called_once_with(job.creation_date)


def test_a_job_is_read_by_the_record_that_run_left_in_the_folder(service, capsys):
    shutil.copy(FOLDER / "v0_2/records/command.json", "vtaa-job-job-2.json")
    assert_run_reads(SECOND["command"], ["--json"], service, capsys)
