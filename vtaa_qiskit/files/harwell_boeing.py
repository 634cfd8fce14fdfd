"""Read Harwell–Boeing and Rutherford–Boeing files of assembled matrices.

scipy.io.hb_read takes only real, unsymmetric ones, and not the usual header with four formats.
"""

import re
from collections.abc import Iterator
from typing import IO

import numpy as np
from fortranformat import FortranRecordReader
from scipy import sparse

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import parse_cells, why_not_number
from vtaa_qiskit.files.request import Request
from vtaa_qiskit.files.source import damaged
from vtaa_qiskit.files.sparse_arrays import whole_indices
from vtaa_qiskit.files.symmetry import completed
from vtaa_qiskit.files.text import error_at, numbered_lines, quoted

HEADER = re.compile(
    r".*\n\s*\d+([ \t]+\d+){3}(?:[ \t]+(?P<sides>\d{1,14}))?[ \t]*\n\s*(?P<kind>[RICPQ][USHZR][AE])"
    r"\s+(?P<rows>\d{1,14})\s+(?P<columns>\d{1,14})\s+(?P<entries>\d{1,14}).*\n\s*(?P<formats>\(.*)",
    re.IGNORECASE,
)
_SYMMETRIES = {"S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}
_FORMAT = re.compile(
    r"\((?:\d*\()?(?:(?P<scale>-?\d)P,?)?\d*\(?(?:[IDFG]|E[SN]?)"
    r"(?P<width>[1-9]\d?)(?:\.(?P<decimals>\d\d?)(?:E\d)?)?\)+"
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(?P<exponent>[ED][+-]?\d+|[+-]\d+)?", re.IGNORECASE | re.ASCII)
_CELLS_AT_ONCE = 4096


def read_harwell_boeing(stream: IO[bytes], header: re.Match[str], request: Request) -> sparse.csr_array:
    kind = header["kind"].upper()
    if kind[0] in "PQ":
        raise InputError(f"this Harwell–Boeing file holds a pattern ({kind}), and no values.")
    if kind[2] == "E":
        raise InputError(f"this Harwell–Boeing matrix is elemental ({kind}). Assemble it first.")
    symmetry, parts = _SYMMETRIES.get(kind[1], "general"), 1 + (kind[0] == "C")
    height, width, entries = map(int, header.group("rows", "columns", "entries"))
    request.check_shape(
        (height, width), entries if symmetry == "general" else max(entries, 2 * entries - height)
    )
    if symmetry != "general" and height != width:
        raise InputError(f"a {symmetry} matrix must be square, but this is {height} × {width}.")
    formats = re.findall(r"\(.*?\)+", re.sub(r"\s", "", header["formats"].upper()))[:3]
    forms = [form for form in map(_FORMAT.fullmatch, formats) if form]
    if len(forms) < 3:
        raise InputError(f"the Fortran formats {quoted(''.join(formats))} are not known. Use Matrix Market.")
    lines = (line for line in numbered_lines(stream) if line[0] > header[0].count("\n") + 1)
    if int(header["sides"] or 0):
        next(lines, None)
        request.notes.append("the right-hand sides that it holds were not read.")

    pointers, _ = _numbers(lines, width + 1, forms[0], request)
    if pointers[0] != 1 or pointers[-1] != entries + 1 or (pointers % 1).any() or min(np.diff(pointers)) < 0:
        raise damaged("Harwell–Boeing", "the column pointers do not match the header")
    indices, line_of = _numbers(lines, entries, forms[1], request)
    rows = whole_indices(indices, range(1, height + 1), 1, line_of.item)
    columns = np.repeat(np.arange(width, dtype=np.int32), np.diff(pointers).astype(int))
    values, line_of = _numbers(lines, entries * parts, forms[2], request)
    values = values.view(complex) if parts == 2 else values
    return completed(values, [rows, columns], (height, width), symmetry, line_of[::parts].item, 1)


def _numbers(
    lines: Iterator[tuple[int, str]], count: int, form: re.Match[str], request: Request
) -> tuple[np.ndarray, np.ndarray]:
    """The next `count` numbers, and the line of each."""
    scale, decimals = (0 if "I" in form[0] else int(form[part] or 0) for part in ("scale", "decimals"))
    fortran = FortranRecordReader(f"({scale}P,F{2**22}.{decimals})")  # wider than any line
    values, places = [np.empty(0)], [np.empty(0, np.int32)]
    example, has_literal = "", False
    for cells, numbers in _cells(lines, count, int(form["width"])):
        text, chunk = "".join(cells).upper(), parse_cells(cells)
        has_points = not decimals or text.count(".") == len(cells)
        has_exponents = not scale or text.count("E") + text.count("D") == len(cells)
        if chunk is None or np.iscomplexobj(chunk) or not (has_points and has_exponents):
            chunk = np.empty(len(cells))
            for place, cell in enumerate(cells):
                number = _NUMBER.fullmatch(cell)
                if not number or not np.isfinite(value := fortran.read(cell)[0]):
                    raise error_at(
                        numbers[place], place - numbers.index(numbers[place]) + 1, why_not_number(cell)
                    )
                chunk[place] = value
                if value and ((decimals and "." not in cell) or (scale and not number["exponent"])):
                    example = example or f"{quoted(cell)} in line {numbers[place]} was read as {value:g}"
                elif value:
                    has_literal = True
        else:
            has_literal |= bool(chunk.any())
        values.append(chunk)
        places.append(np.array(numbers, np.int32))
    if example and has_literal:  # A writer that did not know the rules, or a file that is cut short.
        request.notes.append(f"{example}, as the Fortran format {form[0]} demands. Others stand as written.")
    return np.concatenate(values), np.concatenate(places)


def _cells(lines: Iterator[tuple[int, str]], count: int, width: int) -> Iterator[tuple[list[str], list[int]]]:
    """Cells with their lines, some thousands at a time. They may touch each other when they fill `width`."""
    cells: list[str] = []
    numbers: list[int] = []
    while count > 0:
        number, line = next(lines, (0, ""))
        line = line.rstrip()
        found = line.split()
        if not len(line) % width and len(found) * width < len(line):
            fields = [line[start : start + width].strip() for start in range(0, len(line), width)]
            found = found if " " in "".join(fields) else fields
        if not 0 < len(found) <= count:
            raise damaged("Harwell–Boeing", "the numbers do not match the header")
        cells += found
        numbers += [number] * len(found)
        count -= len(found)
        if len(cells) >= _CELLS_AT_ONCE or not count:
            yield cells, numbers
            cells, numbers = [], []
