"""Rows of cells, into which CSV files, sheets, DataFrames and lists of rows are all read."""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from fjsp_torch._formats.place import Place
from fjsp_torch._problem import limits

# A cell is tidy text, which is "" if it is blank. A fraction that was stored as a number is a
# Decimal, since its decimal mark is not in doubt.
Cell = str | Decimal

_INVISIBLE = re.compile("[\u00ad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")
_BLANKS = re.compile(r"[\s\0-\x1f\x7f\ud800-\udfff\ufffe\uffff]+")


class Row(NamedTuple):
    number: int
    cells: list[Cell]

    def cell(self, column: int | None) -> Cell:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        return str(self.cells[column]) if column is not None and column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    place: Place
    rows: list[Row]  # without the blank ones
    title: str = ""  # of a sheet
    likely_mark: str = "point"


@lru_cache(maxsize=1 << 16)  # tables repeat their names, which then share memory too
def tidy(text: str) -> str:
    """The text as it looks on the screen, so that invisible differences do not part two names."""
    if text.isascii() and text.isprintable() and "  " not in text:
        return text.strip()
    return _BLANKS.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text))).strip()


def tidied(texts: list[str]) -> list[str]:
    """`tidy` for many texts. One look at them all usually shows that there is nothing to do."""
    joined = f" {' '.join(texts)} "
    if joined.isascii() and joined.isprintable() and "  " not in joined:
        return texts
    return list(map(tidy, texts))


def to_cell(value: object) -> Cell:
    if isinstance(value, str):
        return tidy(value)
    if value is None:
        return ""
    if isinstance(value, int):
        return str(value)
    if isinstance(value, Real | Decimal):
        return _number_cell(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    return tidy(str(value))


def to_cells(values: Sequence[Any]) -> Sequence[Cell]:
    """`to_cell` for a row or a column. It is much faster where all are texts or all are ints."""
    types = set(map(type, values))
    if types == {str}:
        return tidied(list(values))
    return list(map(str if types == {int} else to_cell, values))


def from_rows(place: Place, rows: Iterable[tuple[int, Iterable[object]]]) -> Grid:
    """A grid from rows, each of which comes with its number."""
    cells = (
        (number, [tidy(value) if type(value) is str else to_cell(value) for value in values])
        for number, values in rows
    )
    return _without_blank_rows(place, cells)


def from_records(place: Place, records: Sequence[Any]) -> Grid:
    """A grid from a mapping for each row. Rows count from 0, as the list does."""
    for number, record in enumerate(records):
        if not isinstance(record, (dict, Mapping)):
            raise place.row(number).error("expected names with values, as in the other rows")
    keys = dict.fromkeys(chain.from_iterable(records))
    if len(keys) * len(records) > limits.MAX_CELLS:
        raise _too_large(place)
    return _from_columns(place, ((key, [record.get(key) for record in records]) for key in keys))


def is_frame(source: Any) -> bool:
    """Whether it is a DataFrame. This does not import pandas, which is optional."""
    return hasattr(source, "iloc") and hasattr(source, "columns")


def from_frame(place: Place, frame: Any) -> Grid:
    """A grid from a pandas DataFrame. Rows count from 0, as `iloc` does."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":  # the index holds labels
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for name, series in frame.items():
        # numpy's own scalars print a float32 as it was typed; Python's would add digits.
        values = series.to_numpy() if series.dtype == "float32" else series.tolist()
        blanks = zip(values, series.isna().tolist(), strict=True)
        columns.append((name, [None if blank else value for value, blank in blanks]))
    return _from_columns(place, columns)


def _from_columns(place: Place, columns: Iterable[tuple[object, list[Any]]]) -> Grid:
    """A grid from columns, each with its heading. The row below the headings is row 0."""
    cells = [[to_cell(heading), *to_cells(values)] for heading, values in columns]
    return _without_blank_rows(place, enumerate(map(list, zip(*cells, strict=True)), -1))


def _without_blank_rows(place: Place, rows: Iterable[tuple[int, list[Cell]]]) -> Grid:
    kept, size = [], 0
    for row in map(Row._make, rows):
        size += len(row.cells) + 1
        if size > limits.MAX_CELLS:
            raise _too_large(place)
        if any(row.cells):
            kept.append(row)
    return Grid(place, kept)


def _too_large(place: Place) -> Exception:
    return place.error(f"the table is over the limit of {limits.MAX_CELLS:,} cells")


def _number_cell(value: Any) -> Cell:
    try:
        number = Decimal(str(value))
    except ArithmeticError:  # a Fraction
        return str(value)
    if not number.is_finite() or number.adjusted() > 30:
        return "" if number.is_nan() else str(value)
    return str(int(number)) if number == number.to_integral_value() else number
