"""The sheets of Excel's two binary formats: xls, read by xlrd, and xlsb, read by calamine."""

import io
from collections.abc import Iterator
from datetime import date, datetime, time
from typing import Any

from fjsp_torch._formats.place import Place
from fjsp_torch._formats.tables.sheet import Sheet, format_kinds, shown_value
from fjsp_torch._problem import limits


def xls_sheets(content: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=content,
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,  # Some exports have flaws that Excel overlooks too.
        logfile=io.StringIO(),
    )
    kinds = format_kinds({f.format_key: f.format_str for f in book.format_list})

    def value(cell: Any) -> object:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if isinstance(cell.value, str):
            return cell.value
        kind = kinds.get(book.xf_list[cell.xf_index].format_key, "")
        return shown_value(cell.value, kind, book.datemode == 1)

    for sheet in book.sheets():
        yield Sheet(
            sheet.name,
            is_hidden=bool(sheet.visibility),
            rows=enumerate((map(value, row) for row in sheet.get_rows()), 1),
            merged=[
                (left + 1, top + 1, right, end) for top, end, left, right in sheet.merged_cells
            ],
            hidden_rows={index + 1 for index, row in sheet.rowinfo_map.items() if row.hidden},
        )


def xlsb_sheets(content: bytes, place: Place) -> Iterator[Sheet]:
    """calamine gives only the cells' values, and no formats, errors or merged areas."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    place.warn(
        "in an xlsb file, merged cells and failed formulas are read as blanks, and 00:00 on a date "
        "as that whole day; if it has any, save it as xlsx"
    )
    for title in book.sheet_names:
        sheet = book.get_sheet_by_name(title)
        with place.blamed():
            size = sheet.total_height * sheet.total_width
            limits.require_at_most(size, limits.MAX_CELLS, "cells")
        rows = sheet.to_python(skip_empty_area=False)
        yield Sheet(title, rows=enumerate((map(_without_day_one, row) for row in rows), 1))


def _without_day_one(value: object) -> object:
    """calamine gives a time of 24:00 or more as a moment in January 1900."""
    if not (isinstance(value, date) and (value.year, value.month) == (1900, 1)):
        return value
    moment = value if isinstance(value, datetime) else datetime.combine(value, time())
    return moment - datetime(1899, 12, 31)
