"""Every limit, passed on purpose under a cap on memory and time."""

import tempfile

from .harness import in_fresh_process

MEMORY_CAP = 3 * 2**30
TIME_CAP = 60

_SETUP = """
import os, scipy.sparse
from qiskit.quantum_info import PauliList
os.chdir({folder!r})
open("huge.mtx", "w").write("%%MatrixMarket matrix coordinate real general\\n1000000000 1000000000 1\\n1 1 1\\n")
open("long.csv", "w").truncate(3 * 2**30)
A, b = named_system("P4")
def paulis(count):
    x, z = np.random.default_rng(0).random((2, count, 20)) < 0.5
    return SparsePauliOp(PauliList.from_symplectic(z, x))
def tridiagonal(qubits):
    return vq.plan(vq.Toeplitz(qubits, {{0: 3, 1: 1, -1: 1}}), QuantumCircuit(qubits))
"""
_WORK = """
try:
    {call}
except vq.InputError as error:
    result["error"] = type(error).__name__
"""

CASES = {
    "file size": 'read_matrix("long.csv")',
    "dimension declared in a small file": 'read_matrix("huge.mtx")',
    "dimension of a sparse matrix": "vq.plan(scipy.sparse.coo_array((10**9, 10**9)), b)",
    "Pauli strings of a sparse matrix": 'vq.plan(scipy.sparse.eye_array(4096), np.ones(4096), oracle="pauli")',
    "dense oracle for a structured A": 'vq.plan(vq.Poisson(18), QuantumCircuit(18), oracle="dense")',
    "κ": "vq.plan(A, b, kappa=1e13)",
    "ε": "vq.plan(A, b, epsilon=1e-11)",
    "ε of plain estimates": 'vq.plan(A, b, 1e-7, "hhl")',
    "system qubits": "vq.Toeplitz(10**6, {0: 1})",
    "diagonals": "vq.Toeplitz(20, dict.fromkeys(range(2000), 1))",
    "Pauli strings": "vq.plan(paulis(70_000), QuantumCircuit(20), kappa=10)",
    "Trotter strings": 'vq.plan(paulis(5000), QuantumCircuit(20), kappa=10, oracle="trotter")',
    "angles of a circuit": "vq.plan(A, b, kappa=1e9).circuit()",
    "qubits of a circuit": 'vq.plan(A, b, method="ambainis", votes="proof").circuit()',
    "qubits on Aer": 'tridiagonal(30).simulate("aer")',
    "flattened gates on Aer": 'vq.plan(A, b, schedule=[10**7]).simulate("aer")',
    "time on Aer": 'vq.plan(*named_system("P64"), method="qpe", schedule=[9, 9, 9]).simulate("aer")',
    "flattened gates in a run": "vq.plan(A, b, schedule=[10**7]).run()",
    "shots": "vq.plan(A, b).run(shots=10**9)",
    "x from shots": 'vq.plan(*named_system("F2")).run(x=True)',
    "export": 'vq.plan(A, b, schedule=[10**7]).export("x.qpy")',
}


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder:
        setup = _SETUP.format(folder=folder)
        runs = {
            label: in_fresh_process(setup, _WORK.format(call=call), memory_cap=MEMORY_CAP, timeout=TIME_CAP)
            for label, call in CASES.items()
        }
    missed = [label for label, run in runs.items() if "error" not in run]
    seconds, megabytes = (max(run[key] for run in runs.values()) for key in ("seconds", "megabytes"))
    return (
        f"Of {len(runs)} such jobs, {len(runs) - len(missed)} were refused, within {seconds:.2g} s and "
        f"{megabytes:.0f} MB." + "".join(f" **Not refused: {label}.**" for label in missed)
    )
