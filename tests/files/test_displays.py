"""Arrays as MATLAB displays them."""

import pytest
from numpy.testing import assert_allclose

from vtaa_qiskit.errors import InputError, VtaaWarning
from vtaa_qiskit.files import read_matrix, read_vector

SCALED = "   1.0e+03 *\n\n    1.2500   -0.5000\n         0    2.0000\n"
BLOCKS = "A =\n\n 1.0e-02 *\n\n Columns 1 through 2\n\n 1 2\n 4 5\n\n Column 3\n\n 3\n 6\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SCALED, [[1250, -500], [0, 2000]]),
        (f">> A\n\nA =\n\n{SCALED}\n>> ", [[1250, -500], [0, 2000]]),
        (BLOCKS, [[0.01, 0.02, 0.03], [0.04, 0.05, 0.06]]),
        ("A =\n1,2\n3,4\nb =\n5\n6", [[1, 2], [3, 4]]),
        ("A = 1.0e+03 *\n1 2", [[1000, 2000]]),
        ("A =\nCommon scale factor is 0.01\n1 2", [[0.01, 0.02]]),
        ("Columns 1 and 2:\n1 2\nColumns 3 and 4:\n3 4", [[1, 2, 3, 4]]),
        ("ans =\n 1.0e+02 *\n 1.0000 + 0.0000i   0.5000 - 2.0000i", [[100, 50 - 200j]]),
    ],
)
def test_matrices(saved, text, expected):
    assert_allclose(read_matrix(saved(text)), expected, rtol=1e-15)


def test_each_array_has_its_own_factor(saved):
    path = saved(f"A =\n{SCALED}\nb =\n\n 0\n 1.5000\n")
    assert read_matrix(path)[1, 1] == 2000
    assert read_vector(path).tolist() == [0, 1.5]


def test_lost_digits_are_told(saved):
    with pytest.warns(VtaaWarning, match="two digits or fewer"):
        assert read_matrix(saved(SCALED.replace("0.5000", "0.0020")))[0, 1] == -2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (BLOCKS.replace("Column 3", "Column 4"), "line 10, .* starts at column 3"),
        (BLOCKS.replace("Column 3", "Columns 3 through 4"), "do not match their headings"),
        (BLOCKS[:-3], "differ in height"),
        (BLOCKS.replace("4 5", "4 x"), "line 8, column 2: 'x'"),
        (BLOCKS * 2, "given twice"),
        (SCALED * 2, r"line 5, column 2: '\*'"),
    ],
)
def test_faults(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_matrix(saved(text))
