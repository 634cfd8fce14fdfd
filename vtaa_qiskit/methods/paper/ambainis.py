"""method="ambainis": the state generation algorithm and the main algorithm, as printed."""

import math
from functools import cache, partial
from typing import Any

import numpy as np

from ...errors import InputError, TooLargeError
from ...oracles.base import Oracle
from ...problem.arrays import finite_array, real_number, whole_number
from ..base import Family, Method, SolutionSize
from .design import PlainDesign
from .printed import paper_stage_count, paper_stages

_MOST_STAGES = 80
_MOST_VOTES = 10**12


def proof_votes(precision: float) -> int:
    """ε⁻²·ln(1/ε): Lemma 4's number of votes, with its constant taken as 1."""
    return max(1, math.ceil(math.log(1 / precision) / precision**2))


class Ambainis(Method):
    name = "ambainis"
    takes_walks = False
    ignores_kernel = False
    competes = False
    options = ("votes", "precision", "shifts")

    def __init__(
        self,
        oracle: Oracle,
        tolerance: float,
        size: SolutionSize,
        seed: int | None,
        votes: int | str = 1,
        precision: float | None = None,
        shifts: Any = None,
    ) -> None:
        super().__init__(oracle, tolerance, size, seed)
        self._votes = None if isinstance(votes, str) and votes == "proof" else whole_number("votes", votes, 1)
        if self._votes and self._votes > _MOST_VOTES:
            raise TooLargeError(f"votes must be at most {_MOST_VOTES:.0e}.")
        self._precision = None if precision is None else real_number("precision", precision)
        if self._precision is not None and not 1e-12 < self._precision < 1:
            raise InputError(f"precision is the paper's inner ε, between 0 and 1, not {precision!r}.")
        self._kappa = 1 / self.band().gap
        self._shifts = (
            np.random.default_rng(seed).random(_MOST_STAGES) if shifts is None else self._read(shifts)
        )
        self._design = cache(self._meet_tolerance)

    @staticmethod
    def _read(shifts: Any) -> np.ndarray:
        values = finite_array("shifts", shifts)
        if values.ndim > 1 or np.iscomplexobj(values) or np.any((values < 0) | (values > 1)):
            raise InputError("shifts must be numbers from 0 to 1: one for each stage, or one for all.")
        return np.full(_MOST_STAGES, values) if values.ndim == 0 else values

    def stage_counts(self) -> range:
        return range(1, self._design(None).num_stages + 1)

    def likely_stage_count(self) -> int:
        return self.stage_counts()[-1]

    def searched_stage_counts(self) -> range:
        return self.stage_counts()[-1:]

    def families(self, num_stages: int) -> list[Family]:
        is_all = num_stages == self.stage_counts()[-1]
        return [Family(partial(self._design, None if is_all else num_stages), {})]

    def _at_precision(self, precision: float, num_stages: int | None) -> PlainDesign:
        """With `num_stages`, only that many of the finest stages are kept."""
        needed = paper_stage_count(self._kappa, precision)
        if len(self._shifts) < needed:
            raise InputError(
                f"shifts has {len(self._shifts)} entries, and precision {precision:.3g} makes {needed} stages. "
                "Give one for each, or a single number."
            )
        votes = self._votes or proof_votes(precision)
        stages = paper_stages(self._kappa, precision, list(self._shifts), votes)[-(num_stages or 0) :]
        shifts = [float(stage.shift) for stage in stages]
        return PlainDesign(self.name, self.oracle, stages, precision=precision, votes=votes, shifts=shifts)

    def _meet_tolerance(self, num_stages: int | None) -> PlainDesign:
        """About the coarsest inner precision whose error, which is nearly proportional to it, is allowed."""
        if self._precision is not None:
            return self._at_precision(self._precision, num_stages)
        precision = self.tolerance / (2 + math.log2(self._kappa) / 3)
        design = self._at_precision(precision, num_stages)
        if design.error < 0.8 * self.tolerance:
            precision = min(0.5, 0.97 * precision * self.tolerance / design.error)
            design = self._at_precision(precision, num_stages)
        while design.error > self.tolerance:
            precision *= max(0.3, 0.95 * self.tolerance / design.error)
            design = self._at_precision(precision, num_stages)
        return design
