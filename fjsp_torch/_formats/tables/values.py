"""Reading a column of numbers, times, names or yes and no. Each result is a dict by row number."""

import re
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.numerals import parse_clock, parse_number
from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables import headers, units, vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings, one_of
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

ANSWERS = meanings({True: vocabulary.YES, False: vocabulary.NO})
TICKS = meanings({True: vocabulary.TICKS, False: f"{vocabulary.NO} {vocabulary.NOTHING}"})
TOTAL = re.compile(rf"(?:grand )?(?:{one_of(vocabulary.TOTALS)}):?", re.IGNORECASE)
_CANNOT_RUN = re.compile(r"[-–—−]*|x|×|n/?a|n\.a\.|nan|none|null|inf(inity)?|∞", re.IGNORECASE)
_PIECES = re.compile(rf"(?<=\d) ?(?:{one_of(vocabulary.PIECE)})\.?$")


def numbers(table: Table, role: str, reading: Reading) -> dict[int, Decimal]:
    """Read numbers, which must not be negative. "20 pcs" is read as 20."""
    mark = mark_of(table, role, reading)

    def parse(cell: Cell) -> Decimal:
        number = parse_number(
            cell if isinstance(cell, Decimal) else _PIECES.sub("", folded(cell)), mark
        )
        if number is None:
            raise InputError(f"{quoted(cell)} is not a number")
        return _in_range(cell, number)

    return reading.column(table, role, parse) if mark else {}


def counts(table: Table, reading: Reading) -> dict[int, int]:
    """Read the column Count, whose numbers must be whole."""
    found = numbers(table, "count", reading)
    for row, count in found.items():
        if count != int(count):
            fault = f"{table.heading('count')} {quoted(count)} is not a whole number"
            reading.give_up(table.place.row(row).error(fault), "that cell")
    return {row: int(count) for row, count in found.items() if count == int(count)}


def amounts(table: Table, role: str, reading: Reading) -> dict[int, Amount]:
    """Read lengths of time. The unit comes from the cell, or else the heading, or else the row."""
    mark = mark_of(table, role, reading)
    if not mark or role not in table.columns:
        return {}
    caption = table.caption(table.columns[role])

    def parse(cell: Cell) -> Amount:
        amount = parse_time(cell, mark, caption)
        if amount is None:
            raise InputError(f"{quoted(cell)} is not a length of time")
        return Amount(_in_range(cell, amount.number), amount.unit or table.measure(role).unit)

    found = reading.column(table, role, parse)
    beside = unit_column(table, table.columns[role])
    for row in table.rows if beside is not None else ():
        if row.number in found and not found[row.number].unit:
            found[row.number] = Amount(found[row.number].number, unit_in(row, beside))
    return found


def names(table: Table, role: str) -> dict[int, str]:
    stated = table.cells(role)
    column = table.columns.get(role)
    rows = table.rows if stated else ()
    return {row.number: table.label(row, role) for row in rows if row.cell(column) in stated}


def answers(table: Table, role: str, reading: Reading) -> dict[int, bool]:
    def parse(cell: Cell) -> bool:
        if folded(cell) not in ANSWERS:
            raise InputError(f"{quoted(cell)} is neither yes nor no")
        return ANSWERS[folded(cell)]

    return reading.column(table, role, parse)


def cannot_run(cell: Cell) -> bool:
    return bool(_CANNOT_RUN.fullmatch(str(cell)))


def parse_time(cell: Cell, mark: str, caption: str) -> Amount | None:
    seconds = parse_clock(cell)
    if seconds is None:
        return units.parse_amount(cell, mark)
    if str(cell).count(":") == 1 and units.clock_form(caption) == "minutes:seconds":
        return Amount(seconds / 60, "seconds")
    return units.of_seconds(seconds)


def unit_column(table: Table, column: int) -> int | None:
    """Find the units of a column of times: in the next column, as in SAP, or else the table's."""
    beside = headers.fits("unit", table.header.cell(column + 1))
    if beside and holds_units(table.rows, column + 1):
        return column + 1
    return table.columns.get("unit")


def holds_units(rows: list[Row], column: int) -> bool:
    """Whether a column holds units of time. An M alone does not count, as it may be metres."""
    cells = {folded(row.cell(column)).rstrip(".") for row in rows}
    return not cells.isdisjoint(units.UNITS.keys() - {"m"})


def unit_in(row: Row, column: int | None) -> str | None:
    return units.UNITS.get(folded(row.cell(column)).rstrip("."))


def mark_of(table: Table, role: str, reading: Reading) -> str:
    """Return the column's decimal mark, or "" if it is in doubt and the column is left out."""
    with reading.attempting(f"the column {quoted(table.heading(role))}"):
        return reading.mark_of(table.cells(role).items(), table.place)
    return ""


def _in_range(cell: Cell, number: Decimal) -> Decimal:
    if number < 0:
        raise InputError(f"{quoted(cell)} is negative")
    if number > limits.MAX_TOTAL_TICKS:
        raise InputError(f"{quoted(cell)} is over {limits.MAX_TOTAL_TICKS:,}")
    return number
