"""Count one call of Qualtran's own encodings, with angles of 20 bits. Nothing is simulated.

Where Qualtran leaves a choice, it gets the one that is cheapest for it.
"""

import json
import os
import sys
from pathlib import Path
from typing import Any

# Qualtran may import Microsoft's packages, which would report each use to their maker.
os.environ["QDK_PYTHON_TELEMETRY"] = os.environ["QSHARP_PYTHON_TELEMETRY"] = "none"

import numpy as np
from qualtran import Bloq, QUInt
from qualtran.bloqs.arithmetic import AddK
from qualtran.bloqs.basic_gates import Identity
from qualtran.bloqs.block_encoding import LinearCombination, SparseMatrix, TensorProduct, Unitary
from qualtran.bloqs.block_encoding.sparse_matrix import (
    ExplicitEntryOracle,
    SymmetricBandedRowColumnOracle,
    TopLeftRowColumnOracle,
)
from qualtran.bloqs.state_preparation import StatePreparationViaRotations
from qualtran.resource_counting import QECGatesCost, QubitCount, get_cost_value

ANGLE_BITS = 20
T_PER_ROTATION = 32  # A Toffoli takes 4, which is Qualtran's default.


def counted(bloq: Bloq, scale: float, construction: str) -> dict[str, Any]:
    t_gates = get_cost_value(bloq, QECGatesCost()).total_t_count(ts_per_rotation=T_PER_ROTATION)
    qubits = get_cost_value(bloq, QubitCount())
    return {"t_gates": int(t_gates), "scale": scale, "qubits": int(qubits), "construction": construction}


def laplacian(qubits_per_axis: int) -> dict[str, Any]:
    """4·I less the four shifts of a square grid. Qualtran's shifts wrap round."""
    stay = Unitary(Identity(qubits_per_axis))
    shifts = [Unitary(AddK(QUInt(qubits_per_axis), step)) for step in (1, 2**qubits_per_axis - 1)]
    pairs = [(stay, stay), *((shift, stay) for shift in shifts), *((stay, shift) for shift in shifts)]
    # The weights are whole eighths and alias sampling has eight slots, so its fewest bits hold them exactly.
    encoding = LinearCombination(
        tuple(map(TensorProduct, pairs)), (4.0, -1.0, -1.0, -1.0, -1.0), lambd_bits=1
    )
    return counted(encoding, float(encoding.alpha) / 8, "a sum of shifts, periodic")


def matrix(size: int, rows: list[int], columns: list[int], values: list[float]) -> dict[str, Any]:
    """`SparseMatrix` over a lookup of every entry. That takes no signs, so they go uncounted."""
    bits = (size - 1).bit_length()
    entries = np.zeros((2**bits, 2**bits))
    entries[rows, columns] = np.array(values) / np.abs(values).max()
    band = int(np.abs(np.subtract(rows, columns)).max())
    is_banded = 2 * band + 1 < size
    places = SymmetricBandedRowColumnOracle(bits, band) if is_banded else TopLeftRowColumnOracle(bits, size)
    encoding = SparseMatrix(places, places, ExplicitEntryOracle(bits, np.abs(entries), ANGLE_BITS), eps=0)
    scale = float(encoding.alpha / np.linalg.norm(entries, 2))
    return counted(encoding, scale, f"{'banded' if is_banded else 'dense'}, without signs")


def state(amplitudes: list[float]) -> dict[str, Any]:
    unit = np.array(amplitudes) / np.linalg.norm(amplitudes)
    return counted(StatePreparationViaRotations(tuple(unit), ANGLE_BITS), 1.0, "lookups and a phase gradient")


if __name__ == "__main__":
    case_file, reply_file = map(Path, sys.argv[1:])
    case = json.loads(case_file.read_text())
    count = {"laplacian": laplacian, "matrix": matrix, "state": state}[case.pop("kind")]
    reply_file.write_text(json.dumps(count(**case)))
