"""The law of one eigenvalue estimate, and of the most frequent of several (UniqueEst).

Among equally frequent answers, the one that was drawn first wins. Votes are exchangeable, so that is
a fair draw among them, and the law only moves along with the eigenvalue.
"""

import math

import numpy as np
import scipy.special

MOST_EXACT_VOTES = 64

_LEADING_ANSWERS = 48
_TAIL_NODES = 7


def estimate_law(position: float, size: int) -> np.ndarray:
    """P(y) for y = 0, …, size − 1, when the eigenvalue lies at `position` grid steps."""
    distance = (position - np.arange(size) + size / 2) % size - size / 2
    return (np.sinc(distance) / np.sinc(distance / size)) ** 2


def winner_law(law: np.ndarray, votes: int) -> np.ndarray:
    """The law of the most frequent of `votes` draws: exact, or within `law_error(votes)` in total."""
    if votes <= 2:
        return law
    return _exact_winner_law(law, votes) if votes <= MOST_EXACT_VOTES else _two_way_race(law, votes)


def law_error(votes: int) -> float:
    """The chance that an answer other than the two nearest wins, which `winner_law` then leaves out.

    By Chernoff's bound, a rival of probability q draws level with the leader, of probability at
    least 4/π², with chance at most exp(−votes·(2/π − √q)²). On each side the rivals lie at least 1.5,
    2.5, … steps away. Four a side are counted singly, and all the others as one.
    """
    if votes <= MOST_EXACT_VOTES:
        return 0.0
    rivals = [0.08, 0.08, 0.03, 0.03, 0.02, 0.02, 0.015, 0.015, 0.045]
    return sum(math.exp(-votes * (2 / math.pi - math.sqrt(rival)) ** 2) for rival in rivals)


def _exact_winner_law(law: np.ndarray, votes: int) -> np.ndarray:
    order = np.argsort(-law)
    leading, tail = law[order[:_LEADING_ANSWERS]], law[order[_LEADING_ANSWERS:]]
    if not len(tail) or tail[0] < 1e-30:
        shares = _shares(leading, np.ones(len(leading)), votes)
        sorted_law = np.append(leading * shares, np.zeros(len(tail)))
    else:
        # Everything is a polynomial in each probability, so a few nodes stand for the many tiny ones.
        nodes = np.polynomial.chebyshev.chebpts1(_TAIL_NODES)
        vandermonde = np.polynomial.chebyshev.chebvander
        lagrange = vandermonde(2 * tail / tail[0] - 1, _TAIL_NODES - 1) @ np.linalg.inv(
            vandermonde(nodes, _TAIL_NODES - 1)
        )
        probabilities = np.append(leading, tail[0] * (nodes + 1) / 2)
        shares = _shares(probabilities, np.append(np.ones(len(leading)), lagrange.sum(axis=0)), votes)
        sorted_law = np.append(leading * shares[: len(leading)], tail * (lagrange @ shares[len(leading) :]))
    result = np.empty(len(law))
    result[order] = sorted_law
    return result


def _shares(probabilities: np.ndarray, multiplicities: np.ndarray, votes: int) -> np.ndarray:
    """P(y wins) / P(y), for answers that each occur `multiplicities` times.

    With a Poisson number of votes the counts are independent. A Cauchy integral then picks out the
    wanted number, and ∫ s^ties ds = 1/(1 + ties) shares a tie fairly.
    """
    points = math.ceil(10 * math.sqrt(votes)) + 14
    circle = np.exp(2j * np.pi * np.arange(points) / points)
    rates = votes * np.outer(probabilities, circle)
    fewer, exactly = np.zeros_like(rates), np.ones_like(rates)
    total = np.zeros_like(rates)
    for count in range(1, votes + 1):
        fewer = fewer + exactly
        per_probability = exactly * (votes * circle / count)
        exactly = exactly * rates / count
        nodes, weights = scipy.special.roots_sh_legendre(votes // count // 2 + 1)
        factors = fewer + nodes[:, None, None] * exactly
        everyone = np.exp(np.einsum("a,sap->sp", multiplicities, np.log(factors)) - votes)
        total += per_probability * np.einsum("s,sap->ap", weights, everyone[:, None, :] / factors)
    poisson = math.exp(votes * math.log(votes) - votes - math.lgamma(votes + 1))
    return (total @ circle**-votes).real / points / poisson


def _two_way_race(law: np.ndarray, votes: int) -> np.ndarray:
    runner_up, leader = np.argsort(law)[-2:]
    pair = min(law[leader] + law[runner_up], 1 - 1e-16)
    # The votes that go to either are binomial. An odd stride samples both parities of a wide law.
    spread = 8 * math.sqrt(votes * pair * (1 - pair)) + 8
    low, high = max(1, math.floor(votes * pair - spread)), min(votes, math.ceil(votes * pair + spread))
    cast = np.arange(low, high + 1, 2 * ((high - low) // 2000) + 1, dtype=float)
    log_weights = cast * math.log(pair / (1 - pair)) - scipy.special.gammaln(
        [cast + 1, votes - cast + 1]
    ).sum(0)
    # A fair tie-break on an even count is the same as leaving the last vote out.
    majority = np.ceil(cast / 2)
    upset = scipy.special.softmax(log_weights) @ scipy.special.betainc(
        majority, majority, law[runner_up] / (law[leader] + law[runner_up])
    )
    result = np.zeros(len(law))
    result[leader], result[runner_up] = 1 - upset, upset
    return result
