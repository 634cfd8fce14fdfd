"""The data files of v0_1/ and v0_2/. Each was written by that release, and is never edited or made anew."""

import json
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = ("v0_1", "v0_2")


def text(name):
    return (FOLDER / name).read_text(encoding="utf-8")


def stored(name):
    return json.loads(text(name))
