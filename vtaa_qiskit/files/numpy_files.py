"""Read .npy and .npz files. Headers are checked before any data are read, and nothing is unpickled."""

import io
import math
import warnings
import zipfile
import zlib
from typing import IO, NamedTuple

import numpy as np
from numpy.lib import format as npy_format

from vtaa_qiskit import limits
from vtaa_qiskit.errors import InputError, VtaaError
from vtaa_qiskit.files.request import Array, Request, Shape, too_many
from vtaa_qiskit.files.source import CHUNK_BYTES, check_bytes, damaged
from vtaa_qiskit.files.sparse_parts import from_scipy_parts

_HEADER_BYTES = 2**14
_NUMERIC_KINDS = "biufc"
_SPARSE_MEMBERS = ("data", "indices", "indptr", "offsets", "row", "col", "coords")
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class _Header(NamedTuple):
    shape: Shape
    fortran_order: bool
    dtype: np.dtype
    data_start: int


def read_npy(stream: IO[bytes], size: int, request: Request) -> np.ndarray:
    """Read the array in a stream of `size` bytes."""
    header = _read_header(stream)
    _check_numeric(header.dtype)
    request.check_shape(header.shape)
    return _read_data(stream, size, header)


def read_npz(stream: IO[bytes], request: Request) -> Array:
    """Read what numpy.savez or scipy.sparse.save_npz wrote."""
    try:
        with zipfile.ZipFile(stream) as archive:
            return _read_archive(archive, request)
    except VtaaError:
        raise
    except _ZIP_ERRORS as error:
        raise damaged(".npz", error) from None


def _read_archive(archive: zipfile.ZipFile, request: Request) -> Array:
    members = {info.filename[:-4]: info for info in archive.infolist() if info.filename.endswith(".npy")}
    if not members:
        raise InputError(
            "this zip archive has no .npy arrays. Unpack it or, if it is a spreadsheet, save it as CSV."
        )
    check_bytes(sum(info.file_size for info in members.values()))
    headers = {}
    for name, info in members.items():
        # zipfile bounds the output of these two methods only, and NumPy writes no others.
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise damaged(".npz", "unknown compression")
        with archive.open(info) as member:
            headers[name] = _read_header(member)

    def load(name: str) -> np.ndarray:
        with archive.open(members[name]) as member:
            return _read_data(member, members[name].file_size, headers[name])

    if {"format", "shape", "data"} <= members.keys():
        request.refuse_variable()
        _check_sparse_headers(headers)
        shape = tuple(load("shape").tolist())
        request.check_shape(shape)
        parts = {name: load(name) for name in _SPARSE_MEMBERS if name in members}
        return from_scipy_parts(load("format").astype(str).item(), shape, parts)

    # Objects stay in the list, so that a pickled A is refused instead of passed over for another array.
    name = request.choose(
        {name: h.shape for name, h in headers.items() if h.dtype.kind in _NUMERIC_KINDS + "O"}
    )
    _check_numeric(headers[name].dtype)
    request.check_shape(headers[name].shape)
    return load(name)


def _check_sparse_headers(headers: dict[str, _Header]) -> None:
    form, shape = headers["format"], headers["shape"]
    if form.dtype.kind not in "SU" or form.shape or not 0 < form.dtype.itemsize < 64:
        raise damaged("sparse .npz", "no format name")
    if shape.dtype.kind not in "iu" or shape.shape not in ((1,), (2,)):
        raise damaged("sparse .npz", "no shape of a matrix or vector")
    for name in headers.keys() & _SPARSE_MEMBERS:
        _check_numeric(headers[name].dtype)
        # Stored by diagonals, a full matrix takes up to twice its entries.
        if (count := math.prod(headers[name].shape)) > 2 * limits.MAX_DIMENSION**2:
            raise too_many(f"the sparse matrix stores {count:,} numbers")


def _read_header(stream: IO[bytes]) -> _Header:
    start = io.BytesIO(stream.read(_HEADER_BYTES))
    try:
        with warnings.catch_warnings(action="ignore"):
            is_first_version = npy_format.read_magic(start) == (1, 0)
            read = npy_format.read_array_header_1_0 if is_first_version else npy_format.read_array_header_2_0
            shape, fortran_order, dtype = read(start)
    except Exception:  # NumPy parses the header as Python source, which fails in many ways
        raise damaged("NumPy", "unreadable header") from None
    if min(shape, default=0) < 0:
        raise damaged("NumPy", "negative size")
    return _Header(tuple(map(int, shape)), fortran_order, dtype, start.tell())


def _check_numeric(dtype: np.dtype) -> None:
    if dtype.hasobject:
        raise InputError(
            "the array holds pickled Python objects, which are never loaded because that can run code. "
            "Save numbers with numpy.save, or a sparse matrix with scipy.sparse.save_npz."
        )
    if dtype.kind not in _NUMERIC_KINDS:
        raise InputError(
            f"the array holds {dtype}, not numbers. Convert it with astype(float) and save it again."
        )


def _read_data(stream: IO[bytes], size: int, header: _Header) -> np.ndarray:
    needed = math.prod(header.shape) * header.dtype.itemsize
    stream.seek(header.data_start)
    data = bytearray()
    if needed <= size - header.data_start:
        while chunk := stream.read(min(CHUNK_BYTES, needed - len(data))):
            data += chunk
    if len(data) < needed:
        raise damaged("NumPy", f"the header declares {needed:,} bytes of data, and fewer follow")
    return np.frombuffer(data, header.dtype).reshape(header.shape, order="F" if header.fortran_order else "C")
