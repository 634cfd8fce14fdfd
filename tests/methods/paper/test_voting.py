import itertools

import numpy as np
import pytest

from vtaa_qiskit.methods.paper import voting
from vtaa_qiskit.methods.paper.ambainis import proof_votes
from vtaa_qiskit.methods.paper.printed import PrintedStage, gain_and_error, paper_stages
from vtaa_qiskit.methods.paper.voting import estimate_law, law_error, winner_law


def brute_force(law, votes):
    result = np.zeros(len(law))
    for ballots in itertools.product(range(len(law)), repeat=votes):
        result[max(ballots, key=ballots.count)] += np.prod(law[list(ballots)])
    return result


@pytest.mark.parametrize(("size", "votes"), [(4, 2), (8, 3), (4, 4), (4, 5), (2, 12)])
@pytest.mark.parametrize("position", [0.0, 0.3, 1.5])
def test_the_law_of_the_vote_is_exact(size, votes, position):
    law = estimate_law(position, size)
    assert np.allclose(winner_law(law, votes), brute_force(law, votes), atol=1e-13)


def test_three_votes_on_many_answers_follow_the_closed_form():
    law = estimate_law(40.3, 1024)
    expected = law**2 + law * (1 - law @ law)
    assert np.allclose(winner_law(law, 3), expected, atol=1e-12, rtol=0)


@pytest.mark.parametrize("votes", [25, 64])
def test_summarising_the_tail_loses_nothing(votes, monkeypatch):
    law = estimate_law(3.45, 128)
    summarised = winner_law(law, votes)
    monkeypatch.setattr(voting, "_LEADING_ANSWERS", 128)
    assert np.allclose(summarised, winner_law(law, votes), atol=1e-12, rtol=0)
    assert summarised.sum() == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("size", [4, 16])
@pytest.mark.parametrize("position", [0.2, 0.47, 0.5])
def test_beyond_the_exact_range_the_stated_error_holds(size, position, monkeypatch):
    law = estimate_law(position, size)
    approximate, stated = winner_law(law, 65), law_error(65)
    monkeypatch.setattr(voting, "MOST_EXACT_VOTES", 65)
    assert np.abs(approximate - winner_law(law, 65)).sum() / 2 <= stated < 1e-3


@pytest.mark.parametrize("epsilon", [0.2, 0.1, 0.01])
def test_lemma_4_one_answer_wins_away_from_the_midpoint(epsilon):
    for offset in np.linspace(-1, 1, 7) * (1 - epsilon) / 2:
        assert winner_law(estimate_law(5 + offset, 64), proof_votes(epsilon))[5] >= 1 - epsilon
    assert estimate_law(5 + (1 - epsilon) / 2, 64)[5] < 1 - epsilon  # One vote is not enough.


@pytest.mark.parametrize("epsilon", [0.2, 0.15])
def test_lemma_4_two_answers_win_near_the_midpoint(epsilon, monkeypatch):
    monkeypatch.setattr(voting, "MOST_EXACT_VOTES", 100)  # The shortcut for many votes assumes this case.
    for offset in 0.5 + np.linspace(-1, 1, 5) * epsilon / 2:
        law = winner_law(estimate_law(5 + offset, 32), proof_votes(epsilon))
        assert law[5] + law[6] >= 1 - epsilon
        assert max(law[5], law[6]) < 1 - 1e-6


@pytest.mark.parametrize("votes", [1, 3, 200])
@pytest.mark.parametrize(("kappa", "precision"), [(2, 0.5), (5, 0.1), (60, 0.03)])
def test_the_error_bound_holds_between_grid_points_and_is_tight(votes, kappa, precision):
    rng = np.random.default_rng(1)
    stages = paper_stages(kappa, precision, rng.random(20), votes)
    gain, bound = gain_and_error(stages, is_positive=False)
    eigenvalues = kappa ** -np.append(rng.random(150), [1, 1]) * (-1.0) ** np.arange(152)
    running, total = 1, 0
    for stage in stages:
        passing, stopping = stage.response(eigenvalues, 2**stage.bits)
        running, total = running * passing, total + running * stopping
    assert bound / 2 < np.abs(total * eigenvalues / gain - 1).max() <= bound


def test_a_window_of_answers_stands_for_the_whole_table():
    stage = PrintedStage(16, 0.3, 1 / (0.03 * 2**17), 2000)
    eigenvalues = np.linspace(0.5, 8, 40) * stage.threshold
    assert stage.window < 2**stage.bits
    whole = stage.response(eigenvalues, 2**stage.bits)
    assert np.allclose(stage.response(eigenvalues, stage.window), whole, atol=2e-4)
    assert np.allclose(stage.interpolated_response(eigenvalues), whole, atol=2e-3)
