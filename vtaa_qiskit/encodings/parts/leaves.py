"""The encodings of a table, a band, a Pauli sum and a user's circuit, as parts."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np
import scipy.sparse

from ... import limits
from ...errors import TooLargeError
from ...problem.entries import SparseMatrix
from ...problem.grids import bits
from ...problem.matrix import Matrix
from ...problem.parts.circuit import Circuit
from ...problem.parts.leaves import Band
from ...problem.pauli_sum import PauliSum
from ..banded import stencil_encodings
from ..base import Encoding
from ..pauli import pauli_encodings
from ..sparse import sparse_encodings, tight_encodings
from ..stencil import Stencil
from .frame import Frame
from .wiring import relaid


def table_encodings(
    entries: scipy.sparse.sparray, rows: np.ndarray, columns: np.ndarray, frame: Frame
) -> list[Encoding]:
    """A table takes any layout, by standing at these places."""
    places = np.union1d(rows, columns)
    cells, size = entries.tocoo(), places[-1] + 1
    padded = scipy.sparse.csr_array((cells.data, (rows[cells.row], columns[cells.col])), shape=(size, size))
    if frame.is_shifted:
        found = tight_encodings(padded, SparseMatrix(entries).norm_bounds()[1], frame.budget, places)
    else:
        found = sparse_encodings(padded, None, frame.budget, places=places)

    def held(encoding: Encoding) -> Matrix:
        assert encoding.held is not None
        return SparseMatrix(encoding.held().sparse()[rows][:, columns])

    return [replace(one, held=cache(partial(held, one)) if one.held else None) for one in found]


def stencil_on(bands: Sequence[tuple[range, Band]], num_bits: int) -> Stencil:
    """The sum of bands on separate qubits. The qubits between them are axes without bands."""
    ends = sorted({0, num_bits, *(end for qubits, _ in bands for end in (qubits.start, qubits.stop))})
    boundaries = [bands[0][1].boundary] * (len(ends) - 1)
    values: dict[tuple[int, int], complex] = {}
    for qubits, band in bands:
        axis = ends.index(qubits.start)
        boundaries[axis] = band.boundary
        values |= {(axis, offset): value for offset, value in band.diagonals.items() if offset}
    diagonal = sum(band.diagonals.get(0, 0.0) for _, band in bands)
    return Stencil(tuple(np.diff(ends).tolist()), diagonal, values, tuple(boundaries))


def band_encodings(band: Band, frame: Frame) -> list[Encoding]:
    num_bits = bits(band.shape[0])
    budget = (frame.exact if frame.is_shifted else frame).budget
    return stencil_encodings(stencil_on([(range(num_bits), band)], num_bits), None, budget)


def string_encodings(terms: PauliSum, frame: Frame) -> list[Encoding]:
    if (count := len(terms.coefficients)) > limits.MAX_PAULI_TERMS:
        raise TooLargeError(
            f"A has a part of {count:,} Pauli strings, and the limit is {limits.MAX_PAULI_TERMS:,}."
        )
    return pauli_encodings(terms, (frame.exact if frame.is_shifted else frame).budget)


def circuit_encoding(circuit: Circuit, frame: Frame) -> Encoding:
    given = circuit.encoding
    block = given._block.inverse() if circuit.is_inverted else given._block
    held = circuit.held if circuit.distance else None
    return relaid(
        Encoding(block, given._layout, given.scale, "by your circuit", circuit.distance, held),
        circuit.grids,
        frame,
    )
