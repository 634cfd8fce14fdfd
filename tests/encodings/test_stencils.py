from functools import reduce
from itertools import product

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.encodings.simulation import assert_encodes
from tests.oracles.examples import toeplitz_matrices, values
from vtaa_qiskit.encodings.banded import _candidates, encode_stencil, stencil_encodings
from vtaa_qiskit.encodings.sparse import sparse_encodings
from vtaa_qiskit.encodings.stencil import Stencil, stencil_of
from vtaa_qiskit.gates.budget import FREE
from vtaa_qiskit.oracles.framing import framed
from vtaa_qiskit.problem.toeplitz import Toeplitz

BOUNDARIES = ("dirichlet", "neumann", "periodic")


def laplacian(axes, boundaries):
    bands = {(axis, offset): -1.0 for axis in range(len(axes)) for offset in (-1, 1)}
    return Stencil(axes, 2 * len(axes), bands, boundaries)


def laplacian_entries(axes, boundaries):
    def line(qubits, boundary):
        size = 2**qubits
        matrix = 2 * np.eye(size) - np.eye(size, k=1) - np.eye(size, k=-1)
        matrix[[0, -1], [0, -1]] -= boundary == "neumann"
        matrix[[0, -1], [-1, 0]] -= boundary == "periodic"
        return scipy.sparse.csr_array(matrix)

    return reduce(scipy.sparse.kronsum, map(line, axes, boundaries)).toarray()


def cx(stencil):
    return stencil_encodings(stencil)[0].block.tally.cx


@settings(max_examples=15)
@given(toeplitz_matrices(4), st.sampled_from([1, 1, 1 + 1e-9, 3]))
def test_every_candidate_holds_a_toeplitz_matrix(matrix, factor):
    stencil = stencil_of(matrix)
    for encoding in _candidates(stencil, factor * stencil.one_norm, FREE):
        assert encoding.scale == factor * stencil.one_norm
        assert_encodes(encoding, matrix.to_matrix())


@settings(max_examples=10)
@given(st.integers(0, 2), values, st.one_of(st.just(0), values), st.booleans(), st.sampled_from([1, 2]))
def test_symmetric_pairs_at_any_power_of_two(power, beside, diagonal, periodic, factor):
    matrix = Toeplitz(4, {-(2**power): beside, 0: diagonal, 2**power: beside}, periodic=periodic)
    stencil = stencil_of(matrix)
    assert_encodes(stencil_encodings(stencil, factor * stencil.one_norm)[0], matrix.to_matrix())


GRIDS = [
    *(((qubits,), (boundary,)) for qubits in (1, 2, 4) for boundary in BOUNDARIES),
    *(((3, 2), pair) for pair in product(BOUNDARIES, repeat=2)),
    ((2, 1, 2), BOUNDARIES),
    ((1, 2, 2), ("dirichlet",) * 3),
]


@pytest.mark.parametrize(("axes", "boundaries"), GRIDS)
def test_laplacians_with_any_ends_and_their_shifts(axes, boundaries):
    stencil, entries = laplacian(axes, boundaries), laplacian_entries(axes, boundaries)
    for constant, factor, scale in ((0, 1, 4 * len(axes)), (2 * len(axes), -1, 2 * len(axes))):
        (encoding,) = stencil_encodings(stencil.shifted(constant, factor))
        assert encoding.scale == scale
        assert_encodes(encoding, constant * np.eye(len(entries)) + factor * entries)


@pytest.mark.parametrize("boundaries", list(product(BOUNDARIES, repeat=2)))
def test_an_array_that_is_a_stencil_gets_its_gates(boundaries):
    entries = laplacian_entries((4, 3), boundaries) * 0.1
    assert sparse_encodings(scipy.sparse.csr_array(entries))[0].block.tally.cx <= cx(
        laplacian((4, 3), boundaries)
    )


def test_an_array_that_is_nearly_a_stencil_is_not_taken_for_one():
    entries = laplacian_entries((2, 2), BOUNDARIES[:2])
    entries[9, 10] += 1e-10
    assert_encodes(sparse_encodings(scipy.sparse.csr_array(entries))[0], entries)


def test_a_grid_with_unequal_bands_and_mixed_ends():
    along = Toeplitz(2, {-1: 0.5, 1: 1j, 3: -1}).to_matrix()
    across = Toeplitz(3, {-3: 0.2, 0: 4, 1: -1}, periodic=True).to_matrix()
    matrix = scipy.sparse.csr_array(scipy.sparse.kronsum(along, across))
    (encoding,) = sparse_encodings(matrix, 8.0)
    assert encoding.construction == "by shifts"
    assert_encodes(encoding, matrix.toarray())


@pytest.mark.parametrize("boundary", BOUNDARIES)
def test_between_calls_a_qubit_costs_seven_cx_on_a_line_and_eight_on_a_grid(boundary):
    def hopping(*axes):
        (encoding,) = stencil_encodings(laplacian(axes, (boundary,) * len(axes)).shifted(2 * len(axes), -1))
        return framed(encoding, encoding.block).middle.tally.cx

    assert hopping(4) <= (21 if boundary == "neumann" else 18)
    assert hopping(200) - hopping(4) == 7 * 196
    assert hopping(20, 30, 40) - hopping(4, 4, 4) == 8 * 78


def test_many_close_diagonals_share_their_adders():
    stencil = stencil_of(Toeplitz(100, {offset: 1 / (2 + offset**2) for offset in range(-15, 16)}))
    assert 5 * cx(stencil) < encode_stencil(stencil).block.tally.cx


def test_offsets_beyond_64_bits():
    offsets = (0, 1, -(2**70), 2**70 + 1, 2**90)
    stencil = stencil_of(Toeplitz(100, dict.fromkeys(offsets, 1.0)))
    assert cx(stencil) <= encode_stencil(stencil).block.tally.cx


def test_too_low_a_scale_has_no_encoding_and_zero_has_any():
    stencil = laplacian((2,), ("neumann",))
    assert stencil_encodings(stencil, 3.999) == []
    assert_encodes(stencil_encodings(stencil.shifted(0, 0), 2.0)[0], np.zeros((4, 4)))
