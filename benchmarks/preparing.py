"""Preparing b: smooth vectors in CX, and rough ones in T gates."""

import numpy as np

import vtaa_qiskit as vq
from vtaa_qiskit.gates.block import count_steps
from vtaa_qiskit.gates.budget import Budget
from vtaa_qiskit.gates.currency import T
from vtaa_qiskit.gates.wires import Layout
from vtaa_qiskit.oracles.approximation import cheapest_near
from vtaa_qiskit.oracles.right_side import prepare_b, registers_for
from vtaa_qiskit.problem.vector import as_vector

from .harness import relative_error, table

_QUBITS = 16
_GAUSSIANS = ((0.5, 0.1), (0.9, 0.3), (0.37, 0.01), (0.6, 0.0001))
_DISTANCE = 1e-5  # About what angles of 20 bits give.


def _smooth() -> str:
    matrix, points = vq.Toeplitz(_QUBITS, {-1: -1, 0: 2.04, 1: -1}), np.arange(2**_QUBITS) / 2**_QUBITS
    rows = []
    for centre, width in _GAUSSIANS:
        b = np.exp(-(((points - centre) / width) ** 2) / 2)
        plan = vq.plan(matrix, b)
        oracle = plan._solver.oracle
        exact = count_steps(prepare_b(as_vector(b), oracle.layout), oracle.layout.num_qubits)
        per_success = round(plan.cost().cx / plan.success_probability)
        error = relative_error(plan.simulate("spectral").x, matrix.sparse(), b)
        rows.append([f"{centre:g}, {width:g}", exact.cx, oracle.preparation().tally.cx, per_success, error])
    header = [
        "Gaussian's centre and width",
        "CX of the exact b",
        "of the plan's b",
        "per success",
        "x's error",
    ]
    return table(header, rows)


def _rough() -> str:
    rows = []
    for qubits in (10, 14):
        exact, index = as_vector(np.random.default_rng(0).normal(size=2**qubits)), Layout([("I", qubits)])
        held = cheapest_near(exact, Budget(_DISTANCE, T), index)
        wide = Layout.covering([index, registers_for(held)])
        prices = (T.price(count_steps(prepare_b(each, wide), wide.num_qubits)) for each in (exact, held))
        rows.append([f"{exact.size:,}", *map(round, prices), wide.num_qubits, len(wide["G"])])
    header = [
        "random real amplitudes",
        "T gates by rotations",
        "by lookups",
        "qubits",
        "of those, the gradient's",
    ]
    return table(header, rows)


def measure() -> str:
    return f"{_smooth()}\n\n{_rough()}"
