"""Calls of `plan` whose digests, in digests.json, were recorded with version 0.1."""

import numpy as np
import scipy.sparse
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp

import vtaa_qiskit as vq
from tests.oracles.examples import commuting_sum, evolution_of, ising, two_unitary_encoding
from tests.support import KINDS, poisson, random_system


def uniform(num_qubits):
    circuit = QuantumCircuit(num_qubits)
    circuit.h(range(num_qubits))
    return circuit


def cases():
    for seed, kind in enumerate(KINDS):
        system = random_system(kind, 2 + seed % 5, 3 + 7 * seed, seed)
        yield f"dense {kind}", system, {"method": ("auto", "qsp", "qpe")[seed % 3]}
    yield "sparse", (scipy.sparse.csr_array(poisson(6)[0]), np.ones(6)), {}
    yield "ambainis", poisson(2), {"method": "ambainis", "epsilon": 0.3}
    yield "hhl", poisson(2), {"method": "hhl", "epsilon": 0.1}
    yield "paper schedule", poisson(8), {"method": "qsp", "schedule": "paper"}
    yield "given rounds", poisson(4), {"schedule": [1, 0]}
    yield "for a device", poisson(4), {"backend": "fake_manila", "epsilon": 0.1}
    skew = vq.Toeplitz(3, {-1: -1, 0: 3, 2: 0.5j})
    for method in ("auto", "qsp", "qpe"):
        yield f"poisson {method}", (vq.Poisson(3), np.eye(8)[0]), {"method": method}
        yield f"toeplitz {method}", (skew, np.arange(8.0)), {"method": method, "epsilon": 0.05}
        yield f"pauli {method}", (ising(3, 4.0), uniform(3)), {"method": method}
    yield "grid", (vq.Poisson((2, 1)), np.ones(8)), {"stages": 2}
    yield "array as banded", poisson(4), {"oracle": "banded"}
    yield "array as pauli", random_system("general", 3, 4, 1), {"oracle": "pauli"}
    yield "trotter", (ising(2, 3.0), [1, 0, 0, 0]), {"oracle": "trotter", "epsilon": 0.1}
    yield "assumed", (vq.Poisson(2), np.ones(4)), {"weights": "assumed"}
    yield "given", (skew, np.ones(8)), {"weights": ([2.0, 4.0], [1, 3]), "kappa": 4}
    yield "long band", (vq.Toeplitz(12, {-1: -1, 0: 5, 1: -1}), uniform(12)), {"epsilon": 0.1}
    yield "long grid", (vq.Poisson(4, 3), uniform(12)), {}
    yield "wide pauli", (SparsePauliOp(["I" * 11, "XZ" + "Y" * 9], [2, 0.5]), uniform(11)), {}
    yield "encoding", (vq.BlockEncoding(two_unitary_encoding(2)[0], 4, 1), np.ones(4)), {}
    yield "evolution", (vq.Evolution(evolution_of(commuting_sum(2)), 2, 2.8), np.eye(4)[0]), {}
