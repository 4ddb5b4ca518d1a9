"""The cells of an xlsx file, straight from its XML.

calamine and openpyxl show a formula that was never calculated as a blank, which in a matrix would
mean "cannot run here". calamine does the same with #N/A, and drops the time of "5 January, 00:00",
which as the end of a downtime is a day earlier than "5 January".
"""

import datetime
import posixpath
import re
from collections.abc import Iterator
from decimal import Decimal
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

UNCALCULATED = "#UNCALCULATED"
FAILED = {UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}
ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")

# Excel's built-in number formats, by their ids.
_DATES = {*range(14, 18), *range(27, 32), *range(34, 37), *range(50, 59)}
_DATES_WITH_TIMES = {22}
_TIMES = {*range(18, 22), 32, 33, 45, 46, 47}
_TRUE = ("1", "true")
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general')
_DAY_ZERO = {1900: datetime.datetime(1899, 12, 30), 1904: datetime.datetime(1904, 1, 1)}


class Book:
    def __init__(self, archive: ZipFile) -> None:
        self._archive = archive
        links = {
            link.get("Id"): (link.attrib["Type"].rsplit("/", 1)[-1], link.attrib["Target"])
            for link in self._parse("_rels/workbook.xml.rels")
        }
        parts = dict(links.values())
        workbook = self._parse("workbook.xml")
        self._namespace = workbook.tag.removesuffix("workbook")
        settings = workbook.find(self._namespace + "workbookPr")
        is_1904 = settings is not None and settings.get("date1904") in _TRUE
        self._day_zero = _DAY_ZERO[1904 if is_1904 else 1900]
        # Programs that cannot calculate ask for it here, and some store 0 for every formula.
        calculation = workbook.find(self._namespace + "calcPr")
        self._is_stale = calculation is not None and calculation.get("fullCalcOnLoad") in _TRUE
        self.sheets = {}  # title: part
        self.hidden: dict[str, list[int]] = {}  # by part: the rows, and 0 for the whole sheet
        for sheet in workbook.iter(self._namespace + "sheet"):
            kind, part = links[next(sheet.get(key) for key in sheet.attrib if key.endswith("}id"))]
            if kind == "worksheet":
                self.sheets[sheet.attrib["name"]] = part
                self.hidden[part] = [] if sheet.get("state", "visible") == "visible" else [0]
        strings = self._stream(parts["sharedStrings"], "si") if "sharedStrings" in parts else ()
        self._strings = list(map(self._text, strings))
        self._kinds = _style_kinds(self._parse(parts["styles"])) if "styles" in parts else {}

    def rows(self, part: str, merged: list[str]) -> Iterator[tuple[int, list[object]]]:
        """Each stored row's number and values. Areas such as A2:A4 are added to `merged`."""
        from openpyxl.utils import column_index_from_string

        number = 0
        for element in self._stream(part, "row", "mergeCell"):
            if area := element.get("ref"):
                merged.append(area)
                continue
            number, values = int(element.get("r", number + 1)), list[object]()
            if element.get("hidden") in _TRUE:
                self.hidden[part].append(number)
            for cell in element:
                if len(cell):
                    letters = cell.get("r", "").rstrip("0123456789")
                    column = column_index_from_string(letters) if letters else len(values) + 1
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
        if not text:  # a formula that gave "" has the type of text
            formula = cell.find(self._namespace + "f")
            return UNCALCULATED if formula is not None and kind != "str" else None
        if text == "0" and self._is_stale and cell.find(self._namespace + "f") is not None:
            return UNCALCULATED
        if kind == "s":
            return self._strings[int(text)]
        if kind != "n":
            return {"0": "FALSE", "1": "TRUE"}[text] if kind == "b" else text
        style = self._kinds.get(cell.get("s", "0"))
        if style == "time":
            return datetime.timedelta(days=float(text))
        if style:
            digits = 3 if style == "instant" else 0  # unseen fractions of a second are noise
            seconds = round(min(max(float(text), 0), 2_900_000) * 86400, digits)
            moment = self._day_zero + datetime.timedelta(seconds=seconds)
            return moment if seconds % 86400 or style != "date" else moment.date()
        return text if text.isdecimal() else Decimal(repr(float(text)))  # 0.1, not its 17 digits

    def _text(self, string: Element) -> str:
        """Plain text or formatted runs, but not the phonetic hints beside them."""
        runs = (string, *string.findall(self._namespace + "r"))
        text = "".join([run.findtext(self._namespace + "t", "") for run in runs])
        return ESCAPE.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text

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


def _style_kinds(styles: Element) -> dict[str, str]:
    """The styles that show a number as a "date", as a "time", or as both: a "moment"."""
    kinds = dict.fromkeys(_DATES, "date") | dict.fromkeys(_TIMES, "time")
    kinds |= dict.fromkeys(_DATES_WITH_TIMES, "moment")
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        letters = set(_LITERALS.sub("", custom.get("formatCode", "").lower()))
        timed = bool(letters & {"h", "s"} or letters >= {"m", "["})
        dated = bool(letters & {"d", "y"} or ("m" in letters and not timed))
        kinds[int(custom.attrib["numFmtId"])] = (("", "time"), ("date", "moment"))[dated][timed]
        if dated and "s.0" in custom.get("formatCode", "").lower():  # a moment, with fractions
            kinds[int(custom.attrib["numFmtId"])] = "instant"
    formats = (int(xf.get("numFmtId", 0)) for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): kinds.get(format, "") for style, format in enumerate(formats)}
