"""The columns in which a planner reports progress on a schedule's own rows."""

from collections.abc import Callable, Collection
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Grid, Row
from fjsp_torch._formats.numerals import decimal_mark, parse_number
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.schedules.stated import StatedReport
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.rows.statuses import status_of
from fjsp_torch._formats.tables.table import is_blank

TIMES = ("actual_start", "actual_end")
_PIECES = {"quantity_done": "Quantity done", "scrap": "Scrap"}
_STATUSES = ("done", "running", "waiting")


def columns_in(header: Row, taken: Collection[int]) -> dict[str, int]:
    """The position of each such column, by role.

    In a schedule, a plain "Start" or "End" is the planned time and no report.
    """
    found = {}
    for role in ("status", *TIMES, *_PIECES):
        fitting = headers.columns_for(role, header.cells, rare=True, kind="progress")
        if role in TIMES:
            fitting = [c for c in fitting if not _is_planned_time(header.cells[c])]
        if free := [column for column in fitting if column not in taken]:
            found[role] = free[0]
    return found


def from_cells(
    columns: dict[str, list[Cell]],
    grid: Grid,
    rows: list[int],
    time: Callable[[Cell, str], Decimal],
) -> dict[int, StatedReport]:
    """The report of each row that has one.

    `rows` are the rows' numbers in the file, and `time` reads a time.
    """
    filled = {
        role: {row: cell for row, cell in enumerate(cells) if not is_blank(cell)}
        for role, cells in columns.items()
    }
    status = _statuses(filled.get("status", {}), grid, rows)
    start, end = (
        {row: time(cell, role.replace("_", " ")) for row, cell in filled.get(role, {}).items()}
        for role in TIMES
    )
    good, scrap = (_pieces(filled.get(role, {}), _PIECES[role], grid, rows) for role in _PIECES)
    for row in (row for row in start.keys() & end.keys() if end[row] < start[row]):
        raise grid.place.row(rows[row]).error("the actual end lies before the actual start")
    return {
        row: StatedReport(
            status.get(row), start.get(row), end.get(row), good.get(row), scrap.get(row)
        )
        for row in sorted({*status, *start, *end, *good, *scrap})
    }


def _is_planned_time(heading: Cell) -> bool:
    return headers.is_titled(str(heading), "start end starttime endtime")


def _statuses(cells: dict[int, Cell], grid: Grid, rows: list[int]) -> dict[int, str]:
    meant = {cell: status_of(cell) for cell in dict.fromkeys(cells.values())}
    if unknown := [cell for cell, status in meant.items() if status not in _STATUSES]:
        row = next(row for row, cell in cells.items() if cell == unknown[0])
        grid.place.row(rows[row]).warn(
            f"the plan will NOT take account of Status {listed(unknown)}; write done, running or "
            "not started, and take cancelled work out of the shop's tables"
        )
    return {row: str(meant[cell]) for row, cell in cells.items() if meant[cell] in _STATUSES}


def _pieces(
    cells: dict[int, Cell], heading: str, grid: Grid, rows: list[int]
) -> dict[int, Decimal]:
    mark = decimal_mark(
        {cell: rows[row] for row, cell in cells.items()}, grid.place, fallback=grid.likely_mark
    )
    found = {}
    for row, cell in cells.items():
        number = parse_number(cell, mark)
        if number is None or not 0 <= number < 10**15:
            fault = f"{heading} {quoted(cell)} is not a number of pieces"
            raise grid.place.row(rows[row]).error(fault)
        found[row] = number
    return found
