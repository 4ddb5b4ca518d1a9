"""The table of machines: which there are, how many of each, their work centres and needs."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import values, vocabulary
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.machine_lists import split_names
from fjsp_torch._formats.tables.rows.needs import Need, read_needs
from fjsp_torch._formats.tables.rows.paces import Pace, read_paces
from fjsp_torch._formats.tables.rows.statuses import is_in_service
from fjsp_torch._formats.tables.spelling import folded, word_set
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem import limits
from fjsp_torch._problem.order_book import Unit

EVERY = word_set(vocabulary.ALL) | {""}
_UNLIMITED = word_set(vocabulary.UNLIMITED)


@dataclass
class Plant:
    """The table of machines. Without that table, each name in the routings is one machine."""

    own: dict[str, list[str]] = field(default_factory=dict)  # a machine's name: its copies
    centres: dict[str, list[str]] = field(default_factory=dict)
    calendar: dict[str, tuple[str, Place]] = field(default_factory=dict)  # and where it is named
    family: dict[str, str] = field(default_factory=dict)
    needs: dict[str, tuple[Need, Place]] = field(default_factory=dict)
    capacity: dict[str, Decimal] = field(default_factory=dict)  # of a load
    unlimited: set[str] = field(default_factory=set)
    out_of_service: set[str] = field(default_factory=set)
    paces: dict[str, Pace] = field(default_factory=dict)
    units: dict[str, Unit] = field(default_factory=dict)  # each machine's row and number

    def for_routings(self) -> Names[list[str]]:
        """Resolve names for the routings.

        A name shared with a work centre means the whole centre.
        """
        return Names(first_units(self.own) | self.own | self.centres)

    def for_rules(self, others: Iterable[str]) -> Names[list[str]]:
        """Resolve names for the other tables, where such a shared name means the one machine.

        `others` are the machines that only the routings name.
        """
        listed = self.for_routings()
        unlisted = {name: [name] for name in others if listed.get(name) is None}
        return Names(first_units(self.own) | unlisted | self.centres | self.own)


def read_plant(table: Table, reading: Reading) -> Plant:
    plant = Plant()
    counts, unlimited = _numbers_or_unlimited(table, "count", reading)
    with reading.leniently():
        capacities, outside = _numbers_or_unlimited(table, "load_capacity", reading)
        in_service = reading.column(table, "status", is_in_service)
        paces = read_paces(table, reading)
    needs = read_needs(table, reading)
    limits.require_at_most(int(sum(counts.values())), limits.MAX_MACHINES, "machines")
    taken = {str(cell).casefold() for cell in table.cells("machine")}
    spelling: dict[str, str] = {}
    for row in table.rows:
        place, centre = table.place.row(row.number), table.label(row, "work_centre")
        name = table.label(row, "machine") or centre
        if not name:
            raise place.error("no machine is given")
        name, count = spelling.setdefault(name.casefold(), name), counts.get(row.number, 1)
        if count != int(count):
            raise place.error(f"{table.heading('count')} {quoted(count)} is not a whole number")
        copies = copies_of(name, int(count), taken)
        if plant.own.setdefault(name, copies) != copies:
            raise place.error(f"{quoted(name)} stands above too, with another count")
        if not is_blank(centre):
            members = plant.centres.setdefault(spelling.setdefault(centre.casefold(), centre), [])
            members += [machine for machine in copies if machine not in members]
        for number, machine in enumerate(copies, 1):
            plant.units.setdefault(machine, Unit(name, number))
            plant.own.setdefault(machine, [machine])
            if row.number in unlimited or row.number in outside:
                plant.unlimited.add(machine)
            elif capacity := capacities.get(row.number):
                plant.capacity[machine] = capacity
            if in_service.get(row.number) is False:
                plant.out_of_service.add(machine)
            if pace := paces.get(row.number):
                plant.paces[machine] = pace
            if need := needs.get(row.number):
                _add_need(plant, machine, need, place, reading)
            if not is_blank(family := table.label(row, "family")):
                plant.family[machine] = family
            if not is_blank(calendar := table.label(row, "calendar")):
                earlier, _ = plant.calendar.setdefault(machine, (calendar, place))
                if earlier != calendar:
                    raise place.error(f"{quoted(name)} stands above too, with another calendar")
    if plant.out_of_service:
        names = listed(sorted(plant.out_of_service), 4)
        reading.account.left_out.append(f"machines that are out of service: {names}")
    return plant


def _numbers_or_unlimited(
    table: Table, role: str, reading: Reading
) -> tuple[dict[int, Decimal], set[int]]:
    """Return the numbers by row, and the rows that say "unlimited"."""
    rows = {row.number: folded(table.label(row, role)) in _UNLIMITED for row in table.rows}
    limited = table.only({row for row, is_unlimited in rows.items() if not is_unlimited})
    return values.numbers(limited, role, reading), set(filter(rows.get, rows))


def _add_need(plant: Plant, machine: str, need: Need, place: Place, reading: Reading) -> None:
    """Note a machine's need. It may have a row for each operator who can run it."""
    earlier, first = plant.needs.setdefault(machine, (need, place))
    if earlier._replace(operator="") != need._replace(operator=""):
        fault = place.error(f"{quoted(machine)} stands above too, with other needs")
        reading.leave_out(fault, "those of this row")
    elif earlier != need:
        operators = "; ".join(filter(None, (earlier.operator, need.operator)))
        plant.needs[machine] = need._replace(operator=operators), first


def machines_in(cell: str, machines: Names[list[str]]) -> list[str] | None:
    """Return the machines that a cell names, or None if it means all of them."""
    if folded(cell) in EVERY and machines.get(cell) is None:
        return None
    return named_in(cell, machines, "a machine or a work centre")


def named_in(cell: str, names: Names[list[str]], where: str) -> list[str]:
    """Return everything that a cell stands for. It holds one name or a list of names."""
    if (found := names.get(cell)) is not None:
        return found
    parts = split_names(cell)
    for part in parts:
        if names.get(part) is None:
            raise names.unknown(part if any(map(names.get, parts)) else cell, where)
    return [name for part in parts for name in names.get(part) or ()]


def first_units(own: dict[str, list[str]]) -> dict[str, list[str]]:
    """Let other tables still say "Press 1" after the Count of "Press" has gone down to 1."""
    return {f"{name} 1": [name] for name in own if own[name] == [name] and not name[-1].isdigit()}


def copies_of(name: str, count: int, listed: set[str]) -> list[str]:
    """Number the copies of a machine or operator, avoiding the lower-case names in `listed`."""
    if count == 1:
        return [name]
    is_taken = any(f"{name} {n}".casefold() in listed for n in range(1, count + 1))
    return [f"{name} {'#' * is_taken}{n}" for n in range(1, count + 1)]
