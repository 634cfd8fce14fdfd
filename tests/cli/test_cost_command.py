import json

import numpy as np
import pytest

import vtaa_qiskit as vq
from tests.support import poisson
from vtaa_qiskit.cli import cost as command
from vtaa_qiskit.cli import main
from vtaa_qiskit.tables import hours, rounded


@pytest.fixture
def cost(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    np.save("a.npy", poisson(3)[0])

    def run(*options):
        assert main(["cost", "a.npy", "--epsilon", "0.2", *options]) == 0
        printed = capsys.readouterr().out
        return json.loads(printed) if "--json" in options else " ".join(printed.split())

    return run


def test_the_text_leads_with_the_scalable_plan_and_the_json_with_the_dense_one(cost):
    dense, scalable = cost("--json"), cost("--json", "--oracle", "scalable")
    assert dense["oracle"] == "dense" and "scalable" not in scalable
    assert (dense["scalable"]["cx"], dense["scalable"]["logical"]) == (scalable["cx"], scalable["logical"])
    for options, shown, other in (((), scalable, dense), (("--oracle", "dense"), dense, scalable)):
        facts, notes = cost(*options).split("Note:", 1)
        assert f"CX {shown['cx']:,} " in facts and f"{other['cx']:,} CX" in notes


def test_details_are_behind_their_flag_and_what_was_found_classically_is_not(cost):
    brief, full = cost("--oracle", "sparse"), cost("--details")
    for detail in ("live probability", "A query is one use of A", "construction", "Both plans"):
        assert detail in full and detail not in brief
    assert "Found classically" in brief and "--details" in brief


def test_a_scalable_plan_that_is_slow_or_refused_does_not_stop_the_command(cost, monkeypatch):
    plan_inputs = command.plan_inputs

    def refusing(inputs, args, **overrides):
        if overrides:
            raise vq.NumericalError("No design.")
        return plan_inputs(inputs, args)

    monkeypatch.setattr(command, "plan_inputs", refusing)
    assert "no scalable plan for these options. No design." in cost()
    monkeypatch.setattr(command, "_MOST_NONZEROS_UNASKED", 6)
    assert "3 rows and 7 nonzeros" in cost() and cost("--json")["scalable"] is None


def test_physical_figures_are_printed_on_request(cost):
    options = ("--oracle", "sparse", "--error-rate", "1e-4")
    physical = cost(*options, "--json")["physical"]
    assert physical["error_rate"] == 1e-4 and physical["seconds"] > 0
    first_facts = f"more) physical qubits about {rounded(physical['qubits'])}: "
    text = cost(*options)
    assert first_facts in text and f"per success {hours(physical['seconds_per_success'])}" in text


def test_a_comparison_explains_its_goal_and_can_be_drawn(cost, tmp_path):
    assert "fewest queries" in cost("--compare", "qsp", "qpe", "--plot", "methods.png")
    assert (tmp_path / "methods.png").read_bytes().startswith(b"\x89PNG")
    assert "fewest queries" not in cost("--compare", "qsp", "--minimise", "cx")


@pytest.mark.parametrize("compare", [(), ("--compare", "qsp")])
def test_a_guessed_success_gives_only_a_bound_per_success(cost, compare):
    options = ("--weights", "assumed", "--oracle", "sparse", "--method", "qsp")
    fields, text = cost(*options, "--json"), cost(*options, *compare)
    floor = fields["success_floor"]
    assert floor < fields["success_probability"]
    assert (f"at most {rounded(fields['cx'] / floor, 3, up=True)}" if floor else "not known") in text
    assert rounded(fields["cx_per_success"], 3) not in text


def test_physical_counts_the_dynamic_plan_for_the_fewest_t_gates(cost):
    pytest.importorskip("qdk")
    options = ("--json", "--oracle", "sparse")
    physical, asked = cost(*options, "--physical"), cost(*options, "--minimise", "t", "--dynamic")
    assert physical["logical"] == asked["logical"] and asked["logical"]["measurements"]
