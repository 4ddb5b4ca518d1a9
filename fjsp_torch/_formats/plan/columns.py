"""Tables as columns, each of one kind, so that a writer decides how to write a column once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, Literal

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import Instance

# "prose" is text that wraps, and "day" is a "date" shown with its weekday.
Kind = Literal["text", "prose", "number", "hours", "share", "date", "day"]


@dataclass(frozen=True)
class Column:
    heading: str
    kind: Kind
    values: Sequence[Any]  # None is a blank cell


@dataclass(frozen=True)
class Listing:
    title: str
    columns: list[Column]
    caption: str = ""  # a line above the headings
    new_pages: Sequence[int] = field(default_factory=list)  # rows that begin a page, from 0
    opens: bool = False  # whether a workbook opens at this sheet, in place of its first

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
