"""Tables of plain text cells, shown as text or as HTML."""

from collections.abc import Sequence
from html import escape
from math import isnan
from typing import NamedTuple


class Table(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    """How many columns, from the left, hold words. The others hold numbers."""

    def text(self) -> str:
        lines = [list(map(printable, line)) for line in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join(
            "  ".join(
                cell.ljust(width) if column < self.text_columns else cell.rjust(width)
                for column, (cell, width) in enumerate(zip(line, widths, strict=True))
            ).rstrip()
            for line in lines
        )

    def html(self) -> str:
        def line(tag: str, cells: Sequence[str]) -> str:
            left = ' style="text-align:left"'
            return "".join(
                f"<{tag}{left * (column < self.text_columns)}>{escape(cell)}</{tag}>"
                for column, cell in enumerate(cells)
            )

        body = "\n".join(f"<tr>{line('td', row)}</tr>" for row in self.rows)
        return f"<table><thead><tr>{line('th', self.header)}</tr></thead><tbody>\n{body}</tbody></table>"


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def count(value: float) -> str:
    """A mean over seeds is shown with a decimal only when it has one."""
    return f"{value:z.1f}".removesuffix(".0")


def seconds(value: float) -> str:
    return f"{value:z.{0 if abs(value) >= 1000 else 1 if abs(value) >= 100 else 2}f}"


def whole(value: float) -> str:
    return "" if isnan(value) else f"{value:,.0f}"


def plural(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else noun[:-1] + 'ies' if noun.endswith('y') else noun + 's'}"
