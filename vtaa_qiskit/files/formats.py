"""Tell the format of a file from its content, and hand it to that format's reader."""

import re
from typing import IO

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files import harwell_boeing
from vtaa_qiskit.files.archives import read_archive
from vtaa_qiskit.files.cavity import is_cavity, read_cavity
from vtaa_qiskit.files.displays import is_display, read_display
from vtaa_qiskit.files.json_arrays import read_json
from vtaa_qiskit.files.json_spans import skip_gap
from vtaa_qiskit.files.literals import is_literal, read_literal
from vtaa_qiskit.files.market_header import BANNER
from vtaa_qiskit.files.matlab import read_matlab, version_4_byte_order
from vtaa_qiskit.files.matrix_market import read_matrix_market
from vtaa_qiskit.files.numpy_files import read_npy
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.table import read_table
from vtaa_qiskit.files.text import blocks, error_at

_USE_V7 = "Save it again with save('-v7', 'system.mat', 'A', 'b')."
_REFUSED_SIGNATURES = {
    rb"MATLAB 7\.3": f"this is a MATLAB v7.3 (HDF5) file, which cannot be read. {_USE_V7}",
    rb"# Created by Octave|# name: \w+\s+# type:|Octave-1-": f"this is an Octave file. {_USE_V7}",
    rb"(\0{4})?\0\x12\x7b[\x4e\x50]": "this is a PETSc binary file. Convert it with PETSc's PetscBinaryIO.py.",
    rb"\x89HDF": "this is an HDF5 file, which cannot be read. Save the array as .npy or CSV.",
    rb"\x80[\x02-\x05]": "this is a pickle, which is never loaded as that can run code. Use numpy.save.",
    rb"\xd0\xcf\x11\xe0": "this is an old or locked Excel workbook. Save it as .xlsx or CSV.",
    rb"(?s).{257}ustar|BZh\d1AY|\xfd7zXZ|\x1f\x8b": "this is an archive. Give the file that is inside it.",
}
_JSON_START = re.compile(r'\{\s*["}]|\[\s*([-+\d.\["{\]]|null|NaN|Infinity|true|false|\Z)')
_SIZE_LINE_FIRST = re.compile(r"\s*+(?:%.*\s++)*[1-9]\d* +[1-9]\d*( +\d+)? *\n")


def read_any(stream: IO[bytes], size: int, suffixes: list[str], request: Request) -> Array:
    """Read the stream in whichever format it has. The suffixes only settle what the content leaves open."""
    start = stream.read(512)
    stream.seek(0)
    if not start:
        raise InputError("the file is empty.")
    if is_cavity(start, size):  # first, as a length may look like any signature
        request.refuse_variable()
        return read_cavity(stream, size, request)
    for signature, refusal in _REFUSED_SIGNATURES.items():
        if re.match(signature, start):
            raise InputError(refusal)
    if start.startswith(b"\x93NUMPY"):
        request.refuse_variable()
        return read_npy(stream, size, request)
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_archive(stream, size, request)
    if start[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or version_4_byte_order(start):
        return read_matlab(stream, size, request)
    return _read_text(stream, suffixes, request)


def _read_text(stream: IO[bytes], suffixes: list[str], request: Request) -> Array:
    start = next(blocks(stream))
    if re.search(r"[\x00-\x08]", start[:1024]):
        raise InputError(
            "this is damaged or in an unknown binary format. The formats are Matrix Market, .npy, .npz, "
            ".mat, .xlsx, Harwell–Boeing, JSON, and CSV or text."
        )
    if is_literal(start):
        return read_literal(stream, request)
    first = skip_gap(start, 0)
    if _JSON_START.match(start, first) or (".json" in suffixes and start.startswith(("[", "{"), first)):
        return read_json(stream, request)
    if is_display(start):
        return read_display(stream, request)
    request.refuse_variable()
    if BANNER.search(start):
        return read_matrix_market(stream, request)
    if header := harwell_boeing.HEADER.match(start):
        return harwell_boeing.read_harwell_boeing(stream, header, request)
    # Read as a table, a size line and two entries would pass for a 3 × 3 matrix.
    if (".mtx" in suffixes or start.startswith("%%")) and _SIZE_LINE_FIRST.match(start):
        raise error_at(
            1, 1, "expected a Matrix Market banner such as '%%MatrixMarket matrix coordinate real general'."
        )
    return read_table(stream, request)
