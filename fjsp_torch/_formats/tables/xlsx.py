"""The sheets of an xlsx file, read straight from its XML."""

import posixpath
import re
from collections.abc import Iterator
from functools import cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from fjsp_torch._formats.tables.sheet import UNCALCULATED, Area, Sheet, format_kinds, shown_value

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")

_TRUE = ("1", "true")
_DIGITS = "0123456789"


class XlsxFile:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        self._links = {
            link.get("Id"): (link.attrib["Type"].rsplit("/", 1)[-1], link.attrib["Target"])
            for link in self._parse("_rels/workbook.xml.rels")
        }
        parts = dict(self._links.values())
        self._workbook = workbook = self._parse("workbook.xml")
        self._namespace = workbook.tag.removesuffix("workbook")
        settings = workbook.find(self._namespace + "workbookPr")
        self._is_1904 = settings is not None and settings.get("date1904") in _TRUE
        # Programs that cannot calculate formulas ask Excel to do so, and some store 0 meanwhile.
        calculation = workbook.find(self._namespace + "calcPr")
        self._is_stale = calculation is not None and calculation.get("fullCalcOnLoad") in _TRUE
        strings = self._stream(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self._strings = list(map(self._text, strings))
        self._kinds = _style_kinds(self._parse(parts["styles"])) if "styles" in parts else {}

    def sheets(self) -> Iterator[Sheet]:
        for entry in self._workbook.iter(self._namespace + "sheet"):
            link = next(entry.get(key) for key in entry.attrib if key.endswith("}id"))
            kind, part = self._links[link]
            if kind == "worksheet":
                sheet = Sheet(entry.attrib["name"], entry.get("state", "visible") != "visible")
                sheet.rows = self._rows(part, sheet)
                yield sheet

    def _rows(self, part: str, sheet: Sheet) -> Iterator[tuple[int, list[object]]]:
        number = 0
        for element in self._stream(part, "row", "mergeCell"):
            if area := element.get("ref"):
                sheet.merged.append(_area(area))
                continue
            number, values = int(element.get("r", number + 1)), list[object]()
            if element.get("hidden") in _TRUE:
                sheet.hidden_rows.add(number)
            for cell in element:
                if len(cell):
                    column = _column_number(cell.get("r", "").rstrip(_DIGITS)) or len(values) + 1
                    if column > len(values):
                        values += [None] * (column - len(values))
                    values[column - 1] = self._value(cell)
                elif "r" not in cell.attrib:
                    values.append(None)
            yield number, values

    def _value(self, cell: Element) -> object:
        kind, text = cell.get("t", "n"), cell.findtext(self._namespace + "v")
        if kind == "inlineStr":
            return "".join(map(self._text, cell.findall(self._namespace + "is")))
        if not text:  # A formula whose result is "" has the type "str", and is a true blank.
            formula = cell.find(self._namespace + "f")
            return UNCALCULATED if formula is not None and kind != "str" else None
        if text == "0" and self._is_stale and cell.find(self._namespace + "f") is not None:
            return UNCALCULATED
        if kind == "s":
            return self._strings[int(text)]
        if kind != "n":
            return {"0": "FALSE", "1": "TRUE"}[text] if kind == "b" else text
        shown = self._kinds.get(cell.get("s", "0"), "")
        if not shown and text.isdecimal():
            return text
        return shown_value(float(text), shown, self._is_1904)

    def _text(self, string: Element) -> str:
        """Join a string's plain text and formatted runs, and leave out its phonetic hints."""
        runs = (string, *string.findall(self._namespace + "r"))
        text = "".join([run.findtext(self._namespace + "t", "") for run in runs])
        return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text

    def _parse(self, part: str) -> Element:
        return ElementTree.fromstring(self._archive.read(_member(part)))

    def _stream(self, part: str, *names: str) -> Iterator[Element]:
        tags = {self._namespace + name for name in names}
        with self._archive.open(_member(part)) as file:
            for _, element in ElementTree.iterparse(file):
                if element.tag in tags:
                    yield element
                    element.clear()


def _member(part: str) -> str:
    return posixpath.normpath(posixpath.join("/xl", part)).lstrip("/")


@cache
def _column_number(letters: str) -> int:
    """Return 1 for A and 27 for AA, or 0 if there are no letters."""
    if not re.fullmatch("[A-Za-z]{0,3}", letters):
        raise ValueError(f"{letters} is not a column")
    return sum(26**place * (ord(c) - 64) for place, c in enumerate(reversed(letters.upper())))


def _area(reference: str) -> Area:
    """Convert a reference such as A2:B4."""
    corners = re.findall(r"([A-Za-z]+)\$?(\d+)", reference)
    (left, top), (right, bottom) = corners[0], corners[-1]
    return _column_number(left), int(top), _column_number(right), int(bottom)


def _style_kinds(styles: Element) -> dict[str, str]:
    """Return the kind of number format of each cell style, by the style's index as text."""
    custom = styles.iterfind("{*}numFmts/{*}numFmt")
    kinds = format_kinds({int(f.attrib["numFmtId"]): f.get("formatCode", "") for f in custom})
    formats = (int(xf.get("numFmtId", 0)) for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): kinds.get(format, "") for style, format in enumerate(formats)}
