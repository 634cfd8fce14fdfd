"""What is known of b: one class for each thing that a user can say of it.

Each gives the search an `Outlook`, and gives the winning design its rounds, with what they are worth.
"""

from dataclasses import dataclass, replace
from typing import ClassVar

from .. import effort
from ..amplification.bounds import NormBounds
from ..amplification.estimate import ROUGH_SPREAD, SCHEDULE_ERROR, Estimate, Estimator
from ..amplification.sampling import Sampling
from ..amplification.schedule import Trace, trace
from ..errors import InputError
from ..methods.base import Design
from ..methods.solver import StagedCircuit
from ..oracles.base import Oracle
from .outlook import Basis, Outlook, Tuning, WeightsLike, assumed_outlook, found_outlook, given_outlook
from .promise import least_success, possible_sizes

_MOST_VALUES = 4096  # Of the weights that set the rounds.
_FAR = 3.0  # Where ‖x‖ changes by more than this factor, other stages may suit it.
_ASSUMPTION = (
    "Nothing is known of b's weights, so the schedule assumes that every scale of eigenvalue weighs alike in x. "
    "Success may be as rare as the floor, and the state may be -x. x is within epsilon either way. For a cost per "
    "success that holds, give solution_norm= (--solution-norm), or use vq.ladder."
)


@dataclass(frozen=True)
class Draft:
    """A design that waits for its rounds."""

    staged: StagedCircuit
    outlook: Outlook
    tuning: Tuning
    epsilon: float
    exact_norms: list[float] | None
    """The live amplitudes of the circuit's exact model, if the plan may look and that was quick."""

    @property
    def design(self) -> Design:
        return self.staged.design


@dataclass(frozen=True)
class Rounds:
    counts: tuple[int, ...]
    planned: Trace
    basis: Basis
    floor: float
    """The least success probability over every b that fits what the plan was told."""
    estimation: Estimate | None = None
    notes: tuple[str, ...] = ()
    warning: str | None = None

    @classmethod
    def tuned_to(cls, norms: list[float], tuning: Tuning, basis: Basis) -> "Rounds":
        """For live amplitudes that leave no doubt, so that the floor is the success probability."""
        counts = tuning.rounds(norms)
        planned = trace(norms, counts)
        return cls(counts, planned, basis, planned.after[-1] ** 2)


class Knowledge:
    """Nothing is known, and nothing may be found: weights="assumed"."""

    may_look: ClassVar[bool] = False
    """Whether b's weights may be found classically."""
    may_change_b: ClassVar[bool] = True
    """Whether it still holds once preconditioning has changed b."""

    def outlook(self, oracle: Oracle) -> Outlook:
        return assumed_outlook(oracle)

    def model_seconds(self, design: Design) -> float:
        """What the live amplitudes of the exact model are worth."""
        return design.system.patience / 2

    def rounds(self, draft: Draft) -> Rounds:
        return replace(_by_weights(draft, *possible_sizes(draft.design.oracle)), notes=(_ASSUMPTION,))

    def blame(self, design: Design) -> str | None:
        """What the user may have promised wrongly, if a simulation succeeds too seldom or gives a wrong x."""
        return None

    def of_another_b(self, solution_norm: float | None) -> "Knowledge":
        if solution_norm is not None:
            raise InputError("This plan was made without solution_norm. Call plan with it.")
        return self

    def has_moved(self, before: Oracle, after: Oracle) -> bool:
        """Whether a new b needs so much more or less amplifying that a new search may pay."""
        return False


class Found(Knowledge):
    """The user said nothing, so b's weights are found classically, where that is in reach."""

    may_look = True

    def outlook(self, oracle: Oracle) -> Outlook:
        return found_outlook(oracle)

    def rounds(self, draft: Draft) -> Rounds:
        if draft.exact_norms is not None:
            return Rounds.tuned_to(draft.exact_norms, draft.tuning, "exact")
        if draft.outlook.basis == "assumed":
            return super().rounds(draft)
        _, low, high = draft.outlook.solution_size(draft.design.oracle, draft.epsilon)
        return _by_weights(draft, low, high)

    def has_moved(self, before: Oracle, after: Oracle) -> bool:
        old, new = before.system.weights, after.system.weights
        return bool(old and new and not 1 / _FAR < old.solution_norm / new.solution_norm < _FAR)


@dataclass(eq=False)
class Given(Knowledge):
    """The user's `weights`."""

    weights: WeightsLike
    may_change_b = False

    def outlook(self, oracle: Oracle) -> Outlook:
        return given_outlook(oracle, self.weights)

    def rounds(self, draft: Draft) -> Rounds:
        design, weights = draft.design, draft.outlook.weights
        is_quick = len(weights.values) * design.seconds_per_value <= effort.SECONDS_FOR_GIVEN_WEIGHTS
        if is_quick and not design.oracle.error:
            return Rounds.tuned_to(design.act(weights, False)[0], draft.tuning, "given")
        return _by_weights(draft, weights.solution_norm, weights.solution_norm)

    def of_another_b(self, solution_norm: float | None) -> Knowledge:
        raise InputError("This plan's weights are those of its own b. Call plan with the new b's weights.")


@dataclass(eq=False)
class Sampled(Knowledge):
    """The live amplitudes are measured on the user's `sampler`. The search goes by `guess`."""

    sampling: Sampling
    guess: Knowledge

    @property
    def may_change_b(self) -> bool:  # type: ignore[override]
        return self.guess.may_change_b

    def outlook(self, oracle: Oracle) -> Outlook:
        return self.guess.outlook(oracle)

    def rounds(self, draft: Draft) -> Rounds:
        staged, design = draft.staged, draft.design
        staged.check_buildable()
        estimator = Estimator(self.sampling, staged.layout.num_qubits, staged.space)
        norms, spread = self._measure(estimator, draft, least=design.gain * max(1 - design.error, 0.1))
        if not min(norms) > 0:
            raise InputError(
                "Estimate saw no success where kappa promises some. Raise kappa, or use a sampler with less noise."
            )
        found = Rounds.tuned_to(norms, draft.tuning, "estimated")
        floor = float(NormBounds.around(norms, spread).least_success(found.counts)[0])
        return replace(found, floor=floor, estimation=estimator.bill(found.planned.after[-1] ** 2))

    def _measure(self, estimator: Estimator, draft: Draft, least: float) -> tuple[list[float], float]:
        """The live amplitudes, and their relative error."""
        levels = draft.staged.levels
        if draft.tuning.schedule != "tuned":
            return estimator.norms(levels, least), SCHEDULE_ERROR
        guess = draft.outlook.norms(draft.design)
        return estimator.rough_norms(levels, least, guess, draft.tuning.rounds), ROUGH_SPREAD

    def of_another_b(self, solution_norm: float | None) -> Knowledge:
        return replace(self, guess=self.guess.of_another_b(solution_norm))


def _by_weights(draft: Draft, low: float, high: float) -> Rounds:
    """Of weights that only stand for the true ones, no more is relied on than ‖H⁻¹b‖, from `low` to `high`."""
    outlook = draft.outlook
    found = Rounds.tuned_to(outlook.coarse(_MOST_VALUES).norms(draft.design), draft.tuning, outlook.basis)
    return replace(found, floor=least_success(draft.design, found.counts, low, high))
