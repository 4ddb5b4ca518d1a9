"""Reads a schedule from a table that has a row for each operation."""

from dataclasses import replace
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, Grid, Row
from fjsp_torch._formats.numerals import decimal_mark, is_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.schedules import operators, reports
from fjsp_torch._formats.schedules.stated import LABELS, StatedSchedule, StatedTurn
from fjsp_torch._formats.schedules.times import Dates, is_moment, number_in
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.values import ANSWERS
from fjsp_torch._problem.instance import rules_of

_TIMES = ("start", "end", "duration")
_OPTIONAL = {
    "operator": "operators workers",
    "turns": "turns",
    "pinned": "pinned pins",
    "as_planned": "asplanned",
}
_INFORMING = "tools load jobname operationname machinename"  # these follow from the other columns


def sheet_with_schedule(sheets: list[Grid], place: Place) -> Grid:
    holding = [sheet for sheet in sheets if _header_index(sheet) is not None]
    if len(holding) > 1:
        titles = listed(sheet.title for sheet in holding)
        raise place.error(f"the sheets {titles} each hold a schedule; keep one")
    return holding[0] if holding else Grid(place, [])


def from_grid(grid: Grid, dates: Dates, row_name: str = "row {}") -> StatedSchedule:
    index = _header_index(grid)
    if index is None:
        raise grid.place.error("a schedule needs the columns job, operation, machine and start")
    header = grid.rows[index]
    columns = _columns(header)
    totals = {row.number: cell for row in grid.rows if (cell := _stated_makespan(row))}
    rows = [r for r in grid.rows[index + 1 :] if r.number not in totals and r.cells != header.cells]
    timed = {role: [row.cell(columns[role]) for row in rows] for role in _TIMES if role in columns}
    reported = {
        role: [row.cell(column) for row in rows]
        for role, column in reports.columns_in(header, columns.values()).items()
    }
    numbers = {
        cell: row.number for cells in timed.values() for cell, row in zip(cells, rows, strict=True)
    }
    for cells in (reported[role] for role in reports.TIMES if role in reported):
        numbers |= {cell: row.number for cell, row in zip(cells, rows, strict=True) if cell}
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

    makespans = [number_in(cell, mark, grid.place.row(n), "makespan") for n, cell in totals.items()]
    names = [row_name.format(row.number) for row in rows]
    optional = {
        role: [row.text(column) for row in rows]
        for role, column in _optional_columns(header, columns).items()
    }
    stated = StatedSchedule(
        grid.place,
        rows=names,
        labels={kind: [row.text(columns[kind]) for row in rows] for kind in LABELS},
        times={role: times(role) for role in timed},
        makespan=makespans[-1] if makespans else None,
        turns=_turns(optional, grid.place, names, dates),
        pinned=_pinned(optional.get("pinned", []), grid.place, names),
        reports=reports.from_cells(reported, grid, [row.number for row in rows], time),
        as_planned=optional.get("as_planned", []),
    )
    return _with_own_moments(stated, dates)


def unknown_headings(grid: Grid) -> list[str]:
    """The headings of the schedule's columns that are not empty, but that nothing reads."""
    index = _header_index(grid) or 0
    header, rows = grid.rows[index], grid.rows[index + 1 :]
    columns = _columns(header)
    read = {*columns.values(), *_optional_columns(header, columns).values()}
    read |= {*reports.columns_in(header, columns.values()).values()}
    return [
        str(heading)
        for column, heading in enumerate(header.cells)
        if heading and column not in read and not headers.is_titled(str(heading), _INFORMING)
        if any(row.cell(column) for row in rows)
    ]


def _with_own_moments(stated: StatedSchedule, dates: Dates) -> StatedSchedule:
    """The schedule with the time 0 and the `now` that a run stored in its rows."""
    row = next((row for row, text in enumerate(stated.as_planned) if text), None)
    if row is None or not (planned := stated.planned(row)):
        return stated
    origin = Decimal(0)
    if "zero" in planned and dates.instance._clock:
        origin = dates.time_in(planned.text("zero"), planned.place, "time 0")
    now = origin + planned.number("now") if "now" in planned else None
    return replace(stated, origin=origin, now=now)


def _optional_columns(header: Row, taken: dict[str, int]) -> dict[str, int]:
    """The positions of the optional columns, by role.

    Columns that are `taken` are skipped, since the column of machines may itself be headed Worker.
    """
    return {
        role: column
        for column, heading in reversed(list(enumerate(header.cells)))
        for role, titles in _OPTIONAL.items()
        if column not in taken.values()
        if headers.is_titled(str(heading), titles) or headers.fits(role, heading)
    }


def _turns(
    columns: dict[str, list[str]], place: Place, rows: list[str], dates: Dates
) -> list[list[StatedTurn]] | None:
    known = rules_of(dates.instance).operator_names
    if not known or columns.keys().isdisjoint(("operator", "turns")):
        return None
    if not any(columns.get("operator", ())) and not any(columns.get("turns", ())):
        return [[] for _ in rows]

    def time(text: Cell, place: Place) -> Decimal:
        if is_moment(text):
            return dates.time_in(text, place, "in Turns,")
        return number_in(str(text).replace(",", "."), "point", place, "in Turns,")

    turns, places = columns.get("turns", [""] * len(rows)), [*map(place.at, rows)]
    return operators.from_cells(columns.get("operator"), turns, places, known, time)


def _pinned(texts: list[str], place: Place, rows: list[str]) -> list[int]:
    answers = [ANSWERS.get(folded(text)) if text else False for text in texts]
    if None in answers:
        row = answers.index(None)
        raise place.at(rows[row]).error(f"Pinned {quoted(texts[row])} is neither yes nor no")
    return [row for row, is_pinned in enumerate(answers) if is_pinned]


def _header_index(grid: Grid) -> int | None:
    rows = enumerate(grid.rows[: headers.SEARCHED_ROWS])
    return next((i for i, row in rows if {*LABELS, "start"} <= _columns(row).keys()), None)


def _columns(header: Row) -> dict[str, int]:
    fitting = {role: headers.columns_for(role, header.cells) for role in (*LABELS, *_TIMES)}
    fitting["operation"] += headers.columns_for("step", header.cells)
    for role in ("start", "end"):  # an actual time stands in only where there is no other
        fitting[role].sort(key=lambda column: "actual" in headers.words(header.cells[column]))
    for kind in LABELS:  # job before job_name, in whichever order they stand
        fitting[kind].sort(key=lambda column: header.text(column).endswith("_name"))
    return {role: columns[0] for role, columns in fitting.items() if columns}


def _stated_makespan(row: Row) -> Cell | None:
    filled = [cell for cell in row.cells if cell]
    return filled[1] if len(filled) == 2 and headers.words(filled[0]) == ["makespan"] else None
