"""The manual's examples run, and what it points to exists."""

import argparse
import inspect
import re
import shlex
from pathlib import Path

import pytest

import vtaa_qiskit as vq
from vtaa_qiskit import limits
from vtaa_qiskit.cli.arguments import build_parser

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text(page), flags=re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)


def test_command_lines_parse():
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("vtaa ")]
    assert {build_parser().parse_args(command).command for command in commands} == {
        *("solve", "cost", "export", "run", "demo", "functional")
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, heading in re.findall(r"\]\((?!https?:)([^)#\s]+\.\w+|[^)#\s]+/)(?:#([^)]+))?\)", text(page)):
        assert (page.parent / target).exists(), target
        if heading:
            titles = re.findall(r"^#+ (.*)", text(page.parent / target), flags=re.MULTILINE)
            assert heading in [re.sub(r"[^\w-]", "", title.lower().replace(" ", "-")) for title in titles]


def test_the_map_of_the_paper_names_real_code_and_tests():
    places = re.findall(r"`([\w/]+\.py)(?:::(\w+))?`", text("docs/paper.md"))
    assert len(places) > 20
    for path, name in places:
        source = text(path if path.startswith("tests") else f"vtaa_qiskit/{path}")
        assert not name or re.search(rf"(def|class) {name}\b", source), (path, name)


def test_the_references_cover_every_name_option_and_limit():
    for name in [*vq.__all__, *inspect.signature(vq.plan).parameters]:
        assert name in text("docs/api.md") or name == "method_options", name
    (commands,) = (
        action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction)
    )
    for command in commands.choices.values():
        for action in command._actions:
            assert all(flag in text("docs/cli.md") for flag in action.option_strings[-1:]), (
                action.option_strings
            )
    assert all(name in text("docs/limits.md") for name in vars(limits) if name.isupper())


def test_ci_calls_the_readmes_test_command():
    (command,) = (
        line for block in blocks("README.md", "sh") for line in block.splitlines() if "pytest" in line
    )
    assert command in text(".ci/run").replace(" --quiet", "")


def test_imports_go_one_way():
    order = re.findall(r"^\| `(\w+)", text("docs/architecture.md"), flags=re.MULTILINE)
    package = ROOT / "vtaa_qiskit"
    for path in package.rglob("[!_]*.py"):
        layer, depth = (
            path.relative_to(package).parts[0].removesuffix(".py"),
            len(path.relative_to(package).parts),
        )
        for module, names in re.findall(rf"from \.{{{depth}}}(\w*)[\w.]* import (\w+)", text(path)):
            assert order.index(module or names) < order.index(layer), (path, module or names)
