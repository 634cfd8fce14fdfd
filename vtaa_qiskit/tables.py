"""Reports that print as aligned text and display as tables in a notebook."""

import html
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


def figure(value: complex | None, digits: int | None = None) -> str:
    """A number to `digits` digits. By default, four; and a count stands in full while it is short."""
    if value is None:
        return "–"
    if isinstance(value, complex):
        return f"{value.real:.{digits or 4}g}{value.imag:+.{digits or 4}g}j"
    is_count = digits is None and (isinstance(value, int) or abs(value) >= 1000)
    return f"{value:,.0f}" if is_count and abs(value) < 1e10 else f"{value:.{digits or 4}g}"


@dataclass(frozen=True)
class Report:
    title: str
    facts: Sequence[tuple[str, str]] = ()
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    notes: Sequence[str] = ()

    def text(self) -> str:
        longest = max((len(name) for name, _ in self.facts), default=0)
        parts = ["\n".join([self.title, *(f"  {name:<{longest}}  {value}" for name, value in self.facts)])]
        if self.rows:
            table = [self.header, *self.rows]
            widths = [max(map(len, column)) for column in zip(*table, strict=True)]
            parts.append("\n".join("  " + "  ".join(map(str.rjust, row, widths)) for row in table))
        if self.notes:
            parts.append(
                "\n".join(textwrap.fill(f"Note: {note}", 100, subsequent_indent="  ") for note in self.notes)
            )
        return "\n\n".join(parts)

    def html(self) -> str:
        def cells(tag: str, values: Sequence[str]) -> str:
            return "".join(f"<{tag}>{html.escape(value)}</{tag}>" for value in values)

        facts = "".join(f"<tr>{cells('th', [name])}{cells('td', [value])}</tr>" for name, value in self.facts)
        rows = "".join(f"<tr>{cells('td', row)}</tr>" for row in self.rows)
        return (
            f"<div>{cells('b', [self.title])}"
            + (f"<table>{facts}</table>" if facts else "")
            + (f"<table><tr>{cells('th', self.header)}</tr>{rows}</table>" if rows else "")
            + f"{cells('p', self.notes)}</div>"
        )


class Displayed:
    """Gives a result its text and notebook forms, from one report."""

    def _report(self) -> Report:
        raise NotImplementedError

    def __str__(self) -> str:
        return self._report().text()

    def _repr_html_(self) -> str:
        return self._report().html()

    def __init_subclass__(cls) -> None:
        # IPython prefers a subclass's own __repr__ to an inherited _repr_pretty_.
        cls._repr_pretty_ = _print_pretty  # type: ignore[attr-defined]


def _print_pretty(result: Displayed, printer: Any, cycle: bool) -> None:
    printer.text(str(result))
