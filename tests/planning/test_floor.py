import pickle

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from tests.planning.spreads import spreads, true_trace
from tests.releases.v0_1.plans import uniform
from tests.support import KINDS, poisson, random_system, relative_error, statevector
from vtaa_qiskit.amplification.bounds import NormBounds
from vtaa_qiskit.amplification.schedule import trace
from vtaa_qiskit.methods.dalzell.tapered import TaperedLowPass
from vtaa_qiskit.planning.promise import possible_sizes

A, B = poisson(4)
NORM = np.linalg.norm(np.linalg.solve(A, B))
LINE = vq.Toeplitz(40, {-1: -1, 0: 2.0004, 1: -1})


@given(st.integers(0, 2**32), st.integers(1, 5))
@settings(max_examples=150)
def test_bounds_on_the_amplitudes_bound_the_success_and_keep_the_sign(seed, levels):
    rng = np.random.default_rng(seed)
    norms, rounds = np.cumprod(rng.uniform(0.15, 0.7, levels)), rng.integers(0, 3, levels)
    bounds = NormBounds.around(norms, rng.uniform(0, 0.4))
    (floor,) = bounds.least_success(rounds)
    for mix in np.clip(rng.uniform(-1, 2, (20, levels)), 0, 1):
        traced = trace(bounds.low[:, 0] + mix * (bounds.high - bounds.low)[:, 0], rounds)
        assert traced.after[-1] ** 2 >= floor - 1e-12
        assert not floor or min(traced.after) > 0
    exact = trace(norms, rounds)
    if max((2 * rounds + 1) * np.arcsin(np.abs(exact.before))) < np.pi:
        assert NormBounds.around(norms, 0).least_success(rounds) == pytest.approx(exact.after[-1] ** 2)


@pytest.mark.parametrize(
    ("matrix", "b", "norm", "options"),
    [
        (np.diag([1, 1e-3]), [1, 0], 30, {"method": "qsp"}),
        (np.diag([1, -1e-3]), [1, 0], 1, {"method": "qsp"}),
        (np.diag([1, 1e-12]), [1, 0], 1e8, {"method": "qsp", "epsilon": 0.1, "stages": 6}),
        (np.diag([1, -1e-4]), [1, 0], 100, {"method": "qpe"}),
        (np.diag([1, -0.1]), [1, 0], 3, {"method": "ambainis", "epsilon": 0.3}),
        (np.diag([1, 0.1]), [1, 0], 3, {"method": "hhl", "epsilon": 0.1}),
        (vq.Toeplitz(3, {-1: -1, 0: 2, 1: 1j}), np.eye(8)[0], 0.6, {"method": "dalzell"}),
        (vq.Poisson(3), np.eye(8)[0], 2, {"method": "qsp", "schedule": "paper"}),
        (vq.Toeplitz(3, {-1: -1, 0: 1.2, 1: -1}), np.eye(8)[0], 2, {"method": "qsp"}),
        (LINE, uniform(40), 50, {"method": "qsp"}),
    ],
)
@pytest.mark.filterwarnings("ignore:solution_norm=.* is not within")
def test_no_b_that_keeps_the_promise_falls_below_the_floor(matrix, b, norm, options):
    plan = vq.plan(matrix, b, solution_norm=norm, **options)
    oracle = plan._solver.oracle
    promise = plan._choice.outlook
    cases = spreads(oracle, np.random.default_rng(0), 60, (promise.low, promise.high))
    amplitudes = np.array([true_trace(plan, weights).after[-1] for weights in cases])
    assert amplitudes.min() ** 2 >= plan.success_floor > amplitudes.min() ** 2 / 4
    assert amplitudes.min() > 0
    assert plan.probability_basis == "bounded"
    assert plan.cost().queries_per_success == pytest.approx(plan.cost().queries / plan.success_floor)


@pytest.mark.parametrize(
    ("method", "matrix", "b"),
    [
        ("qsp", np.diag([1, 1e-9]), [1, 1e-9]),
        ("qsp", np.diag([1, -1e-3]), [1, 1e-3]),
        ("qpe", np.diag([1, -1e-6]), [1, 1e-6]),
        ("qsp", vq.Poisson(14), uniform(14)),
    ],
)
def test_no_ripple_between_the_samples_leaves_the_bounds(method, matrix, b):
    design = vq.plan(matrix, b, method=method, stages=4, weights="assumed")._solver.design
    least, most = possible_sizes(design.oracle)
    sizes = least * (most / least) ** np.random.default_rng(1).random(40_000) ** 2
    norms, bounds = np.sqrt(design.respond(1 / sizes).live), design.norm_bounds(sizes, sizes)
    assert np.all(bounds.low <= norms) and np.all(norms <= bounds.high + 1e-12)


@given(st.integers(0, 2**32), st.sampled_from(KINDS[:-1]), st.sampled_from(["dense", "sparse"]))
@settings(max_examples=3)
def test_a_promised_norm_gives_x_and_at_least_the_floor(seed, kind, oracle):
    matrix, b = random_system(kind, 3, 12, seed)
    rng = np.random.default_rng(seed)
    matrix, b = matrix * 10.0 ** rng.integers(-3, 3) * [[1], [1], [8]], b * 10.0 ** rng.integers(-3, 3)
    x = np.linalg.solve(matrix, b)
    norm = np.linalg.norm(x) * 1.5 ** rng.choice([-0.99, 0, 0.99])
    plan = vq.plan(matrix, b, 0.05, oracle=oracle, solution_norm=norm)
    solution = plan.simulate("spectral")
    assert solution.success_probability >= plan.success_floor > 0.05
    assert relative_error(solution.x, matrix, b) <= 0.05
    assert np.vdot(x, solution.amplitudes).real > 0


def test_the_gates_hold_x_with_its_sign_though_a_was_never_looked_at():
    matrix, b = vq.Toeplitz(2, {0: -2.2, 1: 1, -1: 1}), np.ones(4)
    x = np.linalg.solve(matrix.to_matrix(), b)
    plan = vq.plan(matrix, b, 0.1, "qsp", kappa=9, solution_norm=np.linalg.norm(x))
    assert not plan._solver.system.is_examined
    assert (
        np.vdot(x / np.linalg.norm(x), statevector(plan.circuit())[:4]).real ** 3 >= plan.success_floor**1.5
    )
    assert "at least" in str(pickle.loads(pickle.dumps(plan)))


def test_the_norm_is_the_users_whatever_preconditioning_does():
    matrix = scipy.sparse.csr_array(np.diag([1e3, 1, 30, 0.2]) @ A)
    norm = np.linalg.norm(np.linalg.solve(matrix.toarray(), B))
    plan = vq.plan(matrix, B, oracle="sparse", solution_norm=norm)
    assert plan.effective_kappa < plan.kappa / 100 and "after preconditioning" in str(plan)
    assert plan.simulate("spectral").success_probability >= plan.success_floor > 0.3


def test_least_squares_has_a_floor_however_much_of_b_is_outside_the_range():
    matrix = np.array([[1, 0], [0, 0.05], [0, 0]])
    plan = vq.plan(matrix, [1, 0, 0], least_squares=True, solution_norm=0.8)
    for inside in ([0.6, 0], [0, 0.03], [0, 0.059], [0.9, 0.02]):
        b = [*inside, np.sqrt(1 - np.dot(inside, inside))]
        other = plan.with_b(b, solution_norm=0.8)
        assert other.simulate("spectral").success_probability >= other.success_floor > 0.2
    assert vq.plan(matrix, [1, 0, 0], least_squares=True, weights="assumed").success_floor == 0


def test_each_basis_has_its_floor():
    exact = vq.plan(A, B)
    eigenvalues, vectors = np.linalg.eigh(A)
    told = vq.plan(A, B, weights=(eigenvalues, vectors[0] ** 2))
    assert exact.success_floor == exact.success_probability == pytest.approx(told.success_floor)
    for schedule in ("tuned", "none"):
        plan = vq.plan(A, B, weights="assumed", schedule=schedule)
        cases = spreads(plan._solver.oracle, np.random.default_rng(0), 100)
        least = min(true_trace(plan, weights).after[-1] ** 2 for weights in cases)
        assert least >= plan.success_floor >= 0.9 * least * (schedule == "none")


def test_assumed_weights_print_no_cost_per_success_and_name_the_ways_out():
    plan = vq.plan(vq.Poisson(6), np.ones(64), weights="assumed")
    for text in (str(plan), str(plan.cost())):
        assert f"{plan.cost().cx_per_success:,.0f}" not in text
        assert "solution_norm" in text and "ladder" in text
    assert "floor" in str(plan)


def test_a_false_promise_is_told_and_costs_qsp_no_accuracy():
    with pytest.warns(vq.VtaaWarning, match=f"which is {NORM:.4g}"):
        plan = vq.plan(A, B, solution_norm=2.2 * NORM)
    assert relative_error(plan.simulate().x, A, B) <= 0.01
    blind = vq.plan(vq.Poisson(4), np.eye(16)[0], method="qsp", solution_norm=25, stages=1)
    with pytest.warns(vq.VtaaWarning, match="floor does not hold"):
        blind.simulate("spectral")
    with pytest.raises(vq.InputError, match="solution_norm=1 is not within"):
        vq.solve(vq.Poisson(4), np.ones(16), method="dalzell", solution_norm=1, engine="spectral")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        *(({"solution_norm": value}, "solution_norm") for value in (0, -1, np.nan, np.inf, "2", True)),
        *(({"solution_norm": value}, "impossible.*between 0.2764 and 2.618") for value in (0.18, 4, 1e300)),
        ({"solution_norm": 1, "weights": "assumed"}, "only one"),
        ({"solution_nrom": 1}, "Did you mean solution_norm"),
    ],
)
def test_a_bad_promise_is_refused(options, cause):
    with pytest.raises(vq.InputError, match=cause):
        vq.plan(A, B, **options)


def test_another_b_needs_its_own_norm():
    with pytest.raises(vq.InputError, match="new b's solution_norm"):
        vq.plan(A, B, solution_norm=NORM).with_b(np.ones(4))


@given(st.floats(-9, 0.1), st.floats(-8, -0.4))
@settings(max_examples=40)
def test_the_tapered_filter_keeps_its_leakage(log_gap, log_leakage):
    gap, leakage = 10.0**log_gap, 10.0**log_leakage
    low_pass = TaperedLowPass.shortest(leakage, gap)
    beyond = np.append(np.geomspace(gap, min(3 * gap, np.pi / 2), 2000), np.geomspace(gap, np.pi / 2, 2000))
    assert np.abs(low_pass(beyond) * np.sin(beyond) / np.sin(gap)).max() <= low_pass.leakage * (1 + 1e-6)
    assert low_pass.leakage <= leakage
    within = low_pass(np.linspace(0, gap, 200))
    assert within[0] == pytest.approx(1) and np.all(np.diff(within) < 0) and within[-1] > 0
