"""Writes the rows of a workbook's sheets as XML.

XlsxWriter takes over 10 microseconds for a cell, which is a minute for a large plant. So it writes
all of a workbook but the tables' rows, and those are put into its file here, a column at a time.
Every cell of a row is written, so none needs its address, which the format makes optional.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta
from itertools import chain, islice, repeat
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_rowcol_to_cell

from fjsp_torch._formats.grid import tidied
from fjsp_torch._formats.sheets.listing import DATES, TEXTS, Column

_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_LONGEST_TEXT = 32_767  # the most characters that a cell holds
_LOOKS_ESCAPED = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")  # Excel would read _x0041_ as "A".
_ROWS_AT_ONCE = 5000
_SHEET = re.compile(r"xl/worksheets/sheet(\d+)\.xml")


class Body(NamedTuple):
    """The rows of a sheet below its headings."""

    columns: Sequence[Column]
    first_row: int  # from 1
    points: Sequence[int]  # the height of each row


def fill_in(empty: IO[bytes], bodies: Sequence[Body], file: IO[bytes]) -> None:
    """Copy a workbook to `file`, and put each body into the sheet at the same position.

    In `empty`, one row of blank cells stands in for the body. They tell the numbers that XlsxWriter
    gave to the styles: there is one for each of `Column.by_kind`, from the first column on.
    """
    with ZipFile(empty) as source, ZipFile(file, "w", ZIP_DEFLATED, compresslevel=2) as target:
        for name in source.namelist():
            content, sheet = source.read(name), _SHEET.fullmatch(name)
            with target.open(name, "w") as member:
                if sheet and (body := bodies[int(sheet[1]) - 1]).points:
                    _write_in_background(member, _filled(content.decode(), body))
                else:
                    member.write(content)


def _write_in_background(member: IO[bytes], texts: Iterable[str]) -> None:
    """Compress each text on another core while the next is being made. zlib releases the GIL."""
    with ThreadPoolExecutor(1) as pool:
        writing = pool.submit(member.write, b"")
        for content in map(str.encode, texts):
            writing.result()
            writing = pool.submit(member.write, content)
        writing.result()


def _filled(sheet: str, body: Body) -> Iterator[str]:
    begin, end = sheet.rindex("<row "), sheet.rindex("</sheetData>")
    styles = iter(re.findall(r' s="(\d+)"', sheet[begin:end]))
    cells = [_cells(column, styles) for column in body.columns]
    rows = enumerate(body.points, body.first_row)
    openings = (f'<row r="{row}" ht="{points}" customHeight="1">' for row, points in rows)
    pieces = zip(openings, *cells, repeat("</row>"))
    corner = xl_rowcol_to_cell(body.first_row + len(body.points) - 2, len(cells) - 1)
    yield re.sub(r'<dimension ref="[^"]*"', f'<dimension ref="A1:{corner}"', sheet[:begin], count=1)
    while some := "".join(chain.from_iterable(islice(pieces, _ROWS_AT_ONCE))):
        yield some
    yield sheet[end:]


def _cells(column: Column, styles: Iterator[str]) -> list[str]:
    """The XML element of each row's cell. This takes as many of the styles as the column needs."""
    parts = list(zip(column.by_kind(), styles, strict=False))
    elements: dict[Any, str] = {None: f'<c s="{parts[0][1]}"/>'}
    for part, style in parts:
        elements.update(zip(part.distinct, _elements(part, style), strict=True))
    return list(map(elements.__getitem__, column.values))


def _elements(column: Column, style: str) -> list[str]:
    """For each distinct value. An inline string is never taken for a formula or a link."""
    if column.kind in TEXTS:
        texts = _escaped(column.distinct)
        return [f'<c s="{style}" t="inlineStr"><is><t>{text}</t></is></c>' for text in texts]
    numbers = map(_serial, column.distinct) if column.kind in DATES else column.distinct
    return [f'<c s="{style}"><v>{number}</v></c>' for number in numbers]


def _escaped(texts: list[str]) -> list[str]:
    """Tidy text has no line breaks, so all the texts can be escaped as the lines of one."""
    lines = "\n".join([text[:_LONGEST_TEXT] for text in tidied(texts)])
    return _LOOKS_ESCAPED.sub("_x005F_", escape(lines)).split("\n") if texts else []


def _serial(moment: date | time) -> float:
    """The number of days as which a spreadsheet stores a date or a time of day."""
    if isinstance(moment, datetime):
        return (moment - _EPOCH) / _DAY
    if isinstance(moment, date):
        return (moment - _EPOCH.date()).days
    return _serial(datetime.combine(_EPOCH, moment))
