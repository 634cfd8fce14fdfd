"""The bill of an error-corrected machine: physical qubits and time, for one run or for many."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..errors import InputError
from ..gates.logical import LogicalCounts
from ..problem.arrays import real_number
from ..progress import working
from ..tables import Detail, Displayed, Report, hours, rounded
from .surface_code import GATE_NANOSECONDS, MEASUREMENT_NANOSECONDS, lay_out

ERROR_RATE = 1e-3
FAULT_BUDGET = 0.01

_ERROR_RATES = (1e-9, 2e-3)
_HOUR = 3600


@dataclass(frozen=True)
class Run:
    """A circuit, and how often it is run. Both errors are those of each shot."""

    logical: LogicalCounts
    synthesis_error: float
    """The most that approximating all its rotations may add."""
    fault_budget: float = FAULT_BUDGET
    """The highest chance that it is faulty."""
    shots: int = 1


@dataclass(frozen=True)
class PhysicalCost(Displayed):
    """Runs made one after another on a machine with a surface code, each with the least qubits × time."""

    qubits: int
    """Physical qubits of the widest run: `data_qubits` and `factory_qubits`."""
    seconds: float
    """Of every run together."""
    error_rate: float
    """Of each physical gate and measurement."""
    error: float
    """The chance that any run is faulty, with the error of approximating its rotations."""
    synthesis_error: float
    """The largest error of approximating one run's rotations."""
    data_qubits: int
    """Those that hold the logical qubits, and the paths between them."""
    factory_qubits: int
    """Those that distil magic states."""
    code_distance: int
    factories: dict[str, int] = field(hash=False)
    """How many make "Toffoli" states, and how many "T" states."""
    seconds_in: dict[str, float] = field(hash=False)
    """`seconds`, split among "Toffolis", "rotations", "T gates" and "measurements"."""
    runs: int
    notes: tuple[str, ...] = ()
    seconds_per_success: float | None = None
    """For a run that is repeated until it succeeds. It is infinite if nothing is known of that chance."""
    upper_bounds: tuple[str, ...] = ()
    """It holds "seconds_per_success" if that is only a bound."""

    @property
    def hours(self) -> float:
        return self.seconds / _HOUR

    @property
    def duration(self) -> str:
        """`seconds` in words, such as "3.2 hours"."""
        return f"{rounded(self.hours)} hours"

    def _say_per_success(self) -> str:
        assert self.seconds_per_success is not None
        if math.isinf(self.seconds_per_success):
            return "not known"
        return hours(self.seconds_per_success, is_bound="seconds_per_success" in self.upper_bounds)

    def _report(self) -> Report:
        factories = " and ".join(f"{copies} for {name} states" for name, copies in self.factories.items())
        shares = sorted(((part / self.seconds, name) for name, part in self.seconds_in.items()), reverse=True)
        spent = ", ".join(f"{share:.0%} in {name}" for share, name in shares if share >= 0.005)
        uses = f"{self.data_qubits / self.qubits:.0%} for data, {self.factory_qubits / self.qubits:.0%} in factories"
        facts = [
            ("physical qubits", f"about {rounded(self.qubits)}: {uses}"),
            ("time of one run" if self.runs == 1 else "time", f"{hours(self.seconds)}: {spent}"),
            (Detail("that is"), f"{rounded(self.seconds)} seconds"),
            (Detail("code distance"), str(self.code_distance)),
            (Detail("factories"), factories or "none"),
            (Detail("chance of a fault"), rounded(self.error, up=True)),
            (Detail("qdk's synthesis error"), rounded(self.synthesis_error, up=True)),
        ]
        if self.seconds_per_success is not None:
            facts.insert(1, ("time per success", self._say_per_success()))
        model = (
            f"The machine is qdk's surface code: {GATE_NANOSECONDS} ns gates, {MEASUREMENT_NANOSECONDS} ns "
            f"measurements, error rate {self.error_rate:g}."
        )
        runs = "One run" if self.runs == 1 else f"{self.runs:,} runs"
        return Report(f"{runs} with error correction", facts, notes=[model, *self.notes])


def check_error_rate(error_rate: float) -> float:
    low, high = _ERROR_RATES
    if not low <= (rate := real_number("error_rate", error_rate)) <= high:
        raise InputError(
            f"error_rate must lie between {low:g} and {high:g}, not {error_rate!r}. Above that, "
            "qdk's factories of magic states nearly always fail."
        )
    return rate


def estimate_physical(runs: Sequence[Run], error_rate: float, notes: Sequence[str] = ()) -> PhysicalCost:
    """The bill for all `runs` on one machine. `notes` say what their counts rest on."""
    error_rate = check_error_rate(error_rate)
    with working("Estimating physical qubits"):
        layouts = [lay_out(run.logical, error_rate, run.synthesis_error, run.fault_budget) for run in runs]
    shots = [(run.shots, layout) for run, layout in zip(runs, layouts, strict=True)]
    widest = max(layouts, key=lambda layout: layout.data_qubits + layout.factory_qubits)
    seconds_in = {
        name: sum(count * layout.seconds_in[name] for count, layout in shots) for name in widest.seconds_in
    }
    return PhysicalCost(
        qubits=widest.data_qubits + widest.factory_qubits,
        seconds=sum(seconds_in.values()),
        error_rate=error_rate,
        error=min(1.0, sum(count * layout.error for count, layout in shots)),
        synthesis_error=max(layout.synthesis_error for layout in layouts),
        data_qubits=widest.data_qubits,
        factory_qubits=widest.factory_qubits,
        code_distance=widest.code_distance,
        factories=widest.factories,
        seconds_in=seconds_in,
        runs=sum(run.shots for run in runs),
        notes=tuple(notes),
    )
