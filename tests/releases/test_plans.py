"""A release named a job's results by a digest of its plan, so that plan must be made again.

The digests were recorded with the releases themselves, and are never made anew.
"""

import json
from pathlib import Path

import pytest

import vtaa_qiskit as vq
from tests.releases.v0_1.plans import cases
from tests.releases.v0_2.plans import calls
from vtaa_qiskit.releases import RELEASES

pytestmark = pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")


def recorded(release):
    return json.loads((Path(__file__).parent / release / "digests.json").read_text(encoding="utf-8"))


def digests_as_by(version, plans):
    choices, digest = RELEASES[version]
    return [digest(choice.solver) for plan in plans for choice in choices(plan._calls)]


@pytest.mark.parametrize(("name", "system", "options"), [pytest.param(*case, id=case[0]) for case in cases()])
def test_the_plan_of_0_1_is_made_again(name, system, options):
    assert digests_as_by("0.1", [vq.plan(*system, **options)]) == [recorded("v0_1")[name]]


@pytest.mark.parametrize(("name", "call"), [pytest.param(*each, id=each[0]) for each in calls().items()])
def test_the_plans_of_0_2_are_made_again(name, call):
    plans = call.plans()[: 1 if call.is_ladder else None]  # Any rung leads to all of the old ones.
    assert digests_as_by("0.2", plans) == recorded("v0_2")[name]
