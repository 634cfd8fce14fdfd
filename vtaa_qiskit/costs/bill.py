"""What a job of several circuits costs, summed over every circuit and shot."""

import math
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import NamedTuple

from ..backends.setting import Setting
from ..gates.logical import LogicalCounts, count_logical
from ..tables import Detail, Displayed, Report, figure, rounded
from .physical import ERROR_RATE, PhysicalCost, Run, estimate_physical
from .synthesis import t_gates_per_rotation

_FAULT_SHARE, _SYNTHESIS_SHARE = 0.2, 0.02  # Of what a shot can bear.


class Item(NamedTuple):
    setting: Setting
    shots: int
    bearable: float
    """The chance of a wrong outcome that each shot may add, before the answer suffers."""
    make_angles: bool
    """Whether its tables are small enough to make, so that their real angles are counted."""


@dataclass(frozen=True)
class CircuitCost:
    """All the shots of one circuit."""

    name: str
    shots: int
    qubits: int
    queries: float
    cx: int
    t_gates: int


@dataclass(frozen=True)
class Bill(Displayed):
    """All that one value takes. Made by `Functional.cost`. `details()` shows each circuit's share.

    Attributes:
        qubits: Of the widest circuit.
        queries, preparations, cx, t_gates, logical: As on `Cost`, summed over every circuit and shot.
        circuits: The `name`, `shots`, `qubits`, `queries`, `cx` and `t_gates` of each.
    """

    qubits: int
    queries: float
    preparations: int
    cx: int
    t_gates: int
    logical: LogicalCounts
    circuits: tuple[CircuitCost, ...]
    notes: tuple[str, ...]
    _runs: tuple[Run, ...] = field(repr=False)

    def physical(self, error_rate: float = ERROR_RATE) -> PhysicalCost:
        """Physical qubits of the widest circuit, and the time of all. It needs the extra `estimate`."""
        return estimate_physical(self._runs, error_rate, self.notes)

    def to_dict(self, *, error_rate: float | None = None) -> dict[str, object]:
        """Every figure, ready for JSON. With `error_rate`, those of `physical` too."""
        figures = {name: value for name, value in asdict(self).items() if not name.startswith("_")}
        return figures | ({} if error_rate is None else {"physical": asdict(self.physical(error_rate))})

    def _report(self) -> Report:
        shots = {each.shots for each in self.circuits}
        facts = [
            ("circuits", f"{len(self.circuits)}, with {max(shots):,} shot{'s' * (shots != {1})} each"),
            ("qubits", figure(self.qubits)),
            ("queries", rounded(self.queries, 3)),
            ("CX", rounded(self.cx, 3)),
            ("T gates", f"about {rounded(self.t_gates)}"),
            (Detail("before synthesis"), self.logical._summary()),
        ]
        rows = [
            (Detail(each.name), *map(figure, (each.qubits, each.queries, each.cx, each.t_gates)))
            for each in self.circuits
        ]
        return Report(
            "The whole bill", facts, ("circuit", "qubits", "queries", "CX", "T gates"), rows, self.notes
        )


def bill_for(items: Sequence[Item], notes: tuple[str, ...], *, dynamic: bool) -> Bill:
    runs, circuits, preparations = [], [], 0
    for setting, shots, bearable, make_angles in items:
        tally = setting.tally.dynamic if dynamic else setting.tally
        logical = count_logical(setting.steps, setting.num_qubits, make_angles=make_angles, dynamic=dynamic)
        runs.append(Run(logical, _SYNTHESIS_SHARE * bearable, _FAULT_SHARE * bearable, shots))
        synthesised = tally.rotations * t_gates_per_rotation(tally.rotations, runs[-1].synthesis_error)
        queries, cx = shots * tally.queries, shots * tally.cx
        t_gates = shots * (tally.t + math.ceil(synthesised))
        circuits.append(CircuitCost(setting.name, shots, setting.num_qubits, queries, cx, t_gates))
        preparations += shots * tally.preparations

    def total(name: str) -> int:
        return sum(run.shots * getattr(run.logical, name) for run in runs)

    qubits = max(each.qubits for each in circuits)
    bounds = tuple(dict.fromkeys(name for run in runs for name in run.logical.upper_bounds))
    counts = {name: total(name) for name in ("toffoli", "t", "rotations", "rotation_depth", "measurements")}
    return Bill(
        qubits=qubits,
        queries=math.fsum(each.queries for each in circuits),
        preparations=preparations,
        cx=sum(each.cx for each in circuits),
        t_gates=sum(each.t_gates for each in circuits),
        logical=LogicalCounts(qubits, upper_bounds=bounds, **counts),
        circuits=tuple(circuits),
        notes=notes,
        _runs=tuple(runs),
    )
