"""What is asked of a part's encodings, and which of them are worth keeping."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...gates.budget import Budget
from ...problem.grids import Grid
from ..assembly import ROUNDING, best_of, call_price
from ..base import Encoding


@dataclass(frozen=True)
class Frame:
    """The block takes the layout `columns` to the layout `rows`, and never couples their points to the padding."""

    rows: Grid
    columns: Grid
    budget: Budget
    """Its tolerance bounds the encoding's `distance`."""
    is_shifted: bool = False
    """Whether it is for a shifted walk, which needs the lowest scale, and rounding that keeps A Hermitian."""

    def within(self, rows: Grid, columns: Grid, share: float, qubits_taken: int) -> "Frame":
        """For a part that gets this share of the tolerance, while other parts take these qubits."""
        tolerance, most = self.budget.tolerance * share, self.budget.most_qubits - qubits_taken
        return Frame(
            rows, columns, replace(self.budget, tolerance=tolerance, most_qubits=most), self.is_shifted
        )

    @property
    def exact(self) -> "Frame":
        return self.within(self.rows, self.columns, 0.0, 0)


def worth_keeping(encodings: Sequence[Encoding], budget: Budget) -> list[Encoding]:
    """The one with the least price × scale, and then the cheapest of the lowest scale, if that is another.

    Near the edge of the walk even the last digits of the scale count.
    """
    if len(encodings) == 1:
        return list(encodings)
    best = best_of(encodings, budget)[0]
    fitting = [
        one for one in encodings if one.layout.num_qubits <= max(budget.most_qubits, best.layout.num_qubits)
    ]
    lowest = min(one.scale for one in fitting) * (1 + ROUNDING)
    tight = [one for one in fitting if one.scale <= lowest < best.scale]
    return [best, *sorted(tight, key=lambda one: call_price(one, budget.currency))[:1]]


def picks(choices: Sequence[list[Encoding]]) -> list[list[Encoding]]:
    """From what `worth_keeping` left of each part: the cheapest of each, and the one of lowest scale of each."""
    ends = (0, -1) if any(len(each) > 1 for each in choices) else (0,)
    return [[each[end] for each in choices] for end in ends]
