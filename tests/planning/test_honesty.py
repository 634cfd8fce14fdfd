"""What a plan claims holds, and all that it found classically is said."""

import numpy as np
import pytest
import scipy.linalg
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from tests.support import poisson, random_system, relative_error
from vtaa_qiskit.spectra.weights import Weights


def band(size, below, on, above):
    return below * np.eye(size, k=-1) + on * np.eye(size) + above * np.eye(size, k=1)


def in_need_of(kind, seed):
    """A matrix that this kind of preconditioning helps."""
    rng = np.random.default_rng(seed)
    matrix, scales = rng.normal(size=(4, 4)) + 4 * np.eye(4), np.geomspace(1, 1e3, 4)
    fixed = np.vstack([np.eye(4)[0], 40 * band(4, -1, 2.5, -1)[1:]])
    skew = band(4, -1, 2, -1) + 1e-8 * np.eye(4, k=1)
    return {"rows": scales[:, None] * matrix, "columns": matrix * scales, "fixed": fixed, "skew": skew}[kind]


KINDS = st.sampled_from(["rows", "columns", "fixed", "skew"])


def test_a_ladders_worst_case_does_not_depend_on_the_b_that_was_passed():
    matrix = np.diag(np.geomspace(1, 0.01, 8)) @ band(8, -0.9, 2, -1)
    last, first = (vq.ladder(matrix, np.eye(8)[index], method="dalzell") for index in (-1, 0))
    assert last.success_floor == pytest.approx(first.success_floor, rel=1e-6)
    assert last.queries_per_success == pytest.approx(first.queries_per_success, rel=1e-6)


@settings(max_examples=6)
@given(KINDS, st.integers(0, 99))
def test_a_ladder_keeps_its_floor_and_its_x_under_any_preconditioning(kind, seed):
    matrix = in_need_of(kind, seed)
    ladder = vq.ladder(matrix, np.ones(4), 0.05, "dalzell", oracle="sparse")
    left = np.linalg.svd(matrix)[0]
    for b in (left[:, 0], left[:, -1], np.random.default_rng(seed).normal(size=4)):
        successes = []
        for plan in ladder.plans:
            oracle = plan._solver.oracle.with_b(vq.plan(np.eye(4), b)._calls[0].rhs)
            weights = oracle.system.spectrum.weights(
                oracle.system.rhs, oracle.scale, oracle.system.smallest, 1
            )
            norms = plan._solver.design.act(Weights(np.abs(weights.values), weights.shares), False)[0]
            successes.append(np.sin((2 * plan.schedule[-1] + 1) * np.arcsin(norms[-1])) ** 2)
            assert successes[-1] >= plan.success_floor
        assert np.dot(ladder.shares, successes) >= ladder.success_floor
    assert relative_error(ladder.plans[0].simulate("spectral").x, matrix, np.ones(4)) <= 0.05


def test_a_rung_states_a_floor_that_holds_for_its_own_b():
    for rung in vq.ladder(vq.Poisson(3), np.ones(8), method="dalzell").plans:
        assert rung.success_floor <= rung.simulate("spectral").success_probability
        assert rung.probability_basis == "assumed" and "only for such a b" in " ".join(rung.notes)


@settings(max_examples=10)
@given(KINDS, st.sampled_from(["qsp", "dalzell"]), st.integers(0, 99))
def test_another_b_is_solved_under_any_preconditioning(kind, method, seed):
    matrix = in_need_of(kind, seed)
    plan = vq.plan(matrix, np.ones(4), method=method, oracle="sparse")
    for b in (matrix @ np.ones(4), np.random.default_rng(seed).normal(size=4)):
        plan = plan.with_b(b)
        assert relative_error(plan.simulate("spectral").x, matrix, b) <= 0.01


def test_a_right_x_for_another_b_is_not_refused():
    matrix = (np.random.default_rng(2).normal(size=(6, 6)) + 3 * np.eye(6)) * np.geomspace(1, 1e3, 6)
    x = vq.plan(matrix, np.ones(6), oracle="sparse").with_b(matrix @ np.ones(6)).simulate("spectral").x
    assert np.linalg.norm(x - 1) <= 0.01 * np.sqrt(6)


@pytest.mark.parametrize("full_row", [False, True])
def test_a_plan_says_when_preconditioning_has_left_nothing_to_do(full_row):
    matrix = np.diag(np.geomspace(1, 100, 6))
    matrix[0, 1:] = full_row
    assert "nothing is left" in " ".join(vq.plan(matrix, np.ones(6), oracle="sparse").notes)


def test_it_does_not_say_so_of_a_rotation_whose_rows_were_scaled():
    plan = vq.plan(np.diag([1, 50]) @ [[0.6, 0.8], [-0.8, 0.6]], [1, 2], oracle="sparse")
    assert plan.effective_kappa < 1.01 and "nothing is left" not in " ".join(plan.notes)


def test_the_notes_list_the_solves_and_the_norm_that_were_found():
    notes = " ".join(vq.plan(in_need_of("columns", 0), np.ones(4), method="dalzell", oracle="sparse").notes)
    for finding in ("whether scaling columns pays by", "x's norm (held in the gates)", "exact model"):
        assert finding in notes[notes.index("Found classically") :]


@pytest.mark.parametrize("precondition", ["auto", "none"])
def test_dalzells_measured_norm_owes_nothing_to_the_norm_that_was_found(precondition, monkeypatch):
    matrix, b, found = np.array([[1, 0.9], [0.8, -1]]) * [1, 12], [1, -2], Weights.solution_norm.fget
    monkeypatch.setattr(Weights, "solution_norm", property(lambda weights: 0.6 * found(weights)))
    plan = vq.plan(matrix, b, 0.01, "dalzell", oracle="sparse", precondition=precondition)
    assert (plan._solver.system.column_scales is not None) == (precondition == "auto")
    norm = plan.run(shots=40_000, norm=True, confidence=0.999, seed=0).norm
    assert norm.low <= np.linalg.norm(np.linalg.solve(matrix, b)) <= norm.high < 1.07 * norm.low


def test_shots_that_belie_a_promised_norm_warn_that_the_measured_one_may_be_wrong():
    matrix = vq.Toeplitz(2, {-1: -1, 0: 1.7, 1: -1})
    plan = vq.plan(matrix, np.ones(4), 0.2, "dalzell", kappa=41, solution_norm=2.5)
    with pytest.warns(vq.VtaaWarning, match="solution_norm guarantees"):
        plan.run(shots=2000, norm=True, seed=0)


def test_a_loose_bound_on_kappa_is_shown_as_one():
    blocks = scipy.linalg.block_diag(poisson(1100)[0], 1e-12 * band(4, -1, 4, -1))
    plan = vq.plan(scipy.sparse.csr_array(blocks), np.ones(1104), 0.1, "qsp", stages=1, oracle="sparse")
    shown = next(line for line in str(plan).splitlines() if line.strip().startswith("κ"))
    assert plan.kappa < 2e12 or ("at most" in shown and "loose" in " ".join(plan.notes))


@pytest.mark.parametrize("call", [vq.plan, vq.ladder])
def test_max_qubits_is_kept_or_refused(call):
    def widest(made):
        return max(plan.cost().qubits for plan in getattr(made, "plans", [made]))

    system = vq.Poisson(3), np.eye(8)[0]
    free = widest(call(*system, 0.1, "qsp"))
    assert widest(call(*system, 0.1, "qsp", max_qubits=free - 1)) < free
    with pytest.raises(vq.TooLargeError, match="within max_qubits=4"):
        call(*random_system("general", 4, 3, 0), 0.1, oracle="sparse", max_qubits=4)
