"""Reading a workbook, as one grid for each of its sheets."""

import io
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.grid import Cell, Grid, Row, from_rows
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables.ods import ods_sheets
from fjsp_torch._formats.tables.sheet import Area, Sheet
from fjsp_torch._formats.tables.xls import xls_sheets, xlsb_sheets
from fjsp_torch._formats.tables.xlsx import XlsxFile
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"  # xlsx, xlsb and ods; xls
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the stream of an xlsx with a password


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, place: Place, account: Account | None = None) -> list[Grid]:
    """Read each sheet of an xlsx, xls, xlsb or ods file, with its merged cells filled in."""
    try:
        return [_grid(sheet, place, account) for sheet in _sheets(content, place)]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Each library has its own errors, and calamine can panic.
        if _has_password(content, error):
            raise place.error("the workbook has a password; save a copy without") from None
        raise place.error(f"the workbook is damaged: {quoted(error)}; save it again") from None


def _sheets(content: bytes, place: Place) -> Iterator[Sheet]:
    if content.startswith(_COMPOUND):
        yield from xls_sheets(content)
        return
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        # The stated sizes can be trusted, because zipfile reads no further than they say.
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNZIPPED_BYTES:
            limit = limits.MAX_UNZIPPED_BYTES >> 20
            raise place.error(f"unzipped, it is over the limit of {limit} MiB")
        members = archive.namelist()
        if "xl/workbook.xml" in members:
            yield from XlsxFile(archive).sheets()
        elif "xl/workbook.bin" in members:
            yield from xlsb_sheets(content, place)
        elif "content.xml" in members:
            yield from ods_sheets(archive, place)
        else:
            raise place.error(
                "this zip file is not an .xlsx workbook; save the table as .xlsx or CSV"
            )


def _has_password(content: bytes, error: BaseException) -> bool:
    if "encrypted" in str(error) or _ENCRYPTED in content:
        return True
    with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
        return b"encryption-data" in archive.open("META-INF/manifest.xml").read(1 << 20)  # ods
    return False


def _grid(sheet: Sheet, place: Place, account: Account | None) -> Grid:
    grid = from_rows(place.at(f"sheet {quoted(sheet.title)}"), sheet.rows)
    _fill_merged(grid, sheet.merged)
    hidden = [row.number for row in grid.rows if row.number in sheet.hidden_rows]
    if account and sheet.is_hidden and grid.rows:
        account.assumed.append(f"the hidden sheet {quoted(sheet.title)} counts like any other")
    elif account and hidden:
        grid.place.warn(f"hidden rows are read like any other: {listed(hidden, 4)}")
    return replace(grid, title=sheet.title)


def _fill_merged(grid: Grid, areas: Iterable[Area]) -> None:
    """Copy the value of each merged cell into every cell that it covers."""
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
