"""What it costs not to know b's weights: with a promised ‖x‖, with nothing, and with a sampler."""

from collections.abc import Iterator

import numpy as np
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import SamplerV2

import vtaa_qiskit as vq

from .harness import table
from .systems import ising, named_system, screened_poisson

_QUBITS = 40


def _systems() -> Iterator[tuple[str, np.ndarray, np.ndarray]]:
    for name in ("S3", "P64", "F1e5"):
        yield name, *named_system(name)
    matrix = named_system("P64")[0]
    yield "P64, b all ones", matrix, np.ones(64)


def _promised() -> str:
    rows = []
    for name, matrix, b in _systems():
        known = vq.plan(matrix, b, method="qsp").cost().queries_per_success
        plan = vq.plan(matrix, b, method="qsp", solution_norm=np.linalg.norm(np.linalg.solve(matrix, b)))
        queries, success = plan.cost().queries, plan.simulate("spectral").success_probability
        floor = plan.success_floor
        rows.append([name, success, queries / success / known, floor, queries / floor / known])
    return table(
        ["with `solution_norm`", "success", "queries, times", "floor", "queries at the floor, times"], rows
    )


def _uniform(qubits: int) -> QuantumCircuit:
    circuit = QuantumCircuit(qubits)
    circuit.h(range(qubits))
    return circuit


def _ladders() -> str:
    kappas, rows = (1e3, 1e5), []
    lines = [(vq.Toeplitz(_QUBITS, screened_poisson(kappa)), _uniform(_QUBITS)) for kappa in kappas]
    flat = [named_system(f"F{kappa:.0f}") for kappa in kappas]
    for label, systems, options in (
        ("2⁴⁰-point line, `dalzell`", lines, {"method": "dalzell"}),
        ("2⁴⁰-point line, `qsp`", lines, {"method": "qsp"}),
        ("F, `qsp`, dense", flat, {"method": "qsp", "oracle": "dense"}),
    ):
        ladders = [vq.ladder(*system, **options) for system in systems]
        costs = [ladder.queries_per_success / ladder.kappa for ladder in ladders]
        rows.append([label, *costs, " and ".join(str(len(ladder.plans)) for ladder in ladders)])
    return table(["ladder", "worst queries per success / κ, at κ = 1e3", "at κ = 1e5", "rungs"], rows)


def _unformed() -> str:
    line, chain = (
        vq.Toeplitz(_QUBITS, screened_poisson(1000)),
        SparsePauliOp.from_sparse_list(ising(50, 100), 50),
    )
    # On a long line the uniform b is all but the lowest eigenvector, so ‖x‖ is 1/λ for that eigenvalue.
    promised = vq.plan(line, _uniform(_QUBITS), kappa=1000, solution_norm=999 / 4).cost()
    costs = [
        ("2⁴⁰-point line, ‖x‖ given", 1000, promised),
        ("2⁴⁰-point line, a ladder", 1000, vq.ladder(line, _uniform(_QUBITS), kappa=1000)),
        ("50-qubit Ising chain, a ladder", 100, vq.ladder(chain, _uniform(50), kappa=100)),
    ]
    rows = [[label, kappa, cost.queries_per_success, cost.cx_per_success] for label, kappa, cost in costs]
    return table(["per success, at most", "κ", "queries", "CX"], rows)


def _sampled() -> str:
    def solves(schedule: str, seed: int) -> float:
        cost = vq.plan(*named_system("P8"), schedule=schedule, sampler=SamplerV2(seed=seed)).cost()
        return cost.estimation.queries / cost.queries

    tuned = np.mean([solves("tuned", seed) for seed in range(5)])
    return (
        f"Measuring P8's schedule on a sampler takes the queries of {tuned:,.0f} runs, as a mean over five seeds. "
        f"The paper's schedule takes {solves('paper', 0):,.0f}."
    )


def measure() -> str:
    return "\n\n".join([_promised(), _ladders(), _unformed(), _sampled()])
