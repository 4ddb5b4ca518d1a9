"""Durations that are spread over two columns, or that have their basis in each cell."""

import re
from dataclasses import replace

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.tables import headers, units
from fjsp_torch._formats.tables.table import Table


def joined_times(table: Table) -> Table:
    """Join a column of hours and one of minutes into cells such as "1 hours 30 minutes"."""
    if table.layout != "long" or "duration" not in table.columns:
        return table
    main = table.columns["duration"]
    for other in set(range(len(table.header.cells))) - set(table.columns.values()):
        pair = {_unit(table, c): c for c in (main, other)}
        if len(pair) == 2 and "" not in pair and _stem(table, main) == _stem(table, other):
            small, large = sorted(pair, key=units.SECONDS.__getitem__)
            size = units.SECONDS[large] // units.SECONDS[small]
            are_parts = (_are_parts(row, pair[large], pair[small], size) for row in table.rows)
            if size <= 60 and all(are_parts):  # days go with hours, not with minutes
                rows = [
                    _joined(row, main, {large: pair[large], small: pair[small]})
                    for row in table.rows
                ]
                return replace(table, rows=rows, header=_joined_heading(table, main, other))
    return table


def basis_in_heading(table: Table) -> Table:
    """Move a suffix such as "min/pc" into the row of units, if every cell has it."""
    column = table.columns.get(table.time_role)
    parts = {
        cell: re.fullmatch(r"([\d.,]+) ?(\D+)", str(cell)) for cell in table.cells(table.time_role)
    }
    suffixes = {part and part[2] for part in parts.values()}
    suffix = suffixes.pop() if len(suffixes) == 1 else None
    if column is None or table.unit_row or not suffix or not units.measure_of(f"({suffix})").per:
        return table
    numbers = {cell: part[1] for cell, part in parts.items() if part}
    unit_row = Row(0, [*[""] * column, suffix])
    return replace(table.translated(table.time_role, numbers), unit_row=unit_row)


def _unit(table: Table, column: int) -> str:
    """Return a column's unit. Here a bare "Std" is German for hours, and not "standard"."""
    heading = " ".join(headers.words(table.header.cell(column)))
    return units.measure_of(table.caption(column)).unit or units.UNITS.get(heading, "")


def _stem(table: Table, column: int) -> str:
    heading = " ".join(headers.words(table.header.cell(column)))
    stem, _ = units.without_measure(heading)
    return "" if heading in units.UNITS else heading if stem is None else stem


def _are_parts(row: Row, large: int, small: int, size: int) -> bool:
    """Whether two cells add up to one time, unlike 1.5 beside 90, which say it twice."""
    whole, rest = row.text(large) or "0", row.text(small) or "0"
    is_rest = not rest[0].isdecimal() or (rest.isdecimal() and len(rest) < 9 and int(rest) < size)
    return is_rest and (whole.isdecimal() or not whole[0].isdecimal())


def _joined(row: Row, main: int, columns: dict[str, int]) -> Row:
    text = " ".join(f"{row.cell(c)} {unit}" for unit, c in columns.items() if row.cell(c))
    cells = [*row.cells, *[""] * (max(columns.values()) + 1 - len(row.cells))]
    for column in columns.values():
        cells[column] = text if column == main else ""
    return Row(row.number, cells)


def _joined_heading(table: Table, main: int, other: int) -> Row:
    cells = list(table.header.cells)
    cells[main] = " and ".join(map(table.header.text, sorted((main, other))))
    return Row(table.header.number, cells)
