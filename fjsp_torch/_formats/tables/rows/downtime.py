"""The table of downtime: holidays, maintenance, breakdowns, and operators' leave."""

from datetime import MAXYEAR, datetime, time, timedelta
from typing import NamedTuple

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables.dates import DAY, is_date, parse_time_of_day
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.moments import MIDNIGHT, Moment, moments
from fjsp_torch._formats.tables.rows.owners import owners
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem.errors import InputError


class Downtime(NamedTuple):
    machines: list[str] | None  # None: all
    operators: list[str]
    begin: Moment
    end: Moment
    place: Place


def read_downtime(
    table: Table, machines: Names[list[str]], people: Names[list[str]], reading: Reading
) -> list[Downtime]:
    begins = moments(table, "from", reading)
    # A From and a To at the same midnight mean that day. The table then writes all days that way.
    pairs = ((table.label(row, "from"), table.label(row, "to")) for row in table.rows)
    same = any(begin == end and MIDNIGHT.search(end) for begin, end in pairs)
    dated = {row.number for row in table.rows if _time_alone(table, row) is None}
    ends = moments(table.only(dated), "to", reading, whole_days=same)
    found = []
    for row in table.rows if reading.date_order else ():
        place, what = table.place.row(row.number), f"row {row.number} of {quoted(table.title)}"
        with reading.attempting(what), place.blamed():
            if row.number not in begins:
                raise InputError("it does not say from when")
            begin = begins[row.number]
            end = ends[row.number] if row.number in ends else _implied_end(table, row, begin)
            found.append(
                Downtime(*owners(table, row, machines, people, reading), begin, end, place)
            )
    return found


def _implied_end(table: Table, row: Row, begin: Moment) -> datetime:
    """Find the end where To has no date: the next such time of day, or the end of the day."""
    if isinstance(begin, datetime) and begin.year < MAXYEAR:
        midnight = datetime.combine(begin, time())
        if (hour := _time_alone(table, row)) is not None:
            return midnight + hour + DAY * (midnight + hour <= begin)
        if begin == midnight and is_blank(table.label(row, "to")):
            return midnight + DAY
    raise InputError("it does not say until when")


def _time_alone(table: Table, row: Row) -> timedelta | None:
    return parse_time_of_day(table.label(row, "to")) if is_date(table.label(row, "from")) else None
