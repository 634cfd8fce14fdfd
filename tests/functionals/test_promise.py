"""The promise and the error bar, on seeded draws from the exact model."""

import warnings

import numpy as np
import pandas as pd
import pytest
import scipy.sparse
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import vtaa_qiskit as vq
from tests.functionals.devices import NOISY
from tests.releases.v0_1.plans import uniform
from tests.support import KINDS, poisson, random_system
from vtaa_qiskit.spectra.eigenbasis import EigenbasisSpectrum

LINE, POINT = poisson(16)
MEAN = np.full(16, 1 / 16)
QUICK = {"method": "qsp", "stages": 1}  # Where the choice of a solver is not what is tested.


def draws(functional, count=150):
    """A rare outcome may warn that its error is wide."""
    with warnings.catch_warnings(action="ignore", category=vq.VtaaWarning):
        results = [functional.simulate("spectral", seed) for seed in range(count)]
    return np.array([each.value for each in results]), np.array([each.error for each in results])


def assert_mostly(holds, confidence):
    assert np.count_nonzero(~holds) <= scipy.stats.binom.ppf(0.999, len(holds), 1 - confidence)


def assert_promise(functional, truth):
    values, errors = draws(functional)
    tolerance = max(functional.atol, functional.rtol * abs(truth))
    assert_mostly(np.abs(values - truth) <= np.minimum(errors, tolerance), functional.confidence)
    assert np.median(errors) <= 1.02 * tolerance
    assert np.iscomplexobj(values) == np.iscomplexobj(truth)


@settings(max_examples=8)
@given(
    st.sampled_from(KINDS),
    st.sampled_from([{"method": "qsp"}, {"method": "dalzell"}, {"oracle": "dense"}]),
    st.sampled_from([0.3, 0.01, 1e-4]),
    st.sampled_from([1, 1e-3]),
    st.integers(0, 999),
)
def test_the_promise_holds_for_any_kind_of_system(kind, options, rtol, lean, seed):
    matrix, noise = random_system(kind, 3, 30, seed)
    b = matrix @ noise if seed % 2 else noise
    x, c = np.linalg.solve(matrix, b), np.random.default_rng(seed).normal(size=3)
    c = c - (1 - lean) * x * np.vdot(x, c) / np.vdot(x, x)
    assert_promise(vq.functional(matrix, b, c, rtol, **{"oracle": "sparse"} | options), np.vdot(c, x))


@pytest.mark.parametrize(
    "options",
    [
        {"stages": 3, "confidence": 0.999},
        {"solution_norm": 2.0, "method": "qsp"},
        {"solution_norm": 3.0, "method": "dalzell", "rtol": 0, "atol": 0.01},
        {"weights": "assumed", "rtol": 0, "atol": 0.01},
        {"backend": NOISY, "rtol": 0.2},
    ],
    ids=lambda options: ", ".join(options),
)
def test_it_holds_whatever_is_known_of_b(options):
    assert_promise(vq.functional(vq.Poisson(4), POINT, MEAN, **options), 0.5)


@pytest.mark.parametrize("entry", [-3, 3j])
def test_it_holds_for_the_largest_value_that_kappa_allows(entry):
    assert_promise(vq.functional([[entry]], [2], 0), 2 / entry)


def test_a_loose_tolerance_that_is_kept_is_not_warned_of():
    functional = vq.functional(np.diag([1, 0.3, -0.2]), [0.2, 1, 1], 0, 0.9, **QUICK)
    with warnings.catch_warnings(action="ignore"):
        results = [functional.simulate(seed=seed) for seed in range(60)]
    assert not any(each.warnings for each in results if abs(each.value - 0.2) <= each.error <= 0.18)


def test_an_entry_that_a_column_scale_makes_tiny_costs_no_more_than_the_others():
    uneven = (np.random.default_rng(2).normal(size=(4, 4)) + 3 * np.eye(4)) * np.geomspace(1, 1e3, 4)
    large, tiny = (vq.functional(uneven, np.ones(4), entry, **QUICK) for entry in (0, 3))
    assert "columns were scaled" in " ".join(tiny.notes)
    assert tiny.cost().queries < 10 * large.cost().queries
    assert_promise(tiny, np.linalg.solve(uneven, np.ones(4))[3])


def test_a_skew_part_that_is_dropped_does_not_mislead_the_sizing():
    matrix, b = np.array([[1, 1e-4], [0, 1.0]]), np.array([0, 1.0])
    assert_promise(vq.functional(matrix, b, [1, 6e-5], 0.05, **QUICK), -4e-5)


def test_it_holds_in_least_squares():
    wide = np.random.default_rng(0).normal(size=(2, 5))
    for matrix, b in ((wide, [1, -2]), (wide.T, np.arange(5.0))):
        assert_promise(
            vq.functional(matrix, b, -1, least_squares=True, **QUICK), (np.linalg.pinv(matrix) @ b)[-1]
        )


def test_a_large_sparse_system_is_sized_by_products():
    size = 1100
    for below in (-1, -0.5):
        matrix = scipy.sparse.diags_array([below, 3, -1], offsets=[-1, 0, 1], shape=(size, size), dtype=float)
        truth = np.linalg.solve(matrix.toarray(), np.ones(size))[7]
        assert_promise(vq.functional(matrix, np.ones(size), 7, 0.05, **QUICK), truth)


@pytest.mark.parametrize("method", ["qsp", "dalzell"])
@pytest.mark.parametrize("factor", [0.12, 12])
def test_a_false_norm_never_moves_the_truth_outside_the_error(method, factor):
    norm = np.linalg.norm(np.linalg.solve(LINE, POINT))
    functional = vq.functional(vq.Poisson(4), POINT, MEAN, method=method, solution_norm=factor * norm)
    values, errors = draws(functional)
    assert_mostly(np.abs(values - 0.5) <= errors, 0.95)
    if factor < 1:
        with pytest.warns(vq.VtaaWarning, match="Check solution_norm"):
            assert functional.simulate(seed=0).error > 0.005


@pytest.mark.parametrize("factor", [0.01, 4, 100])
def test_nor_does_a_poor_guess_at_the_value(factor, monkeypatch):
    found = EigenbasisSpectrum.rough_overlap
    monkeypatch.setattr(EigenbasisSpectrum, "rough_overlap", lambda *arguments: factor * found(*arguments))
    c = np.eye(16)[15]
    functional = vq.functional(-LINE, POINT, c, method="qsp", stages=2, oracle="banded")
    values, errors = draws(functional)
    assert_mostly(np.abs(values + 1 / 17) <= errors, 0.95)
    assert (np.median(errors) > 0.01 / 17) == (factor > 1)


def test_a_zero_or_an_unsized_value_asks_for_atol():
    odd, huge = np.arange(16.0) - 7.5, vq.Toeplitz(40, {-1: -1, 0: 3, 1: -1})
    for arguments in ((LINE, np.ones(16), odd), (huge, uniform(40), 0)):
        with pytest.raises(vq.InputError, match="Give atol"):
            vq.functional(*arguments)
    assert_promise(vq.functional(vq.Poisson(4), np.ones(16), odd, atol=1.0, **QUICK), 0.0)
    unsized = vq.functional(huge, uniform(40), uniform(40), atol=0.01, **QUICK)
    assert 100 < unsized.cost().queries < 1e5
    with pytest.raises(vq.TooLargeError, match=r"cost\(\) gives"):
        unsized.simulate()


def test_a_huge_atol_is_as_good_as_a_large_one():
    assert_promise(vq.functional(vq.Poisson(4), POINT, MEAN, atol=1e308, method="dalzell"), 0.5)


def test_a_false_kappa_is_refused():
    functional = vq.functional(
        vq.Toeplitz(3, {-1: -1, 0: 2, 1: -1}), np.ones(8), 0, atol=0.1, kappa=5, weights="assumed", **QUICK
    )
    for action in (functional.simulate, functional.experiment):
        with pytest.raises(vq.InputError, match="below the true condition number"):
            action()


def test_the_cost_goes_as_one_over_the_tolerance():
    """The last estimate has a billion runs, which are counted without their angles."""
    costs = [
        vq.functional(vq.Poisson(3), np.ones(8), 0, rtol, **QUICK).cost().queries for rtol in (1e-2, 1e-7)
    ]
    assert 1e5 < costs[1] / costs[0] < 1e5**1.2


def test_the_narrowest_width_that_a_refusal_names_can_be_had():
    arguments = (np.diag([1, 0.3, 0.01]), [1, 1, 0.001], 0)
    with pytest.raises(vq.TooLargeError, match="max_qubits=8") as refusal:
        vq.functional(*arguments, method="qsp", max_qubits=8)
    narrowest = int(str(refusal.value).split()[-2])
    assert vq.functional(*arguments, method="qsp", max_qubits=narrowest).cost().qubits == narrowest


def test_c_goes_by_the_labels_of_the_columns():
    frame = pd.DataFrame([[2.0, 1], [0, 1]], index=["p", "q"], columns=["u", "v"])
    c = pd.Series({"v": 1.0, "u": 0.0})
    assert vq.functional(frame, [4, 3], c, **QUICK).simulate(seed=0).value == pytest.approx(3, rel=0.01)


@pytest.mark.parametrize(
    ("c", "options", "message"),
    [
        (16, {}, "entry that x does not have"),
        (1.5, {}, "whole number"),
        (np.ones(3), {}, "c has 3 entries"),
        (np.zeros(16), {}, "c is zero"),
        (0, {"rtol": 0}, "one of them above 0"),
        (0, {"atol": -1}, "atol at least 0"),
        (0, {"confidence": 95}, "confidence must be"),
        (0, {"rtol": 1e-12}, "Raise rtol"),
        (0, {"epsilon": 0.1}, "not an option"),
        (np.full(16, 1e300), {}, "range of a float"),
        (0, {"method": "ambainis", "rtol": 1e-4}, "follows from rtol"),
    ],
)
def test_bad_input_is_named(c, options, message):
    with pytest.raises(vq.InputError, match=message):
        vq.functional(vq.Poisson(4), POINT, c, **options)
