"""Rows of the shifts that are marked as not worked, such as a lunch break within a shift."""

from collections.abc import Iterator
from typing import NamedTuple

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.rows.hours import DatedShift, Shift, outside
from fjsp_torch._formats.tables.rows.statuses import names_a_break
from fjsp_torch._formats.tables.rows.week import WEEK
from fjsp_torch._formats.tables.table import Reading, Table


class ShiftRow(NamedTuple):
    row: Row
    calendar: str
    shifts: list[Shift]


def without_breaks(
    rows: list[ShiftRow], breaks: list[ShiftRow], table: Table, reading: Reading
) -> list[ShiftRow]:
    """Cut each break out of the rows that have its calendar, machine and operator, if it has any.

    A weekly break is cut out of weekly shifts, and a dated break out of all.
    """
    # Under the heading "Shift", names such as "Early" and "Lunch" are parts of one calendar.
    is_one_calendar = headers.is_titled(table.heading("calendar"), vocabulary.SHIFT)
    numbers = listed((gap.row.number for gap in breaks), 4)
    reading.account.assumed.append(f"rows {numbers} of {quoted(table.title)} are not worked")

    def owner(each: ShiftRow) -> list[str]:
        names = [table.label(each.row, role) for role in ("machine", "operator")]
        is_for_all = is_one_calendar and names_a_break(table.label(each.row, "calendar"))
        return [name.casefold() for name in ("" if is_for_all else each.calendar, *names)]

    owners = list(map(owner, rows))
    for gap in breaks:
        wanted = owner(gap)
        matching = [
            n
            for n, names in enumerate(owners)
            if all(name in ("", other) for name, other in zip(wanted, names, strict=True))
        ]
        if not matching:
            fault = table.place.row(gap.row.number).error("no shift is listed for this break")
            reading.leave_out(fault, "it")
        for n in matching:
            for cut in gap.shifts:
                left = [part for shift in rows[n].shifts for part in _without(shift, cut)]
                if isinstance(cut, DatedShift):
                    left.append(cut._replace(is_worked=False))  # which closes the weekly shifts
                rows[n] = rows[n]._replace(shifts=left)
    return rows


def _without(shift: Shift, cut: Shift) -> Iterator[Shift]:
    if isinstance(shift, DatedShift) != isinstance(cut, DatedShift):
        yield shift
    elif isinstance(shift, DatedShift) and isinstance(cut, DatedShift):
        before = shift._replace(end=min(shift.end, cut.begin))
        after = shift._replace(begin=max(shift.begin, cut.end))
        yield from (part for part in (before, after) if part.begin < part.end)
    elif not isinstance(shift, DatedShift) and not isinstance(cut, DatedShift):
        cuts = [(cut[0] + week, cut[1] + week) for week in (-WEEK, 0, WEEK)]
        for begin, end in outside([(0, shift[0]), *cuts], shift[1]):
            yield begin % WEEK, begin % WEEK + end - begin
