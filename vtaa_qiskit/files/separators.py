"""Find the lines of a table that count, and split them into cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import IO

from vtaa_qiskit.files.text import numbered_lines

SPACES = " "

_LINES_SAMPLED = 64
_CHARACTERS_SAMPLED = 2000
_COMMENT = re.compile(r"\s*(#|%|//|```)")
# A row whose first cell is #N/A, #DIV/0! or ##### is data with a fault, not a comment.
_SPREADSHEET_ERROR = re.compile(r"\s*(#[A-Z/0]+[!?]|#N/[AV]\b|#NV\b|#{3,}[,;\t])")
_TRAILING_COMMENT = re.compile(r"\s#(\s.*|[a-z].*)")
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"])"?[,; ]*', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r"[^\W\d_eEdDiIjJm]")
_SPACE_BETWEEN_NUMBERS = re.compile(r"[\w.)] +[-+]?[\w.(]")
_SPACED_IMAGINARY_PART = re.compile(r"(?<=[\d.]) ([+-]) +(?=[\d.,]*(?:[eEdD][+-]?\d+)?\*?[ijIJ])")


def table_lines(stream: IO[bytes]) -> tuple[str, Iterator[tuple[int, str]]]:
    """Give the separator, and the numbered lines without comments."""
    lines = _without_comments(numbered_lines(stream))
    sample = list(islice(lines, _LINES_SAMPLED))
    if sample and (declared := _DECLARED_SEPARATOR.fullmatch(sample[0][1])):
        return declared[1], chain(sample[1:], lines)
    return _detect([line[:_CHARACTERS_SAMPLED] for _, line in sample]), chain(sample, lines)


def split_cells(line: str, separator: str) -> list[str]:
    """Split a line, and remove the quotes and spaces around each cell."""
    if separator == SPACES:
        if " + " in line or " - " in line:
            line = _SPACED_IMAGINARY_PART.sub(r"\1", line)
        if '"' not in line:
            return line.split()
        line = line.strip()
    cells = line.split(separator)
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return cells  # the quote stays in its cell, which is then refused with its place
    return list(map(str.strip, cells))


def _without_comments(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    for number, line in lines:
        if not _COMMENT.match(line) or _SPREADSHEET_ERROR.match(line):
            yield number, _TRAILING_COMMENT.sub("", line) if "#" in line else line


def _detect(lines: list[str]) -> str:
    """Let the lines of numbers vote, because a title may hold any punctuation."""
    lines = [_QUOTED.sub("0", line) for line in lines]
    with_digits = [line for line in lines if re.search(r"\d", line)]
    voters = [line for line in with_digits if not _WORD.search(line)] or with_digits[::-1]
    votes = Counter(filter(None, map(_separator_in, voters)))
    return votes.most_common(1)[0][0] if votes else ","


def _separator_in(line: str) -> str | None:
    if ";" in line:
        return ";"
    if "\t" in line.strip() and ",\t" not in line:
        return "\t"
    if "|" in line:
        return "|"
    spaced = _SPACE_BETWEEN_NUMBERS.search(line)
    # In "1,5 2,5" the commas are decimal marks. In "1, 5" and "1.0,5.0" they cannot be.
    if "," in line and (not spaced or "." in line or re.search(r"(?<!\d),|,(?!\d)", line)):
        return ","
    if spaced:
        return SPACES
    return "\t" if "\t" in line else None
