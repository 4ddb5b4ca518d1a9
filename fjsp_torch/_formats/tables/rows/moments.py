"""Reading columns of points in time, each a date or a time since the start of the plan."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import dates, values
from fjsp_torch._formats.tables.dates import MIDNIGHT
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import MOMENTS, Reading, Table
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

Moment = datetime | Amount

_ENDS = ("due", "to", "actual_end")  # here a date alone is its end
_DATED = {"downtime": ("from", "to"), "shifts": ("date", "days", "from", "to")}
_SERIAL_ZERO = datetime(1899, 12, 30)
_SERIALS = (43831, 54789)  # a spreadsheet's numbers for the days from 2020 to 2049


def settle_dates(tables: Iterable[Table], reading: Reading) -> None:
    """Look at the dates of all tables, to find their time zones and order of day and month."""
    cells: dict[Cell, Place] = {}
    for table in tables:
        reading.is_dated |= table.kind == "shifts"
        cells |= dated_cells(table)
    reading.is_dated |= bool(cells)
    if zones := dates.zones_of(cells):
        reading.account.left_out.append(
            f"time zones, as times are the wall clock's: {listed(zones)}"
        )
    if len(zones) > 1:
        cells[next(c for c in cells if dates.zones_of([c]))].warn(dates.mixed_zones_warning(zones))
    reading.date_order = reading.options.dates
    if reading.date_order is None:
        with reading.attempting("the dates"):
            reading.date_order = dates.date_order(cells)
    doubtful = next(filter(dates.is_doubtful, cells), None)
    if doubtful and reading.date_order:
        meant = dates.parse_moment(doubtful, reading.date_order)
        reading.account.assumed.append(f"{quoted(doubtful)} is {meant:%Y-%m-%d}")


def dated_cells(table: Table, *skipped: str) -> dict[Cell, Place]:
    """Return the table's dates, each with a place where it stands. `skipped` roles are left out."""
    roles = _DATED.get(table.kind, MOMENTS)
    stated = (each for role in roles if role not in skipped for each in table.cells(role).items())
    return {cell: table.place.row(row) for cell, row in stated if dates.is_date(cell)}


def moments(
    table: Table, role: str, reading: Reading, *, whole_days: bool = False
) -> dict[int, Moment]:
    """Read a column of points in time by row. With `whole_days`, a time of 00:00:00 is dropped."""
    cells = table.cells(role)
    if not cells or (reading.date_order is None and any(map(dates.is_date, cells))):
        return {}
    if _are_serials(table, role, reading):
        return reading.column(table, role, lambda cell: _from_serial(cell, role in _ENDS))
    if role == "due" and any(MIDNIGHT.search(str(cell)) for cell in cells):
        whole_days = True
        reading.account.assumed.append("orders due at 00:00:00 are due at the end of that day")
    order, caption = reading.date_order or "", table.caption(table.columns[role])
    plain = [(cell, row) for cell, row in cells.items() if not dates.is_date(cell)]
    mark = values.mark_of(table.only({row for _, row in plain}), role, reading)

    def parse(cell: Cell) -> Moment:
        text = MIDNIGHT.sub("", str(cell)) if whole_days else cell
        if moment := dates.parse_moment(text, order, as_end=role in _ENDS):
            return moment
        if dates.is_date(cell):
            raise InputError(f"{quoted(cell)} is no date with the {order.replace('_', ' ')}")
        is_clock = ":" in str(cell) and reading.is_dated  # of a day that it does not name
        amount = None if is_clock else values.parse_time(cell, mark, caption)
        if amount is None or abs(amount.number) > limits.MAX_TOTAL_TICKS:
            raise InputError(f"{quoted(cell)} is neither a date such as 2027-01-04 nor a number")
        return Amount(amount.number, amount.unit or table.measure(role).unit)

    found = reading.column(table, role, parse) if mark else {}
    if reading.is_dated:
        _question_bare_numbers(found, table, role, reading)
    return _without_stand_ins(found, table.heading(role), reading) if role != "from" else found


def with_shift_dates(table: Table, reading: Reading) -> Table:
    """Convert a spreadsheet's day numbers to dates in the column Date of the shifts."""
    if not table.cells("date") or not _are_serials(table, "date", reading):
        return table
    days = {cell: f"{_from_serial(cell, False):%Y-%m-%d}" for cell in table.cells("date")}
    return table.translated("date", days)


def _question_bare_numbers(
    found: dict[int, Moment], table: Table, role: str, reading: Reading
) -> None:
    """Warn of a number among dates, which may be a calendar week or a date without its format."""
    for row, when in found.items():
        if isinstance(when, Amount) and when.number and not when.unit:
            heading = table.heading(role)
            reading.assume(
                table.place.row(row),
                f"{quoted(heading)} {when.number:f} is a time from the start of the plan",
                f'if it is, state its unit, as in "{heading} (min)"; if not, write a date',
            )
            return


def _without_stand_ins(
    found: dict[int, Moment], heading: str, reading: Reading
) -> dict[int, Moment]:
    """Drop dates such as 1900-01-01 and 1970-01-01, which databases write for "no date"."""
    unset = {row for row, when in found.items() if isinstance(when, datetime) and when.year <= 1970}
    if unset:
        reading.account.assumed.append(f"a {quoted(heading)} of 1970 or before is none")
    return {row: when for row, when in found.items() if row not in unset}


def _are_serials(table: Table, role: str, reading: Reading) -> bool:
    """Whether the column holds date cells that lost their format, and warn if it does."""
    heading = table.heading(role)
    numbers = [_number(cell) for cell in table.cells(role)]
    if table.measure(role).unit or not (reading.is_dated or "dat" in folded(heading)):
        return False
    if not all(_SERIALS[0] <= number < _SERIALS[1] for number in numbers):
        return False
    example = next(iter(table.cells(role)))
    reading.assume(
        table.place,
        f"{quoted(heading)} holds a spreadsheet's day numbers: {example} is "
        f"{_from_serial(example, False):%Y-%m-%d}",
        f'if they are times, state their unit in the heading, as in "{heading} (min)"',
    )
    return True


def _from_serial(cell: Cell, as_end: bool) -> datetime:
    days = _number(cell)
    return _SERIAL_ZERO + timedelta(minutes=round(1440 * (days + (as_end and days % 1 == 0))))


def _number(cell: Cell) -> float:
    return float(parse_number(str(cell).replace(",", "."), "point") or 0)
