"""One call of the block encoding: its price beside Qrisp's."""

import numpy as np
import scipy.io
import scipy.sparse
from qiskit import QuantumCircuit, transpile

import vtaa_qiskit as vq
from vtaa_qiskit.encodings.base import Encoding
from vtaa_qiskit.encodings.sparse import sparse_encodings
from vtaa_qiskit.gates.block import whole, write
from vtaa_qiskit.gates.tally import BASIS

from .harness import public_matrix, table
from .peers.calls import qrisp_call
from .systems import diffusion

_FILES = ("Trefethen_20", "west0067")
_GRID = "Poisson 16×16"


def _matrices() -> dict[str, np.ndarray]:
    files = {name: scipy.io.mmread(path).toarray() * 1.0 for name in _FILES if (path := public_matrix(name))}
    return {"D64": diffusion(64).toarray(), _GRID: vq.Poisson(4, 2).to_matrix()} | files


def _checked_cx(encoding: Encoding) -> int:
    circuit = write(QuantumCircuit(encoding.layout.num_qubits), [whole(encoding.block)])
    cx = transpile(circuit, basis_gates=list(BASIS), optimization_level=0).count_ops()["cx"]
    if cx != encoding.block.tally.cx:
        raise RuntimeError(f"An encoding {encoding.construction} was miscounted.")
    return cx


def measure() -> str:
    rows = []
    for name, matrix in _matrices().items():
        norm, encoding = np.linalg.norm(matrix, 2), sparse_encodings(scipy.sparse.csr_array(matrix))[0]
        cx, excess = _checked_cx(encoding), encoding.scale / norm
        peer = qrisp_call(matrix, "grid" if name == _GRID else "pauli")
        theirs = peer if isinstance(peer, str) else round(peer[0] * peer[1] / norm)
        rows.append([name, int(np.count_nonzero(matrix)), cx, excess, round(cx * excess), theirs])
    return table(["A", "nonzeros", "CX", "α/‖A‖", "CX × α/‖A‖", "the same for Qrisp"], rows)
