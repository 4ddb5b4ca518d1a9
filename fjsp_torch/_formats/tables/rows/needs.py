"""The columns that say who must be at a machine, in the machines or in the routings."""

from typing import NamedTuple

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import values, vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._problem.errors import InputError

_ATTENDANCE = meanings(vocabulary.ATTENDANCE)


class Need(NamedTuple):
    """What one row says about operators. A blank cell is an empty string."""

    skill: str = ""
    operator: str = ""  # a name, or a list of those who can do it
    setter: str = ""
    attendance: str = ""  # always, setup or no


def read_needs(table: Table, reading: Reading) -> dict[int, Need]:
    """Return the need of each row that states one."""

    def parse(cell: Cell) -> str:
        if not (attendance := attendance_in(cell)):
            raise InputError(f"{quoted(cell)} is not always, setup or no")
        return attendance

    columns = [named_cells(table, role) for role in ("skill", "operator", "setter")]
    with reading.leniently():
        attendances = reading.column(table, "operator_needed", parse)
    for row in table.rows if "operator_needed" in table.columns else ():
        if folded(table.label(row, "operator_needed")) == "none":  # which elsewhere is a blank
            attendances[row.number] = "no"
    columns.append(attendances)
    rows = sorted(set().union(*columns))
    return {row: Need(*(column.get(row, "") for column in columns)) for row in rows}


def attendance_in(cell: Cell) -> str | None:
    return _ATTENDANCE.get(folded(cell).replace(" ", "-"))


def named_cells(table: Table, role: str) -> dict[int, str]:
    """Read names by row, without the cells that say "no". A single letter may be a name."""
    names = values.names(table, role)
    refusals = {name for name in set(names.values()) if len(name) > 1 or name == "0"}
    refusals = {name for name in refusals if attendance_in(name) == "no"}
    return {row: name for row, name in names.items() if name not in refusals}
