import json
import warnings
from dataclasses import replace

import numpy as np
import pytest
from qiskit.transpiler import generate_preset_clifford_t_pass_manager

import vtaa_qiskit as vq
from tests.support import in_basis, poisson, random_system
from vtaa_qiskit.gates.block import Block
from vtaa_qiskit.polynomials import angles
from vtaa_qiskit.tables import rounded


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("qsp", {"stages": 1}),
        ("qsp", {"schedule": [1, 1, 1]}),
        ("qpe", {"stages": 1}),
        ("qpe", {"stages": 3, "schedule": [1, 0, 0, 1]}),
        ("ambainis", {"schedule": "paper"}),
        ("ambainis", {"votes": 4, "precision": 0.5}),
        ("hhl", {}),
    ],
)
@pytest.mark.parametrize(("kind", "size"), [("positive", 4), ("complex", 5)])
def test_counts_equal_the_transpiled_ones(method, options, kind, size):
    with warnings.catch_warnings(action="ignore", category=vq.VtaaWarning):
        plan = vq.plan(*random_system(kind, size, 3, seed=size), 0.2, method, **options)
    cost, circuit = plan.cost(), plan.circuit()
    flat = in_basis(circuit)
    assert {name: count for name, count in cost.gates.items() if count} == dict(flat.count_ops())
    assert (cost.cx, cost.qubits) == (flat.count_ops()["cx"], circuit.num_qubits)
    assert flat.depth() <= cost.depth <= flat.size()
    for name in ("cx", "queries", "preparations"):
        assert sum(getattr(stage, name) for stage in cost.stages) == pytest.approx(getattr(cost, name))


@pytest.mark.parametrize("method", ["qsp", "qpe"])
def test_queries_and_preparations_are_those_in_the_circuit(method):
    plan = vq.plan(np.diag([5.0, -1.0]), [1, 1], 0.1, method, schedule=[1, 2])
    time, preparations = 0, 0

    def visit(circuit):
        nonlocal time, preparations
        for instruction in circuit.data:
            gate = instruction.operation
            preparations += gate.name.startswith("vt_prepare_b")
            if gate.name.startswith("vt_evolve"):
                # exp(i·t·Z⊗H) has the RZ angles t·(λ₀ ± λ₁), and the larger is 1.2·t.
                time += (
                    max(
                        abs(op.params[0])
                        for op in gate.definition.decompose("vt_lookup_rz*").data
                        if op.name == "rz"
                    )
                    / 1.2
                )
            elif isinstance(gate, Block):
                visit(gate.definition)

    visit(plan.circuit())
    assert (plan.cost().queries, plan.cost().preparations) == (pytest.approx(time), preparations)
    assert preparations == 15


def test_the_t_estimate_is_close_to_qiskits_clifford_t():
    plan = vq.plan(*poisson(4), 0.1, "qsp", stages=2)
    each = 1e-3 / plan._solver.tally.rotations
    errors = {"rz_synthesis_error": each, "rz_cache_error": each / 100}
    counts = (
        generate_preset_clifford_t_pass_manager(1, rz_synthesis_config=errors).run(plan.circuit()).count_ops()
    )
    assert plan.cost(synthesis_error=1e-3).t_gates == pytest.approx(
        counts["t"] + counts.get("tdg", 0), rel=0.25
    )


@pytest.mark.parametrize(
    ("method", "epsilon"), [("qsp", 0.01), ("qpe", 0.01), ("ambainis", 0.2), ("hhl", 0.2)]
)
def test_counting_at_a_billion_needs_no_table(method, epsilon, monkeypatch):
    monkeypatch.setattr(angles, "_complement", None)
    diagonal = np.geomspace(1e-9, 1, 16)
    plan = vq.plan(np.diag(diagonal), diagonal, epsilon, method)
    cost = plan.cost()
    assert cost.from_design and "too large to make" in " ".join(cost.notes)
    assert cost.cx > cost.queries / 1e3 > 1e6
    assert json.loads(json.dumps(cost.to_dict()))["cx"] == cost.cx
    assert np.abs(plan.simulate().x - 1).max() <= epsilon
    with pytest.raises(vq.TooLargeError, match="angles"):
        plan.circuit()


@pytest.mark.parametrize("stages", [2, 3, 4])
def test_precision_never_rises_and_every_column_is_explained(stages):
    cost = vq.plan(*poisson(8), method="qsp", stages=stages).cost()
    precisions = [stage.precision for stage in cost.stages[:-1]]
    assert precisions == sorted(precisions, reverse=True)
    assert precisions[-1] == pytest.approx(1 / np.linalg.cond(poisson(8)[0]), rel=0.01)
    legend = " ".join(str(cost.details()).split("Note:")[1].lower().split())
    assert all(
        word in legend for word in ("precision", "qubits", "rounds", "runs", "live probability", "share")
    )
    assert "precision" not in str(cost) and "details()" in str(cost) and "diagonalises A" in str(cost)


@pytest.mark.parametrize(("basis", "floor"), [("assumed", 0.001), ("assumed", 0.0), ("bounded", 0.5)])
def test_a_cost_per_success_that_is_not_known_is_printed_as_a_bound(basis, floor):
    known = vq.plan(*poisson(8), 0.1, "qsp").cost()
    cost = replace(known, probability_basis=basis, success_floor=floor)
    if basis == "bounded":
        cost = replace(cost, success_probability=floor)
    assert f"({rounded(known.cx_per_success, 3)} per success)" in str(known)
    bound = f"at most {rounded(cost.cx / floor, 3, up=True)}" if floor else "not known"
    assert f"({bound} per success)" in str(cost)
    assert cost.to_dict()["cx_per_success"] == cost.cx / cost.success_probability
