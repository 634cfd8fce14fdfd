import pickle

import numpy as np
import pytest
import scipy.sparse
from qiskit import QuantumCircuit

import vtaa_qiskit as vq
from benchmarks.choosing import seeded_system
from tests.support import poisson, random_system, relative_error, statevector

A, B = poisson(4)
BANDED = vq.Toeplitz(2, {0: 2.5, 1: -1, -1: -1})


def test_nesting_pays_on_a_point_source_and_not_on_a_smooth_one():
    matrix, point = poisson(64)
    for method, most in (("qpe", 105), ("qsp", 36)):
        nested, single = (vq.plan(matrix, point, method=method, stages=stages) for stages in (None, 1))
        assert nested.cost().queries_per_success <= min(
            most * nested.kappa, single.cost().queries_per_success / 10
        )
        assert vq.plan(matrix, np.ones(64), method=method).stages == 1


@pytest.mark.parametrize("system", [poisson(2), poisson(8), random_system("complex", 3, 20, seed=0)])
def test_auto_has_the_fewest_cx(system):
    best = vq.plan(*system, 0.02).cost().cx_per_success
    for method, stages in [("qsp", 1), ("qsp", 2), ("qsp", 3), ("qpe", 1), ("qpe", 2), ("hhl", 1)]:
        assert (
            best <= 1.03 * vq.plan(*system, 0.02, method, stages=stages, minimise="cx").cost().cx_per_success
        )


@pytest.mark.parametrize(
    ("smallest", "b", "epsilon", "stricter"),
    [(1 / 7e4, [1, 0], 0.01, {"kappa": 84000}), (1e-4, [1, 1], 0.5, {"epsilon": 0.3})],
)
def test_a_stricter_promise_is_no_way_to_a_much_cheaper_plan(smallest, b, epsilon, stricter):
    usual, other = (
        vq.plan(np.diag([smallest, 1]), b, **{"epsilon": epsilon} | more) for more in ({}, stricter)
    )
    assert usual.cost().cx_per_success <= 1.25 * other.cost().cx_per_success


@pytest.mark.parametrize(("seed", "oracle", "stages"), [(52, "auto", 1), (60, "scalable", 2)])
def test_short_designs_are_not_given_up_on(seed, oracle, stages):
    system = seeded_system(np.random.default_rng([2, seed]))
    free, forced = (vq.plan(*system, 0.5, oracle=oracle, stages=count) for count in (None, stages))
    assert free.cost().cx_per_success <= 1.25 * forced.cost().cx_per_success


def test_a_solution_says_whether_gates_ran_and_a_fine_plan_how_to_transpile():
    plan = vq.plan(np.diag([1, 2]), [1, 1], 1e-7, "qsp")
    modelled, ran = plan.simulate("spectral"), plan.simulate("aer")
    assert modelled.engine == "spectral" and "no gates were run" in str(modelled)
    assert "running the gates" in str(ran)
    assert "optimization_level" in " ".join(plan.notes)


def test_a_very_different_b_gets_stages_of_its_own():
    matrix, point = poisson(32)
    reused = vq.plan(matrix, np.ones(32), method="qsp").with_b(point)
    assert (
        reused.cost().queries_per_success
        <= 1.25 * vq.plan(matrix, point, method="qsp").cost().queries_per_success
    )


def test_a_design_holds_for_every_matrix_that_keeps_the_promise():
    plan = vq.plan(np.diag([1.0, -0.5]), [1, 1], method="qsp", kappa=40)
    design = plan._solver.design
    eigenvalues = np.geomspace(1 / 40, 1, 5000) * (-1) ** np.arange(5000)
    transfer = design.respond(eigenvalues, from_gates=True).transfer
    assert np.abs(transfer * eigenvalues / design.gain - 1).max() <= plan.error_bound


def test_plans_without_a_spectrum_say_what_they_rest_on():
    eigenvalues, vectors = np.linalg.eigh(BANDED.to_matrix())
    given = vq.plan(BANDED, B, kappa=5, weights=(eigenvalues, vectors[0] ** 2))
    assumed = vq.plan(BANDED, B, kappa=5, weights="assumed")
    assert (given.probability_basis, assumed.probability_basis) == ("given", "assumed")
    assert "(assumed)" in str(assumed) and "every scale" in " ".join(assumed.notes)
    assert given.simulate().success_probability == pytest.approx(given.success_probability)
    assert relative_error(assumed.simulate().x, BANDED.to_matrix(), B) <= 0.01
    assert np.allclose(assumed.simulate("spectral").x, assumed.simulate("aer").x, atol=1e-9)


def test_the_sign_is_kept_when_assumed_weights_overshoot():
    matrix, b = poisson(4)[0], np.ones(4)
    plan = vq.plan(matrix, b, 0.1, weights="assumed")
    assert plan._planned.factor > 0 > plan._solver.factor
    assert np.all(statevector(plan.circuit())[:4].real > 0)
    assert all(relative_error(plan.simulate(engine).x, matrix, b) <= 0.1 for engine in ("aer", "spectral"))


def test_a_plans_own_schedule_gives_no_worse_a_plan():
    system = np.random.default_rng(13).normal(size=(8, 8)), np.ones(8)
    first = vq.plan(*system)
    again = vq.plan(*system, stages=first.stages, schedule=first.schedule)
    assert again.cost().cx_per_success <= 1.02 * first.cost().cx_per_success


def test_a_false_kappa_that_was_taken_on_trust_is_caught_by_the_residual():
    with pytest.raises(vq.InputError, match="below the true condition number"):
        vq.solve(BANDED, B, kappa=1.5, weights="assumed")


def test_a_plan_prints_its_stages_and_survives_pickling():
    plan = vq.plan(*poisson(8), method="qpe", stages=2)
    for word in ("precision", "qubits", "rounds", "live probability", "share", "final"):
        assert word in str(plan.details()) and word in plan.details()._repr_html_()
    assert pickle.loads(pickle.dumps(plan)).cost() == plan.cost()
    assert vq.plan(*poisson(8), method="qpe", stages=2, schedule=plan.schedule).schedule == plan.schedule


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"A": np.ones((2, 3))}, "not square"),
        ({"A": [[1, 2], [3]]}, "one length"),
        ({"A": [["1", "2"], ["3", "4"]]}, "numbers"),
        ({"A": None}, "numbers"),
        ({"A": np.zeros((0, 0))}, "empty"),
        ({"A": np.diag([1, 1, np.inf, 1])}, r"A\[2, 2\] is NaN or infinite"),
        ({"A": np.ones((4, 4))}, "singular"),
        ({"A": np.zeros((4, 4))}, "singular"),
        ({"A": np.diag([1, 1, 1, 1e-13])}, "nearly singular"),
        ({"A": np.diag([1, 1, 1, 1e-9]), "epsilon": 1e-9}, "double precision"),
        ({"A": scipy.sparse.coo_array((10**7, 10**7))}, "4,194,304 rows"),
        ({"A": A * 1e-200, "b": B * 1e200}, "range of a float"),
        ({"A": vq.Toeplitz(30, {0: 2, 1: -1, -1: -1}), "b": QuantumCircuit(30)}, "Give kappa"),
        ({"A": vq.Poisson(12), "b": QuantumCircuit(12), "kappa": 10}, "below the true"),
        ({"oracle": "dense", "method": "dalzell"}, "'dalzell' cannot work with oracle='dense'"),
        ({"b": [1, 2]}, "sizes differ"),
        ({"b": QuantumCircuit(3)}, "sizes differ"),
        ({"b": np.ones((2, 2))}, "one row or one column"),
        ({"b": [0, np.nan, 0, 0]}, "NaN"),
        ({"b": np.zeros(4)}, "b is zero"),
        ({"kappa": 5}, "below the true condition number, 9.47"),
        ({"kappa": 0.5}, "at least 1"),
        ({"kappa": np.inf}, "kappa"),
        *(({"epsilon": value}, "epsilon") for value in (0, 1, -0.1, np.nan, "0.1", 1e-14, None)),
        ({"method": "magic"}, "method must be one of"),
        ({"oracle": "magic"}, "oracle must be one of"),
        ({"engine": "magic"}, "engine must be one of"),
        ({"minimise": "depth"}, "minimise"),
        *(({"stages": value}, "stages") for value in (0, 1.5, True, 500)),
        ({"method": "hhl", "stages": 2}, "at most 1"),
        *(({"schedule": value}, "schedule") for value in ("fast", [], [-1], [0.5], 3)),
        ({"schedule": [1], "stages": 3}, "1 entries for 3 stages"),
        ({"seed": -1}, "seed"),
        ({"votes": 3}, "belongs to method='ambainis'"),
        ({"colour": 3}, "No method has it"),
        ({"method": "ambainis", "votes": 0}, "votes"),
        ({"method": "ambainis", "precision": 2}, "precision"),
        ({"method": "ambainis", "shifts": [0.1]}, "shifts has 1"),
        ({"method": "ambainis", "epsilon": 1e-7}, "too long to bound"),
        ({"weights": ([1e-3], [1])}, "outside the promised spectrum"),
        ({"weights": [1, 2, 3]}, "pair"),
        ({"kappa": 1e7, "engine": "aer"}, "too large for Aer.*engine='spectral'"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    with pytest.raises(vq.VtaaError, match=cause) as caught:
        vq.solve(**{"A": A, "b": B} | changes)
    assert isinstance(caught.value, ValueError)
