"""Tables as columns, each of one kind, so that a writer decides how to write a column once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from functools import cached_property
from typing import Any, Literal

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance

# "prose" is text in sentences. A "date" is shown in full, a "day" with its weekday and no year,
# a "due" likewise or as the day alone, and a "week" as its first day.
Kind = Literal["text", "prose", "number", "hours", "share", "date", "day", "due", "week"]
TEXTS, DATES = ("text", "prose"), ("date", "day", "due", "week")
END_OF_DAY = time(23, 59, 59)  # a cell cannot show 24:00


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind
    values: Sequence[Any]  # None is a blank cell
    hidden: bool = False  # in a workbook

    @cached_property
    def distinct(self) -> set[Any]:
        """Its values, without the blank."""
        return set(self.values) - {None}


@dataclass(frozen=True)
class Listing:
    title: str
    columns: list[Column]
    caption: str = ""  # a line above the headings
    new_pages: Sequence[int] = field(default_factory=list)  # rows that begin a page, from 0
    opens: bool = False  # whether a workbook opens at this sheet, in place of its first
    extras: int = 0  # how many of the last columns a crowded page may leave out

    @property
    def is_handout(self) -> bool:
        """Whether it is for printing, and not for editing as the sheet Schedule is."""
        return self.title != "Schedule"

    def __len__(self) -> int:
        return len(self.columns[0].values)


@dataclass(frozen=True)
class Columns:
    """Makes columns in one shop's names and units. Cells stay blank where `shown` is false."""

    instance: Instance

    def names(self, heading: str, names: Sequence[str], positions: Ints) -> Column:
        return Column(heading, "text", [names[position] for position in positions.tolist()])

    def moments(
        self, heading: str, ticks: Ints, shown: Bools | None = None, kind: Kind = "day"
    ) -> Column:
        if clock := self.instance._clock:
            dates = _dates(clock.start, ticks, self.instance.decimals)
            return Column(heading, kind, _blanked(dates, shown))
        return Column(heading, "number", _blanked(self._in_units(ticks), shown))

    def due_dates(self, heading: str, ticks: Ints, shown: Bools) -> Column:
        """One at midnight is the last second of the day before, so that Friday stays Friday."""
        if not (clock := self.instance._clock):
            return self.moments(heading, ticks, shown)
        dates = _dates(clock.start, ticks * shown, self.instance.decimals)
        dates -= (dates == dates.astype("datetime64[D]")) * np.timedelta64(1, "s")
        return Column(heading, "due", _blanked(dates, shown))

    def shares(self, heading: str, part: Ints, whole: Ints) -> Column:
        """Blank where the whole is 0."""
        return Column(heading, "share", _blanked(part / whole.clip(1), whole > 0))

    def hours(self, heading: str, ticks: Ints, shown: Bools | None = None) -> Column:
        """In a shop without dates the unit is not known, so the numbers stay as they are."""
        if self.instance._clock:
            return Column(f"{heading} (h)", "hours", _blanked(self._in_units(ticks) / 60, shown))
        return self.minutes(heading, ticks, shown)

    def minutes(self, heading: str, ticks: Ints, shown: Bools | None = None) -> Column:
        unit = " (min)" if self.instance._clock else ""
        return Column(heading + unit, "number", _blanked(self._in_units(ticks), shown))

    def _in_units(self, ticks: Ints) -> Any:
        return ticks / 10**self.instance.decimals if self.instance.decimals else ticks


def iso(date: datetime) -> str:
    """With a space for the T, so that a spreadsheet takes it for a date."""
    return date.isoformat(" ")


def _dates(start: datetime, ticks: Ints, decimals: int) -> Any:
    """`Clock.moment` for a whole column. Ticks times 60 million fit in 64 bits."""
    tick = 10**decimals
    microseconds = (ticks * 60_000_000 + tick // 2) // tick
    return np.datetime64(start, "us") + microseconds.astype("timedelta64[us]")


def _blanked(values: Any, shown: Bools | None) -> list[Any]:
    cells = values.astype(object)
    return (cells if shown is None else np.where(shown, cells, np.array(None))).tolist()
