"""Our circuits against the other solvers', measured in one run."""

from qiskit import transpile

import vtaa_qiskit as vq
from vtaa_qiskit.gates.tally import BASIS

from .harness import relative_error, table
from .peers import PeerResult, measure_peers
from .systems import named_system

SYSTEMS = ("S1", "S2", "S3", "P4", "P8", "P16")


def _ours(name: str, **options: str) -> vq.Cost:
    """The cost, once the gates have been run and counted."""
    plan = vq.plan(*named_system(name), **options)
    cost, flat = plan.cost(), transpile(plan.circuit(), basis_gates=list(BASIS), optimization_level=0)
    if (
        relative_error(plan.simulate("aer").x, *named_system(name)) > 0.01
        or flat.count_ops()["cx"] != cost.cx
    ):
        raise RuntimeError(f"{name} missed its error or its count.")
    return cost


def _cell(result: PeerResult) -> str:
    if result.status != "ok":
        return result.status
    return f"{result.cx_per_success:,.0f}" if result.met_target else f"({result.cx_per_success:,.0f})"


def measure() -> str:
    results = {(result.solver, result.system): result for result in measure_peers(SYSTEMS)}
    solvers = list(dict.fromkeys(solver for solver, _ in results))
    dense, banded = ({name: _ours(name, oracle=oracle) for name in SYSTEMS} for oracle in ("dense", "banded"))
    best = {
        name: min(peer.cx_per_success for solver in solvers if (peer := results[solver, name]).met_target)
        for name in SYSTEMS
    }
    rows = [[solver, *(_cell(results[solver, name]) for name in SYSTEMS)] for solver in solvers]
    rows.append(["**ours, banded**", *(f"**{banded[name].cx_per_success:,.0f}**" for name in SYSTEMS)])
    rows.append(
        ["best other / ours, banded", *(best[name] / banded[name].cx_per_success for name in SYSTEMS)]
    )
    rows.append(["ours, dense", *(round(dense[name].cx_per_success) for name in SYSTEMS)])

    header = ["per success on P16", "queries", "preparations of b", "qubits", "CX"]
    parts: list[list] = [
        [
            solver,
            peer.block_encoding_calls_per_success,
            peer.b_preparations_per_success,
            peer.qubits,
            peer.cx_per_success,
        ]
        for solver in solvers
        if "Dalzell" in solver and (peer := results[solver, "P16"]).status == "ok"
    ]
    for method in ("qsp", "dalzell"):
        cost = _ours("P16", oracle="banded", method=method, minimise="cx")
        preparations = cost.preparations / cost.success_probability
        parts.append(
            [f"ours, {method}", cost.queries_per_success, preparations, cost.qubits, cost.cx_per_success]
        )
    return f"{table(['CX per success', *SYSTEMS], rows)}\n\n{table(header, parts)}"
