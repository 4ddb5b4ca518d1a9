"""Workbooks: from their sheets to grids, and from rows to a sheet."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from fjsp_torch._formats.grid import Cell, Grid, Row, from_rows, tidy
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables.xlsx import ESCAPE, Book
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError


def read_workbook(content: bytes, place: Place) -> list[Grid]:
    """A grid for each sheet, with merged cells filled in."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_workbook(archive, place)
            book = Book(archive)
            return [_read_sheet(book, title, place) for title in book.sheets]
    except InputError:
        raise
    except Exception as error:  # zip, zlib and XML each have their own, and parts may be missing
        raise place.error(f"the workbook is damaged: {quoted(error)}; save it again") from None


def write_workbook(path: Path, title: str, rows: Iterable[Sequence[str | float]]) -> None:
    """One sheet, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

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


def _require_workbook(archive: zipfile.ZipFile, place: Place) -> None:
    # The stated sizes can be trusted: zipfile reads no further.
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNZIPPED_BYTES:
        raise place.error(
            f"unzipped, it is over the limit of {limits.MAX_UNZIPPED_BYTES >> 20} MiB"
        )
    if "xl/workbook.xml" not in archive.namelist():
        raise place.error("this zip file is not an .xlsx workbook; save the table as .xlsx or CSV")


def _read_sheet(book: Book, title: str, place: Place) -> Grid:
    merged: list[str] = []
    grid = from_rows(place.at(f"sheet {quoted(title)}"), book.rows(book.sheets[title], merged))
    _fill_merged(grid, merged)
    return replace(grid, title=title)


def _fill_merged(grid: Grid, areas: list[str]) -> None:
    """A merged cell says the same of every row and column it covers."""
    from openpyxl.utils import range_boundaries

    position = {row.number: index for index, row in enumerate(grid.rows)}
    filled = 0
    for left, top, right, bottom in map(range_boundaries, areas):
        if top not in position:
            continue
        index = position[top]
        value = grid.rows[index].cell(left - 1)
        while index < len(grid.rows) and grid.rows[index].number <= bottom:
            filled += right
            if filled > limits.MAX_CELLS:
                raise grid.place.error(f"merged areas cover over {limits.MAX_CELLS:,} cells")
            _fill(grid.rows[index], left - 1, right, value)
            index += 1


def _fill(row: Row, start: int, stop: int, value: Cell) -> None:
    row.cells.extend([""] * (stop - len(row.cells)))
    row.cells[start:stop] = [value] * (stop - start)
