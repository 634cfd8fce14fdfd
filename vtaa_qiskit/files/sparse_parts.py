"""Build a sparse array from stored parts. SciPy's compiled code trusts indices, so all are checked first."""

import numpy as np
from scipy import sparse

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.request import Shape
from vtaa_qiskit.files.source import damaged


def in_double_precision(values: np.ndarray) -> np.ndarray:
    """Convert to float64 or complex128. What overflows becomes infinite, which the solver refuses."""
    with np.errstate(all="ignore"):
        return values.astype(complex if np.iscomplexobj(values) else float, copy=False)


def from_coordinates(
    values: np.ndarray, rows: np.ndarray, columns: np.ndarray, shape: Shape
) -> sparse.sparray:
    """Entries at the same place add up, as they did in the program that saved them."""
    if not values.shape == rows.shape == columns.shape == (values.size,):
        raise _damaged("values and indices differ in number")
    places = _checked(rows, shape[0]), _checked(columns, shape[1])
    return sparse.csr_array((in_double_precision(values), places), shape=shape)


def expand_pointers(pointers: np.ndarray, lines: int, entries: int) -> np.ndarray:
    """Give each entry its row (CSR) or column (CSC), from where each of the `lines` starts."""
    if pointers.shape != (lines + 1,):
        raise _damaged("the index pointers do not match the shape")
    counts = np.diff(_checked(pointers, entries + 1))
    if pointers[0] != 0 or (counts < 0).any():
        raise _damaged("the index pointers are out of order")
    return np.repeat(np.arange(lines, dtype=np.int32), counts)


def from_scipy_parts(form: str, shape: Shape, parts: dict[str, np.ndarray]) -> sparse.sparray:
    """Rebuild what scipy.sparse.save_npz took apart."""
    if len(shape) == 1:
        shape = (1, *shape)
    try:
        if form == "coo":
            return _from_coo(shape, parts)
        if form == "dia":
            return _from_diagonals(parts["data"], parts["offsets"], shape)
        if form in ("csr", "csc", "bsr"):
            return _from_compressed(form, parts["data"], parts["indices"], parts["indptr"], shape)
    except KeyError as error:
        raise _damaged(f"{error} is missing") from None
    raise _damaged(f"unknown format {form!r}")


def _from_coo(shape: Shape, parts: dict[str, np.ndarray]) -> sparse.sparray:
    if "coords" not in parts:
        return from_coordinates(parts["data"], parts["row"], parts["col"], shape)
    places = parts["coords"]
    if places.ndim != 2 or len(places) not in (1, 2):
        raise _damaged("the coordinates do not match the shape")
    rows = places[0] if len(places) == 2 else np.zeros_like(places[0])
    return from_coordinates(parts["data"], rows, places[-1], shape)


def _from_compressed(
    form: str, values: np.ndarray, indices: np.ndarray, pointers: np.ndarray, shape: Shape
) -> sparse.sparray:
    if values.ndim != (3 if form == "bsr" else 1) or indices.shape != values.shape[:1]:
        raise _damaged("values and indices differ in number")
    if form == "bsr":
        height, width = values.shape[1:]
        if not height or not width or shape[0] % height or shape[1] % width:
            raise _damaged("the blocks do not tile the matrix")
        expand_pointers(pointers, shape[0] // height, len(indices))
        stored = in_double_precision(values), _checked(indices, shape[1] // width), pointers.astype(np.int64)
        return sparse.bsr_array(stored, shape=shape).tocsr()
    lines = expand_pointers(pointers, shape[form == "csc"], len(indices))
    values, indices = values[: len(lines)], indices[: len(lines)]
    rows, columns = (indices, lines) if form == "csc" else (lines, indices)
    return from_coordinates(values, rows, columns, shape)


def _from_diagonals(values: np.ndarray, offsets: np.ndarray, shape: Shape) -> sparse.sparray:
    if values.ndim != 2 or offsets.shape != values.shape[:1] or offsets.dtype.kind != "i":
        raise _damaged("diagonals and offsets do not match")
    inside = (offsets > -shape[0]) & (offsets < shape[1])
    return sparse.dia_array((in_double_precision(values[inside]), offsets[inside]), shape=shape).tocsr()


def _checked(indices: np.ndarray, size: int) -> np.ndarray:
    if indices.dtype.kind not in "iu":
        raise _damaged("the indices are not integers")
    if indices.size and not 0 <= int(indices.min()) <= int(indices.max()) < size:
        raise _damaged(f"an index is outside the range 0 to {size - 1}")
    return indices.astype(np.int32, copy=False)


def _damaged(cause: str) -> InputError:
    return damaged("sparse matrix", cause)
