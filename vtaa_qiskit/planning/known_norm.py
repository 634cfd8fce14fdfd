"""The kinds of knowledge that are about ‖x‖ alone: a promise, a ladder's guess, and a ladder's ignorance."""

from dataclasses import dataclass, replace

from .. import effort
from ..errors import InputError
from ..methods.base import Design
from ..oracles.base import Oracle
from .knowledge import Draft, Knowledge, Rounds
from .promise import NORM_FACTOR, Guess, Promise, least_success, possible_sizes, size_per_norm


@dataclass(eq=False)
class Promised(Knowledge):
    """The user's `solution_norm`. The rounds and the success probability hold for every b that keeps it."""

    norm: float

    def outlook(self, oracle: Oracle) -> Promise:
        return Promise.of(oracle, self.norm)

    def model_seconds(self, design: Design) -> float:
        return effort.SECONDS_BESIDE_A_PROMISE

    def rounds(self, draft: Draft) -> Rounds:
        design, found = draft.design, self._safest(draft)
        if draft.exact_norms and (true_norm := self._other_norm(design.oracle)):
            warning = self.blame(design, f", which is {true_norm:.4g}")
            return replace(found, notes=(warning,), warning=warning)
        trust = "holds for any b" if design.linear is design else "rests on that promise too"
        note = f"The success probability is the least over every b {self._band}. x's accuracy {trust}."
        return replace(found, notes=(note,))

    def blame(self, design: Design, truth: str = "") -> str:
        loss = "the success floor does not hold" if design.linear is design else "x may be wrong"
        return (
            f"solution_norm={self.norm:g} is not within a factor {NORM_FACTOR} of the norm of x{truth}, "
            f"so {loss}. Correct it, or use vq.ladder."
        )

    def of_another_b(self, solution_norm: float | None) -> Knowledge:
        if solution_norm is None:
            raise InputError(
                "This plan's solution_norm is that of its own b. Give with_b the new b's solution_norm."
            )
        return replace(self, norm=solution_norm)

    def has_moved(self, before: Oracle, after: Oracle) -> bool:
        return True

    @property
    def _band(self) -> str:
        return f"whose x has a norm within a factor {NORM_FACTOR} of {self.norm:.4g}"

    def _safest(self, draft: Draft) -> Rounds:
        promise = self.outlook(draft.design.oracle)
        counts, _ = promise.arrange(draft.design, draft.tuning)
        planned = promise.worst_trace(draft.design, counts)
        return Rounds(counts, planned, "bounded", planned.after[-1] ** 2)

    def _other_norm(self, oracle: Oracle) -> float | None:
        """‖x‖, if it has come to light and breaks the promise."""
        if oracle.system.weights is None:
            return None
        promise = self.outlook(oracle)
        size = oracle.system.weights.solution_norm * abs(oracle.scale) / oracle.system.norm
        return None if promise.low * 0.999 <= size <= promise.high * 1.001 else size / size_per_norm(oracle)


class Guessed(Promised):
    """A rung of a ladder. Nobody promised its norm, so neither x's accuracy nor the floor rests on it."""

    def outlook(self, oracle: Oracle) -> Promise:
        return Guess.of(oracle, self.norm)

    def rounds(self, draft: Draft) -> Rounds:
        found = self._safest(draft)
        note = (
            f"This rung is made for a b {self._band}, and only for such a b does its success probability hold. "
            "The floor and x's accuracy hold for any b."
        )
        floor = least_success(draft.design, found.counts, *possible_sizes(draft.design.oracle))
        return replace(found, basis="assumed", floor=floor, notes=(note,))

    def blame(self, design: Design, truth: str = "") -> None:  # type: ignore[override]
        return None


class AnyB(Knowledge):
    """A ladder's own knowledge: its cost must hold for every b."""
