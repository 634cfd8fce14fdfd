import pickle

import numpy as np
import pytest
from qiskit_aer.primitives import SamplerV2

import vtaa_qiskit as vq
from tests.planning.spreads import spreads, true_trace
from tests.releases.v0_1.plans import uniform
from tests.support import poisson, relative_error, statevector
from vtaa_qiskit.planning.promise import size_per_norm
from vtaa_qiskit.spectra.weights import Weights

SMALL = vq.Poisson(2)
B = np.eye(4)[0]


@pytest.fixture(scope="module")
def small():
    return vq.ladder(SMALL, B, 0.1, "dalzell")


@pytest.mark.parametrize(
    ("matrix", "options"),
    [
        (np.diag([1, -0.03]), {"method": "qsp", "oracle": "dense"}),
        (np.diag([1, 0.1]), {"oracle": "dense", "schedule": "none"}),
        (np.diag([1, 1e-3]), {"method": "dalzell", "precondition": "none"}),
        (np.eye(2), {}),
    ],
)
def test_no_b_costs_more_than_the_stated_worst_case(matrix, options):
    ladder = vq.ladder(matrix, [1, 1], **options)
    assert sum(ladder.shares) == pytest.approx(1) and min(ladder.shares) > 0
    first, least = ladder.plans[0]._solver.oracle, 1.0
    ratios = [size_per_norm(first) / size_per_norm(plan._solver.oracle) for plan in ladder.plans]
    for weights in spreads(first, np.random.default_rng(0), 60):
        traces = (
            true_trace(plan, Weights(weights.values * ratio, weights.shares))
            for plan, ratio in zip(ladder.plans, ratios, strict=True)
        )
        least = min(least, np.dot(ladder.shares, [traced.after[-1] ** 2 for traced in traces]))
    for name in ("queries", "cx"):
        worst = np.dot(ladder.shares, [getattr(plan.cost(), name) for plan in ladder.plans]) / least
        assert worst <= getattr(ladder, f"{name}_per_success") <= 2 * worst


@pytest.mark.parametrize("b", [[1, 0, 0], [1, 0.03, 0.1], [0, 1, 1]])
def test_every_rung_leaves_x_whatever_its_norm(b):
    matrix = np.diag([1, -0.013, 0.01])
    ladder = vq.ladder(matrix, b, method="dalzell", precondition="none")
    assert len(ladder.plans) > 3
    for plan in ladder.plans:
        assert relative_error(plan.simulate("spectral").x, matrix, b) <= 0.01


def test_the_gates_of_the_worst_guess_still_hold_x():
    b = np.array([1.0, 1.6, 1.6, 1])
    plan = vq.ladder(SMALL, b, 0.1, "dalzell").plans[0]
    state, solution = statevector(plan.circuit())[:4], plan.simulate("spectral")
    assert np.allclose(state, solution.amplitudes, atol=1e-9)
    assert relative_error(solution.x, SMALL.to_matrix(), b) <= 0.1


@pytest.mark.parametrize("kappa", [1e3, 1e5])
def test_dalzells_bound_is_met_at_any_size(kappa):
    line = vq.Toeplitz(40, {-1: -1, 0: 2 + 4 / (kappa - 1), 1: -1})
    ladder = vq.ladder(line, uniform(40), method="dalzell")
    assert ladder.queries_per_success <= 61 * ladder.kappa


def test_dalzell_competes_unless_stages_are_given():
    skew = vq.Toeplitz(2, {-1: -1, 0: 1.5, 1: 0.5j})
    assert "dalzell" in {plan.method for plan in vq.ladder(skew, B, minimise="queries").plans}
    assert {(plan.method, plan.stages) for plan in vq.ladder(skew, B, stages=1).plans} <= {
        ("qsp", 1),
        ("qpe", 1),
    }


def test_it_runs_until_it_succeeds(small):
    run = small.run("aer", 400, seed=0)
    x = np.linalg.solve(poisson(4)[0], B)
    assert run.successes == sum(run.counts.values()) >= 400
    assert np.abs([run.counts[i] / run.successes for i in range(4)] - x**2 / (x @ x)).max() < 0.08
    assert run.queries / run.successes <= 1.15 * small.queries_per_success
    assert run.best in small.plans and "per success" in str(run)
    assert small.run(seed=5).counts == small.run(seed=5).counts
    assert small.run(SamplerV2(), seed=1).successes >= 1


def test_a_run_is_bounded_and_keeps_what_it_got(small):
    with pytest.warns(vq.VtaaWarning, match="of 30 runs succeeded"):
        assert small.run(successes=100, max_runs=30, seed=0).runs == 30
    with pytest.raises(vq.InputError, match="successes"):
        small.run(successes=0)


def test_it_says_how_the_worst_case_was_found(small):
    again = pickle.loads(pickle.dumps(small))
    details = str(small.details())
    assert str(again.details()) == details and "hold for every b" in details and "share of runs" in details


def test_what_has_no_worst_case_is_refused():
    with pytest.raises(vq.InputError, match="outside A's range"):
        vq.ladder(np.ones((3, 1)), [1, 0, 0], least_squares=True)
    with pytest.raises(vq.InputError, match="never succeed"):
        vq.ladder(np.diag([1, 0.1]), [1, 1], oracle="dense", schedule=[90, 90], stages=1)
    with pytest.raises(vq.InputError, match="solution_norm is not an option of ladder"):
        vq.ladder(SMALL, B, solution_norm=1)
