"""The rows of the table of shifts."""

import re
from collections.abc import Iterator, Sequence
from datetime import MAXYEAR, datetime, time, timedelta
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import vocabulary
from fjsp_torch._formats.tables.dates import WEEKDAYS, is_date, parse_moment, parse_time_of_day
from fjsp_torch._formats.tables.rows.hours import DatedShift, Shift
from fjsp_torch._formats.tables.rows.shift_breaks import ShiftRow, without_breaks
from fjsp_torch._formats.tables.rows.statuses import is_worked, names_a_break
from fjsp_torch._formats.tables.rows.week import DAY, Span
from fjsp_torch._formats.tables.spelling import folded, meanings, one_of, word_set
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._formats.tables.values import ANSWERS
from fjsp_torch._problem.errors import InputError

NONSTOP = word_set(vocabulary.NONSTOP)
_RANGES = meanings(vocabulary.DAY_RANGES)
_THROUGH = re.compile(rf" ?(?:[-–—~至]|\.\.+) ?| (?:{one_of(vocabulary.THROUGH)}) ")
_AND = re.compile(rf"[,;/+&、 ]+(?:(?:{one_of(vocabulary.AND)}) )?")
_NEXT_SHIFT = re.compile(rf"(?:{_AND.pattern})(?=\d)")
_DAY_OFF = word_set(vocabulary.DAY_OFF)
_OFF = word_set(f"{vocabulary.DAY_OFF} {vocabulary.NO}")
_DAYS = {f"{name}s": day for name, day in WEEKDAYS.items()} | WEEKDAYS
_DAYS |= {str(day + 1): day for day in range(7)}
_TIME_ALONE = re.compile(r"^(?:1899|1900|1904)-\d\d-\d\d ")  # a time cell with a date format

_Days = list[int] | datetime  # of the week, or one date


def shifts_by_row(table: Table, reading: Reading) -> list[ShiftRow]:
    """Read the rows that are worked, and cut the rows that are breaks out of them."""
    with reading.leniently():
        worked = reading.column(table, "status", is_worked)
    rows, breaks = list[ShiftRow](), list[ShiftRow]()
    for each in _stated_shifts(table, reading):
        is_break = names_a_break(table.label(each.row, "calendar"))
        (rows if worked.get(each.row.number, not is_break) else breaks).append(each)
    return without_breaks(rows, breaks, table, reading) if breaks else rows


def _stated_shifts(table: Table, reading: Reading) -> Iterator[ShiftRow]:
    """Read each row. A blank calendar repeats the one above, as do blank days in a calendar."""
    calendar, days = "", None
    for row in table.rows:
        stated = table.label(row, "calendar")
        if stated and stated.casefold() != calendar.casefold() and not names_a_break(stated):
            calendar, days = stated, None
        with table.place.row(row.number).blamed():
            if table.layout == "matrix":
                shifts: list[Shift] = [
                    span
                    for column in table.spread
                    for span in _hours(row.cell(column), [_weekday_over(table, column)])
                ]
            elif not (shifts := _stamped(table, row, reading)):
                days = _date_of(table, row, reading) or _days_of(table, row, days)
                shifts = _shifts_on(days, table, row)
        yield ShiftRow(row, calendar, shifts)


def _shifts_on(days: _Days, table: Table, row: Row) -> list[Shift]:
    """Return a row's shifts on the given days. A date without hours is a day off."""
    begin, end = table.columns["from"], table.columns["to"]
    weekdays = [0] if isinstance(days, datetime) else days
    cells = row.cell(begin), row.cell(end)
    spans = _hours(cells[0], weekdays) if begin == end else _spans(cells, weekdays)
    if not isinstance(days, datetime):
        return list(spans)
    return [
        DatedShift(days + timedelta(minutes=first), days + timedelta(minutes=last), bool(spans))
        for first, last in spans or [(0, DAY)]
    ]


def _stamped(table: Table, row: Row, reading: Reading) -> list[Shift]:
    """Return the shift of a row whose From and To include their dates, or else nothing."""
    cells = [table.label(row, role) for role in ("from", "to")]
    if not all(is_date(cell) and not _TIME_ALONE.match(cell) for cell in cells):
        return []
    begin, end = _moment(cells[0], reading), _moment(cells[1], reading, as_end=True)
    if end <= begin:
        raise InputError("the shift ends before it begins")
    return [DatedShift(begin, end)]


def _date_of(table: Table, row: Row, reading: Reading) -> datetime | None:
    cell = next(filter(is_date, (table.label(row, role) for role in ("date", "days"))), None)
    return datetime.combine(_moment(cell, reading), time()) if cell else None


def _moment(cell: str, reading: Reading, as_end: bool = False) -> datetime:
    moment = reading.date_order and parse_moment(cell, reading.date_order, as_end=as_end)
    if not moment or moment.year == MAXYEAR:
        raise InputError(f"{quoted(cell)} cannot be read as a shift's date")
    return moment


def _days_of(table: Table, row: Row, above: _Days | None) -> _Days:
    if table.spread:
        ticked = (column for column in table.spread if ANSWERS.get(folded(row.cell(column))))
        return [_weekday_over(table, column) for column in ticked]
    if cell := table.label(row, "days"):
        return _parse_days(cell)
    if above is not None:
        return above
    if "days" in table.columns:
        raise InputError("no days are given; write them as in Mon-Fri")
    table.place.warn('no column is headed "Days", so the shifts are worked on all seven')
    return list(range(7))


def _parse_days(cell: str) -> list[int]:
    """Parse Mon-Fri, "Sat, Sun", Sun-Thu, daily or 1-5 into weekdays, with Monday as 0."""
    text = folded(cell)
    text = _THROUGH.sub("-", _RANGES.get(text.replace(" ", "-"), text)).replace(".", "")
    days = []
    for part in filter(None, _AND.split(text)):
        names = _RANGES.get(part, part).split("-")
        named = [_DAYS[name] for name in names if name in _DAYS]
        if len(named) < len(names):
            raise InputError(f"{quoted(cell)} is not a day or days such as Sat or Mon-Fri")
        if len(named) == 2:
            named = [(named[0] + later) % 7 for later in range((named[1] - named[0]) % 7 + 1)]
        days += named
    return days


def _weekday_over(table: Table, column: int) -> int:
    return WEEKDAYS[folded(table.header.cell(column))]


def _hours(cell: Cell, days: list[int]) -> list[Span]:
    """Parse a cell such as "06:00-14:00", "6-12, 13-17", "24h" or "off"."""
    text = folded(cell)
    if is_blank(text) or text in _OFF:
        return []
    text = "0-24" if text in NONSTOP else _THROUGH.sub("-", text)
    shifts = [part.split("-") for part in _NEXT_SHIFT.split(text)]
    if any(len(ends) != 2 for ends in shifts):
        raise InputError(f"{quoted(cell)} is not a day's hours, such as 06:00-14:00")
    return [span for ends in shifts for span in _spans(ends, days)]


def _spans(cells: Sequence[Cell], days: list[int]) -> list[Span]:
    """Parse a From and a To. A shift that ends no later than it begins runs into the next day."""
    if all(is_blank(cell) or folded(cell) in _DAY_OFF for cell in cells):
        return []
    begin, end = map(_minute_of_day, cells)
    begin %= DAY
    return [(day * DAY + begin, day * DAY + end + DAY * (end <= begin)) for day in days]


def _minute_of_day(cell: Cell) -> int:
    if isinstance(cell, Decimal) and 0 < cell < 1:  # a time cell that lost its format
        return round(cell * DAY)
    # A sheet keeps 6.30 as 6.3. But 6.5 may be half past six, and is refused.
    text = f"{cell:.2f}" if isinstance(cell, Decimal) and cell % 1 != Decimal("0.5") else str(cell)
    text = _TIME_ALONE.sub("", text)
    since = parse_time_of_day(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text))
    if since is None:
        raise InputError(f"{quoted(cell)} is not a time of day such as 06:00")
    return round(since / timedelta(minutes=1))
