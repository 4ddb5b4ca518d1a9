"""The table of shifts, and the working week of each machine."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.dates import WEEKDAYS, parse_time_of_day
from fjsp_torch._formats.tables.labels import Names, question_lookalikes
from fjsp_torch._formats.tables.rows.plant import Plant, machines_in
from fjsp_torch._formats.tables.rows.week import DAY, Span, Week
from fjsp_torch._formats.tables.spelling import folded, meanings, one_of, word_set
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._formats.tables.values import ANSWERS
from fjsp_torch._problem.errors import InputError

_NONSTOP = word_set(vocabulary.NONSTOP)
_RANGES = meanings(vocabulary.DAY_RANGES)
_THROUGH = re.compile(rf" ?(?:[-–—~至]|\.\.+) ?| (?:{one_of(vocabulary.THROUGH)}) ")
_AND = re.compile(rf"[,;/+&、 ]+(?:(?:{one_of(vocabulary.AND)}) )?")
_NEXT_SHIFT = re.compile(rf"(?:{_AND.pattern})(?=\d)")
_OFF = word_set(f"{vocabulary.DAY_OFF} {vocabulary.NO}")
_DAYS = {f"{name}s": day for name, day in WEEKDAYS.items()} | WEEKDAYS
_DAYS |= {str(day + 1): day for day in range(7)}


def read_weeks(
    tables: list[Table], plant: Plant, machines: Names[list[str]], used: list[str], reading: Reading
) -> dict[str, Week]:
    """Of those among the `used` machines that ever stop."""
    calendars: dict[str, list[Span]] = defaultdict(list)  # under "": those for all machines
    own: dict[str, list[Span]] = defaultdict(list)
    for table in tables:
        _read_shifts(table, machines, calendars, own)
        question_lookalikes(calendars, "calendar", table.place)
    by_name = Names(dict(calendars))
    if not plant.calendar:  # then a calendar can be named after its machine or work centre
        for name, shifts in calendars.items():
            for machine in machines.get(name) or ():
                own[machine] += shifts
    if not (plant.calendar or own) and _names_shifts(tables):
        calendars = {"": [span for shifts in calendars.values() for span in shifts]}
        reading.account.assumed.append("every machine works every shift")
    weeks = {}
    for machine in used:
        shifts = own.get(machine) or calendars.get("", [])
        if machine in plant.calendar:
            shifts = _named_shifts(by_name, machine, plant, reading) + own.get(machine, [])
        if shifts and (week := Week.of(shifts)).gaps:
            weeks[machine] = week
    if tables and not own:
        _account_for_idle(list(calendars), plant, tables[0].place, reading)
    if weeks and (nonstop := [machine for machine in used if machine not in weeks]):
        reading.account.assumed.append(f"no shifts limit {listed(nonstop, 4)}")
    return weeks


def _names_shifts(tables: list[Table]) -> bool:
    """Under "Shift" stand the parts of one calendar, such as "Early" and "Late"."""
    headings = [table.heading("calendar") for table in tables]
    return any(headers.is_titled(heading, vocabulary.SHIFT) for heading in headings)


def _account_for_idle(calendars: list[str], plant: Plant, place: Place, reading: Reading) -> None:
    named = Names({name: True for name, _ in plant.calendar.values()})
    idle = [name for name in calendars if name and not named.get(name)]
    if idle and plant.calendar:
        reading.account.left_out.append(f"calendars that no machine has: {listed(idle)}")
    elif idle:
        place.warn(
            f"the plan will NOT take account of the shifts of {listed(idle)}, as no machine "
            'has a calendar; name each one\'s in a table of machines, under "Calendar"'
        )


def _named_shifts(
    calendars: Names[list[Span]], machine: str, plant: Plant, reading: Reading
) -> list[Span]:
    name, place = plant.calendar[machine]
    shifts = calendars.get(name)
    if shifts == []:
        raise place.error(f"calendar {quoted(name)} has no working time")
    if shifts is None and folded(name) not in _NONSTOP:
        fault = f"calendar {calendars.unknown(name, 'in a table of shifts')}"
        reading.give_up(place.error(fault), f"the calendar of {quoted(machine)}")
    return shifts or []


def _read_shifts(
    table: Table,
    machines: Names[list[str]],
    calendars: dict[str, list[Span]],
    own: dict[str, list[Span]],
) -> None:
    """A blank calendar repeats the one above, and so do blank days within a calendar."""
    spelling = {name.casefold(): name for name in calendars}
    calendar, days = "", None
    if "days" not in table.columns and not table.spread and table.rows:
        table.place.warn('no column is headed "Days", so the shifts are worked on all seven')
    for row in table.rows:
        stated, machine = table.label(row, "calendar"), table.label(row, "machine")
        stated = spelling.setdefault(stated.casefold(), stated)
        if stated and stated != calendar:
            calendar, days = stated, None
        with table.place.row(row.number).blamed():
            if table.layout == "matrix":
                shifts = [
                    span
                    for column in table.spread
                    for span in _hours(row.cell(column), [_weekday_over(table, column)])
                ]
            else:
                days = _days_of(table, row, days)
                begin, end = table.columns["from"], table.columns["to"]
                cells = row.cell(begin), row.cell(end)
                shifts = _hours(cells[0], days) if begin == end else _spans(cells, days)
            some = machines_in(machine, machines)
        for name in some or ():
            own[name] += shifts
        if some is None:
            calendars["" if "machine" in table.columns else calendar] += shifts


def _days_of(table: Table, row: Row, above: list[int] | None) -> list[int]:
    if table.spread:
        ticked = (column for column in table.spread if ANSWERS.get(folded(row.cell(column))))
        return [_weekday_over(table, column) for column in ticked]
    if "days" not in table.columns:
        return list(range(7))
    if cell := table.label(row, "days"):
        return _parse_days(cell)
    if above is None:
        raise InputError("no days are given; write them as in Mon-Fri")
    return above


def _parse_days(cell: str) -> list[int]:
    """Mon-Fri, "Sat, Sun", Sun-Thu, daily or 1-5, with Monday as 0."""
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
    """Such as "06:00-14:00", "6-12, 13-17", "24h" or "off"."""
    text = folded(cell)
    if is_blank(text) or text in _OFF:
        return []
    text = "0-24" if text in _NONSTOP else _THROUGH.sub("-", text)
    shifts = [part.split("-") for part in _NEXT_SHIFT.split(text)]
    if any(len(ends) != 2 for ends in shifts):
        raise InputError(f"{quoted(cell)} is not a day's hours, such as 06:00-14:00")
    return [span for ends in shifts for span in _spans(ends, days)]


def _spans(cells: Sequence[Cell], days: list[int]) -> list[Span]:
    """From and to. A shift that ends no later than it begins runs into the next day."""
    if all(map(is_blank, cells)):  # a day off
        return []
    begin, end = map(_minute_of_day, cells)
    begin %= DAY
    return [(day * DAY + begin, day * DAY + end + DAY * (end <= begin)) for day in days]


def _minute_of_day(cell: Cell) -> int:
    if isinstance(cell, Decimal) and 0 < cell < 1:  # a time cell that lost its format
        return round(cell * DAY)
    # A sheet keeps 6.30 as 6.3. But 6.5 may be half past six, and is refused.
    text = f"{cell:.2f}" if isinstance(cell, Decimal) and cell % 1 != Decimal("0.5") else str(cell)
    text = re.sub(r"^(?:1899|1900|1904)-\d\d-\d\d ", "", text)  # a time cell with a date format
    time = parse_time_of_day(re.sub(r"^(\d\d?)(\d\d)$", r"\1:\2", text))
    if time is None:
        raise InputError(f"{quoted(cell)} is not a time of day such as 06:00")
    return round(time / timedelta(minutes=1))
