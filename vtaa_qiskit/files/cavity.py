"""Read the binary .mat and .rhs files of Rolls-Royce's cavity matrices (github.com/rolls-royce/qc-cfd)."""

import re
from typing import IO

import numpy as np
from scipy import sparse

from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.source import damaged
from vtaa_qiskit.files.sparse_arrays import verified

# A byte that is 1 for real, and three sizes. Then come the values, their columns and the row starts.
_MATRIX_START = re.compile(rb"\x01((?!\0{8}).{5}\0{3}){3}", re.DOTALL)
_WORD_BYTES = 8


def is_cavity(start: bytes, size: int) -> bool:
    return _is_vector(start, size) or bool(_MATRIX_START.match(start))


def read_cavity(stream: IO[bytes], size: int, request: Request) -> Array:
    def take(count: int, kind: str) -> np.ndarray:
        return np.frombuffer(stream.read(_WORD_BYTES * count), "<" + kind).copy()

    if _is_vector(stream.read(_WORD_BYTES), size):
        length = size // _WORD_BYTES - 1
        request.check_shape((length, 1))
        return take(length, "f8").reshape(-1, 1)
    stream.seek(1)
    rows, columns, entries = take(3, "i8").tolist()
    request.check_shape((rows, columns), entries)
    if size - stream.tell() != _WORD_BYTES * (2 * entries + rows + 1):
        raise damaged("cavity matrix", "its size does not match its header")
    values, indices, starts = take(entries, "f8"), take(entries, "i8"), take(rows + 1, "i8")
    if starts[-1] != entries:
        raise damaged("cavity matrix", "its row starts do not match its header")
    return verified(lambda: sparse.csr_array((values, indices, starts), shape=(rows, columns)))


def _is_vector(start: bytes, size: int) -> bool:
    """A vector has no signature: it is its length, and then that many doubles."""
    return size > _WORD_BYTES and size == _WORD_BYTES * (int.from_bytes(start[:_WORD_BYTES], "little") + 1)
