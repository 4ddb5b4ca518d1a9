"""The operators: who there is, with which skills and calendars."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import labels, values
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.machine_lists import BOTH, split_known
from fjsp_torch._formats.tables.rows.needs import Need
from fjsp_torch._formats.tables.rows.plant import EVERY, copies_of, first_units
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.order_book import Unit


@dataclass
class People:
    own: dict[str, list[str]] = field(default_factory=dict)  # a crew's or a person's name: who
    # Each cell of skills or heading over ticks, with those who have it and where it first stands.
    skills: dict[str, tuple[list[str], Place]] = field(default_factory=dict)
    calendar: dict[str, tuple[str, Place]] = field(default_factory=dict)
    place: Place | None = None  # of the table, if there is one
    in_cell: dict[str, list[str]] = field(default_factory=dict)  # as other tables name them
    units: dict[str, Unit] = field(default_factory=dict)  # each operator's row and number

    def known(self) -> Names[list[str]]:
        """Return the operators that each name in another table can stand for."""
        return Names(first_units(self.own) | self.own)

    @property
    def names(self) -> list[str]:
        return labels.in_natural_order({name for some in self.own.values() for name in some})


def read_people(tables: list[Table], reading: Reading) -> People:
    """Read the tables of operators. One operator may have several rows, even in several tables."""
    people = People(place=tables[0].place if tables else None)
    spelling: dict[str, str] = {}
    for table in tables:
        with reading.leniently():
            counts, name = values.counts(table, reading), ""
            taken = {str(cell).casefold() for cell in table.cells("operator")}
            for row in table.rows:
                place, name = table.place.row(row.number), table.label(row, "operator") or name
                name = spelling.setdefault(name.casefold(), name)
                with reading.attempting(f"row {row.number} of {quoted(table.title)}"):
                    with place.blamed():
                        _add_crew(people, name, counts.get(row.number), taken)
                    _add_details(people, people.own[name], table, row, reading)
    return people


def _add_crew(people: People, name: str, count: int | None, taken: set[str]) -> None:
    if not name:
        raise InputError("no operator is given")
    if name in people.own:
        if count not in (None, len(people.own[name])):
            raise InputError(f"{quoted(name)} stands above too, with another count")
        return
    limits.require_at_most(count or 1, limits.MAX_OPERATORS, "operators")
    people.own[name] = copies_of(name, 1 if count is None else count, taken)
    people.own |= {copy: [copy] for copy in people.own[name]}
    people.units |= {copy: Unit(name, n) for n, copy in enumerate(people.own[name], 1)}


def _add_details(people: People, who: list[str], table: Table, row: Row, reading: Reading) -> None:
    place = table.place.row(row.number)
    skills = [table.label(row, "skill")]
    for column in table.spread:
        heading, cell = table.header.text(column), row.cell(column)
        if cell and folded(cell) not in values.TICKS:
            fault = place.error(f"{heading} {quoted(cell)} is neither a tick nor blank")
            reading.give_up(fault, "that cell")
        skills += [heading] if values.TICKS.get(folded(cell)) else []
    for skill in (skill for skill in skills if not is_blank(skill)):
        people.skills.setdefault(skill, ([], place))[0].extend(who)
    for name in who if not is_blank(calendar := table.label(row, "calendar")) else ():
        if people.calendar.setdefault(name, (calendar, place))[0].casefold() != calendar.casefold():
            fault = place.error(f"{quoted(name)} stands above too, with another calendar")
            reading.give_up(fault, "this calendar")


def add_named(people: People, needs: Iterable[tuple[Need, Place]], reading: Reading) -> None:
    """Look up the operators that machines and routings name, and add those that are unlisted."""
    cells: dict[str, Place] = {}
    for need, place in needs:
        for cell in filter(None, (need.operator, need.setter)):
            cells.setdefault(cell, place)
    if not cells:
        return
    known = Names(first_units(people.own) | _by_skill(people) | people.own)
    unlisted: dict[str, str] = {}
    for cell, place in cells.items():
        if known.get(cell) is None and BOTH.search(cell):
            fault = f"{quoted(cell)} looks like several operators at once, but a step has one"
            reading.leave_out(place.error(fault), "such cells")
        elif known.get(cell) is not None or folded(cell) not in EVERY:
            found = people.in_cell[cell] = []
            for name in split_known(cell, lambda name: known.get(name) is not None):
                some = known.get(name)
                found += [unlisted.setdefault(name.casefold(), name)] if some is None else some
    people.own |= {name: [name] for name in unlisted.values()}
    people.in_cell |= {cell: people.names for cell in cells if folded(cell) in EVERY}
    if unlisted:
        names, place = listed(unlisted.values(), 4), next(iter(cells.values()))
        labels.question_lookalikes(people.own, "operator", place)
        assumption = f"each of these is one operator: {names}"
        if people.place:
            reading.assume(people.place, assumption, "they are named elsewhere, but not here")
        else:
            reading.account.assumed.append(assumption)


def _by_skill(people: People) -> dict[str, list[str]]:
    """Return who has each skill, because a cell under "Operator" can be a trade like "Welder"."""
    holders: dict[str, list[str]] = defaultdict(list)
    for cell, (who, _) in people.skills.items():
        for skill in split_known(cell, lambda _: False):
            holders[skill.casefold()] += who
    return dict(holders)
