"""Ties a shop's times to the wall clock. A dated shop counts in minutes, with no time zone."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from fjsp_torch._problem.ticks import Time

_MICROSECOND = timedelta(microseconds=1)
_MINUTE = 60_000_000  # microseconds


@dataclass(frozen=True)
class Clock:
    start: datetime  # time 0

    def moment(self, minutes: Time) -> datetime:
        return self.start + round(Decimal(str(minutes)) * _MINUTE) * _MICROSECOND

    def text(self, minutes: Time) -> str:
        """Format a time for a message, with seconds only if it has any.

        A time beyond the year 9999 is shown as its number of minutes.
        """
        try:
            moment = self.moment(minutes)
        except OverflowError:
            return f"minute {minutes}"
        whole = not (moment.second or moment.microsecond)
        return moment.isoformat(" ", "minutes" if whole else "auto")

    def minutes(self, moment: datetime) -> Decimal:
        """Return the minutes from time 0 to a moment. They may be negative, or have a fraction."""
        return Decimal((moment - self.start) // _MICROSECOND) / _MINUTE
