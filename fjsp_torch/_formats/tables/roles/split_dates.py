"""Joining a date in one column with its time of day in another."""

from dataclasses import replace

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.tables import dates, headers
from fjsp_torch._formats.tables.table import Table, is_blank

_MOMENTS = {
    "downtime": ("from", "to"),
    "orders": ("release", "due"),
    "pins": ("start",),
    "progress": ("actual_start", "actual_end"),
}


def joined_dates(table: Table) -> Table:
    """Move both into the role's column, and empty the other column."""
    roles = [role for role in _MOMENTS.get(table.kind, ()) if role in table.columns]
    pairs = {table.columns[role]: pair for role in roles if (pair := _pair(table, role))}
    return replace(table, rows=[_joined(row, pairs) for row in table.rows]) if pairs else table


def _pair(table: Table, role: str) -> tuple[int, int] | None:
    """Return the columns of the role's date and of its time, if it has both."""
    column = table.columns[role]
    fitting = headers.columns_for(role, table.header.cells, rare=True, kind=table.kind)
    free = [c for c in fitting if c not in table.columns.values()]
    if _holds_times(table, column):
        date = next((c for c in free if _holds_dates(table, c)), None)
        return None if date is None else (date, column)
    if headers.words(table.header.cell(column + 1)) in (["time"], ["uhrzeit"]):
        free.append(column + 1)
    time = next((c for c in free if _holds_times(table, c)), None)
    return (column, time) if time is not None and _holds_dates(table, column) else None


def _holds_dates(table: Table, column: int) -> bool:
    return any(dates.is_date(row.cell(column)) for row in table.rows)


def _holds_times(table: Table, column: int) -> bool:
    cells = {row.text(column) for row in table.rows if not is_blank(row.cell(column))}
    if table.kind != "downtime" and not all(":" in cell for cell in cells):
        return False  # Outside the downtime, a bare 8 is not a time of day.
    return bool(cells) and None not in map(dates.parse_time_of_day, cells)


def _joined(row: Row, pairs: dict[int, tuple[int, int]]) -> Row:
    cells: dict[int, Cell] = {column: "" for pair in pairs.values() for column in pair}
    for column, (date, time) in pairs.items():
        cells[column] = f"{dates.MIDNIGHT.sub('', row.text(date))} {row.text(time)}".strip()
    width = max(len(row.cells), max(cells) + 1)
    return Row(row.number, [cells.get(column, row.cell(column)) for column in range(width)])
