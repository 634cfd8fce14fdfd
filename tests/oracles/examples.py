"""Systems, user oracles and dense references that the oracle tests share."""

import numpy as np
import scipy.linalg
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.circuit.library import PauliEvolutionGate
from qiskit.quantum_info import Operator, SparsePauliOp

from tests.support import matrix_of
from vtaa_qiskit.gates.block import whole
from vtaa_qiskit.gates.budget import Budget
from vtaa_qiskit.oracles import ORACLES
from vtaa_qiskit.problem.forms import as_matrix
from vtaa_qiskit.problem.supplied import apply_block
from vtaa_qiskit.problem.toeplitz import Toeplitz
from vtaa_qiskit.problem.vector import as_vector
from vtaa_qiskit.spectra.diagonalised import DiagonalisedSpectrum
from vtaa_qiskit.spectra.system import examine, spectrum_of

values = st.builds(
    lambda size, phase: size * phase, st.floats(0.05, 2), st.sampled_from([1, -1, 1, -1, 1j, 0.6 - 0.8j])
)


@st.composite
def toeplitz_matrices(draw, most_qubits=3):
    num_qubits = draw(st.integers(1, most_qubits))
    offsets = st.integers(1 - 2**num_qubits, 2**num_qubits - 1)
    periodic = draw(st.booleans())
    unique_by = (lambda k: k % 2**num_qubits) if periodic else int
    chosen = draw(st.lists(offsets, min_size=1, max_size=5, unique_by=unique_by))
    return Toeplitz(num_qubits, {offset: draw(values) for offset in chosen}, periodic=periodic)


@st.composite
def pauli_sums(draw, most_qubits=3, coefficients=values):
    num_qubits = draw(st.integers(1, most_qubits))
    labels = st.text("IXYZ", min_size=num_qubits, max_size=num_qubits)
    return SparsePauliOp.from_list(
        draw(st.dictionaries(labels, coefficients, min_size=1, max_size=9)).items()
    )


def ising(num_qubits, shift, field=0.7):
    terms = [("ZZ", [qubit, qubit + 1], 1.0) for qubit in range(num_qubits - 1)]
    terms += [("X", [qubit], field) for qubit in range(num_qubits)]
    return SparsePauliOp.from_sparse_list([*terms, ("", [], shift)], num_qubits)


def oracle_for(name, value, kappa=None, tolerance=1e-3, skew_tolerance=0.0):
    """With `kappa`, A is not diagonalised, and so may be huge or singular."""
    matrix = as_matrix(value)
    rhs = as_vector(QuantumCircuit(matrix.num_qubits), matrix.size)
    spectrum = spectrum_of(matrix) if kappa else DiagonalisedSpectrum(matrix, skew_tolerance=skew_tolerance)
    system = examine(spectrum, rhs, kappa, look=kappa is None)
    ORACLES[name].check_form(matrix)
    return ORACLES[name].offers(system, Budget(tolerance))[0]


def unitary_of(block):
    return matrix_of([whole(block)], block.num_qubits)


def encoded_matrix(oracle):
    size = 2 ** len(oracle.layout["I"])
    columns = np.eye(2**oracle.encoding.block.num_qubits, size)
    return apply_block(oracle.encoding.block, columns)[:size] * oracle.scale


def signed_evolution(hamiltonian, time):
    return scipy.linalg.expm(1j * time * np.kron(np.diag([1, -1]), hamiltonian))


def held_by(oracle, step):
    """The decomposition of the matrix that the oracle's calls really hold."""
    spectrum = oracle.held_spectrum(step)
    return spectrum.held if hasattr(spectrum, "held") else spectrum.decomposition


def rebuilt(decomposition):
    return decomposition.norm * decomposition.left * decomposition.values @ decomposition.right.conj().T


def two_unitary_encoding(num_qubits):
    """A circuit with one ancilla whose block is A/4, and A = 3 + i·V, which is not Hermitian."""
    inner = QuantumCircuit(num_qubits, global_phase=np.pi / 2)
    inner.ry(0.7, 0)
    for qubit in range(1, num_qubits):
        inner.cx(qubit - 1, qubit)
    circuit = QuantumCircuit(num_qubits + 1)
    circuit.ry(np.pi / 3, num_qubits)
    circuit.append(inner.to_gate().control(1, annotated=False), [num_qubits, *range(num_qubits)])
    circuit.ry(-np.pi / 3, num_qubits)
    return circuit, 3 * np.eye(2**num_qubits) + Operator(inner).data


def evolution_of(operator):
    """t → e^{iAt}, which is exact if the terms commute."""

    def evolve(time):
        circuit = QuantumCircuit(operator.num_qubits)
        circuit.append(PauliEvolutionGate(operator, -time), circuit.qubits)
        return circuit

    return evolve


def commuting_sum(num_qubits, shift=2.0):
    terms = [("XX", [0, 1], 0.5), ("YY", [0, 1], -0.3), ("", [], shift)]
    terms += [("Y", [qubit], 0.2) for qubit in range(2, num_qubits)]
    return SparsePauliOp.from_sparse_list(terms, num_qubits)
