"""A table whose cells are already text, laid out for a terminal, a page, Markdown or LaTeX."""

import re
from collections.abc import Callable, Collection, Sequence
from html import escape
from typing import NamedTuple

_LATEX = {
    **{letter: f"\\{letter}" for letter in "&%$#_{}"},
    # At the start of a row, the line break before it would take these two for its options.
    **{letter: f"{{{letter}}}" for letter in "[*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]|~$]")


class Cells(NamedTuple):
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    text_columns: int = 1
    """How many columns, from the left, hold words. The others hold numbers."""
    bold: Collection[tuple[int, int]] = ()
    """Each as a row and a column. Only Markdown and LaTeX show it."""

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

    def markdown(self) -> str:
        header, *rows = self._marked_up(markdown_text, "**{}**")
        rule = ["---" if column < self.text_columns else "--:" for column in range(len(header))]
        return "\n".join(f"| {' | '.join(line)} |" for line in (header, rule, *rows))

    def latex(self) -> str:
        header, *rows = (" & ".join(line) + r" \\" for line in self._marked_up(_latex_text, r"\textbf{{{}}}"))
        columns = "l" * self.text_columns + "r" * (len(self.header) - self.text_columns)
        top = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule"]
        return "\n".join([*top, *rows, r"\bottomrule", r"\end{tabular}"])

    def _marked_up(self, escaped: Callable[[str], str], bold: str) -> list[list[str]]:
        return [
            [
                (bold if (row, column) in self.bold else "{}").format(escaped(cell))
                for column, cell in enumerate(line)
            ]
            for row, line in enumerate((self.header, *self.rows), -1)
        ]


def printable(text: str) -> str:
    """Spell out control characters, which a terminal would obey."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def markdown_text(text: str) -> str:
    return _MARKDOWN_SIGNS.sub(r"\\\g<0>", escape(printable(text), quote=False))


def _latex_text(text: str) -> str:
    return printable(text).translate(str.maketrans(_LATEX))
