"""Writes the rows of a workbook's sheets as XML.

XlsxWriter takes over 10 microseconds for a cell, which is a minute for a large plant. So it writes
all of a workbook but the tables' rows, and those are put into its file here, a column at a time.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta
from itertools import chain, islice, repeat
from typing import IO, Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter.utility import xl_col_to_name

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
    """The sheet's XML in parts.

    A cell's address is the only thing in it that depends on its row. So the XML from one cell's row
    number to the next cell's is made once for each distinct value, and the numbers go in between.
    """
    begin, end = sheet.rindex("<row "), sheet.rindex("</sheetData>")
    styles = iter(re.findall(r' s="(\d+)"', sheet[begin:end]))
    numbers = list(map(str, range(body.first_row, body.first_row + len(body.points))))
    letters = list(map(xl_col_to_name, range(len(body.columns))))
    heights = {points: f'" ht="{points}" customHeight="1"><c r="A' for points in set(body.points)}
    pieces: list[Iterable[str]] = [
        repeat('<row r="'),
        numbers,
        map(heights.__getitem__, body.points),
    ]
    endings = [*(f'<c r="{letter}' for letter in letters[1:]), "</row>"]
    for column, ending in zip(body.columns, endings, strict=True):
        pieces += [numbers, _cells(column, styles, ending)]
    rows, size = zip(*pieces, strict=False), f'<dimension ref="A1:{letters[-1]}{numbers[-1]}"'
    yield re.sub(r'<dimension ref="[^"]*"', size, sheet[:begin], count=1)
    while some := "".join(chain.from_iterable(islice(rows, _ROWS_AT_ONCE))):
        yield some
    yield sheet[end:]


def _cells(column: Column, styles: Iterator[str], ending: str) -> list[str]:
    """What follows the address of each row's cell. This takes as many styles as the column has."""
    parts = list(zip(column.by_kind(), styles, strict=False))
    written: dict[Any, str] = {None: f'" s="{parts[0][1]}"/>{ending}'}
    for part, style in parts:
        before, after = f'" s="{style}"><v>', f"</v></c>{ending}"
        contents: Iterable[object] = part.distinct
        if part.kind in TEXTS:  # An inline string is never taken for a formula or a link.
            before, after = f'" s="{style}" t="inlineStr"><is><t>', f"</t></is></c>{ending}"
            contents = _escaped(part.distinct)
        elif part.kind in DATES:
            contents = map(_serial, part.distinct)
        texts = [f"{before}{content}{after}" for content in contents]
        written.update(zip(part.distinct, texts, strict=True))
    return list(map(written.__getitem__, column.values))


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
