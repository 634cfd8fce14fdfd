"""What is left of |x|² after the noise of a fake IBM device."""

import warnings

import numpy as np
from qiskit_ibm_runtime.fake_provider import FakeFez

import vtaa_qiskit as vq

from .harness import table
from .systems import named_system

EPSILON = 0.05
SHOTS = 20_000


def _tridiagonal(kappa: float) -> tuple[np.ndarray, np.ndarray]:
    """4×4, with 1 on the diagonal and b = (1, 0, 0, 0)."""
    beside = (kappa - 1) / (kappa + 1) / (2 * np.cos(np.pi / 5))
    return np.eye(4) - beside * (np.eye(4, k=1) + np.eye(4, k=-1)), np.eye(4)[0]


def measure() -> str:
    backend = FakeFez()
    cases = [
        ("S1", named_system("S1"), None),
        ("4×4 tridiagonal", _tridiagonal(3), None),
        ("4×4 tridiagonal", _tridiagonal(3), 2),
        ("P4", named_system("P4"), None),
    ]
    header = ["system", "κ", "stages", "two-qubit gates", "expected fidelity"]
    header += ["success rate, planned", "measured", "total variation"]
    rows = []
    for name, (matrix, b), stages in cases:
        plan = vq.plan(matrix, b, EPSILON, stages=stages, backend=backend)
        experiment = plan.experiment(backend, SHOTS, seed=0)
        with warnings.catch_warnings(action="ignore", category=vq.VtaaWarning):
            check = experiment.check()
        result = experiment.read(experiment.submit(on_submit=lambda job: None))
        exact = np.abs(np.linalg.solve(matrix, b)) ** 2
        distance = np.abs(result.probabilities - exact / exact.sum()).sum() / 2
        rates = [plan.success_probability, result.success_rate]
        rows.append(
            [name, plan.kappa, plan.stages, check.two_qubit_gates, check.fidelity, *rates, float(distance)]
        )
    return table(header, rows)
