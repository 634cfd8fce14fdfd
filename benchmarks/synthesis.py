"""The estimate of T gates against Qiskit's synthesis."""

from qiskit.transpiler import generate_preset_clifford_t_pass_manager

import vtaa_qiskit as vq

from .harness import table
from .systems import named_system


def _t_gates(name: str) -> list:
    plan = vq.plan(*named_system(name), method="qsp")
    cost = plan.cost(synthesis_error=1e-3)
    each = cost.synthesis_error / plan._solver.tally.rotations
    errors = {"rz_synthesis_error": each, "rz_cache_error": each / 100}
    counts = (
        generate_preset_clifford_t_pass_manager(1, rz_synthesis_config=errors).run(plan.circuit()).count_ops()
    )
    return [name, cost.t_gates, counts.get("t", 0) + counts.get("tdg", 0)]


def measure() -> str:
    rows = [_t_gates(name) for name in ("P4", "P8")]
    return table(["system", "T gates, estimated", "by Qiskit's Clifford+T pass manager"], rows)
