"""The paper's claims: the growth with κ, Estimate's promises, and variable-time search."""

import math

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.primitives import StatevectorSampler
from qiskit_aer import AerSimulator

import vtaa_qiskit as vq

from .harness import table
from .systems import named_system

KAPPAS = (16, 32, 64, 128, 256, 512, 1024)
TRIALS = 200


def _growth() -> str:
    rows: dict[str, list[float]] = {}
    for kappa in KAPPAS:
        system = named_system(f"F{kappa}")
        for method in ("ambainis", "qpe", "qsp"):
            nested = vq.plan(*system, 0.1, method, schedule="paper")
            cost = nested.cost()
            rows.setdefault(f"{method}, nested", []).append(cost.queries_per_success)
            # The same stages, once each, with the best number of rounds around them all.
            single = sum(stage.queries / stage.runs for stage in cost.stages)
            angle = math.asin(math.sqrt(nested.success_probability) / abs(nested._planned.factor))
            sweeps = np.arange(1, math.pi / 2 / angle + 2, 2)
            ordinary = float(np.min(single * sweeps / np.sin(sweeps * angle) ** 2))
            rows.setdefault(f"{method}, ordinary", []).append(ordinary)
    fitted = [
        [
            label,
            round(queries[0]),
            round(queries[-1]),
            float(np.polyfit(np.log(KAPPAS), np.log(queries), 1)[0]),
        ]
        for label, queries in rows.items()
    ]
    return table(
        [
            "queries per success on F, ε = 0.1",
            *(f"κ = {kappa:,}" for kappa in (KAPPAS[0], KAPPAS[-1])),
            "exponent",
        ],
        fitted,
    )


def _estimate() -> str:
    c, k, promise, rows = 0.25, 4, 1e-4, []
    for probability in (0, 0.5, 0.01, 1e-4):
        circuit, sampler = QuantumCircuit(1), StatevectorSampler(seed=np.random.default_rng(0))
        circuit.ry(2 * math.asin(math.sqrt(probability)), 0)
        results = [vq.estimate(circuit, c, promise, k, sampler=sampler, good={0: 1}) for _ in range(TRIALS)]
        misses = sum(
            result.probability != probability
            and abs(result.probability - probability) >= c * result.probability
            for result in results
        )
        evaluations = float(np.mean([result.evaluations for result in results]))
        rows.append(
            [f"{probability:g}", misses, evaluations, evaluations * math.sqrt(max(probability, promise))]
        )
    header = [
        f"q, for Estimate(A, {c}, {promise:g}, {k})",
        f"failures in {TRIALS}",
        "evaluations",
        "× √max(q, p)",
    ]
    return table(header, rows)


def _search() -> str:
    times = [1] * 56 + [4] * 6 + [32] * 2
    result, simulator = vq.amplify(vq.variable_time_search(times, marked=63)), AerSimulator()
    circuit = transpile(result.circuit(), simulator, optimization_level=0)
    circuit.save_probabilities([0, 1, 2, 3, 4, 5, 7])
    found = simulator.run(circuit).result().data()["probabilities"][64 + 63]
    rows = [
        [name, run.time, run.cx, run.success_probability, run.time_per_success]
        for name, run in (("variable-time", result.nested), ("ordinary", result.ordinary))
    ]
    return (
        table(["search among 64 items", "time", "CX", "success probability", "time per success"], rows)
        + f"\n\n56 items take 1 tick, 6 take 4, and 2 take 32, the marked one among them: "
        f"T_av = {result.t_av:.3g}. On Aer the nested circuit finds the item with probability {found:.3f}."
    )


def measure() -> str:
    return "\n\n".join([_growth(), _estimate(), _search()])
