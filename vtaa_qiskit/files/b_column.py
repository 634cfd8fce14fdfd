"""Find the column that is b, in a table that holds both A and b."""

import re
from collections.abc import Iterable

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import UNIT, is_number
from vtaa_qiskit.files.separators import SPACES, split_cells
from vtaa_qiskit.files.text import error_at, quoted

_B_NAME = re.compile(r"b|rhs|right.hand.side")
_RESPONSE_NAME = re.compile(r"y|target|response")
_PROSE = {"and", "for", "is", "of", "the", "then", "with"}
_LETTER_BEFORE, _LETTER_AFTER = {"b": "a", "y": "x"}, {"b": "c", "y": "z"}


def column_names(above: Iterable[str], separator: str, width: int) -> list[str]:
    """The lowest header that may name b. It may stand above units, or in a comment as numpy.savetxt puts it."""
    for line in reversed(list(above)):
        line = UNIT.sub("", line).lstrip("#%/ ")
        for mark in (separator, ",", SPACES):
            names = split_cells(line.strip(mark), mark)
            if len(names) in (width, width + 1) and _PROSE.isdisjoint(names) and _candidates(names[-width:]):
                return names[-width:]
    return []


def names_b(names: list[str]) -> bool:
    """Whether a header is clear enough to split a table that nobody said holds b."""
    places = _candidates(names)
    plain = [UNIT.sub("", name).lower() for name in names]
    is_clear = len(places) == 1 and _B_NAME.fullmatch(plain[places[0]]) and not _is_in_run(plain, places[0])
    return bool(is_clear or (plain and _B_NAME.fullmatch(plain[-1])))


def choose_b(names: list[str]) -> tuple[int, str | None]:
    """The place of b, and what to tell the user unless that is plainly the last."""
    places, last = _candidates(names), len(names) - 1
    if places in ([], [last]):
        return -1, None
    listed = " or ".join(quoted(names[place]) for place in places)
    if last in places or (len(places) == 1 and _is_in_run([name.lower() for name in names], places[0])):
        return (
            -1,
            f"The last column was taken for b, though the header may mean {listed}. Name b's column rhs.",
        )
    if len(places) > 1:
        raise InputError(f"By the header, b may be column {listed}. Name that column rhs, and no other.")
    return places[0], f"By the header, b is column {listed}, not the last."


def _candidates(names: list[str]) -> list[int]:
    """A word beats a letter, and a lone letter beats one of a series: in `x,y,b`, y is an unknown."""
    names = [UNIT.sub("", name).lower() for name in names]
    ranks = {
        place: (
            bool(_B_NAME.fullmatch(name)) and name != "b",
            len(name) > 1,
            _LETTER_BEFORE.get(name) not in names,
        )
        for place, name in enumerate(names)
        if _B_NAME.fullmatch(name) or _RESPONSE_NAME.fullmatch(name)
    }
    best = max(ranks.values(), default=None)
    return [place for place, rank in ranks.items() if rank == best]


def _is_in_run(names: list[str], place: int) -> bool:
    """As b is in `a,b,c`, where the letters only count the columns."""
    before, name, after = ["", *names, ""][place : place + 3]
    return before == _LETTER_BEFORE.get(name) or after == _LETTER_AFTER.get(name)


def separator_beside_bar(lines: Iterable[tuple[int, str]]) -> str | None:
    """What separates the entries of A in lines such as `2 1 | 3`, if the lines are such."""
    parts = ((number, *line.rpartition("|")[::2]) for number, line in lines if "|" in line)
    barred = [(number, a.strip(), b) for number, a, b in parts if is_number(b.strip(" \t,;"))]
    if barred and all("," in a and is_number(a) for _, a, _ in barred):
        if any("," in b for _, _, b in barred):
            return None
        raise error_at(
            barred[0][0], 1, "the comma may be a decimal mark or not. Write a point, or add a space."
        )
    for separator in (";", "\t", SPACES, ",") if barred else ():
        rows = (split_cells(a.removesuffix(separator), separator) for _, a, _ in barred)
        if all(len(row) > 1 and all(is_number(cell) and cell[-1] != "," for cell in row) for row in rows):
            return separator
    return None


def without_bar(line: str, separator: str) -> str:
    """A bar that is not before the last cell stays, and is refused with its place."""
    a, bar, b = line.rpartition("|")
    a, b = a.rstrip().removesuffix(separator), b.strip().strip(separator)
    return a + separator + b if bar and len(split_cells(b, separator)) == 1 else line
