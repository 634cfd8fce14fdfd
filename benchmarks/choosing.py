"""How near `auto` comes to the cheapest plan that forcing one of its choices gives."""

import math
import os
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from typing import Any
from unittest.mock import patch

import numpy as np

import vtaa_qiskit as vq

from .harness import table

_FORCED = ("another method", "other stages", "a looser κ", "a tighter ε")


def seeded_system(rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """A definite, indefinite or general A with κ up to 1e5, and a b that is random or leans to one end."""
    size, kappa, kind = rng.choice([2, 4, 8]), 10 ** rng.uniform(0.3, 5), rng.integers(4)
    values = np.append([1, 1 / kappa], kappa ** -rng.random(size - 2))
    left, other = (np.linalg.qr(rng.normal(size=(size, size)))[0] for _ in range(2))
    signs = (-1.0) ** np.arange(size) if kind == 2 else 1
    matrix = left * values * signs @ (other if kind == 3 else left).T
    noise = rng.normal(size=size)
    return matrix, [noise, matrix @ noise, left[:, 0], left[:, 1]][rng.integers(4)]


def seeded_call(rng: np.random.Generator, seed: int) -> tuple[tuple[np.ndarray, np.ndarray], dict[str, Any]]:
    system, epsilon = seeded_system(rng), rng.choice([0.5, 0.1, 0.01, 0.01, 0.001])
    return system, {"epsilon": epsilon, "oracle": "auto" if seed % 10 else "scalable"}


def _ratios(seed: int) -> list[float]:
    rng = np.random.default_rng([3, seed])
    system, usual = seeded_call(rng, seed)
    auto = vq.plan(*system, **usual)
    counts = range(1, 3 + math.floor(math.log2(auto.effective_kappa)))
    stages = {1, auto.stages - 1, auto.stages + 1, int(rng.choice(counts))}.intersection(counts)
    methods = {"qsp", "qpe", *(["dalzell"] if usual["oracle"] == "scalable" else [])} - {auto.method}
    changes: list[list[dict[str, object]]] = [
        [{"method": method} for method in methods],
        [{"method": "auto", "stages": count} for count in stages],
        [{"kappa": auto.kappa * rng.uniform(*ends)} for ends in ((1.03, 1.2), (1.2, 1.5))],
        [{"epsilon": auto.epsilon * rng.uniform(*ends)} for ends in ((0.5, 0.75), (0.75, 0.95))],
    ]
    usual |= {"method": auto.method, "minimise": "cx"}

    def price(plan: vq.Plan) -> float:
        return 1 + plan.cost().cx_per_success  # The smallest plans have no CX at all.

    best = [min(price(vq.plan(*system, **usual | change)) for change in kind) for kind in changes]
    return [price(auto) / other for other in best]


def measure(systems: int = 40) -> str:
    one_thread_each = patch.dict(os.environ, OMP_NUM_THREADS="1")
    with one_thread_each, ProcessPoolExecutor(2, get_context("spawn")) as pool:
        ratios = np.array(list(pool.map(_ratios, range(systems))))
    rows = [
        [name, float(np.median(column)), float(column.max())]
        for name, column in zip(_FORCED, ratios.T, strict=True)
    ]
    header = [f"auto's CX over a forced plan's, on {systems} systems", "median", "most"]
    return table(header, rows)
