"""Assigning shifts to machines and operators: by calendar, by their own rows, or to all."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.labels import Names, question_lookalikes
from fjsp_torch._formats.tables.rows.hours import DatedShift, Hours, Shift
from fjsp_torch._formats.tables.rows.operators import People
from fjsp_torch._formats.tables.rows.owners import owners
from fjsp_torch._formats.tables.rows.plant import Plant
from fjsp_torch._formats.tables.rows.shifts import NONSTOP, shifts_by_row
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._problem.errors import InputError

_Shifts = dict[str, list[Shift]]
_Named = dict[str, tuple[str, Place]]  # the calendar that each one names, and where


class Calendars:
    """The rows of all tables of shifts, grouped by calendar, machine and operator."""

    def __init__(
        self,
        tables: list[Table],
        plant: Plant,
        machines: Names[list[str]],
        people: People,
        reading: Reading,
    ) -> None:
        self._tables, self._plant, self._people, self._reading = tables, plant, people, reading
        self._machines, self._operators = machines, people.known()
        self._of_calendar: _Shifts = defaultdict(list)  # under "": those for all
        self._of_machine: _Shifts = defaultdict(list)
        self._of_operator: _Shifts = defaultdict(list)
        self._hours = cache(Hours.of)  # so that those with the same shifts share one object
        named = (*plant.calendar.values(), *people.calendar.values())
        self._in_use = Names({name: True for name, _ in named})
        for table in tables:
            with reading.leniently(table.is_lenient):
                self._add(table)
            question_lookalikes(self._of_calendar, "calendar", table.place)
        self._by_name = Names(dict(self._of_calendar))
        for name, shifts in self._of_calendar.items():  # a calendar can be named after its owner
            for machine in () if plant.calendar else machines.get(name) or ():
                self._of_machine[machine] += shifts
            for operator in self._operators.get(name) or ():
                self._of_operator[operator] += [] if operator in people.calendar else shifts

    def of_machines(self, used: list[str]) -> dict[str, Hours]:
        """Return the working hours of those `used` machines that ever stop."""
        named, own, reading = self._plant.calendar, self._of_machine, self._reading
        common, calendars = self._of_calendar.get("", []), list(self._of_calendar)
        if not (named or own) and self._names_shifts():
            common, calendars = [s for shifts in self._of_calendar.values() for s in shifts], []
            reading.account.assumed.append("every machine works every shift")
        is_roster = not (named or _weekly(s for shifts in own.values() for s in shifts))
        hours = self._of_each(used, named, own, common, is_roster)
        if not own:
            self._account_for_idle(calendars)
        if hours and (nonstop := [machine for machine in used if machine not in hours]):
            reading.account.assumed.append(f"no shifts limit {listed(nonstop, 4)}")
        return hours

    def of_operators(self) -> dict[str, Hours]:
        """Return the hours of the operators who ever stop.

        Weekly shifts for all bind only machines.
        """
        people, names = self._people, self._people.names
        overtime = _dated(self._of_calendar.get("", []))
        with self._reading.leniently():
            hours = self._of_each(names, people.calendar, self._of_operator, overtime, False)
        if self._tables and (always := [name for name in names if name not in hours]):
            assumption = f"these are there whenever a machine works: {listed(always, 4)}"
            self._reading.account.assumed.append(assumption)
        return hours

    def _add(self, table: Table) -> None:
        reading = self._reading
        try:
            rows = [
                (calendar, shifts, *self._owners(table, row))
                for row, calendar, shifts in shifts_by_row(table, reading)
            ]
        except InputError as error:
            if not table.is_lenient:
                raise
            return reading.give_up(error, f"the sheet {quoted(table.title)}")
        spelling = {name.casefold(): name for name in self._of_calendar}
        for calendar, shifts, machines, operators in rows:
            for name in machines or ():
                self._of_machine[name] += shifts
            for name in operators:
                self._of_operator[name] += shifts
            if machines is None:
                is_named = "machine" not in table.columns or self._in_use.get(calendar)
                name = spelling.setdefault(calendar.casefold(), calendar) if is_named else ""
                self._of_calendar[name] += shifts

    def _owners(self, table: Table, row: Row) -> tuple[list[str] | None, list[str]]:
        """A row that names an operator and a calendar that someone has is that calendar's too."""
        with table.place.row(row.number).blamed():
            machines, operators = owners(table, row, self._machines, self._operators, self._reading)
        is_shared = not table.is_lenient and self._in_use.get(table.label(row, "calendar"))
        return None if machines == [] and is_shared else machines, operators

    def _of_each(
        self, names: list[str], named: _Named, own: _Shifts, common: list[Shift], is_roster: bool
    ) -> dict[str, Hours]:
        """Combine each one's shifts. Dated shifts for all are added as overtime.

        Someone who has no other shifts works nonstop, unless the dated ones are a roster.
        """
        hours, weekly, dated = {}, _weekly(common), _dated(common)
        for name in names:
            shifts = own.get(name, [])
            if name in named:
                if not (shifts := self._named_shifts(name, named) + shifts):
                    continue
            elif not _weekly(shifts):
                shifts = weekly + shifts
            shifts = shifts + dated if shifts or is_roster else []
            if (found := self._hours(tuple(shifts))).ever_stops:
                hours[name] = found
        return hours

    def _named_shifts(self, owner: str, named: _Named) -> list[Shift]:
        name, place = named[owner]
        shifts, what = self._by_name.get(name), f"the calendar of {quoted(owner)}"
        if shifts == []:
            fault = place.error(f"calendar {quoted(name)} has no working time")
            if named is self._plant.calendar:
                raise fault
            self._reading.give_up(fault, what)
        if shifts is None and folded(name) not in NONSTOP:
            unknown = self._by_name.unknown(name, "in a table of shifts")
            self._reading.give_up(place.error(f"calendar {unknown}"), what)
        return shifts or []

    def _names_shifts(self) -> bool:
        """Whether the heading is "Shift", whose names, like Early, are parts of one calendar."""
        headings = [table.heading("calendar") for table in self._tables if not table.is_lenient]
        return any(headers.is_titled(heading, vocabulary.SHIFT) for heading in headings)

    def _account_for_idle(self, calendars: list[str]) -> None:
        others = (name for name in calendars if name and self._operators.get(name) is None)
        idle = [name for name in others if not self._in_use.get(name)]
        if idle and self._plant.calendar:
            self._reading.account.left_out.append(f"calendars that no machine has: {listed(idle)}")
        elif idle:
            self._tables[0].place.warn(
                f"the plan will NOT take account of the shifts of {listed(idle)}, as no machine "
                'has a calendar; name each one\'s in a table of machines, under "Calendar"'
            )


def _weekly(shifts: Iterable[Shift]) -> list[Shift]:
    return [shift for shift in shifts if not isinstance(shift, DatedShift)]


def _dated(shifts: Iterable[Shift]) -> list[Shift]:
    return [shift for shift in shifts if isinstance(shift, DatedShift)]
