"""Sparse matrices that people bring: x, the cost of each method, and the time at a million rows."""

import vtaa_qiskit as vq

from .harness import in_fresh_process, public_system, relative_error, table

MATRICES = (
    *("LFAT5", "Trefethen_20", "ieee14_jacobian", "cage5", "cavity64", "west0067"),
    *("vlasov128", "heleshaw256", "g20", "young1c", "cavity1024"),
)


def _matrices() -> str:
    rows = []
    for name in MATRICES:
        if (system := public_system(name)) is None:
            continue
        best = vq.plan(*system, oracle="scalable")
        other = "qsp" if best.method == "dalzell" else "dalzell"
        rival = vq.plan(*system, method=other, oracle="scalable", minimise="cx")
        cx = best.cost().cx_per_success
        rows.append([name, best.size, best.kappa, best.effective_kappa, best.method, cx])
        rows[-1] += [rival.cost().cx_per_success / cx, relative_error(best.simulate("spectral").x, *system)]
    header = [
        "matrix",
        "N",
        "κ",
        "preconditioned",
        "method",
        "CX per success",
        "the other, over it",
        "error of x",
    ]
    return table(header, rows) if rows else "No folder of matrices was given."


_LARGE = """
cost = (plan := vq.plan(A, b, oracle="scalable")).cost()
result["planning"] = time.perf_counter() - start
solution = plan.simulate()
"""
_FIGURES = """
result |= {"size": plan.size, "kappa": plan.kappa, "cx": cost.cx_per_success}
result["error"] = relative_error(solution.x, A, b)
"""


def _large() -> str:
    cases = {
        kind: f"from benchmarks.systems import flow; A, b = flow(1000, {is_dominant})"
        for kind, is_dominant in (("flow", True), ("strong flow", False))
    }
    if public_system("cavity16384"):
        cases["cavity16384"] = (
            "from benchmarks.harness import public_system; A, b = public_system('cavity16384')"
        )
    keys = ("size", "kappa", "cx", "error", "planning", "seconds", "megabytes")
    runs = {label: in_fresh_process(setup, _LARGE, _FIGURES) for label, setup in cases.items()}
    header = ["system", "N", "κ", "CX per success", "error of x", "seconds to count", "to solve", "MB"]
    return table(header, [[label, *(run[key] for key in keys)] for label, run in runs.items()])


def _history() -> str:
    run = in_fresh_process(
        "from benchmarks.systems import time_history; A, b = time_history(4000)",
        "began = time.process_time(); plan = vq.plan(A, b); result['cpu'] = time.process_time() - began",
        "result['kappa'] = plan.kappa",
    )
    return (
        f"4,000 time steps on a 16² grid, as one sparse system with κ = {run['kappa']:,.0f}, are planned in "
        f"{run['cpu']:.0f} CPU seconds and {run['megabytes']:,.0f} MB."
    )


def measure() -> str:
    return f"{_matrices()}\n\n{_large()}\n\n{_history()}"
