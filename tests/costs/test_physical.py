import json
import os
import sys
from dataclasses import asdict, replace
from types import SimpleNamespace

import numpy as np
import pytest

import vtaa_qiskit as vq
from vtaa_qiskit.costs import surface_code
from vtaa_qiskit.costs.physical import FAULT_BUDGET, Run, estimate_physical
from vtaa_qiskit.gates.logical import LogicalCounts

SYSTEM = (vq.Toeplitz(2, {-1: -1, 0: 5, 1: -1}), np.arange(4.0))
CYCLE_SECONDS = 350e-9


@pytest.fixture(scope="module")
def cost():
    return vq.plan(*SYSTEM, 0.3).cost()


def holding(cost, count):
    return replace(cost, logical=LogicalCounts(100, count, 0, count // 10, count // 10, ()))


def test_the_synthesis_error_is_obeyed_whether_given_or_not():
    plan = vq.plan(*SYSTEM, 1e-8, "qsp", stages=1)
    costs = [plan.cost(synthesis_error=1e-3), plan.cost(), plan.cost(synthesis_error=1e-16)]
    loose, default, tight = machines = [cost.physical() for cost in costs]
    assert loose.seconds < default.seconds < tight.seconds
    for cost, machine in zip(costs, machines, strict=True):
        # One T gate fewer in each rotation would make the error 3.7 times as large.
        assert cost.synthesis_error / 4 < machine.synthesis_error <= cost.synthesis_error


def test_an_estimate_on_assumed_weights_says_so_and_bounds_the_time_per_success(cost):
    plan = vq.plan(*SYSTEM, 0.3, "qsp", weights="assumed")
    machine = plan.cost().physical()
    assert "assumed weights" in str(machine) and "assumed" not in str(cost.physical())
    assert machine.seconds_per_success == machine.seconds / plan.success_floor
    assert "under 0.001 hours" in str(machine) and "seconds" in str(machine.details())
    assert "at most 2.1 hours" in str(replace(machine, seconds_per_success=7201.0))
    assert "not known" in str(replace(plan.cost(), success_floor=0.0).physical())


def test_the_parts_of_the_qubits_and_of_the_time_are_those_of_the_layout(cost):
    logical = LogicalCounts(100, 10**7, 10**5, 0, 0, ())
    machine = replace(cost, logical=logical).physical()
    distance = machine.code_distance
    # Routing takes Q logical qubits to 2Q + ⌈√(8Q)⌉ + 1 patches.
    assert machine.data_qubits == 230 * (2 * distance**2 - 1) == machine.qubits - machine.factory_qubits
    steps = {name: seconds / (distance * CYCLE_SECONDS) for name, seconds in machine.seconds_in.items()}
    assert steps == pytest.approx({"Toffolis": 3e7, "rotations": 0, "T gates": 1e5, "measurements": 100})
    assert machine.factories["Toffoli"] > 0 and "100% in Toffolis" in str(machine)


def test_measurements_on_the_way_take_a_step_each(cost):
    dynamic = SimpleNamespace(**asdict(cost.logical) | {"measurements": 5000})
    machine = replace(cost, logical=dynamic).physical()
    steps = machine.seconds_in["measurements"] / (machine.code_distance * CYCLE_SECONDS)
    assert steps == pytest.approx(5000 + cost.qubits)


def test_toffoli_factories_are_used_only_where_they_are_cheaper(cost, monkeypatch):
    many, few = holding(cost, 10**9).physical(), holding(cost, 1000).physical()
    assert "Toffoli" in many.factories and "Toffoli" not in few.factories
    monkeypatch.setattr(surface_code, "_factories", lambda models, _: models.Litinski19Factory.q())
    without = holding(cost, 10**9).physical()
    assert many.qubits * many.seconds < without.qubits * without.seconds


def test_a_bill_has_the_widest_runs_qubits_and_every_shots_time():
    long = Run(LogicalCounts(20, 10**6, 0, 500, 400, ()), 1e-6, 1e-4, shots=3)
    wide = Run(LogicalCounts(900, 10**3, 5, 70, 70, ()), 1e-4, 1e-5, shots=40)
    one_long, one_wide = (estimate_physical([replace(run, shots=1)], 1e-3) for run in (long, wide))
    bill = estimate_physical([long, wide], 1e-3)
    assert bill.qubits == one_wide.qubits > one_long.qubits
    assert bill.seconds == pytest.approx(3 * one_long.seconds + 40 * one_wide.seconds)
    assert one_long.error < bill.error <= 3 * 1e-4 + 40 * 1e-5 and "43 runs" in str(bill)


def test_estimating_in_parts_gives_what_qdk_gives_for_the_whole(cost, monkeypatch):
    in_parts = holding(cost, 10**12).physical()
    monkeypatch.setattr(surface_code, "_MOST_GATES_ESTIMATED", 10**13)
    at_once = holding(cost, 10**12).to_dict(error_rate=1e-3)["physical"]
    assert (in_parts.qubits, in_parts.seconds) == pytest.approx(
        (at_once["qubits"], at_once["seconds"]), rel=1e-4
    )
    assert in_parts.error <= FAULT_BUDGET and "hours" in str(in_parts)
    assert json.loads(json.dumps(at_once))["error_rate"] == 1e-3


@pytest.mark.parametrize("count", [10**15, 10**21])
def test_times_and_counts_past_64_bits_do_not_wrap(cost, count):
    # A Toffoli takes at least three steps of a code of distance 31, at 350 ns a cycle.
    assert 3 * 31 * CYCLE_SECONDS < holding(cost, count).physical().seconds / count < 1e-3


@pytest.mark.parametrize("error_rate", [0, 0.01, float("nan"), "low"])
def test_an_error_rate_that_no_code_corrects_is_refused(cost, error_rate):
    with pytest.raises(vq.InputError, match="error_rate"):
        cost.physical(error_rate)


def test_without_qdk_the_error_names_the_extra_and_telemetry_is_off(cost, monkeypatch):
    monkeypatch.setitem(sys.modules, "qdk", None)
    monkeypatch.setenv("QDK_PYTHON_TELEMETRY", "")
    with pytest.raises(vq.InputError, match=r"\[estimate\]"):
        cost.physical()
    assert os.environ["QDK_PYTHON_TELEMETRY"] == "none"
