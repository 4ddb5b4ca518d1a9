"""Parsing dates and times of day as people type them. Time zones are dropped."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from functools import lru_cache

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings
from fjsp_torch._problem.errors import InputError

ORDERS = ("day_first", "month_first")
DAY = timedelta(days=1)
MIDNIGHT = re.compile(
    r"[ T]0?0:00:00(?:\.0+)?(?: ?(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?))?$| 12:00:00 AM$"
)
WEEKDAYS = meanings(enumerate(vocabulary.WEEKDAYS))
_MONTHS = meanings(enumerate(vocabulary.MONTHS, 1))

_TIME = r"(\d\d?)(?:[:.h](\d\d)(?:[:.](\d\d)(?:[.,]\d+)?)?)? ?(?:([ap])\.? ?m\.?|uhr|h|hrs)?"
_ZONE = r"(?: ?(?P<zone>z|utc|gmt|(?:\+|(?<=:\d\d:\d\d)-)\d\d|[-+]\d\d:?\d\d))?"
_THEN_TIME = rf"\.?(?:(?:t|,? (?:at |um |a |- )?)(?P<time>{_TIME}){_ZONE})?"
_NAME = r"(?P<month>[^\W\d]{3,12})\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(pattern + _THEN_TIME)
    for pattern in (
        r"(?P<year>\d{4})[-/.年] ?(?P<month>\d\d?)[-/.月] ?(?P<day>\d\d?)日?",
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
        rf"(?P<day>\d\d?)(?P<either>[-/.]) ?(?P<month>\d\d?)[-/.] ?{_YEAR}",
        rf"{_DAY}[-/. ]*(?:de |of )?{_NAME}[-/, ]*(?:de )?{_YEAR}",
        rf"{_NAME}[-/ ]{_DAY}[-/, ]+{_YEAR}",
    )
]


@lru_cache(maxsize=1 << 14)
def parse_moment(cell: Cell, order: str = "day_first", *, as_end: bool = False) -> datetime | None:
    """Parse a date with an optional time, or return None.

    A date alone means the beginning of that day, or its end if `as_end` is true. `order` says
    whether the day or the month comes first in 03/04/2027.
    """
    match = _match(str(cell))
    if not match:
        return None
    year, month, day = match["year"], match["month"], match["day"]
    if order == "month_first" and "either" in match.re.groupindex:
        month, day = day, month
    try:
        number = int(month) if month.isdecimal() else _MONTHS[month]
        midnight = datetime(int(year) + 2000 * (len(year) == 2), number, int(day))
        time = parse_time_of_day(match["time"]) if match["time"] else DAY * as_end
        return None if time is None else midnight + min(time, datetime.max - midnight)
    except (KeyError, ValueError, OverflowError):
        return None


def parse_time_of_day(cell: Cell) -> timedelta | None:
    """Parse 6, 06:00, 6.30, 6h30, 2 pm or 24:00 as the time since midnight."""
    match = re.fullmatch(_TIME, folded(cell))
    if not match:
        return None
    hours, minutes, seconds = (int(part or 0) for part in match.groups()[:3])
    if match[4] and hours <= 12:
        hours = hours % 12 + 12 * (match[4] == "p")
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    return time if time <= DAY and max(minutes, seconds) < 60 else None


def is_date(cell: Cell) -> bool:
    return any(parse_moment(cell, order) for order in ORDERS)


def zones_of(cells: Iterable[Cell]) -> list[str]:
    """Return the distinct time zones of some dates, each in the form +01:00."""
    matches = filter(None, (_match(str(cell)) for cell in cells))
    stated = {match["zone"].replace(":", "") for match in matches if match["zone"]}
    offsets = ("+00" if zone.isalpha() or not int(zone) else zone for zone in stated)
    return sorted({f"{offset[:3]}:{offset[3:] or '00'}" for offset in offsets})


def mixed_zones_warning(zones: list[str]) -> str:
    return (
        f"the dates have different time zones ({listed(zones)}), and the plan will NOT take "
        "account of them: each time is read as it stands. That is right if they are the shop's "
        "summer and winter time; otherwise write all dates in the shop's local time"
    )


def is_doubtful(cell: Cell) -> bool:
    """Whether day and month could be swapped, as in 03/04/2027. In 03.04.2027, the day is first."""
    day_first, month_first = (parse_moment(cell, order) for order in ORDERS)
    differ = day_first and month_first and day_first != month_first
    return bool(differ) and not re.match(r"\D*\d+\.", str(cell))


def date_order(cells: Mapping[Cell, Place]) -> str:
    """Find out from a file's dates whether the day or the month comes first."""
    evidence: dict[str, Cell] = {}
    doubtful = None
    for cell in cells:
        day_first, month_first = (parse_moment(cell, order) for order in ORDERS)
        if (day_first is None) != (month_first is None):
            evidence.setdefault(ORDERS[day_first is None], cell)
        elif doubtful is None and day_first != month_first and is_doubtful(cell):
            doubtful = cell
    if len(evidence) == 2:
        one, other = evidence.values()
        raise cells[other].error(
            f"{quoted(other)} has day and month in another order than {quoted(one)}; "
            "use one throughout"
        )
    if doubtful and not evidence:
        raise cells[doubtful].error(
            f"{quoted(doubtful)} may have the day or the month first; "
            f"say which with {option('dates', *ORDERS)}"
        )
    return next(iter(evidence), "day_first")


def typed_moment(value: str | date, key: str, order: str | None = None) -> datetime:
    """Parse the date that the user gave for an option such as `start`."""
    text = " ".join(str(value).split())
    moment = parse_moment(text, order or date_order({text: Place(key)}))
    if moment is None:
        raise InputError(f"{key}: {quoted(value)} is not a date such as 2027-01-04T06:00")
    return moment


@lru_cache(maxsize=1 << 14)
def _match(text: str) -> re.Match[str] | None:
    text = folded(text[:80])
    weekday = re.match(r"([^\W\d]+)\.?,? ", text)
    undated = [text[weekday.end() :]] if weekday and weekday[1] in WEEKDAYS else []
    matches = (pattern.fullmatch(rest) for rest in (text, *undated) for pattern in _DATES)
    return next(filter(None, matches), None)
