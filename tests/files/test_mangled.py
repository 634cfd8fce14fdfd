"""No file, however damaged, gives anything but an array or one of the package's errors."""

import gzip
import io
import os
import struct
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import sparse

from tests.support import written
from vtaa_qiskit.errors import VtaaError
from vtaa_qiskit.files import read_matrix, read_vector

pytestmark = pytest.mark.filterwarnings("error", "ignore::vtaa_qiskit.errors.VtaaWarning")
seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=int(os.environ.get("VTAA_FUZZ_EXAMPLES", 40))
)
A = np.array([[1.5, 0, -2], [0, 4, 1j], [3, 0, 9]])
TOKENS = [*',;\t \n\r"#%-+.()[]{}:\\eEdij019\0', "nan", "1e999", "9" * 30, "−", "null", "sep="]


def matlab(**options):
    variables = {"A": sparse.csc_array(A), "b": A[0]} | ({} if "format" in options else {"s": {"M": A}})
    content = written(scipy.io.savemat, variables, **options)
    return content if "format" in options else b"MATLAB 5.0".ljust(116) + content[116:]  # without the date


SAMPLES = {
    "csv": b'Title\n,0,1\n0,1.5,"2"\n1,3e1,(4+1j)\n',
    "semicolons": "a;b\r\n1,5;−2\r\n3;4\r\n".encode("utf-16"),
    "column": b"0\n1,5\n-2\n3,25\n",
    "spaces": b"# c\n0 1\n0 1 + 2i 3\n1 4 5\n",
    "json": b'{"id": "s", "A": [[1, [2, 3]], ["4j", {"re": 1, "im": 2}]], "b": [[1, 2], [3, 4]]}',
    "coordinate": b"%%MatrixMarket matrix coordinate complex hermitian\n%\n2 2 2\n1 1 1 0\n2 1 1D0 2\n",
    "array": b"%%MatrixMarket matrix array real symmetric\n2 2\n1\n2\n3\n",
    "MATLAB": b"A = [1 -1/3; 2+i, ...\n 4]'; % c\nb = [1\n2];\n",
    "NumPy": b"[[1. +2.j 3.5-1.j]\n [0. +0.j 1. +0.j]]",
    "triplets": b"row,col,value\n0,0,2.5\n1,1,4\n1,0,1/3\n",
    "Harwell-Boeing": b"t\n3 1 1 1 0\nRUA 2 2 3 0\n(3I2) (3I1) (3E8.1)\n 1 3 4\n122\n 1.0E+00-2.0E+00 3.0D+00\n",
    "display": b"A =\n1.0e+03 *\nColumns 1 through 2\n1 2\n3 4\nColumn 3\n5\n6\nb =\n1\n2\n",
    "bar": b"x y | b\n2 1 | 3\n1 3 | 5\n",
    "cavity": struct.pack("<?3q2d5q", True, 2, 2, 2, 1.5, 4, 0, 1, 0, 1, 2),
    "gz": gzip.compress(b"1,2\n3,4\n", mtime=0),
    "npy": written(np.save, A),
    "npz": written(np.savez_compressed, A=A, b=A[0]),
    "mat 4": matlab(format="4"),
    "mat 5": matlab(),
    "mat 7": matlab(do_compression=True),
}
pieces = st.one_of(st.binary(max_size=4), st.sampled_from(TOKENS).map(str.encode))
edits = st.lists(
    st.tuples(st.integers(0, 10**4), st.sampled_from([None, 0, 1, 8, 10**4]), pieces), min_size=1, max_size=4
)


def mangled(content, changes):
    for place, removed, piece in changes:
        place %= len(content) + 1
        content = content[:place] + piece + content[place + (len(piece) if removed is None else removed) :]
    return content


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("mangled") / "data"


def assert_read_or_refused(path, content):
    path.write_bytes(content)
    for read, axes in ((read_matrix, 2), (read_vector, 1)):
        try:
            array = read(path)
        except VtaaError as error:
            assert str(error).startswith(str(path))
            assert str(error).isprintable()
        else:
            assert array.ndim == axes
            assert array.dtype in (np.float64, np.complex128)
            if sparse.issparse(array):
                array.check_format(full_check=True)


@pytest.mark.parametrize("form", SAMPLES)
@seeded
@given(changes=edits)
def test_mangled_bytes(path, form, changes):
    assert_read_or_refused(path, mangled(SAMPLES[form], changes))


@pytest.mark.parametrize("form", ["csr", "coo", "dia", "bsr"])
@seeded
@given(member=st.integers(0, 5), changes=edits)
def test_mangled_members_behind_a_valid_checksum(path, form, member, changes):
    original = zipfile.ZipFile(io.BytesIO(written(sparse.save_npz, sparse.csr_array(A).asformat(form))))
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for place, name in enumerate(original.namelist()):
            archive.writestr(name, mangled(original.read(name), changes if place == member else []))
    assert_read_or_refused(path, stream.getvalue())


@pytest.mark.parametrize("start", ["", "[", "%%MatrixMarket matrix array real general\n1 1\n"])
@seeded
@given(tokens=st.lists(st.sampled_from(TOKENS), max_size=20))
def test_arbitrary_text(path, start, tokens):
    assert_read_or_refused(path, (start + "".join(tokens)).encode())


@seeded
@given(
    matrix=arrays(float, (3, 3), elements=st.floats(allow_nan=False, allow_infinity=False)),
    separator=st.sampled_from(",;\t "),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], ["Größe"], ["# 1 2 3"]]),
)
def test_text_gives_back_every_bit(path, matrix, separator, line_end, encoding, title):
    lines = [separator.join(map(repr, row)) for row in matrix.tolist()]
    if separator == ";":
        lines = [line.replace(".", ",") for line in lines]
    path.write_bytes(line_end.join(title + lines).encode(encoding))
    assert read_matrix(path).tolist() == matrix.tolist()
