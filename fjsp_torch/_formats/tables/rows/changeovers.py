"""The table of changeovers: a row for each, or a matrix of families."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import units, values
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.plant import EVERY, machines_in
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._formats.tables.values import cannot_run
from fjsp_torch._problem.errors import InputError


class Change(NamedTuple):
    """One changeover. None stands for all machines, or for any family."""

    machines: list[str] | None
    before: str | None
    after: str | None
    time: Amount


def read_changeovers(
    table: Table, machines: Names[list[str]], families: Names[str], reading: Reading
) -> list[Change]:
    parts = _as_rows(table) if table.spread else [table]
    found = [change for part in parts for change in _changes(part, machines, families, reading)]
    named = dict.fromkeys(name for change in found for name in (change.before, change.after))
    if strangers := [name for name in named if name and families.get(name) is None]:
        table.place.warn(
            f"nothing has the family {listed(strangers)}, so the plan will NOT take account of "
            "its changeovers"
        )
    return found


def _changes(
    table: Table, machines: Names[list[str]], families: Names[str], reading: Reading
) -> Iterator[Change]:
    def family(name: str) -> str | None:
        return families.get(name) or (None if folded(name) in EVERY or is_blank(name) else name)

    times = values.amounts(table, "changeover", reading)
    for row in table.rows:
        try:
            if row.number not in times:
                raise InputError("no time is given")
            some = machines_in(table.label(row, "machine"), machines)
        except InputError as error:
            fault = table.place.row(row.number).error(str(error))
            reading.give_up(fault, f"row {row.number} of {quoted(table.title)}")
        else:
            before, after = (family(table.label(row, role)) for role in ("from", "to"))
            yield Change(some, before, after, times[row.number])


def _as_rows(matrix: Table) -> Iterator[Table]:
    """Turn each column of a matrix into a table of the changeovers to its family."""
    side = matrix.columns["from"]
    unit = units.bracketed_unit(f"{matrix.title} {matrix.caption(side)}")
    columns = {"machine": 0, "from": 1, "changeover": 2, "to": 3}
    header = Row(0, ["machine", "from", f"time ({unit})" if unit else "time", "to"])
    for column in matrix.spread:
        family = matrix.header.cell(column)
        rows = [
            Row(row.number, [matrix.label(row, "machine"), row.cell(side), time, family])
            for row in matrix.rows
            if not cannot_run(time := row.cell(column))
        ]
        yield replace(matrix, header=header, rows=rows, columns=columns, spread=[], unit_row=None)
