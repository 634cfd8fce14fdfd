"""Operators from parts and smooth right-hand sides: what they cost, and how large a grid can be counted."""

import numpy as np
import scipy.sparse

import vtaa_qiskit as vq

from .harness import in_fresh_process, table

_LINE = {-1: -1, 0: 2, 1: -1}
_SETUP = """
from benchmarks.operators import gaussian, heat_history, varying_line
grid, source = vq.kronsum(*(varying_line(1000, seed) for seed in range(3))), vq.kron(*[gaussian(1000)] * 3)
"""
_PER_SUCCESS = "result = dict(cx=cost.cx_per_success, qubits=cost.qubits, basis=plan.probability_basis)"


def varying_line(size: int, seed: int) -> scipy.sparse.csr_array:
    """−(k·u′)′ with fixed ends, for coefficients k uniform in 0.5 to 1.5."""
    k = np.random.default_rng(seed).uniform(0.5, 1.5, size + 1)
    return scipy.sparse.diags_array([-k[1:-1], k[:-1] + k[1:], -k[1:-1]], offsets=[-1, 0, 1], format="csr")


def gaussian(size: int) -> np.ndarray:
    """Its standard deviation is a tenth of its length."""
    return np.exp(-(np.linspace(-5, 5, size) ** 2) / 2)


def heat_history(time_qubits: int) -> dict[str, object]:
    """Implicit Euler steps on 64 points from the lowest sine, which shrinks by 1/(1 + rate) in each."""
    rate = 2 * np.sin(np.pi / 130) ** 2
    start = np.sin(np.pi * np.arange(1, 65) / 65)
    return {
        "A": vq.kronsum(0.5 * vq.Poisson(6), vq.Toeplitz(time_qubits, {0: 1, -1: -1})),
        "b": vq.kron(np.eye(1, 2**time_qubits)[0], start),
        "kappa": 4 / rate,
        "solution_norm": np.linalg.norm(start) / np.sqrt((1 + rate) ** 2 - 1),
    }


def measure() -> str:
    plane, ones = vq.kronsum(varying_line(256, 0), varying_line(256, 1)), np.ones(64**3)
    cases = [
        ("256² points with varying coefficients, b all ones", plane, np.ones(256**2)),
        ("the same, formed", plane.sparse(), np.ones(256**2)),
        (
            "`kronsum` of three constant lines of 64, b all ones",
            vq.kronsum(*[vq.Toeplitz(6, _LINE)] * 3),
            ones,
        ),
        ("the same, as `Poisson(6, 3)`", vq.Poisson(6, 3), ones),
        (
            "`Toeplitz(16, {-1: -1, 0: 2.04, 1: -1})`, Gaussian b",
            vq.Toeplitz(16, _LINE | {0: 2.04}),
            gaussian(2**16),
        ),
    ]
    plans = [(label, vq.plan(matrix, b)) for label, matrix, b in cases]
    costs = [(label, plan.oracle, plan.cost()) for label, plan in plans]
    small = [[label, oracle, cost.queries_per_success, cost.cx_per_success] for label, oracle, cost in costs]

    mean = "vq.functional(grid, source, vq.kron(*[np.full(1000, 1e-3)] * 3))"
    large = []
    for label, call, after in (
        ("1000³ points with varying coefficients, Gaussian b", "vq.plan(grid, source)", _PER_SUCCESS),
        ("the whole bill for its mean, to 1% at 95%", mean, "result = dict(cx=cost.cx, qubits=cost.qubits)"),
        (
            "`Poisson(10, 3)`, Gaussian b",
            "vq.plan(vq.Poisson(10, 3), vq.kron(*[gaussian(1024)] * 3))",
            _PER_SUCCESS,
        ),
        ("2²⁰ steps of heat on 64 points, from κ and ‖x‖", "vq.plan(**heat_history(20))", _PER_SUCCESS),
    ):
        run = in_fresh_process(_SETUP, f"plan = {call}; cost = plan.cost()", after)
        large.append(
            [label, run.get("basis", ""), *(run[key] for key in ("qubits", "cx", "seconds", "megabytes"))]
        )
    return "\n\n".join(
        [
            table(["A and b", "oracle", "queries per success", "CX per success"], small),
            table(
                ["A and b", "success probability", "qubits", "CX per success, or in all", "seconds", "MB"],
                large,
            ),
        ]
    )
