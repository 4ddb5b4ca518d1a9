"""The columns of the machines that change the time of every step: efficiency, setup and cleanup."""

from decimal import Decimal
from typing import NamedTuple

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.numerals import parse_number
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import values
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem.errors import InputError

_LARGEST_FACTOR = 5  # A larger efficiency is a percentage, even without its sign.


class Pace(NamedTuple):
    efficiency: Decimal  # At 0.5, the machine takes twice the routings' run time.
    setup: Amount | None  # for the steps that state no setup of their own
    cleanup: Amount | None


def read_paces(table: Table, reading: Reading) -> dict[int, Pace]:
    """Return the pace of each row that states any part of one."""
    efficiencies = _efficiencies(table, reading)
    setups, cleanups = (values.amounts(table, role, reading) for role in ("setup", "cleanup"))
    return {
        row: Pace(efficiencies.get(row, Decimal(1)), setups.get(row), cleanups.get(row))
        for row in {*efficiencies, *setups, *cleanups}
    }


def _efficiencies(table: Table, reading: Reading) -> dict[int, Decimal]:
    """Read 80, 80% and 0.8 alike. A spreadsheet stores a cell that shows 80% as 0.8."""
    table = table.translated("efficiency", {"0": ""})  # Exports write 0 where none is set.

    def parse(cell: Cell) -> Decimal:
        text = str(cell).replace(",", ".")
        number = parse_number(text.rstrip("% "), "point")
        if number is None or not Decimal("0.01") <= number <= 1000:
            raise InputError(f"{quoted(cell)} is not a percentage such as 80%")
        return number / 100 if "%" in text or number > _LARGEST_FACTOR else number

    found = reading.column(table, "efficiency", parse)
    if other := next((each for each in found.values() if each != 1), None):
        reading.account.assumed.append(
            f"run times are divided by {quoted(table.heading('efficiency'))}: "
            f"at {float(100 * other):g}%, a run of 60 takes {float(60 / other):.4g}"
        )
    return found
