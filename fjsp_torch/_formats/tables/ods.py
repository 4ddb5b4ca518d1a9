"""The sheets of an ods file, read straight from its XML."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fjsp_torch._formats.place import Place
from fjsp_torch._formats.tables.sheet import FAILED, UNCALCULATED, Sheet
from fjsp_torch._problem import limits

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_SPACES = {f"{_TEXT}{name}" for name in ("s", "tab", "line-break")}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWS_MIDNIGHT = re.compile(r"\b(?:0?0|12)[:h]00")


def ods_sheets(archive: ZipFile, place: Place) -> Iterator[Sheet]:
    hidden_styles: set[str | None] = set()
    sheet, rows, number, size = Sheet(""), list[tuple[int, list[object]]](), 1, 0
    with archive.open("content.xml") as file:
        for _, element in ElementTree.iterparse(file):
            if element.tag == f"{_STYLE}style":
                if any(each.get(f"{_TABLE}display") == "false" for each in element):
                    hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_TABLE}table-row":
                # Equal rows are stored once with a count, as are the million blank ones at the end.
                numbers = range(number, number + _count(element, "rows-repeated"))
                if values := _values(element, number, sheet):
                    size += len(values) * len(numbers)
                    with place.blamed():
                        limits.require_at_most(size, limits.MAX_CELLS, "cells")
                    rows += ((each, values) for each in numbers)
                    if element.get(f"{_TABLE}visibility", "visible") != "visible":
                        sheet.hidden_rows.update(numbers)
                number = numbers.stop
                element.clear()
            elif element.tag == f"{_TABLE}table":
                sheet.title, sheet.rows = element.get(f"{_TABLE}name", ""), rows
                sheet.is_hidden = element.get(f"{_TABLE}style-name") in hidden_styles
                yield sheet
                sheet, rows, number = Sheet(""), [], 1


def _values(row: Element, number: int, sheet: Sheet) -> list[object]:
    """Return a row's values up to the last that is filled, and note its merged areas."""
    values: list[object] = []
    left = 1
    for cell in row:
        width, height = _count(cell, "columns-spanned"), _count(cell, "rows-spanned")
        if width * height > 1:
            sheet.merged.append((left, number, left + width - 1, number + height - 1))
        repeats = _count(cell, "columns-repeated")
        if (value := _value(cell)) != "":
            limits.require_at_most(left + repeats, limits.MAX_CELLS, "cells")
            values += [None] * (left - 1 - len(values)) + [value] * repeats
        left += repeats
    return values


def _value(cell: Element) -> object:
    kind = cell.get(f"{_OFFICE}value-type")
    shown = " ".join(map(_text, cell.findall(f"{_TEXT}p")))
    if cell.get(f"{_CALC}value-type") == "error":
        return shown if shown in FAILED else "#VALUE!"
    if kind in ("float", "percentage", "currency"):
        return Decimal(cell.attrib[f"{_OFFICE}value"])
    if kind == "boolean":
        return cell.attrib[f"{_OFFICE}boolean-value"].upper()
    if kind == "date":
        return _date(cell.attrib[f"{_OFFICE}date-value"], shown)
    if kind == "time" and (parts := _DURATION.fullmatch(cell.attrib[f"{_OFFICE}time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in parts.groups()[1:])
        length = timedelta(days, seconds, minutes=minutes, hours=hours)
        return -length if parts[1] else length
    if kind is None and not len(cell) and f"{_TABLE}formula" in cell.attrib:
        return UNCALCULATED
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _date(stored: str, shown: str) -> object:
    """Midnight is stored like a date alone, so only the text that the cell shows tells which."""
    whole, _, fraction = stored.removesuffix("Z").partition(".")
    digits = 3 if re.search(r":\d\d[.,]\d", shown) else 0  # Unseen fractions are noise.
    moment = datetime.fromisoformat(whole) + timedelta(
        seconds=round(float(f"0.{fraction}"), digits)
    )
    is_day = moment.time() == datetime.min.time() and not _SHOWS_MIDNIGHT.search(shown)
    return moment.date() if is_day else moment


def _text(element: Element) -> str:
    parts = ((" " if c.tag in _SPACES else _text(c)) + (c.tail or "") for c in element)
    return (element.text or "") + "".join(parts)


def _count(element: Element, of: str) -> int:
    return int(element.get(f"{_TABLE}number-{of}", 1))
