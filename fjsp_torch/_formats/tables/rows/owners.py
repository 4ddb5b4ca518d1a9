"""Finding the machines and operators to which a row of the shifts or the downtime applies."""

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables.labels import Names
from fjsp_torch._formats.tables.rows.plant import EVERY, machines_in, named_in
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Reading, Table, is_blank
from fjsp_torch._problem.errors import InputError


def owners(
    table: Table, row: Row, machines: Names[list[str]], people: Names[list[str]], reading: Reading
) -> tuple[list[str] | None, list[str]]:
    """Return the machines and the operators. None means all machines, as in a row with no name."""
    machine, operator = table.label(row, "machine"), table.label(row, "operator")
    if machines.get(machine) is None and (some := people.get(machine)) is not None:
        return [], some  # under a heading such as "Resource"
    if is_blank(operator):
        if table.is_lenient and "operator" in table.columns and not machine:
            raise InputError("no operator is given")  # a sheet of leave never closes the shop
        return machines_in(machine, machines), []
    named = [] if is_blank(machine) else machines_in(machine, machines)
    if folded(operator) in EVERY and people.get(operator) is None:
        return named, sorted({name for some in people.values() for name in some})
    try:
        return named, named_in(operator, people, "one of the operators")
    except InputError as error:
        fault = table.place.row(row.number).error(str(error))
        reading.leave_out(fault, f"that cell of {quoted(table.heading('operator'))}")
        return named, []
