"""Reading CSV files, whose cells may also be separated by semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import islice
from pathlib import Path

from fjsp_torch._formats.grid import Grid, from_rows, tidy
from fjsp_torch._formats.numerals import unambiguous
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.tables import headers

_DELIMITERS = ",;\t|"
_QUOTED = re.compile(r'"[^"]*"')
_SAMPLE = 1 << 21  # characters in which to look for the header
# A spreadsheet would run these. An apostrophe in front disarms one, and reading takes it off again.
_FORMULA = re.compile(r"'*[=+\-@]")


def find_delimiter(text: str) -> str | None:
    """Choose the delimiter that gives the most known headings, or else the most columns."""
    if not re.search(r"[^\W\d]", text[:_SAMPLE]):  # no letter, so no header
        return None
    merits = {
        delimiter: (_known_headings(text, delimiter), sum(map(len, _top_rows(text, delimiter))))
        for delimiter in _DELIMITERS
    }
    best = max(merits, key=merits.__getitem__)
    return best if any(merits[best]) else None


def has_header(text: str, delimiter: str) -> bool:
    """Whether the text has known headings, or a row of words above rows of the same width."""
    first, *others = [_QUOTED.sub("q", line).split(delimiter) for line in _top_lines(text)]
    is_worded = all(re.search(r"[^\W\d]", cell) for cell in first)
    is_regular = len(first) > 1 and {len(row) for row in others} == {len(first)}
    return (is_worded and is_regular) or _known_headings(text, delimiter) > 1


def _known_headings(text: str, delimiter: str) -> int:
    return max(map(headers.count_roles, _top_rows(text, delimiter)), default=0)


def read_delimited(text: str, delimiter: str, place: Place) -> Grid:
    grid = from_rows(place, enumerate(_records(text, delimiter, place), 1))
    return replace(grid, likely_mark="comma" if delimiter == ";" else "point")


def write_delimited(path: Path, rows: Iterable[Sequence[str | float]]) -> None:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_field, row) for row in rows)
    text = buffer.getvalue()
    # Excel takes UTF-8 for what it is only with the mark, which other programs trip over.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig"))


def _top_rows(text: str, delimiter: str) -> list[list[str]]:
    return [line.split(delimiter) for line in _top_lines(text) if delimiter in line]


def _top_lines(text: str) -> Iterator[str]:
    return islice(filter(str.strip, io.StringIO(text[:_SAMPLE])), headers.SEARCHED_ROWS)


def _records(text: str, delimiter: str, place: Place) -> Iterator[list[str]]:
    # Strict, or a quote left open would swallow the rows below it. Spaces after one do no harm.
    text = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    disarmed, done, lines = "'" in text, 0, 0
    try:
        for record in reader:
            done += 1
            if reader.line_num > lines + 1 and _swallows_a_row(record, delimiter):
                place.row(done).warn('a cell between " marks seems to have swallowed a row')
            lines = reader.line_num
            yield list(map(_rearmed, record)) if disarmed else record
    except csv.Error as error:
        raise place.row(done + 1).error(f'not valid CSV ({error}); check its " marks') from None


def _swallows_a_row(record: list[str], delimiter: str) -> bool:
    """Whether a quoted cell spans a whole row, as happens between two ditto marks."""
    return any("\n" in field and field.count(delimiter) >= len(record) - 1 for field in record)


def _rearmed(field: str) -> str:
    return field[1:] if field.startswith("'") and _FORMULA.match(field) else field


def _field(value: str | float) -> str:
    if not isinstance(value, str):
        return str(value) if isinstance(value, int) else unambiguous(Decimal(str(value)))
    text = tidy(value)
    return f"'{text}" if _FORMULA.match(text) else text
