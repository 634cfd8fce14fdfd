"""Read Matrix Market files.

scipy.io.mmread gets only checked numbers: alone, it reads `1,5` and `1x` as 1, and adds up repeated entries.
"""

import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import IO

import numpy as np
import scipy.io

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import parse_cells, why_not_number
from vtaa_qiskit.files.market_header import Header, read_header, words_of
from vtaa_qiskit.files.request import Array, Request
from vtaa_qiskit.files.sparse_arrays import LineOfEntry, whole_indices
from vtaa_qiskit.files.symmetry import check_diagonal, completed, mirrored
from vtaa_qiskit.files.text import error_at, numbered_lines, quoted, whole_line_blocks

_COMMENT = re.compile(rb"%.*")
_PLAIN_SPELLING = bytes.maketrans(b"dDE\t\v\f", b"eee   ")
_DIGITS_AS_ZERO = bytes.maketrans(b"123456789", b"0" * 9)
_NUMBER = re.compile(rb"[+-]?(0+(\.0*)?|\.0+)(e[+-]?0+)?")


def read_matrix_market(stream: IO[bytes], request: Request) -> Array:
    """Give a dense array for the array format, and a sparse one for the coordinate format."""
    header = read_header(numbered_lines(stream), request)

    def line_of(entry: int, after: int = 0) -> int:
        """Read the file again to place an error, so that good files need no record of lines."""
        lines = (n for n, line in numbered_lines(stream) if n > header.size_line and words_of(line))
        return next(islice(lines, after + entry, None))

    # Memory grows with what the file holds, not with what it declares.
    parts, count = [_columns(np.empty((0, header.numbers_per_line)), header, line_of)], 0
    for first, block in _body(stream, header):
        numbers = _parse_block(first, block, header.numbers_per_line)
        if count + len(numbers) > header.entries:
            raise error_at(
                line_of(header.entries),
                1,
                f"this entry is past the {header.entries:,} that line {header.size_line} declares for a "
                f"{header.symmetry} matrix.",
            )
        parts.append(_columns(numbers, header, partial(line_of, after=count)))
        count += len(numbers)
    if count < header.entries:
        raise InputError(
            f"line {header.size_line} declares {header.entries:,} entries, but the file ends after "
            f"{count:,}. It was probably cut short."
        )
    values, *places = map(np.concatenate, zip(*parts, strict=True))
    del parts
    if not places:
        return _dense(values, header, line_of)
    return completed(values, places, header.shape, header.symmetry, line_of, header.numbers_per_line)


def _body(stream: IO[bytes], header: Header) -> Iterator[tuple[int, str]]:
    for first, block in whole_line_blocks(stream):
        skipped = max(header.size_line + 1 - first, 0)
        for rest in block.split("\n", skipped)[skipped:]:
            yield first + skipped, rest


def _parse_block(first: int, block: str, width: int) -> np.ndarray:
    numbers = _parse_plain(block, width)
    if numbers is not None and np.isfinite(numbers).all():
        return numbers
    lines = ((number, words_of(line)) for number, line in enumerate(block.split("\n"), first))
    return np.array([_parse_line(number, words, width) for number, words in lines if words]).reshape(
        -1, width
    )


def _parse_plain(block: str, width: int) -> np.ndarray | None:
    """SciPy's fast parser, for a block whose every line is `width` well-formed numbers or blank."""
    text = _COMMENT.sub(b"", block.encode()).translate(_PLAIN_SPELLING)
    # With every digit as 0, thousands of lines have only a few forms to check.
    forms = Counter(text.translate(_DIGITS_AS_ZERO).split(b"\n"))
    filled = {form: words for form in forms if (words := form.split())}
    if any(len(words) != width or not all(map(_NUMBER.fullmatch, words)) for words in filled.values()):
        return None
    if not (count := width * sum(forms[form] for form in filled)):
        return np.empty((0, width))
    # SciPy wants one number in a line, and no plus sign.
    column = text.replace(b"+", b"").replace(b" ", b"\n")
    header = b"%%%%MatrixMarket matrix array real general\n%d 1\n" % count
    return scipy.io.mmread(io.BytesIO(header + column + b"\n")).reshape(-1, width)


def _parse_line(number: int, words: list[str], width: int) -> list[float]:
    numbers = []
    for column, word in enumerate(words[:width], 1):
        value = parse_cells([word])
        if value is None:
            raise error_at(number, column, why_not_number(word))
        if "," in word or np.iscomplexobj(value):
            raise error_at(
                number, column, f"expected a real number with a decimal point, not {quoted(word)}."
            )
        numbers.append(value[0])
    if len(words) != width:
        raise error_at(
            number,
            len(numbers) + 1,
            f"the banner calls for lines of {width}, but this line has {len(words)} numbers.",
        )
    return numbers


def _columns(numbers: np.ndarray, header: Header, line_of: LineOfEntry) -> list[np.ndarray]:
    """The values and, in the coordinate format, their rows and columns."""
    parts = np.ascontiguousarray(numbers[:, header.indices_per_entry :])
    values = (
        parts.view(complex if parts.shape[1] == 2 else float).ravel()
        if parts.shape[1]
        else np.ones(len(parts))
    )
    places = [
        whole_indices(numbers[:, axis], range(1, header.shape[axis] + 1), axis + 1, line_of)
        for axis in range(header.indices_per_entry)
    ]
    return [values, *places, *[np.zeros(len(values), np.int32)] * (len(places) == 1)]


def _dense(values: np.ndarray, header: Header, line_of: LineOfEntry) -> np.ndarray:
    if header.symmetry == "general":
        return values.reshape(header.shape, order="F")
    size = header.shape[0]
    gap = int(header.symmetry == "skew-symmetric")  # its diagonal is not stored
    starts = np.concatenate([[0], np.cumsum(size - gap - np.arange(size - gap))])
    if not gap:
        check_diagonal(values, starts[:-1], header.symmetry, line_of, header.numbers_per_line)
    matrix = np.zeros(header.shape, values.dtype)
    for column in range(size - gap):
        stored = values[starts[column] : starts[column + 1]]
        matrix[column, column + gap :] = mirrored(stored, header.symmetry)
        matrix[column + gap :, column] = stored
    return matrix
