"""Writes tables as the sheets of a workbook, laid out to be printed."""

from collections.abc import Sequence
from datetime import timedelta
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from fjsp_torch._formats.grid import tidy
from fjsp_torch._formats.sheets.fitting import Fit, widest
from fjsp_torch._formats.sheets.listing import DATES, END_OF_DAY, TEXTS, Column, Listing
from fjsp_torch._formats.sheets.xlsx_rows import Body, fill_in
from fjsp_torch._problem.errors import InputError

MAX_ROWS = 1 << 20  # of a sheet
_NUMBER_FORMATS = {
    "text": "@",
    "hours": "#,##0.00",
    "share": "0%",
    "date": "yyyy-mm-dd hh:mm",
    "day": "ddd d mmm hh:mm",
    "due": "ddd d mmm hh:mm",
    "week": "d mmm yyyy",
    "whole_day": "yyyy-mm-dd",
    "time_of_day": "hh:mm",
}
_FONT = {"font_name": "Arial", "font_size": 10}  # as wide wherever the book is opened
_CELL = {"valign": "vcenter", "border": 1, "border_color": "#d0d5dd"}
_HEADING = {"bold": True, "valign": "top", "text_wrap": True, "bg_color": "#e4e7ec", "bottom": 1}
_A4 = 9
_EMPTY_ENTRY_WIDTH = 17  # enough for a date and a time
_CLEAR_WITHOUT_YEAR = timedelta(days=180)


def write_xlsx(path: Path, tables: Sequence[Listing], name: str) -> None:
    """Write a sheet for each table. `name` stands at the top of every printed page."""
    for table in tables:
        if len(table) + 2 > MAX_ROWS:
            raise InputError(
                f"the {len(table):,} rows of {table.title} are more than a sheet holds; "
                "write a .csv instead"
            )
    book = Workbook(empty := BytesIO(), {"in_memory": True, "default_format_properties": _FONT})
    bodies = [_add_sheet(book, table, name) for table in tables]
    book.close()
    with path.open("wb") as file:
        fill_in(empty, bodies, file)


def _add_sheet(book: Workbook, table: Listing, name: str) -> Body:
    """Add the sheet without its rows, and return those."""
    sheet = book.add_worksheet(table.title)
    if table.opens:
        sheet.activate()
    top = 2 if table.caption else 1  # the number of rows above the table's first
    fit, styles = Fit.of(table, list(map(_width, table.columns))), []
    if table.caption:
        sheet.write_string(0, 0, table.caption, book.add_format({"italic": True}))
    sheet.set_row(top - 1, fit.heading_points(table))
    for place, column in enumerate(table.columns):
        sheet.set_column(place, place, fit.widths[place] or None, None, {"hidden": column.hidden})
        alignment = _alignment(column)
        _write_text(sheet, top - 1, place, column.heading, book.add_format(_HEADING | alignment))
        if column.hint:
            hint = {"validate": "any", "input_message": column.hint}
            sheet.data_validation(top - 1, place, top - 1, place, hint)
        style = _CELL | alignment | {"text_wrap": fit.wraps[place]}
        styles += [style | {"num_format": _number_format(part)} for part in column.by_kind()]
    for place, style in enumerate(styles if len(table) else ()):  # `fill_in` replaces this row.
        sheet.write_blank(top, place, None, book.add_format(style))
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})  # such as operation 10
    sheet.freeze_panes(top, 0)
    sheet.autofilter(top - 1, 0, top - 1 + len(table), len(table.columns) - 1)
    _set_up_pages(sheet, table, top, fit)
    sheet.set_header(f"&L&B&A&R {_in_margin(name)}")
    return Body(table.columns, top + 1, fit.row_points(table))


def _write_text(sheet: Worksheet, row: int, place: int, value: str, style: Any) -> None:
    """Write a cell as text. The sheet's own `write` takes some texts for formulas or links."""
    text = tidy(value)
    if text.startswith("<r>"):  # which some releases of XlsxWriter pass on as their own XML
        sheet.write_rich_string(row, place, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, place, text, style)


def _alignment(column: Column) -> dict[str, Any]:
    """Numbers stand on the right, with an indent that keeps them apart from the next column."""
    is_figure = any(part.kind not in TEXTS + DATES for part in column.by_kind())
    return {"align": "right" if is_figure else "left", "indent": int(is_figure)}


def _number_format(column: Column) -> str:
    """The number format of a column.

    The schedule's own dates show all their digits, since saving a sheet as CSV keeps only the
    digits that are shown.
    """
    usual = _NUMBER_FORMATS.get(column.kind, "General")
    dates = column.distinct if column.kind in ("day", "due") else ()
    if dates and max(dates) - min(dates) > _CLEAR_WITHOUT_YEAR:
        usual = usual.replace("mmm", "mmm yyyy")
    if column.kind == "due" and all(due.time() == END_OF_DAY for due in dates):
        return usual.removesuffix(" hh:mm")
    if column.kind != "date":
        return usual
    if any(date.microsecond for date in column.distinct):
        return usual + ":ss.000"
    return usual + (":ss" if any(date.second for date in column.distinct) else "")


def _width(column: Column) -> int:
    """The width of its widest value, in digits."""
    if column.hidden:
        return 0
    if column.kind == "entry":
        return max(map(_width, column.by_kind())) + 2 if column.values else _EMPTY_ENTRY_WIDTH
    if column.kind in TEXTS:
        return widest(column.distinct)
    if column.kind in DATES:
        return len(_number_format(column)) + 1
    if column.kind == "share":
        return len("100%") + 2
    largest = max(map(abs, column.distinct), default=0)
    return len(f"{largest:,.2f}") + 1


def _set_up_pages(sheet: Worksheet, table: Listing, top: int, fit: Fit) -> None:
    """Make the sheet print one page wide, with the caption and the headings on every page."""
    sheet.set_paper(_A4)
    sheet.set_margins(left=0.4, right=0.4, top=0.8, bottom=0.7)
    sheet.repeat_rows(0, top - 1)
    if fit.is_landscape:
        sheet.set_landscape()
    if table.new_pages:  # Excel may overrule page breaks where it is asked to fit
        sheet.set_print_scale(fit.percent)
        sheet.set_h_pagebreaks([top + row for row in table.new_pages])
    else:
        sheet.fit_to_pages(1, 0)
    footer = "&RPage &P of &N"
    if left_out := [column.heading for column in table.columns[fit.printed :]]:
        sheet.print_area(0, 0, top - 1 + len(table), fit.printed - 1)
        footer = f"&LNot printed, for want of room: {_in_margin(', '.join(left_out))}{footer}"
    sheet.set_footer(footer)


def _in_margin(text: str) -> str:
    """Prepare a text for a header or a footer, where "&" begins a code and room is short."""
    return tidy(text)[:80].replace("&", "&&")
