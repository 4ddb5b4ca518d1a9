"""Writing rows as a workbook of one sheet."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from fjsp_torch._formats.grid import tidy
from fjsp_torch._problem.errors import InputError

MAX_ROWS = 1 << 20  # of a sheet
ESCAPE = re.compile(r"_x[0-9A-Fa-f]{4}_")


def write_workbook(path: Path, title: str, rows: Iterable[Sequence[str | float]]) -> None:
    """One sheet, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    rows = list(rows)
    if len(rows) > MAX_ROWS:
        raise InputError(
            f"a sheet holds {MAX_ROWS:,} rows, not {len(rows):,}; write a .csv instead"
        )

    def as_text(value: str) -> Any:
        text = ESCAPE.sub(r"_x005F\g<0>", tidy(value))
        if not text.startswith(("=", "#")):
            return text
        cell = WriteOnlyCell(sheet, text)
        cell.data_type = "s"  # openpyxl took it for a formula or an error
        cell.quotePrefix = True  # and it stays text when someone edits the cell
        return cell

    with path.open("wb") as file:
        book = Workbook(write_only=True)
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for column in "ABCDE":
            sheet.column_dimensions[column].width = 18
        for row in rows:
            sheet.append([as_text(value) if isinstance(value, str) else value for value in row])
        book.save(file)
