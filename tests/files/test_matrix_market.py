import gzip

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from scipy import sparse

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files import read_matrix, read_vector

REAL = np.array([[1.5, 0, -2], [3, 4, 0], [0.25, 7, 9]])
COMPLEX = REAL + 1j * REAL[::-1]
BANNER = "%%MatrixMarket matrix "


@pytest.mark.parametrize("storage", [np.array, sparse.coo_array])
@pytest.mark.parametrize(
    ("matrix", "symmetry"),
    [
        (REAL, "general"),
        (REAL[:2], "general"),
        (REAL.astype(int), "general"),
        (COMPLEX, "general"),
        (REAL + REAL.T, "symmetric"),
        (COMPLEX + COMPLEX.T, "symmetric"),
        (REAL - REAL.T, "skew-symmetric"),
        (COMPLEX + COMPLEX.conj().T, "hermitian"),
    ],
)
def test_what_scipy_writes(tmp_path, storage, matrix, symmetry):
    scipy.io.mmwrite(tmp_path / "A.mtx", storage(matrix), symmetry=symmetry)
    result = read_matrix(tmp_path / "A.mtx")
    assert sparse.issparse(result) == (storage is sparse.coo_array)
    assert_array_equal(sparse.coo_array(result).toarray(), matrix)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", [[1, 1], [1, 0]]),
        ("COORDINATE Real GENERAL\r% d\r\r2 2 2\r1 1 1.5D+1\r\r% x\r2\t2\t−2d-1", [[15, 0], [0, -0.2]]),
        ("coordinate real symmetric\n2 2 1\n1 2 5\n", [[0, 5], [5, 0]]),
        ("coordinate real symmetric\n2 2 2\n1 2 5\n2 1 5\n", [[0, 5], [5, 0]]),
        ("coordinate complex hermitian\n2 2 2\n1 2 0 1\n2 1 0 -1\n", [[0, 1j], [-1j, 0]]),
        ("coordinate real general\n1 1 0\n", [[0]]),
    ],
)
def test_forms_written_by_hand(saved, text, expected):
    assert read_matrix(saved(BANNER + text)).toarray().tolist() == expected


@settings(derandomize=True, database=None, deadline=None, max_examples=60)
@given(
    words=st.lists(
        st.from_regex(
            r"[+-]?([0-9]{1,22}(\.[0-9]{0,22})?|\.[0-9]{1,3})([eD](-[0-9]{1,3}|\+?[0-9]{1,2}))?",
            fullmatch=True,
            alphabet="0123456789+-.eD",  # which spares Hypothesis a table of all Unicode
        ),
        min_size=1,
        max_size=5,
    ),
    gap=st.sampled_from(["\n", "  \n\n\t ", " % 1 2\n"]),
)
def test_numbers_are_those_that_python_reads(tmp_path_factory, words, gap):
    path = tmp_path_factory.getbasetemp() / "numbers.mtx"
    path.write_text(f"{BANNER}array real general\n{len(words)} 1\n{gap}" + gap.join(words))
    assert read_vector(path).tolist() == [float(word.replace("D", "e")) for word in words]


@pytest.mark.parametrize("word", ["1.2.3", "1-2", "1e", "1+2", "--1", ".", "1e999", "0x10"])
def test_a_malformed_number_is_not_read_in_part(saved, word):
    with pytest.raises(InputError, match="line 3, column 3"):
        read_matrix(saved(f"{BANNER}coordinate real general\n1 1 1\n1 1 {word}\n"))


def test_gzipped_utf16_with_a_lower_case_banner(saved):
    text = "%%matrixmarket matrix array integer general\n2 2\n1\n2\n3\n4\n"
    assert read_matrix(saved(gzip.compress(text.encode("utf-16")), "A.mtx.gz")).tolist() == [[1, 3], [2, 4]]


@pytest.mark.parametrize(
    "text",
    [
        "matrix array real general\n3 1\n0\n5\n0",
        "matrix coordinate real general\n1 3 1\n1 2 5",
        "vector coordinate real general\n3 1\n2 5",
        "vector array real general\n3\n0\n5\n0",
    ],
)
def test_vectors(saved, text):
    assert read_vector(saved("%%MatrixMarket " + text)).tolist() == [0, 5, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("coordinat real general\n1 1 1\n1 1 1", "line 1, column 3: expected one of coordinate, array"),
        ("array pattern general\n1 1", "line 1, column 4"),
        ("array real general\n", "ends before its size line"),
        ("coordinate real general\n2 2\n1 1 1", "line 2, column 3: expected the size line"),
        ("array real symmetric\n2 3\n1", "line 2, column 2: .* must be square"),
        ("array real general\n2 2\n1\n2\n3", "declares 4 entries, but the file ends after 3"),
        ("array real symmetric\n2 2\n1\n2\n2\n4", "line 6, column 1: this entry is past the 3"),
        ("array real general\n2 1\n1\nnan", "line 4, column 1: 'nan' is not a finite"),
        ("array real general\n2 1\n1,5\n2", "line 3, column 1: .* decimal point"),
        ("array complex hermitian\n2 2\n1 0\n2 1\n3 1", "line 5, column 2: the diagonal .* must be real"),
        ("coordinate real general\n2 2 2\n1 1 1\n2 2", "line 4, column 3: .* this line has 2"),
        ("coordinate real general\n2 2 1\n1 1 1 2", "line 3, column 4"),
        ("coordinate real general\n2 2 1\n1 1 1x", "line 3, column 3: '1x' is not a number"),
        ("coordinate real general\n2 2 1\n0 1 1", "line 3, column 1: the index 0"),
        ("coordinate real general\n2 2 1\n%\n\n1 3 1", "line 5, column 2: the index 3"),
        ("coordinate real general\n2 2 1\n1.5 1 1", "line 3, column 1: the index 1.5"),
        (
            "coordinate real general\n2 2 3\n1 2 1\n2 2 1\n1 2 4",
            "line 5, column 1: .* already given in line 3",
        ),
        ("coordinate real symmetric\n2 2 2\n1 2 5\n2 1 6", "line 4, column 3: .* mirror image in line 3"),
        ("coordinate real skew-symmetric\n2 2 1\n1 1 5", "line 3, column 3: the diagonal .* must be zero"),
    ],
)
def test_faults(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(saved(BANNER + text))


def test_stray_characters_do_not_hide_the_banner(saved):
    assert read_matrix(saved(f"> {BANNER}array real general\n1 1\n5")).tolist() == [[5]]


def test_a_lost_banner_does_not_make_a_table(saved):
    with pytest.raises(InputError, match="line 1, column 1: expected a Matrix Market banner"):
        read_matrix(saved("2 2 2\n1 1 5\n2 2 6\n", "A.mtx"))


def test_line_numbers_hold_across_blocks(saved):
    with pytest.raises(InputError, match="line 90002, column 1: 'x'"):
        read_matrix(saved(BANNER + "array real general\n300 300\n" + "1.25\n" * 89_999 + "x\n"))
