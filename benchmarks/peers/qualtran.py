"""One call of Qualtran's own encodings, as `workers/qualtran_worker.py` counts it."""

import subprocess
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from benchmarks.peers.environments import QUALTRAN, PeerError

_TIME_LIMIT = 600.0
_MOST_ROWS = 1024  # Qualtran looks up all N² entries.


@dataclass(frozen=True)
class QualtranCall:
    t_gates: int
    """With 4 for a Toffoli and 32 for a rotation, and work qubits cleared by measurement."""
    scale: float
    """α/‖A‖, or 1 for a state."""
    qubits: int
    construction: str


def qualtran_call(subject: Any) -> QualtranCall | str:
    """The cost of a matrix, a state's amplitudes, or the Laplacian on 2ⁿ × 2ⁿ points for an integer n.

    A string says why there is none.
    """
    if isinstance(subject, int):
        case = {"kind": "laplacian", "qubits_per_axis": subject}
    elif np.iscomplexobj(subject):
        return "takes no complex entries" if subject.ndim == 2 else "was not tried on a complex state"
    elif subject.ndim == 1:
        case = {"kind": "state", "amplitudes": subject.tolist()}
    elif subject.shape[0] > _MOST_ROWS:
        return f"was not tried above {_MOST_ROWS:,} rows"
    else:
        rows, columns, values = (part.tolist() for part in scipy.sparse.find(subject))
        case = {
            "kind": "matrix",
            "size": subject.shape[0],
            "rows": rows,
            "columns": columns,
            "values": values,
        }
    try:
        QUALTRAN.install_if_incomplete()
        return QualtranCall(**QUALTRAN.ask("qualtran_worker.py", case, _TIME_LIMIT))
    except subprocess.TimeoutExpired:
        return "timed out"
    except PeerError as failure:
        return f"failed: {failure}"
