"""Physical qubits and time under a surface code, from Microsoft's resource estimator `qdk`."""

import contextlib
import io
import os
from dataclasses import dataclass

from ..errors import InputError
from ..gates.logical import LogicalCounts
from ..problem.arrays import real_number
from ..progress import working
from ..tables import Displayed, Report, figure

ERROR_RATE = 1e-3
ERROR_BUDGET = 0.01

_THRESHOLD = 0.01
_ERROR_RATES = (1e-9, 2e-3)
_GATE_NANOSECONDS, _MEASUREMENT_NANOSECONDS = 50, 100
_DISTANCES = range(3, 201, 2)
_FACTORY_DISTANCES = (3, 5, 7, 9, 11, 13, 15, 17, 19, 23, 27, 31, 37, 43, 51, 61, 73, 87, 105, 125, 151)
_T_GATES_PER_ROTATION = range(5, 90)
_MOST_GATES_ESTIMATED = 10**9
_UNITS = (("years", 365.25 * 86400), ("days", 86400), ("hours", 3600), ("minutes", 60), ("seconds", 1))


@dataclass(frozen=True)
class PhysicalCost(Displayed):
    """One run on a machine with a surface code, in the layout with the least qubits × time."""

    qubits: int
    """Physical qubits, with those that distil magic states."""
    seconds: float
    error_rate: float
    """Of each physical gate and measurement."""
    error: float
    """The chance that the run is faulty, with the error of approximating its rotations."""

    @property
    def duration(self) -> str:
        """`seconds` in words, such as "3.2 hours"."""
        unit, length = next((pair for pair in _UNITS if self.seconds >= 2 * pair[1]), _UNITS[-1])
        return f"{figure(self.seconds / length)} {unit}"

    def _report(self) -> Report:
        facts = [("physical qubits", figure(self.qubits)), ("time", self.duration)]
        model = (
            f"Physical figures are qdk's, for a surface code, gates of {_GATE_NANOSECONDS} ns, measurements of "
            f"{_MEASUREMENT_NANOSECONDS} ns and an error rate of {self.error_rate:g}. One run fails by a fault "
            f"with a chance of at most {ERROR_BUDGET:g}."
        )
        return Report("One run with error correction", facts, notes=[model])


def check_error_rate(error_rate: float) -> float:
    low, high = _ERROR_RATES
    if not low <= (rate := real_number("error_rate", error_rate)) <= high:
        raise InputError(
            f"error_rate must lie between {low:g} and {high:g}, not {error_rate!r}. Above that, "
            "qdk's factories of magic states nearly always fail."
        )
    return rate


def _factory_distances(error_rate: float, gates: int) -> list[int]:
    """The codes worth trying in a factory of magic states. qdk tries every triple of them."""
    distances = []
    for distance in _FACTORY_DISTANCES:
        suppression = (error_rate / _THRESHOLD) ** (distance // 2 + 1)
        # With a weaker code a factory nearly always fails, and qdk searches for minutes for enough copies.
        if suppression < 0.011:
            distances.append(distance)
        if suppression * (gates + 1) < 1e-3 * ERROR_BUDGET:
            break
    return distances


def estimate_physical(logical: LogicalCounts, error_rate: float) -> PhysicalCost:
    error_rate = check_error_rate(error_rate)
    # qdk reads this when it is imported, and would otherwise report each use to its maker.
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    try:
        from qdk import qre
        from qdk.estimator import LogicalCounts as QdkCounts
        from qdk.qre.application import QSharpApplication
        from qdk.qre.models import GateBased, RoundBasedFactory, SurfaceCode
    except ImportError as error:
        raise InputError(
            f'Physical estimates need qdk, the extra `estimate` ({error}). Run pip install ".[estimate]" in '
            "the project's folder."
        ) from error

    # qdk's clock wraps round in silence at 2⁶⁴ ns. Errors and times add up, so a long run is estimated
    # as equal parts, each with its share of the budget.
    gates = logical.toffoli + logical.t + logical.rotations
    parts = 1 + gates // _MOST_GATES_ESTIMATED
    counts = {
        "cczCount": logical.toffoli,
        "tCount": logical.t,
        "rotationCount": logical.rotations,
        "rotationDepth": logical.rotation_depth,
        "measurementCount": logical.qubits,
    }
    part = QdkCounts({"numQubits": logical.qubits} | {name: -(-n // parts) for name, n in counts.items()})
    machine = GateBased(
        error_rate=error_rate, gate_time=_GATE_NANOSECONDS, measurement_time=_MEASUREMENT_NANOSECONDS
    )
    codes = SurfaceCode.q(distance=_factory_distances(error_rate, gates))
    factories = RoundBasedFactory.q(code_query=codes, use_cache=False)
    synthesis = qre.PSSPC.q(num_ts_per_rotation=list(_T_GATES_PER_ROTATION), ccx_magic_states=False)
    with working("Estimating physical qubits"), contextlib.redirect_stdout(io.StringIO()):
        layouts = qre.estimate(
            QSharpApplication(part),
            machine,
            SurfaceCode.q(distance=list(_DISTANCES)) * factories,
            synthesis * qre.LatticeSurgery.q(),
            max_error=ERROR_BUDGET / parts,
        )
    if not layouts:
        raise InputError(
            f"qdk finds no surface code that runs so long a circuit at error_rate={error_rate:g}. Lower it."
        )
    best = min(layouts, key=lambda layout: layout.qubits * layout.runtime)
    return PhysicalCost(best.qubits, best.runtime * parts / 1e9, error_rate, best.error * parts)
