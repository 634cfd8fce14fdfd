"""Read arrays as MATLAB displays them: under `A =`, with a factor `1.0e+03 *`, in blocks of columns."""

import re
from dataclasses import dataclass, field
from typing import IO

import numpy as np

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import stands_for_number
from vtaa_qiskit.files.long_tables import read_rows
from vtaa_qiskit.files.request import Request, Shape
from vtaa_qiskit.files.rows import check_decimal_marks
from vtaa_qiskit.files.separators import SPACES, split_cells, table_lines
from vtaa_qiskit.files.text import error_at

_NAME = re.compile(r"^[ \t]*+(\w++) *+=(?: *\d+[×x]\d+.*| *1\.0+e.*\*)?[ \t]*$", re.MULTILINE)
_FACTOR = re.compile(  # as MATLAB writes it, or as Octave does
    r"^[ \t]*+(?:\w++ *+= *+)?(1\.0+[eE][+-]\d{1,3})[ \t]*+\*[ \t]*$"
    r"|^[ \t]*+Common scale factor is ([01](?:\.\d+|0*)(?:e[+-]\d+)?)[ \t]*$",
    re.MULTILINE,
)
_COLUMNS = re.compile(r"^[ \t]*+Columns? (\d{1,9})(?: (?:through|and) (\d{1,9}))?:?[ \t]*$", re.MULTILINE)
_TWO_DIGITS_OR_FEWER = re.compile(r"(?<!\d)0\.00\d\d(?![\di])")


@dataclass
class _Display:
    factor: float = 1
    blocks: list[list[tuple[int, str]]] = field(default_factory=lambda: [[]])
    width: int = 0
    """Of all blocks, if their headings declare it."""

    @property
    def shape(self) -> Shape:
        return len(self.blocks[0]), self.width or _width(self.blocks[0])


def is_display(start: str) -> bool:
    """Plain numbers under one name are left to the reader of tables."""
    has_blocks = any(heading[2] for heading in _COLUMNS.finditer(start))
    return has_blocks or bool(_FACTOR.search(start)) or len(_NAME.findall(start)) > ("\n>>" not in start)


def read_display(stream: IO[bytes], request: Request) -> np.ndarray:
    displays = _displays(stream, request)
    display = displays[request.choose({name: own.shape for name, own in displays.items() if own.blocks[0]})]
    request.check_shape(display.shape)
    heights, width = set(map(len, display.blocks)), sum(map(_width, display.blocks))
    if len(heights) > 1 or width != display.shape[1]:
        raise InputError("the blocks of columns differ in height, or do not match their headings.")
    parts, marked = zip(
        *(read_rows(own, _separator(own), 0, _width(own), False) for own in display.blocks), strict=True
    )
    check_decimal_marks([row for rows in marked for row in rows], SPACES)
    if any(_TWO_DIGITS_OR_FEWER.search(line) for block in display.blocks for _, line in block):
        request.notes.append(
            "MATLAB's display left some entries two digits or fewer. Use save for all digits."
        )
    return np.hstack(parts) * display.factor


def _displays(stream: IO[bytes], request: Request) -> dict[str, _Display]:
    displays = {"": (display := _Display())}
    for number, line in table_lines(stream)[1]:
        if name := _NAME.match(line):
            if name[1] in displays:
                raise error_at(number, 1, "this array is given twice.")
            display = displays[name[1]] = _Display()
        if (factor := _FACTOR.match(line)) and not display.blocks[0] and display.factor == 1:
            display.factor = float(factor[1] or factor[2])
        elif name or line.lstrip().startswith(">>"):
            continue
        elif heading := _COLUMNS.match(line):
            if int(heading[1]) != display.width + 1:
                raise error_at(number, 1, f"expected the block that starts at column {display.width + 1}.")
            display.width = int(heading[2] or heading[1])
            display.blocks += [[]] if display.blocks[-1] else []
        elif display.blocks[0] or any(map(stands_for_number, line.split())):  # and so is no title
            display.blocks[-1].append((number, line))
            if len(display.blocks[-1]) > request.longest:
                raise request.too_long(f"the array has {len(display.blocks[-1]):,} rows by line {number}")
    return displays


def _separator(block: list[tuple[int, str]]) -> str:
    return "," if "," in block[0][1] else SPACES


def _width(block: list[tuple[int, str]]) -> int:
    return len(split_cells(block[0][1], _separator(block))) if block else 0
