"""Programs that were written against a release keep working."""

import re

import pytest

from tests.releases.commands import printed_keys
from tests.releases.stored import RELEASES, stored, text
from tests.releases.surface import surface

# Fixed at 0.001, it let x miss a small epsilon, so the T gates and times were too low. None follows epsilon.
CORRECTED_DEFAULTS = {("Plan.cost", "synthesis_error"): "None"}


def examples():
    """Each page's code. A later release leaves out the pages that add nothing."""
    for release in RELEASES:
        _, *parts = re.split(r"^#### (.*)\n", text(f"{release}/examples.txt"), flags=re.MULTILINE)
        for page, code in zip(parts[::2], parts[1::2], strict=True):
            yield pytest.param(page, code, id=f"{release} {page}")


@pytest.mark.parametrize(("page", "code"), list(examples()))
def test_the_examples_of_its_manual_run_unchanged(page, code):
    exec(compile(code, page, "exec"), {})


@pytest.mark.filterwarnings("ignore::vtaa_qiskit.VtaaWarning")
@pytest.mark.parametrize("command", stored("v0_2/keys.json"))
def test_every_json_key_is_still_printed(command):
    assert set(stored("v0_2/keys.json")[command]) - printed_keys(command) == set()


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_parameter_default_and_flag_is_still_there(release):
    today = surface()
    for name, released in stored(f"{release}/surface.json").items():
        assert name in today, name
        if released is None:
            continue
        positional = [each for each in released if each[1] != "KEYWORD_ONLY"]
        assert today[name][: len(positional)] == positional, name
        defaults = {parameter: default for parameter, _, default in today[name]}
        for parameter, _, default in released:
            assert defaults.pop(parameter) == CORRECTED_DEFAULTS.get((name, parameter), default), name
        assert None not in defaults.values(), f"{name} has a new parameter that must be given"
