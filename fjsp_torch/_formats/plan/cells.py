"""The rows of a sheet as XML.

XlsxWriter takes over 10 microseconds for a cell, which is a minute for a large plant. So it writes
all of a workbook but the tables' rows, and those are put into its file here, a column at a time.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime, timedelta
from itertools import count, islice
from pathlib import Path
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.plan.columns import DATES, TEXTS, Column

_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_LONGEST_TEXT = 32_767  # that a cell holds
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as "A"
_ROWS_AT_ONCE = 2000
_SHEET = re.compile(r"xl/worksheets/sheet(\d+)\.xml")


class Body(NamedTuple):
    """A sheet's rows below its headings."""

    columns: Sequence[Column]
    first_row: int  # from 1
    points: Sequence[int]  # the height of each


def fill_in(empty: IO[bytes], bodies: Sequence[Body], path: Path) -> None:
    """Copy a workbook, with the rows of each sheet in turn.

    A sheet comes with the last of those rows only, as blank cells that have the columns' styles.
    """
    with ZipFile(empty) as source, ZipFile(path, "w", ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            content, sheet = source.read(name), _SHEET.fullmatch(name)
            with target.open(name, "w") as member:
                if sheet and (body := bodies[int(sheet[1]) - 1]).points:
                    member.writelines(map(str.encode, _filled(content.decode(), body)))
                else:
                    member.write(content)


def _filled(sheet: str, body: Body) -> Iterator[str]:
    begin, end = sheet.rindex("<row "), sheet.rindex("</sheetData>")
    styles = re.findall(r' s="(\d+)"', sheet[begin:end])
    cells = [_cells(*pair) for pair in zip(body.columns, styles, strict=True)]
    slots = (f'<c r="{xl_col_to_name(place)}{{0}}"{{{place + 2}}}' for place in range(len(cells)))
    row = '<row r="{0}" ht="{1}" customHeight="1">' + "".join(slots) + "</row>"
    rows = map(row.format, map(str, count(body.first_row)), body.points, *cells)
    yield sheet[:begin]
    while some := "".join(islice(rows, _ROWS_AT_ONCE)):
        yield some
    yield sheet[end:]


def _cells(column: Column, style: str) -> Iterator[str]:
    """What follows the address in each cell's element. Equal values are written only once."""
    content: Callable[[Any], str] = _number
    if column.kind in TEXTS + DATES:
        content = _text if column.kind in TEXTS else _date
    written: dict[Any, str] = {v: f' s="{style}"{content(v)}</c>' for v in column.distinct}
    written[None] = f' s="{style}"/>'
    return map(written.__getitem__, column.values)


def _text(value: str) -> str:
    """Such a cell is text whatever it holds, so no name becomes a formula or a link."""
    text = _LOOKS_ESCAPED.sub("_x005F_", escape(tidy(value)[:_LONGEST_TEXT]))
    return f' t="inlineStr"><is><t>{text}</t></is>'


def _date(value: datetime) -> str:
    return _number((value - _EPOCH) / _DAY)


def _number(value: float) -> str:
    return f"><v>{value}</v>"
