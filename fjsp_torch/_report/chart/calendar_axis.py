"""Where a dated chart's axis has its marks, and what they say."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import count, takewhile

from fjsp_torch._plan.times import day

_HOUR, _DAY, _MONTH = 60, 1440, 30 * 1440  # minutes
_STEPS = (
    *(1, 2, 5, 15, 30),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2, 7, 14)),
    *(months * _MONTH for months in (1, 3, 6, 12, 60, 600, 6000)),
)
_A_MONDAY = datetime(2001, 1, 1)  # from which steps count, so that weeks begin on Mondays
_INCHES_FOR_TIME, _INCHES_FOR_DAY = 0.55, 0.85


def calendar_marks(first: datetime, last: datetime, inches: float) -> dict[datetime, str]:
    """Round dates for the axis with their labels, as many as there is room for.

    If the marks are hours, the first of each day also names the day.
    """
    minutes_per_inch = (last - first) / timedelta(minutes=1) / inches
    step = next((s for s in _STEPS if s >= _room(s) * minutes_per_inch), _STEPS[-1])
    rounds = takewhile(lambda mark: mark <= last, _round_moments(first, step))
    marks = [mark for mark in rounds if mark >= first] or [first]
    if step >= _DAY:
        return {mark: f"{mark:%b %Y}" if step >= _MONTH else day(mark) for mark in marks}
    opening = {mark.date(): mark for mark in reversed(marks)}
    if len(marks) > 1 and marks[1].date() != marks[0].date():  # two names would collide
        del opening[marks[0].date()]
    return {
        mark: f"{mark:%H:%M}" + (f"\n{day(mark)}" if mark in opening.values() else "")
        for mark in marks
    }


def _room(step: int) -> float:
    return _INCHES_FOR_TIME if step < _DAY else _INCHES_FOR_DAY


def _round_moments(first: datetime, step: int) -> Iterator[datetime]:
    """The round moments at this step, beginning with the last that is not after `first`."""
    if step < _MONTH:
        length = timedelta(minutes=step)
        return (_A_MONDAY + n * length for n in count((first - _A_MONDAY) // length))
    months = count(12 * first.year, step // _MONTH)
    return (datetime(month // 12, month % 12 + 1, 1) for month in months)
