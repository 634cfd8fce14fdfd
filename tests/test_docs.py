"""The manual's examples run, and what it points to exists."""

import argparse
import ast
import inspect
import re
import shlex
from pathlib import Path

import pytest

import vtaa_qiskit as vq
from benchmarks.__main__ import SECTIONS
from vtaa_qiskit import files, limits
from vtaa_qiskit.cli.arguments import build_parser
from vtaa_qiskit.problem.matrix import Matrix

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
MADE_BY_USERS = ("Toeplitz", "Poisson", "BlockEncoding", "Evolution", "VariableTimeAlgorithm")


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


def signatures_shown():
    """From each name in the API page's code to its parameters, as Python reads them there."""
    code = re.sub(r"#.*", "", "".join(blocks("docs/api.md", "py")))
    calls = re.findall(r"^([\w.]+)\((.*?)\)(?: -> \w+)? *$", code, flags=re.DOTALL | re.MULTILINE)
    return {name: inspect.signature(eval(f"lambda {' '.join(listed.split())}: 0")) for name, listed in calls}


def public_names():
    for prefix, module in {
        "vq": vq,
        "vq.builders": vq.builders,
        "vq.plots": vq.plots,
        "vq.files": files,
    }.items():
        for name in module.__all__:
            yield f"{prefix}.{name}", getattr(module, name)


def members(kind):
    """Those of the class and its bases in this package, with the attributes that their methods set."""
    names = set()
    for base in kind.__mro__:
        if base.__module__.startswith("vtaa_qiskit"):
            stores = (each for each in ast.walk(ast.parse(inspect.getsource(base))) if is_store_on_self(each))
            names |= {*vars(base), *inspect.get_annotations(base), *(each.attr for each in stores)}
    return {name for name in names if not name.startswith("_")} - {"details"}


def is_store_on_self(node):
    return (
        isinstance(node, ast.Attribute)
        and isinstance(node.ctx, ast.Store)
        and ast.unparse(node.value) == "self"
    )


def result_classes():
    """A form of A is left out: most of its members serve the planner, and the page names the others."""
    return [
        value
        for _, value in public_names()
        if inspect.isclass(value) and not issubclass(value, Exception | Matrix)
    ]


def test_the_api_page_shows_every_signature_exactly():
    callables = {
        name: value
        for name, value in public_names()
        if inspect.isfunction(value) or name.removeprefix("vq.") in MADE_BY_USERS
    }
    for kind in result_classes():
        found = {f"{kind.__name__}.{name}": getattr(kind, name, None) for name in members(kind)}
        callables |= {name: value for name, value in found.items() if inspect.isfunction(value)}
    shown = signatures_shown()
    assert shown.keys() == callables.keys()
    for name, value in callables.items():
        real = [each for each in inspect.signature(value).parameters.values() if each.name != "self"]
        assert str(shown[name]) == str(
            inspect.Signature([each.replace(annotation=each.empty) for each in real])
        ), name


def test_the_api_page_has_every_name_and_attribute():
    page = text("docs/api.md")
    for name in vq.__all__:
        assert re.search(rf"(`|vq\.){name}\b", page), name
    for kind in result_classes():
        # A class is described by the table under its name, by its row of a table, or by a paragraph.
        described = re.search(
            rf"^(\| `{kind.__name__}` \| meaning.*?\n\n|(\||A) `{kind.__name__}` [^\n]*)", page, re.S | re.M
        )
        attributes = {name for name in members(kind) if not inspect.isfunction(getattr(kind, name, None))}
        assert not attributes - set(re.findall(r"`(\w+)`", described[0])), kind.__name__


def test_every_benchmark_has_its_place_on_the_page():
    measuring = [path.stem for path in (ROOT / "benchmarks").glob("*.py") if "def measure(" in text(path)]
    assert sorted(SECTIONS) == sorted(measuring)


def test_the_references_cover_every_flag_and_limit():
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
