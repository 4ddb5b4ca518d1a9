"""Makes the columns of a plan's tables from arrays of ticks and positions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from fjsp_torch._formats.sheets.listing import Column, Kind
from fjsp_torch._problem.arrays import Bools, Ints, picked
from fjsp_torch._problem.instance import Instance


@dataclass(frozen=True)
class Columns:
    """Makes columns in one shop's names and units. Cells stay blank where `shown` is false."""

    instance: Instance

    @staticmethod
    def names(heading: str, names: Sequence[str | None], positions: Ints) -> Column:
        return Column(heading, "text", picked(names, positions))

    def moments(
        self, heading: str, ticks: Ints, shown: Bools | None = None, kind: Kind = "day"
    ) -> Column:
        if clock := self.instance._clock:
            dates = _dates(clock.start, ticks, self.instance.decimals)
            return Column(heading, kind, _blanked(dates, shown))
        return Column(heading, "number", _blanked(self._in_units(ticks), shown))

    def due_dates(self, heading: str, ticks: Ints, shown: Bools) -> Column:
        """A column of due dates.

        Midnight becomes the last second of the day before, so that an order due by the end of
        Friday shows Friday.
        """
        if not (clock := self.instance._clock):
            return self.moments(heading, ticks, shown)
        dates = _dates(clock.start, ticks * shown, self.instance.decimals)
        dates -= (dates == dates.astype("datetime64[D]")) * np.timedelta64(1, "s")
        return Column(heading, "due", _blanked(dates, shown))

    def shares(self, heading: str, part: Ints, whole: Ints) -> Column:
        """A column of each part's share of its whole, which is blank where the whole is 0."""
        return Column(heading, "share", _blanked(part / whole.clip(1), whole > 0))

    def hours(self, heading: str, ticks: Ints, shown: Bools | None = None) -> Column:
        """A column of lengths in hours.

        In a shop without dates the unit is not known, so the numbers stay as they are.
        """
        if self.instance._clock:
            return Column(f"{heading} (h)", "hours", _blanked(self._in_units(ticks) / 60, shown))
        return self.minutes(heading, ticks, shown)

    def minutes(self, heading: str, ticks: Ints, shown: Bools | None = None) -> Column:
        unit = " (min)" if self.instance._clock else ""
        return Column(heading + unit, "number", _blanked(self._in_units(ticks), shown))

    def _in_units(self, ticks: Ints) -> Any:
        return ticks / 10**self.instance.decimals if self.instance.decimals else ticks


def _dates(start: datetime, ticks: Ints, decimals: int) -> Any:
    """`Clock.moment` for a whole column. Any ticks times 60 million fit in 64 bits."""
    tick = 10**decimals
    microseconds = (ticks * 60_000_000 + tick // 2) // tick
    return np.datetime64(start, "us") + microseconds.astype("timedelta64[us]")


def _blanked(values: Any, shown: Bools | None) -> list[Any]:
    cells = values.astype(object)
    return (cells if shown is None else np.where(shown, cells, np.array(None))).tolist()
