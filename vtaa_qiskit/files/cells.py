"""Turn the text of cells into numbers, and say why when that fails."""

import re
from collections.abc import Sequence

import numpy as np

from vtaa_qiskit.files.text import quoted

UNCALCULATED = "#UNCALCULATED!"
UNIT = re.compile(r"(?<=\w) ?[(\[][^()\[\]]*[)\]]")
"""As in the header `force (N)`."""

_NUMBER_CHARACTERS = b"0123456789+-.,eEdD()ijIJm*/ \n"
_PYTHON_SPELLING = str.maketrans("dDiIJ,", "eejjj.")
_COMPLEX_SPELLINGS = (
    ("jm", "j"),
    ("*j", "j"),
    (" +", "+"),
    ("+ ", "+"),
    (" -", "-"),
    ("- ", "-"),
    ("+-", "-"),
)
# A leading zero, as in 01/02, marks a date.
_FRACTION = re.compile(r"^([+-]?(?:0|[1-9]\d{0,99})) ?/ ?([1-9]\d{0,99})$", re.MULTILINE)
_REAL_IN_BRACKETS = re.compile(r"\([^j()]*\)")
_NOT_FINITE = re.compile(
    r"\(?[+-]?(nan|inf|infinity|∞)([+-].*|[ij])?\)?|.*[+-](nan|inf)[ij]\)?", re.IGNORECASE
)
_MISSING = re.compile(r"n/?a|<na>|null|none|missing|[-?.]+|#+|#[a-z/0]+[!?]|#n/[av]|#nv", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?\d{1,3}([,. ']\d{3})+([.,]\d*)?")
# Starts as a number does, or has one wrong character in front: 1.O, 2x, l.5, O5, $3.
_MISTYPED = re.compile(
    r"[^\w\ufffd]*\d[^a-z]*([a-z][^a-z]*){0,3}|.[+-]?\d*[.,]\d.*|[+-]?[lio]\d+", re.IGNORECASE
)


def parse_cells(cells: Sequence[str]) -> np.ndarray | None:
    """Convert all cells at once, or give None if any is not a finite number. A comma is a decimal mark."""
    if not cells:
        return np.empty(0)
    text = "\n".join(cells)
    # float() takes more than we should, such as 1_0.
    if not text.isascii() or text.encode().translate(None, _NUMBER_CHARACTERS):
        return None
    text = text.translate(_PYTHON_SPELLING)
    if "/" in text:
        text = _FRACTION.sub(lambda fraction: repr(int(fraction[1]) / int(fraction[2])), text)
    is_complex = "j" in text
    if is_complex:
        for written, plain in _COMPLEX_SPELLINGS:
            text = text.replace(written, plain)
        if _REAL_IN_BRACKETS.search(text):
            return None
    try:
        values = np.array(list(map(complex if is_complex else float, text.split("\n"))))
    except ValueError:
        return None
    return values if len(values) == len(cells) and np.isfinite(values).all() else None


def is_number(cell: str) -> bool:
    """Whether the cell holds a finite number."""
    return parse_cells([cell]) is not None


def stands_for_number(cell: str) -> bool:
    """Whether the cell is a number, a mistyped one or a mark for a missing one, as opposed to a name."""
    if cell.lower() in ("i", "j"):
        return False
    return is_number(cell) or any(form.fullmatch(cell[:80]) for form in (_NOT_FINITE, _MISSING, _MISTYPED))


def is_name(cell: str) -> bool:
    return bool(cell) and not stands_for_number(cell)


def why_not_number(cell: str) -> str:
    """The cause and the way out, for a cell that `parse_cells` refuses."""
    if not cell:
        return "the cell is empty. Write 0 if the entry is zero."
    if cell == UNCALCULATED:
        return "this formula was never calculated. Recalculate the workbook in a spreadsheet, and save it."
    if _NOT_FINITE.fullmatch(cell):
        return f"{quoted(cell)} is not a finite number."
    if re.fullmatch(r"[+-]?[\d.]+[eEdD]\+?\d{3,}", cell):
        return f"{quoted(cell)} is too large for double precision."
    if _GROUPED.fullmatch(cell):
        return f"{quoted(cell)} has a thousands separator. Save the numbers without it."
    if cell[0] + cell[-1] == "()" and "," not in cell and is_number(cell[1:-1]):
        return f"the brackets in {quoted(cell)} may mean a negative number. Write a sign or remove them."
    return f"{quoted(cell)} is not a number. Write numbers like -1.5, 2e-3, 1/3 or 1+2j."
