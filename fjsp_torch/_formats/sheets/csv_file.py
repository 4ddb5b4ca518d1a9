"""Writes a table as a CSV file."""

import re
from decimal import Decimal
from pathlib import Path
from typing import Any

from fjsp_torch._formats.grid import tidied
from fjsp_torch._formats.numerals import unambiguous
from fjsp_torch._formats.sheets.listing import DATES, TEXTS, Column, Listing, iso

# A spreadsheet would run these. An apostrophe in front disarms one, and reading takes it off again.
FORMULA = re.compile(r"'*[=+\-@]")


def write_csv(path: Path, table: Listing) -> None:
    headings = _texts([column.heading for column in table.columns])
    columns = [column.converted(_converter(column), blank="") for column in table.columns]
    text = "\n".join([",".join(headings), *map(",".join, zip(*columns, strict=True)), ""])
    # Excel recognises UTF-8 only by the byte-order mark, which other programs trip over.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def number_text(number: float) -> str:
    """The number as a text that is read back the same, whatever the reader's decimal mark."""
    return str(number) if isinstance(number, int) else unambiguous(Decimal(str(number)))


def _converter(column: Column) -> Any:
    if column.kind in TEXTS:
        return _texts
    convert: Any = iso if column.kind in DATES else number_text
    return lambda values: list(map(convert, values))


def _texts(values: list[str]) -> list[str]:
    """Tidy text has no line breaks, so only a comma or a quotation mark calls for quoting."""
    texts = (f"'{text}" if FORMULA.match(text) else text for text in tidied(values))
    return [_quoted(text) if "," in text or '"' in text else text for text in texts]


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
