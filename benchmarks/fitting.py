"""Least squares against the normal equations, and a second right-hand side against the first."""

import numpy as np

import vtaa_qiskit as vq

from .harness import in_fresh_process, table
from .systems import regression


def _regression() -> str:
    (matrix, b), rows = regression(), []
    exact = np.linalg.lstsq(matrix, b)[0]
    for label, system, options in (
        ("`least_squares=True`", (matrix, b), {"least_squares": True}),
        ("A†A and A†b", (matrix.T @ matrix, matrix.T @ b), {"precondition": "none"}),
    ):
        plan = vq.plan(*system, method="qsp", oracle="sparse", **options)
        error = np.linalg.norm(plan.simulate("spectral").x - exact) / np.linalg.norm(exact)
        cost = plan.cost()
        rows.append([label, plan.kappa, cost.queries_per_success, cost.cx_per_success, float(error)])
    return table(["160×3 regression, by", "κ", "queries per success", "CX per success", "error of x"], rows)


def _second_b() -> str:
    run = in_fresh_process(
        "rng = np.random.default_rng(0); A = rng.normal(size=(2048, 2048))",
        """
        plan = vq.plan(A, rng.normal(size=2048))
        result["first"] = time.perf_counter() - start
        plan.with_b(rng.normal(size=2048))
        """,
    )
    first, second = run["first"], run["seconds"] - run["first"]
    return f"On a dense A of 2,048 rows, `plan` takes {first:.2g} s and `with_b` {second:.2g} s."


def measure() -> str:
    return f"{_regression()}\n\n{_second_b()}"
