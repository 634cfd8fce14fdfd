"""minimise="t" and dynamic=True, from the plan down to the gates."""

import numpy as np
import pytest
import scipy.sparse

import vtaa_qiskit as vq
from tests.sparse_state import SparseState, flat_counts


def t_per_success(plan):
    logical = plan.cost(dynamic=True).logical
    return (4 * logical.toffoli + logical.t + 32 * logical.rotations) / plan.success_probability


def diffusion(size, sink, seed=0):
    weights = np.random.default_rng(seed).uniform(0.5, 1, size + 1)
    bands = [-weights[1:-1], weights[:-1] + weights[1:] + sink, -weights[1:-1]]
    return scipy.sparse.diags_array(bands, offsets=[-1, 0, 1]).tocsr()


def one_way(size, seed=0):
    rng = np.random.default_rng(seed)
    bands = [rng.uniform(0.8, 1, size) * rng.choice([-1, 1], size), rng.uniform(-0.2, 0.2, size - 1)]
    return scipy.sparse.diags_array(bands, offsets=[0, 1]).tocsr()


def expected_state(plan):
    x = plan.simulate("spectral").x
    return np.sqrt(plan.success_probability) * x / np.linalg.norm(x)


def assert_real_gates_match(plan, dynamic):
    circuit = plan.circuit(dynamic=dynamic)
    state = SparseState(circuit.num_qubits).run(circuit)
    assert np.abs(state.first(plan.size) - expected_state(plan)).max() < 1e-9
    cost, found = plan.cost(dynamic=dynamic), flat_counts(circuit)
    assert cost.gates == {name: found[name] for name in cost.gates} and found["depth"] <= cost.depth
    assert (cost.logical.rotations, cost.logical.measurements) == (found["rotations"], found["measure"])
    # A Toffoli takes four T gates up to phases, and seven in full.
    assert 4 * cost.logical.toffoli <= found["t"] - cost.logical.t <= 7 * cost.logical.toffoli


@pytest.mark.parametrize("dynamic", [False, True])
@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (one_way(14), {"method": "dalzell"}),
        (diffusion(15, 0.5), {"method": "qsp", "schedule": [1], "stages": 1}),
    ],
)
def test_the_real_gates_give_the_rounded_model(matrix, options, dynamic):
    b = np.eye(matrix.shape[0])[3]
    plan = vq.plan(matrix, b, 0.5, oracle="sparse", minimise="t", precondition="none", **options)
    assert plan._solver.layout["G"]
    assert_real_gates_match(plan, dynamic)
