"""Sparse matrices that people bring: x, the cost of each method, and the time at a million rows."""

import numpy as np

import vtaa_qiskit as vq

from .harness import in_fresh_process, public_system, relative_error, table

MATRICES = (
    *("full_symmetric", "cage3", "LFAT5", "Trefethen_20", "ieee14_jacobian", "cage5", "cavity64", "west0067"),
    *("vlasov128", "cavity256", "heleshaw256", "g20", "young1c", "cavity1024"),
)


def _why(winner: vq.Plan, qsp: vq.Cost, dalzell: vq.Cost) -> str:
    if winner.method == "dalzell":
        return "fewer calls"
    if qsp.queries_per_success < dalzell.queries_per_success:
        return "fewer calls, at the edge" if "edge of the walk" in " ".join(winner.notes) else "fewer calls"
    return "fewer preparations of b"


def _matrices() -> str:
    totals, rivals = [], []
    for name in MATRICES:
        if (system := public_system(name)) is None:
            continue
        best = vq.plan(*system, oracle="scalable")
        sparse = best if best.oracle == "sparse" else vq.plan(*system, oracle="sparse")
        error, cost = relative_error(sparse.simulate("spectral").x, *system), best.cost()
        sizes = [best.size, system[0].nnz if hasattr(system[0], "nnz") else np.count_nonzero(system[0])]
        totals.append([name, *map(int, sizes), best.kappa, best.effective_kappa, best.oracle, cost.qubits])
        totals[-1] += [cost.cx_per_success, error]
        plans = [
            vq.plan(*system, method=each, oracle="scalable", minimise="cx") for each in ("qsp", "dalzell")
        ]
        qsp, dalzell = (plan.cost() for plan in plans)
        bound = dalzell.queries_per_success / (plans[1].effective_kappa * plans[1].oracle_scale)
        rivals.append([name, qsp.queries_per_success, dalzell.queries_per_success, bound])
        rivals[-1] += [qsp.cx_per_success, dalzell.cx_per_success, best.method, _why(best, qsp, dalzell)]
    if not totals:
        return "No folder of matrices was given."
    first = ["matrix", "N", "nonzeros", "κ", "κ inverted", "oracle", "qubits", "CX per success", "error of x"]
    second = ["per success", "calls, qsp", "calls, dalzell", "those / (κ·α/‖A‖)", "CX, qsp", "CX, dalzell"]
    return f"{table(first, totals)}\n\n{table([*second, 'auto takes', 'because of'], rivals)}"


_LARGE = """
cost = (plan := vq.plan(A, b, oracle="scalable")).cost()
result["planning"] = time.perf_counter() - start
solution = plan.simulate()
"""
_FIGURES = """
result |= {"size": plan.size, "kappa": plan.kappa, "method": plan.method, "cx": cost.cx_per_success}
result |= {"planned": plan.success_probability, "modelled": solution.success_probability}
result["error"] = relative_error(solution.x, A, b)
"""


def _large() -> str:
    cases = {
        f"{kind}, {side}²": f"from benchmarks.systems import flow; A, b = flow({side}, {is_dominant})"
        for kind, is_dominant in (("flow", True), ("rough flow", False))
        for side in (316, 1000)
    }
    for name in ("cavity4096", "cavity16384"):
        if public_system(name):
            cases[name] = f"from benchmarks.harness import public_system; A, b = public_system({name!r})"
    keys = (
        "size",
        "kappa",
        "method",
        "cx",
        "planned",
        "modelled",
        "error",
        "planning",
        "seconds",
        "megabytes",
    )
    runs = {label: in_fresh_process(setup, _LARGE, _FIGURES) for label, setup in cases.items()}
    header = [
        "system",
        "N",
        "κ",
        "method",
        "CX per success",
        "success, planned",
        "in the model",
        "error of x",
    ]
    header += ["seconds to plan and count", "with solving", "MB"]
    return table(header, [[label, *(run[key] for key in keys)] for label, run in runs.items()])


def _history() -> str:
    run = in_fresh_process(
        "from benchmarks.systems import time_history; A, b = time_history(4000)",
        "began = time.process_time(); plan = vq.plan(A, b); result['cpu'] = time.process_time() - began",
        "result['row'] = [plan.size, plan.kappa, plan.method, plan.cost().cx_per_success]",
    )
    header = ["system", "N", "κ", "method", "CX per success", "CPU seconds to plan", "MB"]
    return table(header, [["4,000 time steps on a 16² grid", *run["row"], run["cpu"], run["megabytes"]]])


def measure() -> str:
    return f"{_matrices()}\n\n{_large()}\n\n{_history()}"
