"""Reports that print as aligned text and display as tables in a notebook."""

import html
import locale
import math
import re
import sys
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context
from itertools import islice
from typing import Any

_SPELLINGS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("·⋅", "*"),
    **dict.fromkeys("′’‘", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("…⋯", "..."),
    **{"‖": "||", "⟨": "<", "⟩": ">", "≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "±": "+/-", "→": "->"},
    **{"×": "x", "⊗": "(x)", "√": "sqrt", "∞": "inf", "Σ": "sum", "λ": "lambda"},
    **{"⌈": "ceil(", "⌉": ")", "⌊": "floor(", "⌋": ")"},
}
_LARGE_NUMBERS = ((12, "trillion"), (9, "billion"), (6, "million"))
_LEAST_HOURS = 0.001
FIRST_ENTRIES, DETAILED_ENTRIES = 8, 64  # Of x: those that leave room on a screen, and those of `details()`.
_SIGN = re.compile(r"(?P<raised>[†⁺⁻⁰¹²³⁴-⁹ⁿ]+)|(?P<lowered>[₀-₉ᵢⱼₖ]+)|[^\x00-\x7f]")


def printable(text: str) -> str:
    """`text`, with its signs spelled in ASCII if standard output or a new text file could not hold them."""
    for encoding in (getattr(sys.stdout, "encoding", None), locale.getpreferredencoding(False)):
        try:
            text.encode(encoding or "utf-8")
        except UnicodeEncodeError:
            text = spelled(text).encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
    return text


def spelled(text: str) -> str:
    """Write ε‖A⁻¹b‖ as epsilon||A^-1 b||. Other letters, such as those of a file's name, stay."""

    def spell(sign: re.Match[str]) -> str:
        before, after = text[sign.start() - 1 : sign.start()], text[sign.end() : sign.end() + 1]
        if sign.lastgroup:
            small = unicodedata.normalize("NFKC", sign[0]).replace("−", "-").replace("†", "H")
            return ("^" if sign["raised"] else "_") + small + " " * after.isalpha()
        greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(sign[0], ""))
        if sign[0] in _SPELLINGS or not greek:
            word = _SPELLINGS.get(sign[0], sign[0])
        else:
            word = greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
        if len(word) == 1 or not word.isalpha():
            return word
        return (
            " " * (before.isascii() and before.isalnum())
            + word
            + " " * (after.isalpha() or after.isdecimal())
        )

    return _SIGN.sub(spell, text)


def figure(value: complex | None, digits: int | None = None) -> str:
    """A number to `digits` digits. By default, four; and a count stands in full while it is short."""
    if value is None:
        return "–"
    if isinstance(value, complex):
        return f"{value.real:.{digits or 4}g}{value.imag:+.{digits or 4}g}j"
    is_count = digits is None and (isinstance(value, int) or abs(value) >= 1000)
    return f"{value:,.0f}" if is_count and abs(value) < 1e10 else f"{value:.{digits or 4}g}"


def rounded(value: float, digits: int = 2, *, up: bool = False) -> str:
    """An estimate, to `digits` digits: 570 million, 1,200 or 0.00084. Round an upper bound `up`."""
    if not math.isfinite(value):
        return str(value)
    context = Context(digits, ROUND_CEILING if up else ROUND_HALF_EVEN)
    short = context.normalize(context.create_decimal(f"{value:.12g}"))
    if not -5 < short.adjusted() < 15:
        return f"{float(short):.{digits}g}"
    power, name = next((pair for pair in _LARGE_NUMBERS if short.adjusted() >= pair[0]), (0, ""))
    return f"{short.scaleb(-power):,f} {name}".rstrip()


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def measured(value: complex, error: float) -> str:
    """`value`, to about the second digit of its error."""
    ratio = min(abs(value) / error if error else math.inf, 1e13)
    return figure(value, 2 + math.floor(math.log10(ratio)) if ratio >= 1 else 1)


def hours(seconds: float, *, is_bound: bool = False) -> str:
    """A machine's time, which is always printed in hours."""
    if seconds < _LEAST_HOURS * 3600:
        return f"under {_LEAST_HOURS} hours"
    number = rounded(seconds / 3600, up=is_bound)
    return f"{'at most' if is_bound else 'about'} {number} {'hour' if number == '1' else 'hours'}"


class Detail(str):
    """A note, or the first cell of a fact or a row, that shows only when the details are asked for."""


def without_details(notes: Iterable[str]) -> list[str]:
    return [note for note in notes if not isinstance(note, Detail)]


def entry_labels(indices: Iterable[int], shown: int = FIRST_ENTRIES) -> list[str]:
    """The first cells of rows about x. All but the first `shown` are details, and the last are dropped."""
    kept = islice(indices, max(shown, DETAILED_ENTRIES))
    return [str(index) if place < shown else Detail(index) for place, index in enumerate(kept)]


class _Printed:
    """IPython prefers a class's own __repr__ to an inherited _repr_pretty_, so each subclass gets one."""

    def __init_subclass__(cls) -> None:
        cls._repr_pretty_ = _print_pretty  # type: ignore[attr-defined]


def _print_pretty(result: object, printer: Any, cycle: bool) -> None:
    printer.text(str(result))


@dataclass(frozen=True)
class Report(_Printed):
    title: str
    facts: Sequence[tuple[str, str]] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()
    num_rows: int = 0
    """Of the whole table, if `rows` may be only its start."""
    leads_with_rows: bool = False

    def brief(self, way_to_more: str = "details()") -> "Report":
        """Without whatever is marked as a `Detail`. The title then names the way to it."""
        kept = replace(
            self,
            facts=[fact for fact in self.facts if not isinstance(fact[0], Detail)],
            rows=[row for row in self.rows if not isinstance(row[0], Detail)],
            notes=without_details(self.notes),
        )
        is_whole = kept._length() == self._length()
        return self if is_whole else replace(kept, title=f"{self.title} ({way_to_more} shows more)")

    def _length(self) -> int:
        return len(self.facts) + len(self.rows) + len(self.notes)

    def _body(self) -> list[Sequence[str]]:
        more = self.num_rows - len(self.rows)
        return [*self.rows, *[["…", f"{more:,} more", *[""] * (len(self.header) - 2)]] * (more > 0)]

    def _in_order(self, facts: str, table: str) -> list[str]:
        return list(filter(None, (table, facts) if self.leads_with_rows else (facts, table)))

    def text(self) -> str:
        text = self._laid_out(str)
        # Spelling changes the widths, so the columns are set again.
        return text if printable(text) == text else self._laid_out(lambda cell: printable(spelled(cell)))

    def _laid_out(self, shown: Callable[[str], str]) -> str:
        facts = [(shown(name), shown(value)) for name, value in self.facts]
        longest = max((len(name) for name, _ in facts), default=0)
        table = [list(map(shown, row)) for row in (self.header, *self._body())] if self.rows else []
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        parts = self._in_order(
            "\n".join(f"  {name:<{longest}}  {value}" for name, value in facts),
            "\n".join(("  " + "  ".join(map(str.rjust, row, widths))).rstrip() for row in table),
        )
        notes = (textwrap.fill(f"Note: {shown(note)}", 100, subsequent_indent="  ") for note in self.notes)
        top = "\n".join([shown(self.title), *parts[:1]])
        return "\n\n".join(filter(None, [top, *parts[1:], "\n".join(notes)]))

    def html(self) -> str:
        def cells(tag: str, values: Sequence[str]) -> str:
            return "".join(f"<{tag}>{html.escape(value)}</{tag}>" for value in values)

        facts = "".join(f"<tr>{cells('th', [name])}{cells('td', [value])}</tr>" for name, value in self.facts)
        rows = "".join(f"<tr>{cells('td', row)}</tr>" for row in self._body())
        parts = self._in_order(
            facts and f"<table>{facts}</table>",
            rows and f"<table><tr>{cells('th', self.header)}</tr>{rows}</table>",
        )
        return f"<div>{cells('b', [self.title])}{''.join(parts)}{cells('p', self.notes)}</div>"

    __str__, _repr_html_ = text, html


class Displayed(_Printed):
    """Gives a result its text and notebook forms, from one report."""

    def _report(self) -> Report:
        raise NotImplementedError

    def details(self) -> Report:
        """All that printing shows, and the details that it leaves out. Print it in turn."""
        return self._report()

    def __str__(self) -> str:
        return self._report().brief().text()

    def _repr_html_(self) -> str:
        return self._report().brief().html()
