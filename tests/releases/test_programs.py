"""Programs that were written against release a63eb5d keep working. The two data files are never edited."""

import json
import re
from pathlib import Path

import pytest

from tests.releases.surface import surface

HERE = Path(__file__).with_name("v0_1")
_, *PARTS = re.split(r"^#### (.*)\n", (HERE / "examples.txt").read_text(encoding="utf-8"), flags=re.MULTILINE)
EXAMPLES = dict(zip(PARTS[::2], PARTS[1::2], strict=True))


@pytest.mark.parametrize("page", EXAMPLES)
def test_the_examples_of_its_manual_run_unchanged(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(compile(EXAMPLES[page], page, "exec"), {})


def test_every_name_parameter_default_and_flag_is_still_there():
    today = surface()
    for name, released in json.loads((HERE / "surface.json").read_text(encoding="utf-8")).items():
        assert name in today, name
        if released is None:
            continue
        positional = [each for each in released if each[1] != "KEYWORD_ONLY"]
        assert today[name][: len(positional)] == positional, name
        defaults = {parameter: default for parameter, _, default in today[name]}
        assert all(defaults.pop(parameter) == default for parameter, _, default in released), name
        assert None not in defaults.values(), f"{name} has a new parameter that must be given"
