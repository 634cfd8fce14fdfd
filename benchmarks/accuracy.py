"""The error on public matrices, and the estimate of T gates against Qiskit's synthesis."""

import numpy as np
from qiskit.transpiler import generate_preset_clifford_t_pass_manager

import vtaa_qiskit as vq
from vtaa_qiskit.files import read_matrix

from .harness import public_matrix, relative_error, table
from .systems import named_system

MATRICES = ("full_symmetric", "cage3", "Trefethen_20", "cage5", "west0067", "young1c", "LFAT5")


def _t_gates(name: str, method: str) -> list:
    plan = vq.plan(*named_system(name), method=method)
    cost = plan.cost(synthesis_error=1e-3)
    each = cost.synthesis_error / plan._solver.tally.rotations
    errors = {"rz_synthesis_error": each, "rz_cache_error": each / 100}
    counts = (
        generate_preset_clifford_t_pass_manager(1, rz_synthesis_config=errors).run(plan.circuit()).count_ops()
    )
    return [name, method, cost.t_gates, counts.get("t", 0) + counts.get("tdg", 0)]


def measure() -> str:
    rows = []
    for name in MATRICES:
        if path := public_matrix(name):
            matrix = read_matrix(path)
            solution = vq.solve(matrix, ones := np.ones(matrix.shape[0]))
            plan, error = solution.plan, relative_error(solution.x, matrix, ones)
            rows.append([name, plan.size, plan.kappa, plan.method, plan.stages, solution.engine, error])
    errors = table(["matrix", "N", "κ", "method", "stages", "engine", "error of x"], rows)
    t_rows = [_t_gates("P4", "qsp"), _t_gates("P8", "qsp"), _t_gates("P4", "qpe")]
    t_gates = table(["system", "method", "T gates, estimated", "by Qiskit's Clifford+T pass manager"], t_rows)
    return f"{errors if rows else 'No folder of matrices was given.'}\n\n{t_gates}"
