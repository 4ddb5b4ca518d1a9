"""The tools: how many there are of each, and which the rows of the routings need."""

import re
from dataclasses import dataclass

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import labels, values
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.machine_lists import split_known
from fjsp_torch._formats.tables.rows.needs import named_cells
from fjsp_torch._formats.tables.table import Reading, Table

_EITHER = re.compile(r" (?:or|oder|ou) |\|")
_AND = re.compile(r" (?:[+&]|and|und) ")


@dataclass(frozen=True)
class Tools:
    count: dict[str, int]
    of_row: dict[int, tuple[str, ...]]  # of the routings; a row needs one of each


def read_tools(routings: Table, tables: list[Table], reading: Reading) -> Tools:
    count = _counts(tables, reading)
    known = Names({name: name for name in count})
    stated, unlisted = named_cells(routings, "tool"), dict[str, str]()
    in_cell: dict[str, tuple[str, ...]] = {}
    for row, cell in stated.items():
        if cell in in_cell:
            continue
        parts = split_known(cell if known.get(cell) else _AND.sub(", ", cell), known.get)
        in_cell[cell], fault = (), ""
        if not known.get(cell) and _EITHER.search(cell):
            fault = f"{quoted(cell)} is a choice of tools; give them one name, with a count"
        elif missing := [part for part in parts if count.get(known.get(part) or "") == 0]:
            fault = f"the count of {listed(missing)} is 0"
        else:
            in_cell[cell] = tuple(
                known.get(p) or unlisted.setdefault(p.casefold(), p) for p in parts
            )
        if fault:
            reading.leave_out(routings.place.row(row).error(fault), f"the tool {quoted(cell)}")
    if unlisted:
        labels.question_lookalikes([*count, *unlisted.values()], "tool", routings.place)
        reading.account.assumed.append(f"there is one of each tool {listed(unlisted.values(), 4)}")
    _account_for_idle(set(count).difference(*in_cell.values()), unlisted, tables, stated, reading)
    count |= dict.fromkeys(unlisted.values(), 1)
    return Tools(count, {row: in_cell[cell] for row, cell in stated.items() if in_cell[cell]})


def _counts(tables: list[Table], reading: Reading) -> dict[str, int]:
    count: dict[str, int] = {}
    spelling: dict[str, str] = {}
    for table in tables:
        with reading.leniently():
            stated = values.counts(table, reading)
        for row, name in values.names(table, "tool").items():
            name = spelling.setdefault(name.casefold(), name)
            if name in count:
                fault = table.place.row(row).error(f"{quoted(name)} stands above too")
                reading.leave_out(fault, "this row")
            count.setdefault(name, stated.get(row, 1))
    return count


def _account_for_idle(
    idle: set[str],
    unlisted: dict[str, str],
    tables: list[Table],
    stated: dict[int, str],
    reading: Reading,
) -> None:
    if not idle:
        return
    names, place = listed(labels.in_natural_order(idle), 4), tables[0].place
    if not stated:
        fault = place.error('no step names a tool, in a column of the routings headed "Tool"')
        reading.leave_out(fault, f"the sheet {quoted(tables[0].title)}")
        return
    reading.account.left_out.append(f"tools that no step needs: {names}")
    if unlisted:  # one of them may be misspelt
        place.warn(f"no step needs {names}, but some need {listed(unlisted.values(), 4)}, not here")
