"""The claims of a table with a row for each operation."""

from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Grid, Row
from fjsp_torch._formats.numerals import decimal_mark, is_number
from fjsp_torch._formats.place import Place, listed
from fjsp_torch._formats.schedules.claims import LABELS, Claims
from fjsp_torch._formats.schedules.times import Dates, is_moment, number_in
from fjsp_torch._formats.tables import headers

_TIMES = ("start", "end", "duration")


def from_sheets(sheets: list[Grid], place: Place, dates: Dates) -> Claims:
    holding = [sheet for sheet in sheets if _header_index(sheet) is not None]
    if len(holding) > 1:
        titles = listed(sheet.title for sheet in holding)
        raise place.error(f"the sheets {titles} each hold a schedule; keep one")
    return from_grid(holding[0] if holding else Grid(place, []), dates)


def from_grid(grid: Grid, dates: Dates, row_name: str = "row {}") -> Claims:
    index = _header_index(grid)
    if index is None:
        raise grid.place.error("a schedule needs the columns job, operation, machine and start")
    header = grid.rows[index]
    columns = _columns(header)
    stated = {row.number: cell for row in grid.rows if (cell := _stated_makespan(row))}
    rows = [r for r in grid.rows[index + 1 :] if r.number not in stated and r.cells != header.cells]
    timed = {role: [row.cell(columns[role]) for row in rows] for role in _TIMES if role in columns}
    numbers = {
        cell: row.number for cells in timed.values() for cell, row in zip(cells, rows, strict=True)
    }
    places = {cell: grid.place.at(row_name.format(number)) for cell, number in numbers.items()}
    moments = {cell: place for cell, place in places.items() if is_moment(cell)}
    dates = dates.settled(moments, grid.place)
    # A wrong guess at the mark cannot pass unseen: the durations would not match.
    mark = decimal_mark(numbers, grid.place, fallback=grid.likely_mark)

    def time(cell: Cell, role: str) -> Decimal:
        if role != "duration" and (cell in moments or (moments and not is_number(cell))):
            return dates.time_in(cell, places[cell], role)
        return number_in(cell, mark, places[cell], role)

    def times(role: str) -> list[Decimal]:
        parsed = {cell: time(cell, role) for cell in dict.fromkeys(timed[role])}
        return [parsed[cell] for cell in timed[role]]

    makespans = [number_in(cell, mark, grid.place.row(n), "makespan") for n, cell in stated.items()]
    return Claims(
        grid.place,
        rows=[row_name.format(row.number) for row in rows],
        labels={kind: [row.text(columns[kind]) for row in rows] for kind in LABELS},
        times={role: times(role) for role in timed},
        makespan=makespans[-1] if makespans else None,
    )


def _header_index(grid: Grid) -> int | None:
    rows = enumerate(grid.rows[: headers.SEARCHED_ROWS])
    return next((i for i, row in rows if {*LABELS, "start"} <= _columns(row).keys()), None)


def _columns(header: Row) -> dict[str, int]:
    fitting = {role: headers.columns_for(role, header.cells) for role in (*LABELS, *_TIMES)}
    fitting["operation"] += headers.columns_for("step", header.cells)
    for kind in LABELS:  # job before job_name, in whichever order they stand
        fitting[kind].sort(key=lambda column: header.text(column).endswith("_name"))
    return {role: columns[0] for role, columns in fitting.items() if columns}


def _stated_makespan(row: Row) -> Cell | None:
    filled = [cell for cell in row.cells if cell]
    return filled[1] if len(filled) == 2 and headers.words(filled[0]) == ["makespan"] else None
