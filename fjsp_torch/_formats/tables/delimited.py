"""Reading CSV files, whose cells may also be separated by semicolons, tabs or bars."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from fjsp_torch._formats.grid import Grid, from_rows
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.sheets.csv_file import FORMULA
from fjsp_torch._formats.tables import headers

_DELIMITERS = ",;\t|"
_QUOTED = re.compile(r'"[^"]*"')
_SAMPLE = 1 << 21  # characters in which to look for the header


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


def _top_rows(text: str, delimiter: str) -> list[list[str]]:
    return [line.split(delimiter) for line in _top_lines(text) if delimiter in line]


def _top_lines(text: str) -> Iterator[str]:
    return islice(filter(str.strip, io.StringIO(text[:_SAMPLE])), headers.SEARCHED_ROWS)


def _records(text: str, delimiter: str, place: Place) -> Iterator[list[str]]:
    # Strict, or a quote left open would swallow the rows below it. Spaces after one do no harm.
    text = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|\n|\Z)', '"', text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    has_apostrophes, done, lines = "'" in text, 0, 0
    try:
        for record in reader:
            done += 1
            if reader.line_num > lines + 1 and _swallows_a_row(record, delimiter):
                place.row(done).warn('a cell between " marks seems to have swallowed a row')
            lines = reader.line_num
            yield list(map(_unescaped, record)) if has_apostrophes else record
    except csv.Error as error:
        raise place.row(done + 1).error(f'not valid CSV ({error}); check its " marks') from None


def _swallows_a_row(record: list[str], delimiter: str) -> bool:
    """Whether a quoted cell spans a whole row, as happens between two ditto marks."""
    return any("\n" in field and field.count(delimiter) >= len(record) - 1 for field in record)


def _unescaped(field: str) -> str:
    """Remove the apostrophe that keeps a spreadsheet from running a text as a formula."""
    return field[1:] if field.startswith("'") and FORMULA.match(field) else field
