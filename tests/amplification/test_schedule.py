import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vtaa_qiskit.amplification.schedule import Prices, amplified, paper_schedule, runs, trace, tuned_schedule

decays = st.lists(st.floats(0.01, 1), min_size=2, max_size=12).map(np.cumprod)


@given(st.floats(1e-6, 1), st.floats(0, 1))
def test_lemma_1_bounds_the_amplified_probability(probability, fraction):
    rounds = math.floor(fraction * max(0, math.pi / (4 * math.asin(math.sqrt(probability))) - 0.5))
    boost = (2 * rounds + 1) ** 2 * probability
    assert amplified(math.sqrt(probability), rounds) ** 2 >= (1 - boost / 3) * boost - 1e-15


@given(decays)
def test_every_level_of_the_papers_schedule_keeps_its_promise(norms):
    stages, rounds = len(norms) - 1, paper_schedule(norms)
    levels = trace(norms, rounds)
    for before, after, count in zip(levels.before[:-1], levels.after, rounds, strict=False):
        assert after**2 >= 1 / (9 * stages) - 1e-12
        if count:
            assert amplified(before, count - 1) ** 2 < 1 / (9 * stages)
            assert after**2 <= 1 / stages
    assert levels.after[-1] ** 2 >= 0.5 - 1e-12


@given(decays)
def test_lemmas_2_and_3_bound_the_repeats_of_each_stage(norms):
    stages, rounds = len(norms) - 1, paper_schedule(norms)
    levels = trace(norms, rounds)
    for before, after, count in zip(levels.before[:-1], levels.after, rounds, strict=False):
        assert 2 * count + 1 <= (1 + 1 / (3 * stages - 1)) * after / before * (1 + 1e-9)
    for level in range(stages - 1):
        growth = np.prod(np.divide(levels.after, levels.before)[level + 1 : stages])
        assert growth <= 3 * norms[level] / norms[stages - 1] * (1 + 1e-9)


@settings(max_examples=25)
@given(
    st.lists(st.floats(0.15, 1), min_size=3, max_size=3), st.lists(st.floats(1, 8), min_size=3, max_size=3)
)
def test_the_tuned_schedule_is_close_to_the_best_of_all(decay, growth):
    norms = [*np.cumprod(decay), 0.9 * np.prod(decay)]
    prices = Prices([*np.cumprod(growth), 0], [0.1] * 4)

    def per_success(rounds):
        return prices.total(rounds) / trace(norms, rounds).after[-1] ** 2

    def stays_before_the_peak(rounds):
        angles = np.arcsin(np.minimum(np.abs(trace(norms, rounds).before), 1))
        return np.all((2 * np.array(rounds) + 1) * angles <= np.pi / 2)

    schedules = filter(stays_before_the_peak, itertools.product(range(6), range(6), [0], range(10)))
    best = min(map(per_success, schedules))
    assert per_success(tuned_schedule(norms, prices)) <= 1.05 * best


def test_noise_calls_for_fewer_rounds():
    norms, prices = [0.1, 0.1], Prices([100, 0], [1, 1])
    assert tuned_schedule(norms, prices, hazard=0.05) == (0, 0)
    assert tuned_schedule(norms, prices, hazard=1e-9) == (0, 7)


def test_an_overshoot_flips_the_sign():
    assert trace([0.9], [1]).factor == pytest.approx(3 - 4 * 0.81)
    assert runs([1, 0, 2]) == [15, 5, 5]
