"""Planning and counting for systems that cannot be formed."""

from .harness import in_fresh_process, table


def measure() -> str:
    cases = [
        *(
            (f"tridiagonal, 2^{n} points", n, f"vq.Toeplitz({n}, screened_poisson(1000))", 1000, "banded")
            for n in (20, 40)
        ),
        *(
            ("Ising, 50 qubits", 50, "SparsePauliOp.from_sparse_list(ising(50, 100), 50)", 100, oracle)
            for oracle in ("pauli", "trotter")
        ),
    ]
    rows = []
    for label, qubits, matrix, kappa, oracle in cases:
        run = in_fresh_process(
            f"b = QuantumCircuit({qubits}); b.h(range({qubits}))",
            f"cost = vq.plan({matrix}, b, kappa={kappa}, oracle={oracle!r}).cost()",
            "result = cost.to_dict()",
        )
        rows.append(
            [label, kappa, oracle, *(run[key] for key in ("qubits", "queries", "cx", "seconds", "megabytes"))]
        )
    return table(["A", "κ", "oracle", "qubits", "queries a run", "CX a run", "seconds", "MB"], rows)
