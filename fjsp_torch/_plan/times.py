"""Turns ticks into text: dates and days in a dated shop, and otherwise the user's own numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance

_HOUR, _DAY = 60, 1440  # minutes


@dataclass(frozen=True)
class Times:
    instance: Instance

    @property
    def dated(self) -> bool:
        return self.instance._clock is not None

    def date(self, ticks: int) -> datetime:
        assert self.instance._clock
        return self.instance._clock.moment(self._exact(ticks))

    def moment(self, ticks: int, *, year: bool = False, closing: bool = False) -> str:
        """A text such as "Mon 4 Jan 06:00".

        With `closing`, midnight is written as 24:00 of the day before.
        """
        if not self.dated:
            return self._number(ticks)
        date = self.date(ticks)
        clock = f"{date.hour:02}:{date.minute:02}"
        if closing and date.time() == time():
            date, clock = date - timedelta(days=1), "24:00"
        return f"{day(date)} {date.year} {clock}" if year else f"{day(date)} {clock}"

    def due(self, ticks: int, *, year: bool = False) -> str:
        """A due date as the user would write it, such as "Fri 8 Jan" for the end of that day."""
        return self.moment(ticks, year=year, closing=True).removesuffix(" 24:00")

    def span(self, since: int, until: int) -> str:
        return f"{self.moment(since, year=True)} to {self.moment(until, year=True, closing=True)}"

    def length(self, ticks: int) -> str:
        """A text such as "2 d 3 h" or "3 h 20 min", rounded to the smaller of its two units."""
        if not self.dated:
            return self._number(ticks)
        minutes = self._exact(ticks)
        if minutes < _HOUR:
            return f"{self._number(ticks)} min"
        if round(minutes) < _DAY:
            units = zip(divmod(round(minutes), _HOUR), ("h", "min"), strict=True)
        else:
            units = zip(divmod(round(minutes / _HOUR), 24), ("d", "h"), strict=True)
        return " ".join(f"{count:,} {unit}" for count, unit in units if count)

    # Days are numbered from the Monday in the week of time 0.

    @property
    def day(self) -> int:
        """The length of a day in ticks."""
        return _DAY * 10**self.instance.decimals

    def day_of(self, ticks: Ints) -> Ints:
        return (ticks - self._monday) // self.day

    def midnight(self, days: Ints) -> Ints:
        """The time at which each of the days begins."""
        return self._monday + days * self.day

    @property
    def _monday(self) -> int:
        clock = self.instance._clock
        assert clock
        monday = datetime.combine(clock.start - timedelta(clock.start.weekday()), time())
        return math.ceil(clock.minutes(monday).scaleb(self.instance.decimals))

    def _exact(self, ticks: int) -> Decimal:
        return Decimal(int(ticks)).scaleb(-self.instance.decimals)

    def _number(self, ticks: int) -> str:
        return f"{self._exact(ticks).normalize():f}" if self.instance.decimals else str(int(ticks))


def day(date: datetime) -> str:
    """A text such as "Mon 4 Jan". The month is a name, so it cannot be taken for the day."""
    return _day_text(date.toordinal())


@lru_cache(maxsize=1024)  # A large plan names the same few days very often.
def _day_text(ordinal: int) -> str:
    date = datetime.fromordinal(ordinal)
    return f"{date:%a} {date.day} {date:%b}"
