"""Reading a workbook, as one grid for each of its sheets."""

import io
import zipfile
from collections.abc import Iterable
from dataclasses import replace

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.grid import Cell, Grid, Row, from_rows
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables.ods import Area, merged_areas
from fjsp_torch._formats.tables.xlsx import Book
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # xlsx, xlsb and ods; xls
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the stream of an xlsx with a password


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, place: Place, account: Account | None = None) -> list[Grid]:
    """A grid for each sheet of an xlsx, xls, xlsb or ods file, with merged cells filled in."""
    merged: dict[str, list[Area]] = {}
    try:
        if content.startswith(_ZIP):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                _require_workbook(archive, place)
                if "xl/workbook.xml" in archive.namelist():
                    book = Book(archive)
                    return [_xlsx_sheet(book, title, place, account) for title in book.sheets]
                if "content.xml" in archive.namelist():
                    merged = merged_areas(archive)
        if account:
            account.assumed.append("no cell shows an error, which only in .xlsx is not a blank")
        return _other_sheets(content, merged, place)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # zip, zlib and XML each have their own, and Rust can panic
        if "password" in str(error).lower() or _ENCRYPTED in content:
            raise place.error("the workbook has a password; save a copy without") from None
        raise place.error(f"the workbook is damaged: {quoted(error)}; save it again") from None


def _require_workbook(archive: zipfile.ZipFile, place: Place) -> None:
    # The stated sizes can be trusted: zipfile reads no further.
    if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNZIPPED_BYTES:
        raise place.error(
            f"unzipped, it is over the limit of {limits.MAX_UNZIPPED_BYTES >> 20} MiB"
        )
    if not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"} & set(archive.namelist()):
        raise place.error("this zip file is not an .xlsx workbook; save the table as .xlsx or CSV")


def _xlsx_sheet(book: Book, title: str, place: Place, account: Account | None) -> Grid:
    from openpyxl.utils import range_boundaries

    merged: list[str] = []
    rows = book.rows(book.sheets[title], merged)
    grid = _sheet(title, rows, map(range_boundaries, merged), place)
    hidden = set(book.hidden[book.sheets[title]])
    if not (account and hidden):
        return grid
    if grid.rows and 0 in hidden:
        account.assumed.append(f"the hidden sheet {quoted(title)} counts like any other")
    elif numbers := [row.number for row in grid.rows if row.number in hidden]:
        grid.place.warn(f"hidden rows are read like any other: {listed(numbers, 4)}")
    return grid


def _other_sheets(content: bytes, merged: dict[str, list[Area]], place: Place) -> list[Grid]:
    from python_calamine import CalamineWorkbook

    book, grids = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        with place.blamed():
            limits.require_at_most(
                sheet.total_height * sheet.total_width, limits.MAX_CELLS, "cells"
            )
        rows = enumerate(sheet.to_python(skip_empty_area=False), 1)
        ranges = sheet.merged_cell_ranges or ()
        areas = ((left + 1, top + 1, right + 1, end + 1) for (top, left), (end, right) in ranges)
        grids.append(_sheet(title, rows, merged.get(title, areas), place))
    return grids


def _sheet(
    title: str, rows: Iterable[tuple[int, Iterable[object]]], merged: Iterable[Area], place: Place
) -> Grid:
    grid = from_rows(place.at(f"sheet {quoted(title)}"), rows)
    _fill_merged(grid, merged)
    return replace(grid, title=title)


def _fill_merged(grid: Grid, areas: Iterable[Area]) -> None:
    """A merged cell says the same of every row and column it covers."""
    position = {row.number: index for index, row in enumerate(grid.rows)}
    filled = 0
    for left, top, right, bottom in areas:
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
