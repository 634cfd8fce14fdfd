"""What is expected of b on one oracle. It chooses among designs and sets the rounds, and never changes x."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..amplification.choices import Schedule, choose_rounds
from ..amplification.schedule import Prices, trace
from ..errors import InputError
from ..methods.base import Design, SolutionSize
from ..oracles.base import Oracle
from ..problem.arrays import finite_array
from ..spectra.weights import Weights

Basis = Literal["exact", "given", "bounded", "estimated", "assumed"]
WeightsLike = Literal["assumed"] | tuple[ArrayLike, ArrayLike] | Sequence[ArrayLike] | np.ndarray


class Tuning(NamedTuple):
    """All that the rounds depend on, but for the live amplitudes."""

    schedule: Schedule
    prices: Prices
    hazard: float = 0.0

    def rounds(self, norms: Sequence[float]) -> tuple[int, ...]:
        return choose_rounds(self.schedule, norms, self.prices, self.hazard)


@dataclass(frozen=True)
class Outlook:
    """b's weights on the values of H, and where they came from."""

    weights: Weights
    basis: Basis
    shrinkage: float = 1.0
    """What undoing a column scaling leaves of the success amplitude."""

    @property
    def sizes(self) -> tuple[float, float]:
        """The least and the most that ‖H⁻¹b‖ is expected to be."""
        return self.weights.solution_norm, self.weights.solution_norm

    def coarse(self, most_values: int) -> "Outlook":
        return replace(self, weights=self.weights.coarse(most_values))

    def solution_size(self, oracle: Oracle, tolerance: float) -> SolutionSize:
        """Only weights that were computed can be relied on. Wrong ones must cost success, never accuracy."""
        likely = self.weights.solution_norm
        if self.basis != "estimated":
            return SolutionSize(likely, 1.0, 1 / oracle.gap)
        margin = 1 + max(tolerance, 1e-3) + 2 * oracle.error
        return SolutionSize(likely, likely / margin, likely * margin)

    def norms(self, design: Design) -> list[float]:
        """The live amplitude of each level, without amplification."""
        *stages, final = design.norms(self.weights)
        return [*stages, final * self.shrinkage]

    def arrange(self, design: Design, tuning: Tuning) -> tuple[tuple[int, ...], float]:
        """The rounds of each level, and the success amplitude by which to judge them."""
        norms = self.norms(design)
        rounds = tuning.rounds(norms)
        return rounds, trace(norms, rounds).after[-1]


def assumed_outlook(oracle: Oracle) -> Outlook:
    """Every scale from 1/κ to 1 weighs alike in x."""
    values = np.geomspace(oracle.gap, oracle.system.norm / abs(oracle.scale), 128)
    return Outlook(Weights(values, values**2 / np.sum(values**2)), "assumed")


def found_outlook(oracle: Oracle) -> Outlook:
    """From the spectrum, where that is in reach."""
    system = oracle.system
    if system.weights is None:
        return assumed_outlook(oracle)
    weights = replace(system.weights, values=system.weights.values * (system.norm / oracle.scale))
    return Outlook(weights, "estimated", system.shrinkage)


def given_outlook(oracle: Oracle, pair: Any) -> Outlook:
    """From the user's (eigenvalues or singular values of A, b's weight on each)."""
    if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
        raise InputError("weights must be 'assumed' or a pair: (eigenvalues of A, |⟨v|b⟩|² for each).")
    eigenvalues, shares = finite_array("weights[0]", pair[0]), finite_array("weights[1]", pair[1])
    if eigenvalues.ndim != 1 or eigenvalues.shape != shares.shape or not len(shares):
        raise InputError("weights must hold two lists of one length: eigenvalues, and b's weight on each.")
    if np.iscomplexobj(eigenvalues) or np.iscomplexobj(shares) or shares.min() < 0 or not shares.any():
        raise InputError(
            "weights need real eigenvalues (singular values for a non-Hermitian A), and weights that are not "
            "negative and not all zero."
        )
    values = eigenvalues / oracle.scale
    sizes = values if oracle.is_positive else np.abs(values)
    sizes = sizes[sizes != 0] if oracle.system.may_be_singular and sizes.any() else sizes
    if sizes.min() < oracle.gap * 0.999 or sizes.max() > 1.001:
        raise InputError(
            f"weights has eigenvalues outside the promised spectrum, whose sizes run from "
            f"{oracle.gap * abs(oracle.scale):.4g} to {abs(oracle.scale):.4g}. Give them at A's own scale and "
            "sign, or raise kappa."
        )
    shares = shares / shares.max()
    return Outlook(Weights(np.clip(values, -1, 1), shares / shares.sum()), "given")
