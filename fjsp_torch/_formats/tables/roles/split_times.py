"""A duration that stands in two columns, its hours in one and its minutes in the other."""

from dataclasses import replace

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.tables import headers, units
from fjsp_torch._formats.tables.table import Table


def joined_times(table: Table) -> Table:
    """With "1 hours 30 minutes" in one of them, and the other emptied."""
    if table.layout != "long" or "duration" not in table.columns:
        return table
    main = table.columns["duration"]
    for other in headers.columns_for("duration", table.header.cells, rare=True):
        pair = {units.measure_of(table.caption(c)).unit or "": c for c in (main, other)}
        if len(pair) == 2 and "" not in pair and _stem(table, main) == _stem(table, other):
            small, large = sorted(pair, key=units.SECONDS.__getitem__)
            size = units.SECONDS[large] // units.SECONDS[small]
            if all(_are_parts(row, pair[large], pair[small], size) for row in table.rows):
                rows = [
                    _joined(row, main, {large: pair[large], small: pair[small]})
                    for row in table.rows
                ]
                return replace(table, rows=rows, header=_joined_heading(table, main, other))
    return table


def _stem(table: Table, column: int) -> str:
    stem, _ = units.without_measure(" ".join(headers.words(table.header.cell(column))))
    return " ".join(headers.words(table.header.cell(column))) if stem is None else stem


def _are_parts(row: Row, large: int, small: int, size: int) -> bool:
    """Unlike 1.5 beside 90, or 2 beside 120, which say one thing twice."""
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
