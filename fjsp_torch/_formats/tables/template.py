"""A small, filled workbook to start from, with every table."""

from datetime import date, timedelta
from pathlib import Path

from fjsp_torch._formats.files import AnyPath, expanded
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._formats.tables.example import HEADINGS, Rows, example_tables
from fjsp_torch._problem.errors import InputError


def write_template(path: AnyPath, day: date | None = None) -> None:
    """Write the workbook for that day's week, or else the coming one. It replaces no file."""
    target = expanded(path)
    if target.suffix.lower() != ".xlsx":
        raise InputError(f"{path}: the template is a workbook; end its name in .xlsx")
    day = day or date.today() + timedelta(weeks=1)
    tables = example_tables(day - timedelta(day.weekday()))
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        _create(target, [_listing(title, rows) for title, rows in tables.items()])
    except OSError as error:
        if isinstance(error, FileExistsError) and error.filename == str(target):
            raise InputError(f"{path}: this file exists already; choose another name") from None
        raise InputError(f"{path}: cannot be written ({error.strerror or error})") from None


def _listing(title: str, rows: Rows) -> Listing:
    columns = [
        Column(heading, "entry", [row[place] for row in rows], hint=hint)
        for place, (heading, hint) in enumerate(HEADINGS[title].items())
    ]
    return Listing(title, columns, is_handout=False)


def _create(path: Path, tables: list[Listing]) -> None:
    """A full disk leaves no broken file behind, which the next try would refuse to replace."""
    from fjsp_torch._formats.sheets.xlsx_file import write_xlsx

    path.touch(exist_ok=False)
    try:
        write_xlsx(path, tables, path.stem)
    except OSError:
        path.unlink()
        raise
