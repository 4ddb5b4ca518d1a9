"""A table to be written, held as columns so that a writer can convert a whole column at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time
from functools import cached_property
from typing import Any, Literal

# The kind of a column says how a workbook shows its values.
Kind = Literal[
    "text",  # a name, which stays text even if someone types a number over it
    "prose",  # any other text
    "number",
    "hours",  # a number with two decimals
    "share",  # a fraction, shown as a percentage
    "date",  # a date and a time, in full
    "day",  # a date and a time, with the weekday in place of the year
    "due",  # the same, but without the time if all are at the end of their day
    "week",  # the first day of a week
    "whole_day",  # a date without a time
    "time_of_day",
    "entry",  # for a user to fill in: each value is shown as its type suggests
]
TEXTS = ("text", "prose")
DATES = ("date", "day", "due", "week", "whole_day", "time_of_day")
END_OF_DAY = time(23, 59, 59)  # A cell cannot show 24:00.
_KIND_OF_ENTRY: dict[type, Kind] = {
    str: "prose",
    datetime: "date",
    date: "whole_day",
    time: "time_of_day",
}


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind
    values: Sequence[Any]  # None is a blank cell.
    hidden: bool = False  # in a workbook
    hint: str = ""  # A spreadsheet shows it while the heading is selected.

    @cached_property
    def distinct(self) -> list[Any]:
        """Each of its values once, without the blank."""
        found = dict.fromkeys(self.values)
        found.pop(None, None)
        return list(found)

    def by_kind(self) -> list[Column]:
        """Its values, split into columns that have one format each. Blanks go with the first."""
        if self.kind != "entry":
            return [self]
        values = defaultdict[Kind, list[Any]](list, {"prose": []})
        for value in self.distinct:
            values[_KIND_OF_ENTRY.get(type(value), "number")].append(value)
        return [Column(self.heading, kind, some) for kind, some in values.items()]

    def converted(self, convert: Callable[[list[Any]], list[str]], blank: str) -> list[str]:
        """A text for each row. `convert` gets all the distinct values in one call."""
        texts = dict(zip([*self.distinct, None], [*convert(self.distinct), blank], strict=True))
        return list(map(texts.__getitem__, self.values))


@dataclass(frozen=True)
class Listing:
    title: str
    columns: list[Column]
    caption: str = ""  # a line above the headings
    new_pages: Sequence[int] = field(default_factory=list)  # the rows that begin a page, from 0
    opens: bool = False  # whether a workbook opens at this sheet, and not at its first
    extras: int = 0  # how many of the last columns a crowded page may leave out
    is_handout: bool = True  # whether it is for printing, so that long texts wrap to fit the page

    def __len__(self) -> int:
        return len(self.columns[0].values)


def iso(moment: datetime) -> str:
    """ISO 8601 with a space in place of the T, so that a spreadsheet takes it for a date."""
    return moment.isoformat(" ")
