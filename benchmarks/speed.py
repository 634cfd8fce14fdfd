"""Time and memory to solve gate by gate."""

from .harness import in_fresh_process, table

_ON_AER = {
    "P16, `qpe`, dense": ("A, b = named_system('P16')", "method='qpe'"),
    "P64, dense": ("A, b = named_system('P64')", ""),
    "P64, banded": ("A, b = named_system('P64')", "oracle='banded'"),
    "P1024, b all ones, banded": ("A, b = named_system('P1024')[0], np.ones(1024)", "oracle='banded'"),
}
_FIGURES = "result = {'error': relative_error(solution.x, A, b), 'qubits': solution.plan.cost().qubits}"


def measure() -> str:
    rows = []
    for label, (setup, options) in _ON_AER.items():
        run = in_fresh_process(setup, f"solution = vq.solve(A, b, engine='aer', {options})", _FIGURES)
        rows.append([label, *(run[key] for key in ("qubits", "error", "seconds", "megabytes"))])
    return table(["`solve` on Aer", "qubits", "error of x", "seconds", "MB"], rows)
