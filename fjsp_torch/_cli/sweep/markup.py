"""A table as plain text, Markdown, LaTeX or CSV. In each, the user's text stays text."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from fjsp_torch._report.text import printable

# An underscore inside a word means nothing in Markdown, and "://" or "www." would make a link.
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&$~@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.", re.I)
_LATEX = str.maketrans(
    {
        **{character: f"\\{character}" for character in "#$%&_{}"},
        # A line break before them would take them as its arguments.
        **{character: f"{{{character}}}" for character in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]
    totals: list[list[str]]  # These rows stand below a rule.
    labels: int  # This many of the first columns hold text, and are aligned to the left.
    notes: list[str]

    def as_text(self) -> list[str]:
        lines = ["  ".join(cells) for cells in self._padded(printable)]
        return [*lines, "", *self.notes] if self.notes else lines

    def as_markdown(self) -> str:
        header, *rows = self._padded(_markdown)
        rule = [
            "-" * len(heading) + ("-" if column < self.labels else ":")
            for column, heading in enumerate(header)
        ]
        lines = [f"| {' | '.join(cells)} |" for cells in (header, *rows)]
        lines.insert(1, f"| {'| '.join(rule)}|")
        return "\n\n".join(["\n".join(lines), *map(_markdown, self.notes)]) + "\n"

    def as_latex(self) -> str:
        """A `tabular` that needs no package."""
        header, *rows = (" & ".join(cells) + r" \\" for cells in self._padded(_latex))
        lines = [rf"\begin{{tabular}}{{{('l' * self.labels).ljust(len(self.header), 'r')}}}"]
        for part in filter(None, ([header], rows[: len(self.rows)], rows[len(self.rows) :])):
            lines += [r"\hline", *part]
        lines += [r"\hline", r"\end{tabular}", *(f"% {printable(note)}" for note in self.notes)]
        return "\n".join(lines) + "\n"

    def _padded(self, escaped: Callable[[str], str]) -> list[list[str]]:
        cells = [[*map(escaped, row)] for row in (self.header, *self.rows, *self.totals)]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return [
            [
                cell.ljust(width) if column < self.labels else cell.rjust(width)
                for column, (cell, width) in enumerate(zip(row, widths, strict=True))
            ]
            for row in cells
        ]


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    """Return CSV text that begins with the byte order mark, by which a spreadsheet knows UTF-8."""

    def fields(values: Iterable[Any]) -> list[Any]:
        """Put a quote before any text that a spreadsheet would take for a formula."""
        formula = tuple("=+-@\t\r")
        return [f"'{v}" if isinstance(v, str) and v.startswith(formula) else v for v in values]

    text = io.StringIO()
    csv.writer(text).writerows([fields(rows[0]), *(fields(row.values()) for row in rows)])
    return f"\ufeff{text.getvalue()}"


def _markdown(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", printable(text))


def _latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(_LATEX))  # LaTeX joins two hyphens.
