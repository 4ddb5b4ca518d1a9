"""The merged areas of an ods file, which calamine does not give."""

from collections import defaultdict
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from zipfile import ZipFile

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

Area = tuple[int, int, int, int]  # left, top, right and bottom, from 1


def merged_areas(archive: ZipFile) -> dict[str, list[Area]]:
    """By the sheet's title."""
    areas, title, top = defaultdict(list), "", 1
    with archive.open("content.xml") as file:
        for event, element in ElementTree.iterparse(file, ("start", "end")):
            if (event, element.tag) == ("start", f"{_TABLE}table"):
                title, top = element.get(f"{_TABLE}name", ""), 1
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                left = 1
                for cell in element:
                    width, height = _number(cell, "columns-spanned"), _number(cell, "rows-spanned")
                    if width * height > 1:
                        areas[title].append((left, top, left + width - 1, top + height - 1))
                    left += _number(cell, "columns-repeated")
                top += _number(element, "rows-repeated")
                element.clear()
    return areas


def _number(element: Element, of: str) -> int:
    return int(element.get(f"{_TABLE}number-{of}", 1))
