"""The README's figures: the whole bill of one number, beside the quickest classical way to it."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg

import vtaa_qiskit as vq
from vtaa_qiskit.tables import rounded

from .harness import public_system, table

_POINTS = 1000
_REPEATS = 3


def _mean_by_factoring(matrix: Any, b: np.ndarray) -> float:
    return float(scipy.sparse.linalg.splu(matrix).solve(b).mean())


def _mean_by_axes(lines: list[Any], source: np.ndarray) -> float:
    """1/λ is the integral of e^(−tλ), and that exponential is a product over the axes."""
    times = np.exp(np.arange(-8, 18, 0.5))
    terms = 0.5 * times
    for line in lines:
        values, vectors = scipy.linalg.eigh_tridiagonal(line.diagonal(), line.diagonal(1))
        terms = terms * (np.exp(-np.outer(times, values)) @ (vectors.mean(axis=0) * (source @ vectors)))
    return float(terms.sum())


def _problems() -> Iterator[tuple[str, tuple[Any, Any, Any], str, Callable[[], float]]]:
    for name, kind in (("cavity1024", "definite; its own b"), ("west0067", "not symmetric; b all ones")):
        if system := public_system(name):
            matrix, b = scipy.sparse.csc_array(system[0]), system[1]
            problem = matrix, b, np.full(len(b), 1 / len(b))
            yield f"{name} ({kind})", problem, "sparse LU", partial(_mean_by_factoring, matrix, b)
    lines = [
        scipy.sparse.diags_array([-k[1:-1], k[:-1] + k[1:], -k[1:-1]], offsets=[-1, 0, 1])
        for k in np.random.default_rng(0).uniform(0.5, 1.5, (3, _POINTS + 1))
    ]
    source, mean = np.exp(-(np.linspace(-3, 3, _POINTS) ** 2)), np.full(_POINTS, 1 / _POINTS)
    problem = vq.kronsum(*lines), vq.kron(source, source, source), vq.kron(mean, mean, mean)
    name = "a 1000³ grid (definite, varying along each axis; a Gaussian b)"
    yield name, problem, "diagonalising each axis", partial(_mean_by_axes, lines, source)


def measure() -> str:
    rows = []
    for name, problem, way, classically in _problems():
        seconds = []
        for _ in range(_REPEATS):
            start = time.perf_counter()
            truth = classically()
            seconds.append(time.perf_counter() - start)
        mean = vq.functional(*problem, confidence=0.95, minimise="t")
        bill, miss = mean.cost(dynamic=True), abs(mean.simulate(seed=0).value / truth - 1)
        machine = bill.physical()
        solver = f"{mean.method}, {mean.stages} stage{'s' * (mean.stages > 1)}"
        figures = map(rounded, (bill.t_gates, machine.qubits, machine.hours))
        rows.append(
            [name, solver, bill.qubits, *figures, f"{miss:.1%}", f"{rounded(min(seconds))} s, by {way}"]
        )
    header = ["the mean of x", "solver", "logical qubits", "T gates", "physical qubits", "hours"]
    return table([*header, "one draw's error", "classically"], rows)
