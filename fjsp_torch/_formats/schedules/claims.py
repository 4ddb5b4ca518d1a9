"""Anyone's schedule, as its file states it: nothing here is compared with an instance yet."""

from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path
from typing import Any

from fjsp_torch._formats import files
from fjsp_torch._formats.grid import Cell, Grid, Row, from_records, to_cell
from fjsp_torch._formats.numerals import decimal_mark, parse_number
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.delimited import find_delimiter, read_delimited
from fjsp_torch._formats.tables.workbook import read_workbook
from fjsp_torch._problem.limits import MAX_DECIMALS

FORMAT = 1  # of result.json. Every earlier one must go on opening.
LABELS = ("job", "operation", "machine")
_TIMES = ("start", "end", "duration")
_LATEST = 10**15  # with MAX_DECIMALS, within the 28 digits that Decimal computes exactly


@dataclass(frozen=True)
class Claims:
    """Columns with an item for each row of the file."""

    place: Place
    rows: list[str]  # what to call each in a message
    labels: dict[str, list[str]]  # job, operation, machine
    times: dict[str, list[Decimal]]  # start, and end and duration if stated
    makespan: Decimal | None
    names: dict[str, list[str]] | None = None  # in a result.json, whose labels count from 0


def read_claims(path: files.AnyPath) -> Claims:
    place = Place(str(path))
    content = files.load(files.expanded(Path(path)), place)
    if files.is_zip(content):
        return _from_workbook(read_workbook(content, place), place)
    text = files.decode(content, place)
    if files.is_json(text):
        return _from_json(files.parse_json(text, place), place)
    return _from_grid(read_delimited(text, find_delimiter(text) or ",", place))


def _from_workbook(sheets: list[Grid], place: Place) -> Claims:
    holding = [sheet for sheet in sheets if _header_index(sheet) is not None]
    if len(holding) > 1:
        titles = listed(sheet.title for sheet in holding)
        raise place.error(f"the sheets {titles} each hold a schedule; keep one")
    return _from_grid(holding[0] if holding else Grid(place, []))


def _from_json(content: Any, place: Place) -> Claims:
    result = content if isinstance(content, dict) else {"schedule": content}
    version, records = result.get("format"), result.get("schedule")
    if version is not None and to_cell(version) != str(FORMAT):
        raise place.error(
            f"this result has format {quoted(version)}, and this version of fjsp_torch reads "
            f"format {FORMAT}; upgrade it"
        )
    if not isinstance(records, list) or not records:
        raise place.error('expected "schedule": a list of job, operation, machine, start and end')
    claims = _from_grid(from_records(place, records), row_name="schedule[{}]")
    if result.get("makespan") is not None:
        claims = replace(
            claims, makespan=_time(to_cell(result["makespan"]), "point", place, "makespan")
        )
    if version is None:
        return claims
    records = [record for record in records if record.get("job") is not None]
    names = {kind: [str(to_cell(r.get(f"{kind}_name"))) for r in records] for kind in LABELS}
    return replace(claims, names=names)


def _from_grid(grid: Grid, row_name: str = "row {}") -> Claims:
    index = _header_index(grid)
    if index is None:
        raise grid.place.error("a schedule needs the columns job, operation, machine and start")
    header = grid.rows[index]
    columns = _columns(header)
    stated = {row.number: cell for row in grid.rows if (cell := _stated_makespan(row))}
    rows = [r for r in grid.rows[index + 1 :] if r.number not in stated and r.cells != header.cells]
    timed = [role for role in _TIMES if role in columns]
    cells = {row.cell(columns[role]): row.number for row in rows for role in timed}
    # A wrong guess at the mark cannot pass unseen: the durations would not match.
    mark = decimal_mark(cells, grid.place, fallback=grid.likely_mark)

    def times(role: str) -> list[Decimal]:
        first_rows = {row.cell(columns[role]): row.number for row in reversed(rows)}
        parsed = {
            cell: _time(cell, mark, grid.place.at(row_name.format(number)), role)
            for cell, number in first_rows.items()
        }
        return [parsed[row.cell(columns[role])] for row in rows]

    makespans = [_time(cell, mark, grid.place.row(n), "makespan") for n, cell in stated.items()]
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


def _time(cell: Cell, mark: str, place: Place, role: str) -> Decimal:
    """Rounded just enough to shed the noise of floating point."""
    number = parse_number(cell, mark)
    if number is None:
        raise place.error(f"{role} {quoted(cell)} is not a number in the instance's unit of time")
    if number.copy_abs() > _LATEST:
        raise place.error(f"{role} {quoted(cell)} is beyond the limit of {_LATEST:.0e}")
    return round(number, MAX_DECIMALS)
