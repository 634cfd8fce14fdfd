"""The two public readers."""

import os
from pathlib import Path

import numpy as np
from scipy import sparse

from vtaa_qiskit.errors import InputError, TooLargeError
from vtaa_qiskit.files.formats import read_any
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.source import open_source
from vtaa_qiskit.files.sparse_parts import in_double_precision


def read_matrix(path: str | os.PathLike[str], *, variable: str | None = None) -> Array:
    """Read A from Matrix Market, .npy, .npz, .mat, JSON, CSV or text, gzipped or not.

    Args:
        path: The file. Its content decides the format.
        variable: The array to take from a .npz, .mat or JSON file that holds several. The default is
            the one named A in any letter case, or else the only matrix.

    Returns:
        A 2-D float64 or complex128 array. It is a `scipy.sparse.csr_array` if the file is sparse.

    Raises:
        InputError: The file is missing, damaged or ambiguous. For text, the message has line and column.
        TooLargeError: The file is past a limit in `vtaa_qiskit.limits`.
    """
    array = _read(path, Request("matrix", variable))
    return np.atleast_2d(array) if isinstance(array, np.ndarray) else array


def read_vector(
    path: str | os.PathLike[str], *, variable: str | None = None, length: int | None = None
) -> np.ndarray:
    """Read b, saved as a row or a column, from any format that `read_matrix` takes.

    Args:
        path: The file. Its content decides the format.
        variable: The array to take from a file that holds several. The default is the one named b in
            any letter case, or else the only vector.
        length: The size of A, if known. It only settles ambiguous text, such as a first line `0` that
            may be a pandas header. A vector of another length is still returned.

    Returns:
        A 1-D float64 or complex128 array.

    Raises:
        InputError: The file is missing, damaged or ambiguous. For text, the message has line and column.
        TooLargeError: The file is past a limit in `vtaa_qiskit.limits`.
    """
    array = _read(path, Request("vector", variable, length))
    return (array if isinstance(array, np.ndarray) else array.toarray()).ravel()


def _read(path: str | os.PathLike[str], request: Request) -> Array:
    file = Path(os.path.expanduser(path))
    try:
        with open_source(file) as (stream, size):
            array = read_any(stream, size, [suffix.lower() for suffix in file.suffixes], request)
        return array if sparse.issparse(array) else in_double_precision(array)
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: the file cannot be read ({error.strerror or error}).") from None
    except MemoryError:
        raise TooLargeError(f"{os.fspath(path)}: there is not enough memory to read the file.") from None
