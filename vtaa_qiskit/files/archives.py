"""Read a zip archive, which is a .npz file or an Excel workbook, and verify all of it."""

import zipfile
import zlib
from typing import IO

from vtaa_qiskit.errors import VtaaError
from vtaa_qiskit.files.numpy_files import read_npz
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.source import check_bytes, damaged
from vtaa_qiskit.files.workbooks import read_workbook

_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_END_RECORD = b"PK\x05\x06"
_LONGEST_END_RECORD = 22 + 2**16


def read_archive(stream: IO[bytes], size: int, request: Request) -> Array:
    """Members that are not asked for are verified too, since damage to one can change which is chosen."""
    try:
        with zipfile.ZipFile(stream) as archive:
            _check_directory(archive, stream, size)
            is_workbook = "xl/workbook.xml" in archive.namelist()
            array = (read_workbook if is_workbook else read_npz)(archive, stream, request)
            if (member := archive.testzip()) is not None:
                raise damaged("zip", f"wrong checksum of {member!r}")
            return array
    except VtaaError:
        raise
    except _ZIP_ERRORS as error:
        raise damaged("zip", error) from None


def _check_directory(archive: zipfile.ZipFile, stream: IO[bytes], size: int) -> None:
    members = archive.infolist()
    check_bytes(sum(member.file_size for member in members))
    # zipfile bounds the output of these two methods only, and NumPy and Excel write no others.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise damaged("zip", "unknown compression")
    # The directory has no checksum, and one wrong length in it hides the members that follow.
    stream.seek(max(size - _LONGEST_END_RECORD, 0))
    declared = int.from_bytes(stream.read().rpartition(_END_RECORD)[2][6:8], "little")
    if declared not in (len(members), 0xFFFF):
        raise damaged("zip", "a member is missing")
