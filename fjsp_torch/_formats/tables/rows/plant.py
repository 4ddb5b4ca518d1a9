"""The table of machines: which there are, how many of each, and in which work centres."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables import values, vocabulary
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.machine_lists import split_names
from fjsp_torch._formats.tables.spelling import folded, word_set
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem import limits

EVERY = word_set(vocabulary.ALL) | {""}


@dataclass
class Plant:
    """Without a table of machines it is empty, and each name in the routings is one machine."""

    own: dict[str, list[str]] = field(default_factory=dict)  # a machine's name: its copies
    centres: dict[str, list[str]] = field(default_factory=dict)
    calendar: dict[str, tuple[str, Place]] = field(default_factory=dict)  # and where it is named
    family: dict[str, str] = field(default_factory=dict)

    def for_routings(self) -> Names[list[str]]:
        """A work centre can have the name of one of its machines, and then means them all."""
        return Names(self.own | self.centres)

    def for_rules(self, others: Iterable[str]) -> Names[list[str]]:
        """Here such a name means the machine. `others` are those that only the routings name."""
        listed = self.for_routings()
        unlisted = {name: [name] for name in others if listed.get(name) is None}
        return Names(unlisted | self.centres | self.own)


def read_plant(table: Table, reading: Reading) -> Plant:
    plant = Plant()
    counts = values.numbers(table, "count", reading)
    limits.require_at_most(int(sum(counts.values())), limits.MAX_MACHINES, "machines")
    listed = {str(cell).casefold() for cell in table.cells("machine")}
    spelling: dict[str, str] = {}
    for row in table.rows:
        place, centre = table.place.row(row.number), table.label(row, "work_centre")
        name = table.label(row, "machine") or centre
        if not name:
            raise place.error("no machine is given")
        name, count = spelling.setdefault(name.casefold(), name), counts.get(row.number, 1)
        if count != int(count):
            raise place.error(f"{table.heading('count')} {quoted(count)} is not a whole number")
        copies = _copies(name, int(count), listed)
        if plant.own.setdefault(name, copies) != copies:
            raise place.error(f"{quoted(name)} stands above too, with another count")
        if not is_blank(centre):
            members = plant.centres.setdefault(spelling.setdefault(centre.casefold(), centre), [])
            members += [machine for machine in copies if machine not in members]
        for machine in copies:
            plant.own.setdefault(machine, [machine])
            if not is_blank(family := table.label(row, "family")):
                plant.family[machine] = family
            if not is_blank(calendar := table.label(row, "calendar")):
                earlier, _ = plant.calendar.setdefault(machine, (calendar, place))
                if earlier != calendar:
                    raise place.error(f"{quoted(name)} stands above too, with another calendar")
    return plant


def machines_in(cell: str, machines: Names[list[str]]) -> list[str] | None:
    """None for all of them."""
    if folded(cell) in EVERY and machines.get(cell) is None:
        return None
    return named_in(cell, machines, "a machine or a work centre")


def named_in(cell: str, names: Names[list[str]], where: str) -> list[str]:
    """All that a cell stands for, which holds one name or a list."""
    if (found := names.get(cell)) is not None:
        return found
    parts = split_names(cell)
    for part in parts:
        if names.get(part) is None:
            raise names.unknown(part if any(map(names.get, parts)) else cell, where)
    return [name for part in parts for name in names.get(part) or ()]


def _copies(name: str, count: int, listed: set[str]) -> list[str]:
    if count == 1:
        return [name]
    is_taken = any(f"{name} {n}".casefold() in listed for n in range(1, count + 1))
    return [f"{name} {'#' * is_taken}{n}" for n in range(1, count + 1)]
