"""Find the column that is b, in a table that holds both A and b."""

import re
from collections.abc import Iterable

from vtaa_qiskit.errors import InputError
from vtaa_qiskit.files.cells import UNIT, is_number
from vtaa_qiskit.files.request import Request
from vtaa_qiskit.files.separators import SPACES, split_cells
from vtaa_qiskit.files.text import error_at, quoted

_B_NAME = re.compile(r"b|rhs|right.hand.side")
_ANY_NAME = re.compile(_B_NAME.pattern + r"|y|target|response")
_PROSE = {"and", "for", "is", "of", "the", "then", "with"}
_LETTER_BEFORE, _LETTER_AFTER = {"b": "a", "y": "x"}, {"b": "c", "y": "z"}


def column_names(above: Iterable[str], separator: str, width: int, has_index: bool) -> list[str]:
    """The header that may name b. It may stand above units, or in a comment as numpy.savetxt puts it."""
    headers = []
    for line in above:
        line = UNIT.sub("", line).lstrip("#%/ ")
        for mark in (separator, ",", SPACES):
            names = split_cells(line.strip(mark), mark)
            has_label = len(names) > width and (names[0].endswith(":") or (has_index and line[0] != mark))
            if _PROSE.isdisjoint(names) and _candidates(names := names[has_label:]):
                headers += [names] if len(names) == width or (mark == separator and len(names) > 1) else []
    return max(reversed(headers), key=lambda names: len(names) == width, default=[])


def names_b(names: list[str]) -> bool:
    """Whether a header is clear enough to split a table that nobody said holds b."""
    places = _candidates(names)
    clear = places if len(places) == 1 and not _is_doubtful(names, places[0]) else []
    return bool(names) and any(_B_NAME.fullmatch(_plain(names[place])) for place in [*clear, -1])


def choose_b(names: list[str], width: int) -> tuple[int, str | None]:
    """The place of b, and what to tell the user unless that is plainly the last."""
    places, last = _candidates(names), len(names) - 1
    if names and len(names) != width:
        return -1, f"The last column was taken for b, though {len(names)} names head {width} columns."
    if places in ([], [last]):
        return -1, None
    listed = " or ".join(quoted(names[place]) for place in places)
    if last in places or (len(places) == 1 and _is_doubtful(names, places[0])):
        return -1, f"The last column was taken for b, though it may be {listed}. Name b's column rhs."
    if len(places) > 1:
        raise InputError(f"By the header, b may be column {listed}. Name that column rhs, and no other.")
    return places[0], f"By the header, b is column {listed}, not the last."


def _candidates(names: list[str]) -> list[int]:
    """The columns whose names have the best claim to mean b."""
    names = list(map(_plain, names))
    stems = [name.rstrip("0123456789") for name in names]
    if len(names) > 2 and names[-1] != stems[-1] and len(set(stems[1:])) == 1 < len(set(stems)):
        return [0]  # as in f,x1,x2
    # A word beats a letter, and a lone letter beats one of a series: in x,y,b, y is an unknown.
    ranks = {
        place: (name == "rhs", len(name) > 1, _LETTER_BEFORE.get(name) not in names)
        for place, name in enumerate(names)
        if _ANY_NAME.fullmatch(name)
    }
    best = max(ranks.values(), default=None)
    return [place for place, rank in ranks.items() if rank == best]


def _is_doubtful(names: list[str], place: int) -> bool:
    """As f is in `f,x1,x2`, and as b is in `a,b,c`, where the letters may only count the columns."""
    before, name, after = map(_plain, ["", *names, ""][place : place + 3])
    return (
        not _ANY_NAME.fullmatch(name)
        or before == _LETTER_BEFORE.get(name)
        or after == _LETTER_AFTER.get(name)
    )


def _plain(name: str) -> str:
    return UNIT.sub("", name).lower()


def separator_beside_bar(lines: Iterable[tuple[int, str]], request: Request) -> str | None:
    """What separates the entries of A in lines such as `2 1 | 3`, if the lines are such."""
    parts = ((number, *line.rpartition("|")[::2]) for number, line in lines if "|" in line)
    barred = [(number, a.strip(), b) for number, a, b in parts if is_number(b.strip(" \t,;"))]
    if barred and all("," in a and is_number(a) for _, a, _ in barred):
        if any("," in b for _, _, b in barred):
            return None
        if not request.augmented:
            request.notes.append(
                "Commas were read as decimal marks, and | as the separator. For [A|b], add spaces."
            )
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
