from dataclasses import replace

import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.encodings.simulation import assert_counted, assert_encodes
from vtaa_qiskit import limits
from vtaa_qiskit.encodings import sparse
from vtaa_qiskit.encodings.assembly import assemble
from vtaa_qiskit.encodings.edges import edge_drafts
from vtaa_qiskit.encodings.entries import Entries
from vtaa_qiskit.encodings.shift_index import binary_shifts, listed_shifts
from vtaa_qiskit.encodings.slots import by_diagonal, by_flips, by_rank, offsets_by_population
from vtaa_qiskit.encodings.sparse import sparse_encodings
from vtaa_qiskit.encodings.weighting import drafts
from vtaa_qiskit.errors import InputError, TooLargeError
from vtaa_qiskit.gates import parities
from vtaa_qiskit.gates.block import realise, whole
from vtaa_qiskit.gates.tables import ROTATIONS

PATTERNS = ["scattered", "banded", "arrow", "dense", "diagonal", "holes"]
VALUES = ["real", "complex", "badly scaled", "few", "negative"]


def random_matrix(size, pattern, values, seed, symmetric=False):
    rng = np.random.default_rng(seed)
    row, column = np.indices((size, size))
    is_kept = {
        "scattered": rng.random((size, size)) < 2 / size,
        "banded": np.isin(row - column, rng.integers(-size, size, 3)),
        "arrow": (row == column) | (row * column == 0),
        "dense": row >= 0,
        "diagonal": row == column,
        "holes": (rng.random((size, 1)) < 0.6) & (rng.random(size) < 0.6) & (abs(row - column) < 3),
    }[pattern]
    real, other = rng.normal(size=(2, size, size))
    matrix = (
        is_kept
        * {
            "real": real,
            "complex": real + 1j * other,
            "badly scaled": real * 10.0 ** (6 * other),
            "few": np.where(real > 1, 0.5, -2.0),
            "negative": -np.ones((size, size)),
        }[values]
    )
    return matrix + matrix.T if symmetric else matrix


def matrices(most_rows, symmetric=(False, True)):
    choices = (
        st.sampled_from(PATTERNS),
        st.sampled_from(VALUES),
        st.integers(0, 999),
        st.sampled_from(symmetric),
    )
    return st.builds(random_matrix, st.integers(1, most_rows), *choices)


def encodings_of(matrix, scale=None):
    return sparse_encodings(scipy.sparse.csr_array(matrix), scale)


def geometric_mean_of_norms(matrix):
    return np.sqrt(np.linalg.norm(matrix, 1) * np.linalg.norm(matrix, np.inf))


def diffusion(conductances):
    """L − A for the graph Laplacian A with these edges, and L, its largest row sum."""
    laplacian = scipy.sparse.diags_array(conductances.sum(axis=1)) - conductances
    top = 2 * laplacian.diagonal().max()
    return scipy.sparse.csr_array(top * scipy.sparse.eye_array(laplacian.shape[0]) - laplacian), top


def five_point(side, seed=0):
    line = scipy.sparse.diags_array([1.0, 1.0, 1.0], offsets=[-1, 0, 1], shape=(side, side))
    matrix = scipy.sparse.csr_array(scipy.sparse.kronsum(line, line))
    matrix.eliminate_zeros()
    matrix.data = np.random.default_rng(seed).uniform(1, 1.2, matrix.nnz)
    return matrix


@settings(max_examples=20)
@given(matrices(12))
def test_the_chosen_encodings_hold_the_matrix(matrix):
    encodings = encodings_of(matrix)
    for encoding in encodings:
        assert_encodes(encoding, matrix)
    assert np.all(np.diff([encoding.scale for encoding in encodings]) < 0)
    assert not matrix.any() or encodings[-1].scale <= 1.04 * geometric_mean_of_norms(matrix)


@settings(max_examples=12)
@given(matrices(12).filter(np.any), st.sampled_from([1 - 3e-16, 1, 1.001, 40]))
def test_every_scale_from_the_mean_of_the_norms_up_is_met(matrix, factor):
    scale = factor * geometric_mean_of_norms(matrix)
    (encoding,) = encodings_of(matrix, scale)
    assert encoding.scale == scale
    assert_encodes(encoding, matrix)
    assert encodings_of(matrix, 0.999 * np.linalg.norm(matrix, 2)) == []


def numberings(entries):
    offsets = offsets_by_population(entries)
    return {
        "zero first": lambda: by_diagonal(entries, offsets, listed_shifts(offsets, zero_first=True)),
        "zero last": lambda: by_diagonal(entries, offsets, listed_shifts(offsets, zero_first=False)),
        "binary": lambda: by_diagonal(entries, offsets, binary_shifts(offsets)),
        "flips": lambda: by_flips(entries),
        "ranks": lambda: by_rank(entries),
    }


@pytest.mark.parametrize("numbering", ["zero first", "zero last", "binary", "flips", "ranks", "edges"])
@settings(max_examples=6)
@given(data=st.data())
def test_constructions_that_did_not_win_are_right_too(numbering, data):
    matrix = data.draw(matrices(7, [numbering == "edges"]).filter(np.any))
    entries = Entries(scipy.sparse.csr_array(matrix))
    tried = (
        edge_drafts(entries)
        if numbering == "edges"
        else drafts(entries, numberings(entries)[numbering](), None)
    )
    for draft in tried:
        scale = draft.least_scale * data.draw(st.sampled_from([1, 1.5]))
        steps, num_ancillas = draft.build(scale, ROTATIONS)
        assert_encodes(assemble(steps, entries.num_bits, num_ancillas, scale, ""), matrix / entries.unit)


@pytest.mark.parametrize("size", [1e-308, 1e-200, 1e200, 1e307])
def test_any_size_of_entry(size):
    matrix = np.array([[2, -1, 0], [0.5j, 0, 0], [0, 1e-3, 3]])
    for encoding in encodings_of(matrix * size):
        assert_encodes(replace(encoding, scale=encoding.scale / size), matrix)


def test_a_scale_that_no_float_holds_is_refused():
    with pytest.raises(InputError, match="Scale A down"):
        encodings_of(np.full((3, 3), 1e308))


def test_the_matrix_is_left_as_it_was():
    matrix = scipy.sparse.csr_array(([4.0, 0.0, 1e-99, 3.0], [0, 1, 0, 1], [0, 2, 4]))
    sparse_encodings(matrix)
    assert (matrix.data.tolist(), matrix.indices.tolist()) == ([4.0, 0.0, 1e-99, 3.0], [0, 1, 0, 1])


def test_a_band_takes_one_cx_an_entry_and_a_laplacian_less():
    matrix = five_point(50)
    assert encodings_of(matrix)[0].block.tally.cx < 1.1 * matrix.nnz
    shifted, top = diffusion(scipy.sparse.triu(matrix, 1) + scipy.sparse.triu(matrix, 1).T)
    assert sparse_encodings(shifted, 1.1 * top)[0].block.tally.cx < matrix.nnz


def test_a_laplacian_is_encoded_at_its_row_sum():
    edges = scipy.sparse.triu(five_point(5), 1)
    shifted, top = diffusion(edges + edges.T)
    (encoding,) = sparse_encodings(shifted, top)
    assert encoding.construction == "by edges"
    assert_encodes(encoding, shifted.toarray())


@pytest.mark.parametrize("size", [16, 21])
def test_fixed_ends_do_not_raise_the_scale_of_a_laplacian(size):
    k = np.r_[1, np.random.default_rng(0).uniform(0.5, 1.5, size - 1), 1]
    top = 2 * k[1:-1].max()
    shifted = np.diag(top - k[:-1] - k[1:]) + np.diag(k[1:-1], 1) + np.diag(k[1:-1], -1)
    (encoding,) = encodings_of(shifted, top)
    assert encoding.construction == "by edges"
    assert_encodes(encoding, shifted)


def test_values_that_are_constant_along_an_axis_take_the_gates_of_one_line():
    def cx(height):
        line = scipy.sparse.csr_array(
            random_matrix(32, "dense", "real", 0) * np.tri(32, k=1) * np.tri(32, k=1).T
        )
        across = scipy.sparse.diags_array([3.0, 2.0], offsets=[-1, 1], shape=(height, height))
        return encodings_of(scipy.sparse.kronsum(line, across))[0].block.tally.cx

    assert cx(256) < cx(16) + 600


def test_a_toeplitz_matrix_of_any_size_takes_few_gates():
    matrix = scipy.sparse.diags_array([-1.0, 3.0, -0.5], offsets=[-1, 0, 2], shape=(30_000,) * 2)
    assert encodings_of(matrix)[0].block.tally.cx < 1000


@pytest.mark.parametrize("size", [200, 6000])
def test_an_arrow_stays_small_in_gates_and_in_scale(size):
    rng = np.random.default_rng(0)
    edge = scipy.sparse.csr_array((rng.uniform(1, 2, size), ([0] * size, range(size))), shape=(size, size))
    matrix = edge - 0.7 * edge.T + scipy.sparse.eye_array(size)
    encoding = encodings_of(matrix)[0]
    assert encoding.block.tally.cx < 4 * matrix.nnz * np.log2(size)
    assert encoding.scale < 2 * np.sqrt(size)


def test_counts_of_tables_that_were_not_solved_are_exact():
    for encoding in encodings_of(random_matrix(70, "scattered", "complex", 0)):
        assert_counted(encoding.block)


def test_too_many_gates_are_counted_but_not_written(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FLAT_GATES", 100)
    block = encodings_of(five_point(10))[0].block
    assert block.tally.cx > 400
    with pytest.raises(TooLargeError, match="too many to write"):
        realise([whole(block)])


@pytest.mark.parametrize("pattern", ["scattered", "arrow"])
def test_the_route_of_large_matrices_on_a_small_one(monkeypatch, pattern):
    for module in (parities, sparse):
        monkeypatch.setattr(module, "MOST_SCATTERED_ENTRIES", 16)
    monkeypatch.setattr(parities, "_LEAST_FILL", 0.5)
    monkeypatch.setattr(sparse, "_MOST_LISTED_DIAGONALS", 2)
    matrix = random_matrix(27, pattern, "complex", 0)
    encoding = encodings_of(matrix)[0]
    assert encoding.construction.endswith("lookups")
    assert_encodes(encoding, matrix)
