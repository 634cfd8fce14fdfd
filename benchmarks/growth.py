"""Planning and counting at ten times the size."""

from .harness import in_fresh_process, table

_DENSE = "A = np.random.default_rng(0).normal(size=({0}, {0})); A += A.T; b = np.ones({0}); options = {{}}"
_CIRCUIT = "b = QuantumCircuit({0}); options = {{'kappa': 100}}; "
CASES = {
    "rows of a dense A": (_DENSE, 410, 4096),
    "κ, on F": ("A, b = named_system('F{0}'); options = {{}}", 10**5, 10**6),
    "qubits of a tridiagonal A": (
        _CIRCUIT + "A = vq.Toeplitz({0}, screened_poisson(100))",
        20,
        200,
    ),
    "qubits of an Ising chain": (
        _CIRCUIT + "A = SparsePauliOp.from_sparse_list(ising({0}, 100), {0})",
        20,
        200,
    ),
}


def measure() -> str:
    rows = []
    for label, (setup, *sizes) in CASES.items():
        runs = [in_fresh_process(setup.format(size), "vq.plan(A, b, **options).cost()") for size in sizes]
        rows.append(
            [
                label,
                "{:,} → {:,}".format(*sizes),
                "{:.2g} → {:.2g}".format(*(run["seconds"] for run in runs)),
                "{:,.0f} → {:,.0f}".format(*(run["megabytes"] for run in runs)),
            ]
        )
    return table(["`plan` and `cost`, against", "size", "seconds", "MB"], rows)
