"""The tagged elements of which a MATLAB file (versions 5 to 7) is made."""

import struct
import zlib
from collections.abc import Callable, Iterator
from typing import IO

import numpy as np

from vtaa_qiskit.files.source import CHUNK_BYTES, check_bytes, damaged

_FILE_HEADER_BYTES = 128
_COMPRESSED = 15
_NUMBER_TYPES = {
    1: "i1",
    2: "u1",
    3: "i2",
    4: "u2",
    5: "i4",
    6: "u4",
    7: "f4",
    9: "f8",
    12: "i8",
    13: "u8",
    16: "u1",
}


class Elements:
    """Reads forward through one array's elements, and never past its declared end."""

    def __init__(self, read: Callable[[int], bytes], size: int, byte_order: str) -> None:
        self._read = read
        self.remaining = size
        self.byte_order = byte_order

    def take(self, count: int) -> bytes:
        """The next `count` bytes."""
        data = self._read(count) if count <= self.remaining else b""
        if len(data) < count:
            raise damaged("MATLAB", "an array ends early")
        self.remaining -= count
        return data

    def numbers(self, most: int, logicals: int = 0) -> np.ndarray:
        """The next element, of at most `most` numbers. For true/false data, `logicals` is their count."""
        tag = self.take(8)
        code, size = struct.unpack(self.byte_order + "II", tag)
        is_packed = code >> 16 != 0  # up to four bytes share the tag with their type and size
        if is_packed:
            code, size = code & 0xFFFF, code >> 16
        if code not in _NUMBER_TYPES or (is_packed and size > 4):
            raise damaged("MATLAB", "unknown type of data")
        dtype = np.dtype(self.byte_order + _NUMBER_TYPES[code])
        if size < logicals * dtype.itemsize:  # MATLAB writes sparse logicals as bytes, tagged as doubles
            dtype = np.dtype("u1")
        if size % dtype.itemsize or size > most * dtype.itemsize:
            raise damaged("MATLAB", "the data do not match the declared size")
        if is_packed:
            return np.frombuffer(tag[4 : 4 + size], dtype)
        values = np.frombuffer(self.take(size), dtype)
        self.take(min(-size % 8, self.remaining))
        return values

    def nested(self) -> "Elements":
        """The next element, which is an array of its own."""
        _, size = struct.unpack(self.byte_order + "II", self.take(8))
        return Elements(self.take, size, self.byte_order)

    def skip_rest(self) -> None:
        """Move to the end without keeping what is passed."""
        while self.remaining:
            self.take(min(self.remaining, CHUNK_BYTES))


def top_level_arrays(stream: IO[bytes], size: int) -> Iterator[Elements]:
    """Give each variable of the file, decompressed only as far as it is read."""
    stream.seek(0)
    byte_order = "<" if stream.read(_FILE_HEADER_BYTES)[-2:] == b"IM" else ">"
    position, total = _FILE_HEADER_BYTES, 0
    while position < size:
        stream.seek(position)
        code, length = struct.unpack(
            byte_order + "II", Elements(stream.read, size - position, byte_order).take(8)
        )
        position += 8 + length
        if position > size or not length:
            raise damaged("MATLAB", "a variable ends early")
        read: Callable[[int], bytes] = stream.read
        if code == _COMPRESSED:
            read = _inflater(stream, length)
            _, length = struct.unpack(byte_order + "II", Elements(read, 8, byte_order).take(8))
        total += length
        check_bytes(total)
        yield Elements(read, length, byte_order)


def _inflater(stream: IO[bytes], length: int) -> Callable[[int], bytes]:
    decompressor = zlib.decompressobj()
    end = stream.tell() + length

    def read(count: int) -> bytes:
        parts = []
        while count and not decompressor.eof:
            packed = decompressor.unconsumed_tail or stream.read(min(2**16, end - stream.tell()))
            try:
                parts.append(decompressor.decompress(packed, count))
            except zlib.error as error:
                raise damaged("MATLAB", error) from None
            if not packed and not parts[-1]:
                break
            count -= len(parts[-1])
        return b"".join(parts)

    return read
