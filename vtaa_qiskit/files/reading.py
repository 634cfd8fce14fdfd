"""The public readers."""

import os
import warnings
from pathlib import Path

import numpy as np
from scipy import sparse

from vtaa_qiskit.errors import InputError, TooLargeError, VtaaWarning
from vtaa_qiskit.files.b_column import choose_b
from vtaa_qiskit.files.formats import read_any
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.source import STANDARD_INPUT, open_source
from vtaa_qiskit.files.sparse_arrays import in_double_precision


def read_matrix(path: str | os.PathLike[str], *, variable: str | None = None) -> Array:
    """Read A from Matrix Market, Harwell–Boeing, .npy, .npz, .mat, .xlsx, JSON, CSV or text, gzipped or not.

    Args:
        path: The file, or "-" for standard input. Its content decides the format.
        variable: The array or sheet to take from a file that holds several. The default is the one named
            A in any letter case, or else the only matrix.

    Returns:
        A 2-D float64 or complex128 array. It is a `scipy.sparse.csr_array` if the file is sparse.

    Raises:
        InputError: The file is missing, damaged or ambiguous. For text, the message has line and column.
        TooLargeError: The file is past a limit in `vtaa_qiskit.limits`.

    Warns:
        VtaaWarning: A row or column that might be data was left out as a header or an index.
    """
    return read_and_warn(path, Request("matrix", variable))


def read_vector(
    path: str | os.PathLike[str], *, variable: str | None = None, length: int | None = None
) -> np.ndarray:
    """Read b, saved as a row or a column. The formats, errors and warning are those of `read_matrix`.

    Args:
        path: The file, or "-" for standard input. Its content decides the format.
        variable: The array or sheet to take from a file that holds several. The default is the one named
            b in any letter case, or else the only vector.
        length: The size of A, if known. It only settles ambiguous text, such as a first line `0` that
            may be a pandas header. A vector of another length is still returned.

    Returns:
        A 1-D float64 or complex128 array.
    """
    return dense(read_and_warn(path, Request("vector", variable, length))).ravel()


def read_system(path: str | os.PathLike[str], *, variable: str | None = None) -> tuple[Array, np.ndarray]:
    """Read A and b from one table: b is the column that a header names, or else the last.

    The rest is as in `read_matrix`.
    """
    request = Request("matrix", variable, augmented=True)
    system = split_system(read(path, request), request)
    _warn(request, stacklevel=3)
    return system


def read(path: str | os.PathLike[str], request: Request) -> Array:
    """The array, with two axes. What was guessed is left in `request.notes`."""
    name = "standard input" if path == STANDARD_INPUT else os.fspath(path)
    try:
        with open_source(path) as (stream, size):
            array = read_any(stream, size, [suffix.lower() for suffix in Path(path).suffixes], request)
        array = array if sparse.issparse(array) else np.atleast_2d(in_double_precision(array))
        if request.augmented and array.shape[1] < 2:
            raise InputError("the array has one column, so it is not A with b beside it.")
    except InputError as error:
        raise type(error)(f"{name}: {error}") from None
    except OSError as error:
        raise InputError(f"{name}: the file cannot be read ({error.strerror or error}).") from None
    except MemoryError:
        raise TooLargeError(f"{name}: there is not enough memory to read the file.") from None
    request.notes[:] = [f"{name}: {note}" for note in request.notes]
    return array


def dense(array: Array) -> np.ndarray:
    return array if isinstance(array, np.ndarray) else array.toarray()


def split_system(array: Array, request: Request) -> tuple[Array, np.ndarray]:
    place, note = choose_b(request.column_names, array.shape[1])
    request.notes += [note] if note else []
    others = slice(-1) if place == -1 else np.delete(np.arange(array.shape[1]), place)
    return array[:, others], dense(array[:, [place]]).ravel()


def read_and_warn(path: str | os.PathLike[str], request: Request) -> Array:
    array = read(path, request)
    _warn(request, stacklevel=4)
    return array


def _warn(request: Request, stacklevel: int) -> None:
    for note in request.notes:
        warnings.warn(note, VtaaWarning, stacklevel=stacklevel)
