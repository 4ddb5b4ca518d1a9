"""The table of pins: steps that must run on a given machine, at a given time, or both."""

from typing import NamedTuple

from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.moments import Moment, moments
from fjsp_torch._formats.tables.rows.plant import machines_in
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem.errors import InputError


class Pin(NamedTuple):
    order: str
    step: str  # its number or its name
    machines: list[str] | None  # None: any
    start: Moment | None
    place: Place


def read_pins(table: Table, machines: Names[list[str]], reading: Reading) -> list[Pin]:
    """Read the pins. A blank order repeats the one above."""
    found, order = [], ""
    with reading.leniently():
        starts = moments(table, "start", reading)
        for row in table.rows:
            place, machine = table.place.row(row.number), table.label(row, "machine")
            order = table.label(row, "job") or order
            step = table.label(row, "step") or table.label(row, "operation")
            with reading.attempting(f"row {row.number} of {quoted(table.title)}"), place.blamed():
                some = None if is_blank(machine) else machines_in(machine, machines)
                if some is not None or row.number in starts:
                    found.append(Pin(order, step, some, starts.get(row.number), place))
                elif is_blank(table.label(row, "start")):
                    raise InputError("it gives neither a machine nor a start")
    return found
