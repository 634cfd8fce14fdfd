"""One run of a circuit laid out under a surface code, by Microsoft's resource estimator `qdk`."""

import contextlib
import io
import itertools
import os
from dataclasses import dataclass
from typing import Any

from ..errors import InputError
from ..gates.logical import LogicalCounts

GATE_NANOSECONDS, MEASUREMENT_NANOSECONDS = 50, 100

_THRESHOLD = 0.01  # The error rate above which a larger code no longer helps.
_DISTANCES = range(3, 201, 2)
_FACTORY_DISTANCES = (3, 5, 7, 9, 11, 13, 15, 17, 19, 23, 27, 31, 37, 43, 51, 61, 73, 87, 105, 125, 151)
_SYNTHESIS_SHARE = 0.2  # qdk counts synthesis among the faults. This leaves most of their budget to the code.
_FEWEST_T_PER_ROTATION = 5  # Where the search for a synthesis starts.
_STEPS_PER_TOFFOLI = 3
_MOST_GATES_ESTIMATED = 10**9  # In one call of qdk, so that its clock cannot wrap round.


@dataclass(frozen=True)
class CodeLayout:
    data_qubits: int
    factory_qubits: int
    code_distance: int
    factories: dict[str, int]
    seconds_in: dict[str, float]
    error: float
    synthesis_error: float


def lay_out(
    logical: LogicalCounts, error_rate: float, synthesis_error: float, fault_budget: float
) -> CodeLayout:
    """The layout with the least qubits × time, among those that keep to both errors."""
    qre = _import_qdk()
    # Every qubit is measured at the end, and a dynamic circuit measures on the way too.
    measurements = logical.qubits + logical.measurements
    # qdk's clock wraps round in silence at 2⁶⁴ ns. Errors and times add up, so a long run is estimated
    # as equal parts, each with its share of the budget.
    gates = logical.toffoli + logical.t + logical.rotations
    parts = 1 + (gates + measurements) // _MOST_GATES_ESTIMATED
    whole = {
        "cczCount": logical.toffoli,
        "tCount": logical.t,
        "rotationCount": logical.rotations,
        "rotationDepth": logical.rotation_depth,
        "measurementCount": measurements,
    }
    counts = {name: -(-count // parts) for name, count in whole.items()}
    part = _application({"numQubits": logical.qubits} | counts)
    allowed = min(synthesis_error, _SYNTHESIS_SHARE * fault_budget)
    t_per_rotation, part_synthesis_error = _synthesis(qre, part, allowed / parts)
    synthesis = qre.PSSPC.q(num_ts_per_rotation=t_per_rotation, ccx_magic_states=[False, True])
    machine = qre.models.GateBased(
        error_rate=error_rate, gate_time=GATE_NANOSECONDS, measurement_time=MEASUREMENT_NANOSECONDS
    )
    factories = _factories(qre.models, _factory_distances(error_rate, fault_budget / (gates + 1)))
    with contextlib.redirect_stdout(io.StringIO()):
        layouts = qre.estimate(
            part,
            machine,
            qre.models.SurfaceCode.q(distance=list(_DISTANCES)) * factories,
            synthesis * qre.LatticeSurgery.q(),
            max_error=fault_budget / parts,
        )
    if not layouts:
        raise InputError(
            f"qdk finds no surface code that runs so long a circuit at error_rate={error_rate:g}. Lower it."
        )
    best = min(layouts, key=lambda layout: layout.qubits * layout.runtime)
    keys, ids = qre.property_keys, qre.instruction_ids
    factory_qubits = best.properties.get(keys.PHYSICAL_FACTORY_QUBITS, 0)
    steps = _steps(counts, t_per_rotation)
    seconds_per_step = best.runtime * parts / 1e9 / sum(steps.values())
    return CodeLayout(
        data_qubits=best.qubits - factory_qubits,
        factory_qubits=factory_qubits,
        code_distance=best.source[ids.LATTICE_SURGERY].instruction.get_property_or(keys.DISTANCE, 0),
        factories={
            name: best.factories[state].copies
            for name, state in (("Toffoli", ids.CCX), ("T", ids.T))
            if state in best.factories
        },
        seconds_in={name: count * seconds_per_step for name, count in steps.items()},
        error=best.error * parts,
        synthesis_error=part_synthesis_error * parts,
    )


def _import_qdk() -> Any:
    # qdk reads this when it is imported, and would otherwise report each use to its maker.
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"
    try:
        import qdk.qre.models
    except ImportError as error:
        raise InputError(
            f'Physical estimates need qdk, the extra `estimate` ({error}). Run pip install ".[estimate]" in '
            "the project's folder."
        ) from error
    return qdk.qre


def _application(counts: dict[str, int]) -> Any:
    from qdk.estimator import LogicalCounts as QdkCounts
    from qdk.qre.application import QSharpApplication

    return QSharpApplication(QdkCounts(counts))


def _synthesis(qre: Any, application: Any, allowed: float) -> tuple[int, float]:
    """The fewest T gates for each rotation that keep qdk's error of synthesis within `allowed`, and that error."""
    trace = application.get_trace()
    errors = (
        (count, qre.PSSPC(num_ts_per_rotation=count).transform(trace).base_error)
        for count in itertools.count(_FEWEST_T_PER_ROTATION)
    )
    return next((count, error) for count, error in errors if error <= allowed)


def _steps(counts: dict[str, int], t_per_rotation: int) -> dict[str, int]:
    """The steps of the code that qdk gives to each kind of gate. Clifford gates take none."""
    return {
        "Toffolis": _STEPS_PER_TOFFOLI * counts["cczCount"],
        "rotations": counts["rotationCount"] + t_per_rotation * counts["rotationDepth"],
        "T gates": counts["tCount"],
        "measurements": counts["measurementCount"],
    }


def _factories(models: Any, distances: list[int]) -> Any:
    """Every factory of T states, each with every factory of Toffoli states."""
    codes = models.SurfaceCode.q(distance=distances)
    # Litinski's are the smaller, but are tabulated for a few errors only.
    tabulated = models.Litinski19Factory.q()
    t_states = tabulated + models.RoundBasedFactory.q(code_query=codes, use_cache=False)
    toffoli_states = models.GSJ24CCXFactory.q(source=codes * t_states)
    return t_states * (toffoli_states + models.MagicUpToClifford.q(source=tabulated))


def _factory_distances(error_rate: float, error_per_gate: float) -> list[int]:
    """The codes worth trying in a factory of magic states. qdk tries every triple of them."""
    distances = []
    for distance in _FACTORY_DISTANCES:
        suppression = (error_rate / _THRESHOLD) ** (distance // 2 + 1)
        # With a weaker code a factory nearly always fails, and qdk searches for minutes for enough copies.
        if suppression < 0.011:
            distances.append(distance)
        if suppression < 1e-3 * error_per_gate:
            break
    return distances
