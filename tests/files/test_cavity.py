"""The binary form of the cavity matrices, and that of PETSc."""

import gzip
import struct

import pytest

from vtaa_qiskit.errors import InputError, TooLargeError
from vtaa_qiskit.files import read_matrix, read_vector


def matrix(sizes=(2, 2, 3), columns=(0, 1, 0), starts=(0, 1, 3)):
    return struct.pack("<?3q3d3q3q", True, *sizes, 2.5, 4, -1, *columns, *starts)


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_a_matrix(saved, packed):
    assert read_matrix(saved(packed(matrix()))).toarray().tolist() == [[2.5, 0], [-1, 4]]


@pytest.mark.parametrize("length", [1, 32, 640])  # 640 starts as a pickle does
def test_a_vector(saved, length):
    b = [place / 3 for place in range(length)]
    assert read_vector(saved(struct.pack(f"<q{length}d", length, *b))).tolist() == b


@pytest.mark.parametrize(
    "content",
    [matrix()[:-1], matrix(sizes=(2, 2, 10**7)), matrix(columns=(0, 2, 0)), matrix(starts=(0, 1, 2))],
    ids=["short", "entries", "column", "start"],
)
def test_damage(saved, content):
    with pytest.raises(InputError, match="matrix file is damaged"):
        read_matrix(saved(content))


def test_the_size_is_checked_first(saved):
    with pytest.raises(TooLargeError, match="MAX_SPARSE_ROWS"):
        read_matrix(saved(matrix(sizes=(2, 10**11, 3))))


@pytest.mark.parametrize("index", "iq")
@pytest.mark.parametrize("header", [(1211216, 1, 1, 1, 1, 0), (1211214, 1)], ids=["Mat", "Vec"])
def test_petsc_is_named(saved, index, header):
    with pytest.raises(InputError, match="this is a PETSc binary file"):
        read_matrix(saved(struct.pack(f">{len(header)}{index}d", *header, 2.5)))
