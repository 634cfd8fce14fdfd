"""A vector as a tensor train: one small array for each qubit, which is all that a smooth vector needs.

Cut the bits of the index in two, and the vector is a matrix. Where that has a low rank, a few numbers, the
*bond*, are all that the low bits need to know of the high ones. A *core* has the shape (bond in, bit, bond out).
"""

from collections.abc import Iterator, Sequence

import numpy as np
import scipy.linalg

_NOISE = 1e-15  # A singular value of a unit vector that is only rounding.


def compress(
    amplitudes: np.ndarray, axes: Sequence[int], distance: float, most_rank: float
) -> list[np.ndarray] | None:
    """The cores, highest qubit first, of a unit vector within about `distance` of these unit amplitudes.

    They are those of a grid whose `axes` are padded to powers of two, and the padding stays empty. Each core
    is an isometry from its bond in. The result is None if a bond would exceed `most_rank`.
    """
    cores = []
    rest, on_edge, allowed = amplitudes[None], np.zeros(1, dtype=bool), distance**2
    for last, bit in _bits_of(axes):
        # A bond state is on the edge while its bits are those of the axis's last point, with padding still to
        # come. Mixing it with the others would spill their entries into that padding.
        on_edge = on_edge | (last >> bit == 1)
        is_padded_below = (last + 1) % 2**bit != 0
        on_edge = np.outer(on_edge & is_padded_below, np.arange(2) == (last >> bit & 1)).ravel()
        rest = rest.reshape(len(on_edge), -1)
        left, values, on_edge = _singular_vectors(rest, on_edge)
        tails = np.append(np.cumsum(values[::-1] ** 2)[::-1], 0)
        needed = max(1, int(np.argmax(tails <= allowed / rest.shape[1].bit_length())))
        if needed > most_rank:
            return None
        # A bond takes whole qubits, so filling them costs nothing and leaves more error to later cuts.
        rank = max(needed, min(2 ** (needed - 1).bit_length(), np.count_nonzero(values > _NOISE)))
        cores.append(left[:, :rank].reshape(-1, 2, rank))
        rest, on_edge, allowed = left[:, :rank].conj().T @ rest, on_edge[:rank], allowed - tails[rank]
    return _as_isometries(cores, rest)


def _bits_of(axes: Sequence[int]) -> Iterator[tuple[int, int]]:
    """For each qubit from the highest, the last point of its axis and its place within that."""
    for axis in axes:
        for bit in reversed(range((axis - 1).bit_length())):
            yield axis - 1, bit


def _singular_vectors(rows: np.ndarray, is_apart: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Left vectors that never mix the two kinds of row, their falling values, and the kind of each."""
    vectors, values, kinds = [], [], []
    for kind in np.unique(is_apart):
        triangle = np.transpose(np.linalg.qr(rows[is_apart == kind].T, mode="r"))
        left, sizes, _ = scipy.linalg.svd(triangle, full_matrices=False, lapack_driver="gesvd")
        vectors.append(np.eye(len(rows))[:, is_apart == kind] @ left)
        values += list(sizes)
        kinds += [kind] * len(sizes)
    order = np.argsort(values)[::-1]
    return np.hstack(vectors)[:, order], np.array(values)[order], np.array(kinds)[order]


def _as_isometries(cores: list[np.ndarray], end: np.ndarray) -> list[np.ndarray]:
    found = []
    for core in reversed(cores):
        isometry, triangle = np.linalg.qr((core @ end).reshape(len(core), -1).T)
        found.append(isometry.T.reshape(len(triangle), 2, -1))
        end = triangle.T
    found[-1] = found[-1] * (end / np.abs(end))
    return found[::-1]


def contract(cores: Sequence[np.ndarray]) -> np.ndarray:
    """The amplitudes of the cores' qubits, with the last bond as the fastest index."""
    state = np.ones((1, 1))
    for core in cores:
        state = state.reshape(-1, len(core)) @ core.reshape(len(core), -1)
    return state.ravel()
