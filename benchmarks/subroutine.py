"""The solver inside other circuits: what a control adds, and what an inverse takes."""

import numpy as np
import scipy.sparse

import vtaa_qiskit as vq
from vtaa_qiskit.gates.block import count_steps

from .harness import public_system, table
from .systems import named_system

_PLANS = {
    "default": {},
    "scalable": {"oracle": "scalable"},
    "scalable, dalzell": {"oracle": "scalable", "method": "dalzell"},
    'scalable, `minimise="t"`': {"oracle": "scalable", "minimise": "t"},
}


def _added_by_control(system: tuple[np.ndarray, np.ndarray], options: dict[str, str]) -> str:
    plan = vq.plan(*system, **options)
    solver, currency = plan._solver, plan._solver.oracle.currency
    controlled = count_steps(solver.controlled_steps, solver.layout.num_qubits + 1)
    return f"{currency.price(controlled) / currency.price(solver.tally):.3f}"


def _inverse_row(name: str, matrix: np.ndarray) -> list[object]:
    inverse, entries = vq.inverse(matrix), scipy.sparse.csr_array(matrix).toarray()
    exact = np.linalg.inv(entries)
    norm = np.linalg.norm(exact, 2)
    error = np.linalg.norm(inverse.dense() - exact, 2) / norm
    sizes = [round(inverse.queries), inverse._block.tally.cx, inverse.num_ancillas]
    return [name, np.linalg.cond(entries), *sizes, inverse.scale / norm, error]


def measure() -> str:
    systems = {name: named_system(name) for name in ("S3", "P16", "P256")}
    systems |= {name: system for name in ("cavity64", "west0067") if (system := public_system(name))}
    controls = [
        [name, *(_added_by_control(system, options) for options in _PLANS.values())]
        for name, system in systems.items()
    ]
    inverses = [_inverse_row(name, matrix) for name, (matrix, _) in systems.items()]
    header = ["inverse of", "κ", "queries", "CX", "ancillas", "scale / ‖A⁻¹‖", "error / ‖A⁻¹‖"]
    return f"{table(['with a control, over without', *_PLANS], controls)}\n\n{table(header, inverses)}"
