"""Reads the option `now`, which is a date or a number."""

from datetime import date
from decimal import Decimal

from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.times import Dates
from fjsp_torch._formats.tables.dates import is_date, typed_moment
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_DECIMALS, MAX_TOTAL_TICKS


def time_of_now(instance: Instance, now: object, order: str | None = None) -> Decimal:
    """Gives the time since time 0, in the shop's unit. `order` is the option `read.dates`."""
    text = str(now)
    is_dated = isinstance(now, date) or is_date(text)
    if is_dated and instance._clock:
        time = Dates(instance).time_at(typed_moment(text, "now", order))
    elif (number := parse_number(text, "point")) is not None:
        time = number
    elif is_dated:
        raise InputError(
            f"now: {quoted(now)} is a date, but {instance.name} has no dates; give a number in "
            "its unit of time, or say when its time 0 is, as in start=2027-01-04T06:00"
        )
    else:
        raise InputError(f"now: {quoted(now)} is not a number or a date such as 2027-01-04T06:00")
    if abs(time) > instance.time(MAX_TOTAL_TICKS // 2):
        raise InputError(f"now: {quoted(now)} is too far from the plan's start")
    return round(time, MAX_DECIMALS)
