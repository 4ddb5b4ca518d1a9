"""When a machine or an operator works: a week that repeats, and shifts on given dates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from fjsp_torch._formats.tables.rows.week import Span, Week


class DatedShift(NamedTuple):
    begin: datetime
    end: datetime
    is_worked: bool = True  # or else it is a day off


Shift = Span | DatedShift


@dataclass(frozen=True, eq=False)
class Hours:
    week: Week | None  # None if only the dated shifts are worked
    dated: tuple[DatedShift, ...]

    @classmethod
    def of(cls, shifts: Sequence[Shift]) -> Hours:
        dated = tuple(shift for shift in shifts if isinstance(shift, DatedShift))
        if weekly := [shift for shift in shifts if not isinstance(shift, DatedShift)]:
            return cls(Week.of(weekly), dated)
        return cls(None if any(shift.is_worked for shift in dated) else Week(()), dated)

    @property
    def ever_stops(self) -> bool:
        return not self.week or bool(self.week.gaps) or not all(s.is_worked for s in self.dated)

    def last_dated(self, start: datetime) -> int:
        """Return when the last dated shift ends, in minutes from `start`, or 0 if there is none."""
        return max([0, *(_minutes(shift.end, start) for shift in self.dated)])

    def breaks(self, start: datetime, minutes: int) -> list[Span]:
        """Return the breaks in minutes from `start`, covering at least the given `minutes`."""
        breaks = self.week.breaks(start, minutes) if self.week else [(0, minutes)]
        if not self.dated:
            return breaks
        until, worked = max([minutes, *(end for _, end in breaks)]), list[Span]()
        for begin, end, is_worked in self.dated:
            (worked if is_worked else breaks).append((_minutes(begin, start), _minutes(end, start)))
        return outside([*outside(breaks, until), *worked], until)


def outside(spans: Iterable[Span], until: int) -> list[Span]:
    """Return the intervals from 0 to `until` that none of the spans covers, in order."""
    found, free = [], 0
    for begin, end in sorted([*spans, (until, until)]):
        if free < min(begin, until):
            found.append((free, min(begin, until)))
        free = max(free, end)
    return found


def _minutes(moment: datetime, start: datetime) -> int:
    return (moment - start) // timedelta(minutes=1)
