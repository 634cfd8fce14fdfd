"""Time and memory of reading a matrix file, at a usual size and at ten times as many entries."""

import json
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import scipy.io
from scipy import sparse

from vtaa_qiskit.files import read_matrix

from .harness import table

SIZES = (320, 1012)  # the second has ten times the entries of the first
LARGE_ROWS = 10**6
REPEATS = 2

WRITERS: dict[str, tuple[str, Callable[[Path, np.ndarray], object]]] = {
    "CSV": ("A.csv", lambda path, matrix: np.savetxt(path, matrix, fmt="%.17g", delimiter=",")),
    "Matrix Market": ("A.mtx", lambda path, a: scipy.io.mmwrite(path, sparse.coo_array(a))),
    "JSON": ("A.json", lambda path, matrix: path.write_text(json.dumps(matrix.tolist()))),
    "sparse .npz": ("A.npz", lambda path, matrix: sparse.save_npz(path, sparse.csr_array(matrix))),
    ".mat": ("A.mat", lambda path, matrix: scipy.io.savemat(path, {"A": matrix}, do_compression=True)),
}


def measure() -> str:
    """A Markdown table with one row for each format. Growth near 10 is what the job needs."""
    rows, matrices = [], [np.random.default_rng(0).normal(size=(size, size)) for size in SIZES]
    with tempfile.TemporaryDirectory() as folder:
        for label, (name, write) in WRITERS.items():
            path, times, peaks = Path(folder, name), [], []
            for matrix in matrices:
                write(path, matrix)
                times.append(min(_milliseconds(path) for _ in range(REPEATS)))
                peaks.append(_peak_megabytes(path))
            rows.append([label, *("{:,.1f} → {:,.1f}".format(*pair) for pair in (times, peaks))])
        large = _large_file(Path(folder, "large.mtx"))
    return f"{table(['reading N = {:,} → {:,}'.format(*SIZES), 'CPU ms', 'MB'], rows)}\n\n{large}"


def _large_file(path: Path) -> str:
    random = np.random.default_rng(0)
    offsets = (-1000, -1, 0, 1, 1000)
    diagonals = [random.normal(size=LARGE_ROWS - abs(offset)) for offset in offsets]
    scipy.io.mmwrite(path, sparse.diags_array(diagonals, offsets=offsets), symmetry="general")
    seconds, peak = _milliseconds(path) / 1e3, _peak_megabytes(path)
    return f"A Matrix Market file with five million nonzeros takes {seconds:.1f} s and {peak:.0f} MB."


def _milliseconds(path: Path) -> float:
    """Processor time, which other programs disturb less than time on the clock."""
    start = time.process_time()
    read_matrix(path)
    return 1e3 * (time.process_time() - start)


def _peak_megabytes(path: Path) -> float:
    tracemalloc.start()
    try:
        read_matrix(path)
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()
