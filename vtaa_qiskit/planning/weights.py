"""How b is spread over the spectrum. It chooses among designs and sets the schedule, and never changes x."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from ..oracles.base import Oracle
from ..problem.arrays import finite_array
from ..problem.decomposition import Decomposition

Basis = Literal["exact", "given", "estimated", "assumed"]

ASSUMPTION = (
    "No spectrum was given. The schedule assumes that every scale from 1/κ to 1 weighs alike in x, so the "
    "success probability is assumed and the true one may be far lower. x is within ε either way, but "
    "unless A was diagonalised the circuit's state may be its negative."
)

_BINS = 160


@dataclass(frozen=True)
class Weights:
    """b has the probability `shares[k]` on the eigenvalue or singular value `values[k]` of H."""

    values: np.ndarray
    shares: np.ndarray
    basis: Basis

    def coarse(self) -> "Weights":
        """Few enough values for a quick search, with b's and x's weight in each narrow bin kept."""
        if len(self.values) <= _BINS:
            return self
        sizes = np.abs(self.values)
        edges = np.geomspace(sizes.min(), sizes.max(), _BINS // 2)
        bins = 2 * np.searchsorted(edges, sizes) + (self.values < 0)
        shares, in_x = np.bincount(bins, self.shares), np.bincount(bins, self.shares / sizes**2)
        used = np.flatnonzero(shares > 1e-200)
        return Weights(np.sqrt(shares[used] / in_x[used]) * (-1.0) ** used, shares[used], self.basis)


def exact_weights(oracle: Oracle, decomposition: Decomposition) -> Weights:
    values, overlaps = oracle.spectrum_of_b(decomposition)
    return Weights(values, np.abs(overlaps) ** 2, "exact")


def assumed_weights(oracle: Oracle) -> Weights:
    values = np.geomspace(oracle.gap, oracle.system.norm / abs(oracle.scale), 128)
    return Weights(values, values**2 / np.sum(values**2), "assumed")


def given_weights(oracle: Oracle, pair: Any) -> Weights:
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
    if sizes.min() < oracle.gap * 0.999 or sizes.max() > 1.001:
        raise InputError(
            f"weights has eigenvalues outside the promised spectrum, whose sizes run from "
            f"{oracle.gap * abs(oracle.scale):.4g} to {abs(oracle.scale):.4g}. Give them at A's own scale and "
            "sign, or raise kappa."
        )
    shares = shares / shares.max()
    return Weights(np.clip(values, -1, 1), shares / shares.sum(), "given")
