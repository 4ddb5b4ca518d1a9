"""A small, filled workbook to start from, with every table."""

import io
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from fjsp_torch._formats.files import AnyPath, expanded
from fjsp_torch._formats.tables.example import HEADINGS, Rows, example_tables
from fjsp_torch._problem.errors import InputError

_FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "yyyy-mm-dd", time: "hh:mm"}


def write_template(path: AnyPath, day: date | None = None) -> None:
    """Write the workbook for that day's week, or else the coming one. It replaces no file."""
    target = expanded(path)
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook; end its name in .xlsx")
    day = day or date.today() + timedelta(weeks=1)
    try:
        content = _workbook(example_tables(day - timedelta(day.weekday())))
        target.parent.mkdir(parents=True, exist_ok=True)
        _create(target, content)
    except OSError as error:
        if isinstance(error, FileExistsError) and error.filename == str(target):
            raise InputError(f"{path}: this file exists already; choose another name") from None
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None


def _create(path: Path, content: bytes) -> None:
    """A full disk leaves no broken file behind, which the next try would refuse to replace."""
    path.touch(exist_ok=False)
    try:
        path.write_bytes(content)
    except OSError:
        path.unlink()
        raise


def _workbook(tables: dict[str, Rows]) -> bytes:
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in [list(HEADINGS[title]), *rows]:
            sheet.append(row)
        for column, hint in zip(sheet.columns, HEADINGS[title].values(), strict=True):
            _format_column(sheet, column, hint)
        sheet.freeze_panes = "A2"
        sheet.print_options.gridLines = True
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _format_column(sheet: Any, cells: tuple[Any, ...], hint: str) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    heading, *below = cells
    heading.font = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
    heading.fill = PatternFill("solid", fgColor="1F4E79")
    prompt = DataValidation(prompt=hint, showInputMessage=True)
    prompt.add(heading)
    sheet.add_data_validation(prompt)
    is_number = any(isinstance(cell.value, int | float) for cell in below)
    for cell in cells:
        cell.alignment = Alignment(horizontal="right" if is_number else "left", indent=1)
        cell.number_format = _FORMATS.get(type(cell.value), "General")
    longest = max(len(str(cell.value or "")) for cell in cells)
    sheet.column_dimensions[heading.column_letter].width = max(longest + 4, 11 if below else 20)
