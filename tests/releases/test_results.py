"""What users have stored stays readable. The files in data/ stand for that, and are never made anew."""

import json
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
from qiskit_ibm_runtime.fake_provider import FakeManilaV2

import vtaa_qiskit as vq
from tests.releases.v0_1.jobs import COMMAND, TRIDIAGONAL, cases, result_of, values
from vtaa_qiskit.cli import main

DATA = Path(__file__).parent
FIRST_RELEASE = json.loads((DATA / "v0_1/jobs.json").read_text(encoding="utf-8"))

pytestmark = pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")


def assert_same(found, stored):
    for name, value in stored.items():
        if isinstance(value, dict):
            assert_same(found[name], value)
        elif np.asarray(value).dtype.kind == "f":
            np.testing.assert_allclose(found[name], value, rtol=1e-7, atol=1e-10, err_msg=name)
        else:
            assert found[name] == value, name


@pytest.mark.parametrize(
    ("name", "system", "options", "wanted"), [pytest.param(*c, id=c[0]) for c in cases()]
)
def test_the_first_releases_results_give_the_values_that_it_read(name, system, options, wanted):
    stored = FIRST_RELEASE[name]
    measurement = vq.plan(*system, **options).experiment(**wanted).read(result_of(stored["shots"]))
    assert_same(values(measurement, wanted), stored["values"])


def test_one_of_them_is_of_another_method_than_todays_plan():
    *_, (name, system, options, _) = cases()
    assert vq.plan(*system, **options).method != FIRST_RELEASE[name]["method"]


def test_they_are_still_refused_by_another_plan_or_request():
    _, (matrix, b), options, _ = next(cases())
    results = result_of(FIRST_RELEASE["dense"]["shots"])
    with pytest.raises(vq.InputError, match="same A, b and options"):
        vq.plan(matrix, b[::-1], **options).experiment().read(results)
    with pytest.raises(vq.InputError, match="plan is the right one"):
        vq.plan(matrix, b, **options).experiment(overlap=[1, 0]).read(results)


def test_the_first_releases_job_is_read_by_its_id_and_named_by_its_own_plan(service, capsys):
    stored, backend = FIRST_RELEASE["command"], FakeManilaV2()
    printed = {name: value for name, value in stored["printed"].items() if name != "check"}
    backend.target_history = Mock(return_value=backend.target)
    job = Mock(
        job_id=lambda: printed["job_id"], result=lambda: result_of(stored["shots"]), backend=lambda: backend
    )
    service.return_value.job.return_value = job
    np.savetxt("A.txt", TRIDIAGONAL)
    assert main(["run", "A.txt", *COMMAND, "--job", printed["job_id"]]) == 0
    assert_same(json.loads(capsys.readouterr().out), printed)
    backend.target_history.assert_called_once_with(job.creation_date)


def test_a_record_of_version_1_is_read():
    stored = json.loads((DATA / "v0_2/record_1_job.json").read_text(encoding="utf-8"))
    measurement = vq.load_experiment(DATA / "v0_2/record_1.json").read(result_of(stored["shots"]))
    wanted = {"x": True, "overlap": None, "observables": [[1, 1j], [-1j, 0]]}
    assert_same(values(measurement, wanted), stored["values"])
