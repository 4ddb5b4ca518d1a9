"""Tables as the sheets of a workbook, laid out to be printed."""

from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.plan.columns import Column, Listing
from fjsp_torch._formats.tables.workbook import MAX_ROWS
from fjsp_torch._problem.errors import InputError

_EPOCH, _DAY = datetime(1899, 12, 30), timedelta(days=1)
_NUMBER_FORMATS = {"text": "@", "prose": "General", "hours": "#,##0.00", "share": "0%"}
_DATE_FORMATS = {"date": "yyyy-mm-dd hh:mm", "day": "ddd yyyy-mm-dd hh:mm"}
_FONT = {"font_name": "Arial", "font_size": 10}  # as wide wherever the book is opened
_CELL = {"valign": "vcenter", "bottom": 1, "bottom_color": "#d0d5dd"}
_HEADING = {"bold": True, "valign": "vcenter", "bg_color": "#e4e7ec", "bottom": 1}
_A4 = 9
_ROW_POINTS, _LINE_POINTS = 18, 13
# In characters.
_WIDEST_TEXT, _PROSE, _NUMBER, _FILTER_BUTTON = 60, 60, 8, 5
_UPRIGHT_PAGE, _WIDE_PAGE = 85, 130
_PROSE_LINE = 64  # letters are narrower than the digits in which widths are counted


def write_sheets(path: Path, tables: Sequence[Listing], name: str) -> None:
    """`name` heads each printed page."""
    for table in tables:
        if len(table) + 2 > MAX_ROWS:
            raise InputError(
                f"the {len(table):,} rows of {table.title} are more than a sheet holds; "
                "write the schedule as .csv"
            )
    # Rows wait in files and not in memory. The folder goes, however the writing ends.
    with TemporaryDirectory() as folder:
        options = {"constant_memory": True, "tmpdir": folder, "default_format_properties": _FONT}
        book = Workbook(path, options)
        for table in tables:
            _add_sheet(book, table, name)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError that it wraps


def _add_sheet(book: Workbook, table: Listing, name: str) -> None:
    sheet = book.add_worksheet(table.title)
    if table.opens:
        sheet.activate()
    top = 2 if table.caption else 1  # rows above the first of the table's own
    styles = [_style(column) for column in table.columns]
    widths = list(map(_width, table.columns, styles))
    if table.caption:
        sheet.write_string(0, 0, table.caption, book.add_format({"italic": True}))
    for place, (column, style) in enumerate(zip(table.columns, styles, strict=True)):
        sheet.set_column(place, place, widths[place])
        heading = book.add_format(_HEADING | {key: style[key] for key in ("align", "indent")})
        sheet.write_string(top - 1, place, column.heading, heading)
    _set_heights(sheet, table, top)
    _write_rows(sheet, table, top, list(map(book.add_format, styles)))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # such as operation 10
    sheet.freeze_panes(top, 0)
    sheet.autofilter(top - 1, 0, top - 1 + len(table), len(widths) - 1)
    _set_up_pages(sheet, table, top, sum(widths))
    shown = tidy(name)[:80].replace("&", "&&")  # "&" begins a code, and a header is short
    sheet.set_header(f"&L&B&A&R {shown}")
    sheet.set_footer("&RPage &P of &N")


def _set_heights(sheet: Worksheet, table: Listing, top: int) -> None:
    """LibreOffice would print wrapped text over the row below."""
    sheet.set_default_row(_ROW_POINTS)
    for column in table.columns:
        for row, text in enumerate(column.values if column.kind == "prose" else (), top):
            if text:
                sheet.set_row(row, _ROW_POINTS + _LINE_POINTS * (len(text) // _PROSE_LINE))


def _write_rows(sheet: Worksheet, table: Listing, top: int, formats: list[Any]) -> None:
    writers = [_writer(sheet, column) for column in table.columns]
    rows = zip(*(column.values for column in table.columns), strict=True)
    for row, values in enumerate(rows, top):
        for place, value in enumerate(values):
            write = sheet.write_blank if value is None else writers[place]
            write(row, place, value, formats[place])


def _writer(sheet: Worksheet, column: Column) -> Callable[[int, int, Any, Any], object]:
    """Never the sheet's own `write`, which would take some names for formulas or links."""

    def write_text(row: int, place: int, value: str, style: Any) -> None:
        text = tidy(value)
        if text.startswith("<r>"):  # which some releases of XlsxWriter pass on as their own XML
            sheet.write_rich_string(row, place, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, place, text, style)

    def write_date(row: int, place: int, value: datetime, style: Any) -> None:
        sheet.write_number(row, place, (value - _EPOCH) / _DAY, style)

    if column.kind in _DATE_FORMATS:
        return write_date
    return write_text if column.kind in ("text", "prose") else sheet.write_number


def _style(column: Column) -> dict[str, Any]:
    is_figure = column.kind in ("number", "hours", "share")
    return _CELL | {
        "num_format": _number_format(column),
        "align": "right" if is_figure else "left",
        "indent": 2 if is_figure else 0,  # which keeps a heading clear of its filter button
        "text_wrap": column.kind == "prose",
    }


def _number_format(column: Column) -> str:
    """The schedule's dates show all their digits, since saving as CSV keeps only those shown."""
    if column.kind != "date":
        return (_NUMBER_FORMATS | _DATE_FORMATS).get(column.kind, "General")
    if any(date.microsecond for date in column.values):
        return _DATE_FORMATS["date"] + ":ss.000"
    return _DATE_FORMATS["date"] + (":ss" if any(date.second for date in column.values) else "")


def _width(column: Column, style: dict[str, Any]) -> int:
    if column.kind == "prose":
        return _PROSE
    if column.kind == "text":
        content = min(max(map(len, filter(None, column.values)), default=0), _WIDEST_TEXT)
    else:
        content = len(style["num_format"]) if column.kind in _DATE_FORMATS else _NUMBER
    return max(content + 2, len(column.heading) + _FILTER_BUTTON)


def _set_up_pages(sheet: Worksheet, table: Listing, top: int, width: int) -> None:
    """One page wide, with the headings on each."""
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.5, right=0.5, top=0.8, bottom=0.7)
    sheet.repeat_rows(top - 1)
    if width > _UPRIGHT_PAGE:
        sheet.set_landscape()
    if table.new_pages:  # Excel may overrule page breaks where it is asked to fit
        room = _WIDE_PAGE if width > _UPRIGHT_PAGE else _UPRIGHT_PAGE
        sheet.set_print_scale(max(10, min(100, 100 * room // width)))
        sheet.set_h_pagebreaks([top + row for row in table.new_pages])
    else:
        sheet.fit_to_pages(1, 0)
