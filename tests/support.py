"""Slow, obvious references and seeded inputs that the tests share."""

import io

import numpy as np
from qiskit import QuantumCircuit, transpile
from qiskit.quantum_info import Operator
from qiskit_aer import AerSimulator

from vtaa_qiskit.gates.block import write
from vtaa_qiskit.gates.tally import BASIS

KINDS = ["positive", "negative", "indefinite", "complex hermitian", "general", "complex", "nearly hermitian"]


def as_circuit(steps, num_qubits):
    return write(QuantumCircuit(num_qubits), steps)


def in_basis(circuit):
    return transpile(circuit, basis_gates=list(BASIS), optimization_level=0)


def matrix_of(steps, num_qubits):
    return Operator(in_basis(as_circuit(steps, num_qubits))).data


def statevector(circuit):
    """The final state by plain `transpile` and a plain AerSimulator: none of the package's fast paths."""
    simulator = AerSimulator(method="statevector")
    flat = transpile(circuit, basis_gates=["cx", "u", "rz", "h", "x"], optimization_level=0)
    flat.save_statevector()
    return np.asarray(simulator.run(flat).result().get_statevector())


def relative_error(x, matrix, b):
    exact = np.linalg.solve(matrix, b)
    scale = np.abs(exact).max()
    return np.linalg.norm((x - exact) / scale) / np.linalg.norm(exact / scale)


def poisson(size):
    return 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1), np.eye(size)[0]


def random_system(kind, size, kappa, seed):
    """A of the given kind with singular values from 1/kappa to 1, and a matching b."""
    rng = np.random.default_rng(seed)

    def gaussian(*shape):
        return rng.normal(size=shape) + (1j * rng.normal(size=shape) if "complex" in kind else 0)

    values = np.concatenate([[1.0, 1 / kappa], kappa ** -rng.random(size)])[:size]
    if kind == "negative":
        values = -values
    elif kind != "positive":
        values[::2] *= -1
    left = np.linalg.qr(gaussian(size, size))[0]
    right = np.linalg.qr(gaussian(size, size))[0] if kind in ("general", "complex") else left
    matrix = left * values @ right.conj().T
    if kind == "nearly hermitian":
        matrix = matrix + 1e-8 * gaussian(size, size)
    return matrix, gaussian(size)


def assert_gates_match_the_model(plan, matrix, b, atol=1e-9):
    """The plainly transpiled circuit holds √p·x/‖x‖ for the spectral engine's x, which is within the bound."""
    solution = plan.simulate("spectral")
    unit = solution.x / np.abs(solution.x).max()
    expected = np.sqrt(plan.success_probability) * unit / np.linalg.norm(unit)
    assert np.abs(statevector(plan.circuit())[: len(b)] - expected).max() < atol
    assert relative_error(solution.x, matrix, b) <= plan.error_bound


def written(save, *arguments, **options):
    stream = io.BytesIO()
    save(stream, *arguments, **options)
    return stream.getvalue()
