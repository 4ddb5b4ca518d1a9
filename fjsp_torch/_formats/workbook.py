"""xlsx workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from fjsp_torch._formats.grid import Grid, Row, from_rows, tidy
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

UNCALCULATED = "#UNCALCULATED"  # stands for a formula saved without its value: not a blank
_SHEET_ROWS = 1 << 20
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")


def read_workbook(content: bytes, place: Place) -> list[Grid]:
    """A grid for each sheet, with merged cells filled in."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and the like
            _require_workbook(archive, place)
            sheets = _open(content, values=True).worksheets
            return [_read_sheet(sheet, archive, content, place) for sheet in sheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever damage happens to cause
        raise place.error(f"the workbook is damaged: {quoted(error)}; save it again") from None


def write_workbook(path: Path, title: str, rows: Iterable[Sequence[str | float]]) -> None:
    """One sheet, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    def as_text(value: str) -> Any:
        text = tidy(value)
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


def _open(content: bytes, *, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _read_sheet(sheet: Any, archive: zipfile.ZipFile, content: bytes, place: Place) -> Grid:
    place = place.at(f"sheet {quoted(sheet.title)}")
    xml = archive.read(sheet._worksheet_path)  # streaming openpyxl does not tell of merged cells
    sheet.reset_dimensions()  # the stated ones are often wrong
    rows = sheet.iter_rows(values_only=True)
    if _FORMULA.search(xml):
        rows = _marking_uncalculated(sheet, _open(content, values=False)[sheet.title])
    grid = from_rows(place, islice(rows, _SHEET_ROWS))
    _fill_merged(grid, [area.decode() for area in _MERGED.findall(xml)])
    return replace(grid, title=sheet.title)


def _marking_uncalculated(values: Any, formulas: Any) -> Iterator[list[object]]:
    formulas.reset_dimensions()
    for cells, written in zip(
        values.iter_rows(), formulas.iter_rows(values_only=True), strict=True
    ):
        yield [
            # A formula that gave "" has no value either, but it has the type of text.
            UNCALCULATED if cell.value is None and formula and cell.data_type == "n" else cell.value
            for cell, formula in zip(cells, written, strict=True)
        ]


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


def _fill(row: Row, start: int, stop: int, value: Any) -> None:
    row.cells.extend([""] * (stop - len(row.cells)))
    row.cells[start:stop] = [value] * (stop - start)
