"""What shots say about x."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from .. import limits
from ..errors import InputError, TooLargeError
from ..tables import FIRST_ENTRIES, Detail, Displayed, Report, entry_labels, measured, rounded
from .observables import ObservableLike, basis_name, expectation, read_observable
from .shots import Shots
from .statistics import Measured, Noisy, combine, proportion, require_success, shortage
from .tomography import Entries

if TYPE_CHECKING:
    from .reading import SolutionReading

_FALSE_NORM = (
    "Far fewer shots succeeded than solution_norm guarantees. Unless noise is the cause, it is false, and x and "
    "its measured norm may be wrong. Correct it, or use vq.ladder."
)
_LARGEST_NORM = 1e305  # Beyond this, or below its inverse, an error bar leaves the range of a float.


class Measurement(Displayed):
    """What the shots of `Plan.run` say of x. Printing it shows everything that was measured.

    A shot succeeds when every qubit outside x reads 0, and only those are used. `probabilities` come from
    any run, and `expectation`, `overlap`, `norm` and `x` from one that asked for them. Each interval
    covers shot noise alone, at the rate `confidence`.
    """

    def __init__(self, reading: SolutionReading, taken: Mapping[str, Shots], job_id: str | None) -> None:
        self._reading, self._taken, self._size = reading, taken, reading.plan.size
        main = taken[reading.main]
        succeeded = np.asarray(main.states < self._size, dtype=bool)
        require_success(
            succeeded, "x" if job_id is None else f"x in job {job_id}", reading.plan.success_probability
        )
        self.confidence = reading.confidence
        self.error_bound = reading.plan.error_bound
        """The plan's relative error in x. It comes on top of the intervals, as a device's noise does."""
        self.job_id = job_id
        self.shots = len(main)
        self.successes = int(succeeded.sum())
        self.success_rate, low, high = proportion(self.successes, self.shots, self.confidence)
        self.success_interval = (low, high)
        entries, counts = np.unique(main.states[succeeded], return_counts=True)
        self.counts: dict[int, int] = dict(zip(entries.tolist(), counts.tolist(), strict=True))
        """How many successful shots gave each entry of x that was seen."""
        self.warnings = self._gather_warnings()

    def _gather_warnings(self) -> tuple[str, ...]:
        found = [shortage(self.successes, self.shots, "x")]
        if self._reading.norm is not None:
            _, shots = self._reading.norm.decisive(self._taken)
            if shots is not self._taken[self._reading.main]:
                found.append(shortage(int(shots.succeeded.sum()), len(shots), "‖x‖"))
            plan = self._reading.plan
            is_rare = self.success_interval[1] < plan.success_probability / 2
            if self._reading.norm.flattening and is_rare and plan.probability_basis == "bounded":
                found.append(_FALSE_NORM)
        if self._reading.tomography is not None:
            try:
                found.append(self._entries.doubt)
            except InputError as error:
                found.append(str(error))
        return tuple(dict.fromkeys(filter(None, found)))

    def _listed_size(self) -> int:
        if self._size > limits.MAX_LISTED_PROBABILITIES:
            raise TooLargeError(f"x has {self._size:,} entries, too many to list. Use counts.")
        return self._size

    @cached_property
    def probabilities(self) -> np.ndarray:
        """|xᵢ|²/‖x‖² for each of the N entries."""
        counts = np.zeros(self._listed_size())
        counts[list(self.counts)] = list(self.counts.values())
        return counts / self.successes

    @cached_property
    def probability_intervals(self) -> np.ndarray:
        """A row (low, high) for each entry."""
        intervals = np.tile(self._share(0)[1:], (self._listed_size(), 1))
        intervals[list(self.counts)] = [self._share(count)[1:] for count in self.counts.values()]
        return intervals

    def _share(self, count: int) -> Measured:
        return proportion(count, self.successes, self.confidence)

    def expectation(self, observable: ObservableLike, *, normalised: bool = True) -> Measured:
        """⟨x|O|x⟩/⟨x|x⟩, or with `normalised=False` ⟨x|O|x⟩ at x's true scale, which needs norm=True.

        O is any operator that the run's bases measure: one of its `observables`, or a diagonal one.
        """
        unit = self._expectation(read_observable(observable, self._size, self._reading.register_qubits))
        if normalised:
            return unit.measured(self.confidence)
        norm = self._norm
        square = norm.value * norm.value
        if not 0 < square < math.inf:
            raise InputError("‖x‖² is outside the range of a float. Rescale A or b.")
        slopes = [(square, unit), (2 * norm.value * unit.value, norm)]
        return combine(square * unit.value, slopes).measured(self.confidence)

    def _expectation(self, terms: Mapping[str, float]) -> Noisy:
        return expectation(terms, {basis: self._taken[basis_name(basis)] for basis in self._reading.bases})

    @property
    def overlap(self) -> Measured:
        """|⟨state|x⟩|² with both normalised, for the state given as `overlap`."""
        if self._reading.overlap is None:
            raise InputError("This run measured no overlap. Pass overlap=state.")
        shots = self._taken[self._reading.overlap]
        require_success(shots.succeeded, "the overlap")
        return proportion(int((shots.states == 0).sum()), int(shots.succeeded.sum()), self.confidence)

    @cached_property
    def _norm(self) -> Noisy:
        if self._reading.norm is None:
            raise InputError("This run did not measure ‖x‖. Pass norm=True.")
        norm = self._reading.norm.read(self._taken)
        if not 1 / _LARGEST_NORM < norm.value < _LARGEST_NORM:
            raise InputError("‖x‖ is too near the end of a float's range for error bars. Rescale A or b.")
        return norm

    @property
    def norm(self) -> Measured:
        """‖x‖, for a run with norm=True or x=True."""
        return self._norm.measured(self.confidence, least=0.0)

    @cached_property
    def _entries(self) -> Entries:
        if self._reading.tomography is None:
            raise InputError("This run did not measure the signs of x. Pass x=True.")
        return self._reading.tomography.read(self._taken, self._norm, self.confidence)

    @property
    def x(self) -> np.ndarray:
        """x with its signs, phases and norm, for a run with x=True. It is real for real input."""
        return self._entries.values

    @property
    def x_errors(self) -> np.ndarray:
        """For each entry of `x`, the distance within which the circuit's own value lies."""
        return self._entries.errors

    def __repr__(self) -> str:
        return f"<Measurement of N={self._size}: {self.successes} of {self.shots} shots succeeded>"

    def _report(self, shown: int = FIRST_ENTRIES) -> Report:
        reading, notes, facts = self._reading, list(self.warnings), []
        labels = entry_labels(range(self._size), shown)
        header = ["i", "|x[i]|²/‖x‖²", "from", "to"]
        rows = [[label, *self._share(self.counts.get(int(label), 0))._figures()] for label in labels]
        try:
            for label, terms in zip(
                entry_labels(range(len(reading.observables)), shown), reading.observables, strict=False
            ):
                name = f"⟨{min(terms)}⟩" if list(terms.values()) == [1] else f"observable {label}"
                facts.append((type(label)(name), str(self._expectation(terms).measured(self.confidence))))
            if len(reading.observables) > shown:
                facts.append(("observables", f"{len(reading.observables):,} in all, for expectation()"))
            if reading.overlap is not None:
                facts.append(("overlap", str(self.overlap)))
            if reading.norm is not None:
                facts.append(("‖x‖", str(self.norm)))
            if reading.tomography is not None:
                for row, value, error in zip(rows, self.x.tolist(), self.x_errors, strict=False):
                    row[1:1] = [measured(value, error), rounded(error, up=True)]
                header[1:1] = ["x[i]", "±"]
        except InputError as error:
            notes.append(str(error))
        leads_with_rows = "±" in header or not facts
        facts.append(("success rate", str(Measured(self.success_rate, *self.success_interval))))
        notes += [
            Detail(
                "|x[i]|²/‖x‖² is the share of successful shots that read i. From and to are its interval."
            ),
            f"Intervals cover shot noise at {100 * self.confidence:g}%. A device's noise and the plan's error "
            f"({rounded(self.error_bound, up=True)}) come on top.",
            *reading.plan.notes,
        ]
        title = f"Measurement: {self.successes:,} of {self.shots:,} shots succeeded"
        return Report(title, facts, header, rows, list(dict.fromkeys(notes)), self._size, leads_with_rows)
