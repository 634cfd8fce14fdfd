"""A release named a job's results by a digest of its plan, so that plan must be made again.

The digests were recorded with the releases themselves, and are never made anew.
"""

import json
from pathlib import Path

import pytest

import vtaa_qiskit as vq
from tests.releases.v0_1.plans import cases
from tests.releases.v0_2.plans import calls
from vtaa_qiskit.hardware.fingerprint import meaning_digest, plan_digest

pytestmark = pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")


def recorded(release):
    return json.loads((Path(__file__).parent / release / "digests.json").read_text(encoding="utf-8"))


def digests_as_by_0_2(call):
    return [meaning_digest(plan._solver) for plan in call.plans()]


@pytest.mark.parametrize(("name", "system", "options"), [pytest.param(*case, id=case[0]) for case in cases()])
def test_the_plan_of_0_1_is_made_again(name, system, options):
    assert plan_digest(vq.plan(*system, **options)._first_release().solver) == recorded("v0_1")[name]


@pytest.mark.parametrize(("name", "call"), [pytest.param(*each, id=each[0]) for each in calls().items()])
def test_the_plans_of_0_2_are_made_again(name, call):
    assert digests_as_by_0_2(call) == recorded("v0_2")[name]
