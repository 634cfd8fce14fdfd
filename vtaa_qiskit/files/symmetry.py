"""Complete a matrix of which a file stores one triangle."""

import numpy as np
from scipy import sparse

from vtaa_qiskit.files.request import Shape
from vtaa_qiskit.files.sparse_arrays import LineOfEntry, repeats, without_repeats
from vtaa_qiskit.files.text import error_at


def mirrored(values: np.ndarray, symmetry: str) -> np.ndarray:
    """What the symmetry implies on the other side of the diagonal."""
    return -values if symmetry == "skew-symmetric" else values.conj() if symmetry == "hermitian" else values


def check_diagonal(
    values: np.ndarray, entries: np.ndarray, symmetry: str, line_of: LineOfEntry, cell: int
) -> None:
    diagonal = values[entries]
    wrong = entries[diagonal != mirrored(diagonal, symmetry)]
    if len(wrong):
        rule = "real" if symmetry == "hermitian" else "zero"
        raise error_at(
            line_of(wrong[0]),
            cell,
            f"the diagonal of a {symmetry} matrix must be {rule}. Correct the entry or the header.",
        )


def completed(
    values: np.ndarray, places: list[np.ndarray], shape: Shape, symmetry: str, line_of: LineOfEntry, cell: int
) -> sparse.csr_array:
    """The whole sparse matrix. An error points at `cell` in the line of the entry."""
    rows, columns = places
    stored = without_repeats(values, rows, columns, shape, line_of)
    if symmetry == "general":
        return stored
    del stored

    check_diagonal(values, np.flatnonzero(rows == columns), symmetry, line_of, cell)
    lone = rows != columns
    if (rows < columns).any() and (rows > columns).any():
        # Some programs write both triangles. That is clear as long as they agree.
        earlier, later = repeats(np.maximum(rows, columns), np.minimum(rows, columns))
        clashes = np.flatnonzero(values[later] != mirrored(values[earlier], symmetry))
        if len(clashes):
            raise error_at(
                line_of(later[clashes[0]]),
                cell,
                f"this entry contradicts its mirror image in line {line_of(earlier[clashes[0]])}. "
                f"Give one triangle of a {symmetry} matrix, or correct the header.",
            )
        lone[earlier] = lone[later] = False
    both = np.concatenate([rows, columns[lone]]), np.concatenate([columns, rows[lone]])
    return sparse.csr_array((np.concatenate([values, mirrored(values[lone], symmetry)]), both), shape=shape)
