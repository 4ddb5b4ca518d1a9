"""Moments whose date stands in one column, and whose time of day in another."""

from dataclasses import replace

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.tables import dates, headers
from fjsp_torch._formats.tables.table import Table, is_blank

_MOMENTS = {"downtime": ("from", "to"), "orders": ("release", "due")}


def joined_dates(table: Table) -> Table:
    """With both in the role's column, and the other column emptied."""
    roles = [role for role in _MOMENTS.get(table.kind, ()) if role in table.columns]
    pairs = {table.columns[role]: pair for role in roles if (pair := _pair(table, role))}
    return replace(table, rows=[_joined(row, pairs) for row in table.rows]) if pairs else table


def _pair(table: Table, role: str) -> tuple[int, int] | None:
    """The columns of the date and of the time. One date can serve both From and To."""
    column = table.columns[role]
    free = [c for c in range(len(table.header.cells)) if c not in table.columns.values()]
    if table.kind == "downtime" and _holds_times(table, column):
        dated = [c for c in free if c < column and any(map(dates.is_date, _cells(table, c)))]
        return (dated[-1], column) if dated else None
    beside = table.header.cell(column + 1)
    is_its_time = headers.words(beside) in (["time"], ["uhrzeit"]) or headers.columns_for(
        role, [beside], rare=True, kind=table.kind
    )
    is_split = column + 1 in free and is_its_time and _holds_times(table, column + 1)
    is_split = is_split and any(map(dates.is_date, table.cells(role)))
    return (column, column + 1) if is_split else None


def _cells(table: Table, column: int) -> set[Cell]:
    return {row.cell(column) for row in table.rows if not is_blank(row.cell(column))}


def _holds_times(table: Table, column: int) -> bool:
    cells = _cells(table, column)
    are_times = (":" in str(cell) and dates.parse_time_of_day(cell) is not None for cell in cells)
    return bool(cells) and all(are_times)


def _joined(row: Row, pairs: dict[int, tuple[int, int]]) -> Row:
    cells: dict[int, Cell] = {column: "" for pair in pairs.values() for column in pair}
    for column, (date, time) in pairs.items():
        cells[column] = f"{dates.MIDNIGHT.sub('', row.text(date))} {row.text(time)}".strip()
    width = max(len(row.cells), max(cells) + 1)
    return Row(row.number, [cells.get(column, row.cell(column)) for column in range(width)])
