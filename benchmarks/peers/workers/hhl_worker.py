"""Build the HHL circuit of quantum-linear-solvers, with the package's default settings.

The "dense" oracle is e^{iAt}, computed classically and synthesised as a general unitary. The "toeplitz"
oracle is the package's Trotter circuit for tridiagonal Toeplitz matrices. Both work out the extreme
eigenvalues for themselves. A run succeeds when the flag reads 1 and the clock and work qubits read 0.
"""

from typing import Any

from exchange import Case, export_circuit, serve
from linear_solvers import HHL, TridiagonalToeplitz


def build(case: Case) -> dict[str, Any]:
    oracle = case.matrix
    if case.oracle == "toeplitz":
        oracle = TridiagonalToeplitz(case.system_qubits, *case.toeplitz_entries())
    circuit = HHL(epsilon=case.epsilon).construct_circuit(oracle, case.b)
    flag_qubit = circuit.num_qubits - 1
    return {"circuit": export_circuit(circuit, success_index=1 << flag_qubit), "notes": []}


if __name__ == "__main__":
    serve(build)
