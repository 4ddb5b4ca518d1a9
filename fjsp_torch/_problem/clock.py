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
        """For a message, with seconds only if there are any. Beyond the calendar, the number."""
        try:
            moment = self.moment(minutes)
        except OverflowError:
            return f"minute {minutes}"
        whole = not (moment.second or moment.microsecond)
        return moment.isoformat(" ", "minutes" if whole else "auto")

    def minutes(self, moment: datetime) -> Decimal:
        """From time 0; negative before it. Seconds can give a fraction that does not end."""
        return Decimal((moment - self.start) // _MICROSECOND) / _MINUTE
