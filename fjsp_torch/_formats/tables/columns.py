"""Finding a table's header, and the column of each role."""

import re
from collections import Counter
from dataclasses import dataclass

from fjsp_torch._formats.grid import Grid, Row
from fjsp_torch._formats.numerals import is_number, parse_clock
from fjsp_torch._formats.place import Place, listed, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.durations import cannot_run
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

NEEDS = (
    "A table needs the columns job, operation, machine and duration, "
    "or job, operation and a column for each machine"
)


@dataclass(frozen=True)
class Table:
    """Rows under a header, and the column of each role."""

    place: Place
    above: list[Row]
    header: Row
    rows: list[Row]
    job: int
    step: int | None  # tells a job's operations apart and orders them; `job` if packed in there
    operation: int | None  # names them, where that is another column
    machine: int | None  # in a long table
    durations: list[int]  # one in a long table, one for each machine in a matrix

    @property
    def is_matrix(self) -> bool:
        return self.machine is None

    @property
    def label_columns(self) -> list[int]:
        return [c for c in (self.job, self.step, self.operation, self.machine) if c is not None]


def find_table(grid: Grid, format: str | None) -> Table:
    """The table under the first row that will do as a header."""
    faults = []
    for index, row in enumerate(grid.rows[: headers.SEARCHED_ROWS]):
        try:
            return _table_at(grid, index, format)
        except InputError as error:
            faults.append((headers.count_roles(row.cells), row.number, str(error)))
    if not faults:
        raise grid.place.error("there are no rows")
    _, number, fault = max(faults, key=lambda fault: fault[0])
    raise grid.place.row(number).error(fault)


def _table_at(grid: Grid, index: int, format: str | None) -> Table:
    header = grid.rows[index]
    jobs, machines, times = (
        headers.columns_for(role, header.cells) for role in ("job", "machine", "duration")
    )
    step, operation = _operation_columns(header)
    if not jobs and operation is not None and headers.words(header.cell(operation)) == ["task"]:
        jobs, operation = [operation], None  # "task" beside "step" is the job
    missing = f"the headings are {listed(filter(None, header.cells))}. {NEEDS}"
    long = format == "long" or (format is None and bool(machines or times))
    if long and not (jobs and machines and times):
        raise InputError(missing)
    above, rows = grid.rows[:index], grid.rows[index + 1 :]
    if long:
        for column in (jobs[0], step, machines[0], times[0]):
            _require_once(header, column)
        return Table(
            grid.place, above, header, rows, jobs[0], step, operation, machines[0], times[:1]
        )

    if not jobs or step is None:
        packed = jobs[0] if jobs else step or 0
        if not rows or labels.unpack([header.text(packed)]) or not _is_packed(rows, packed):
            raise InputError(missing)
        jobs, step, operation = [packed], packed, None
    columns = _machine_columns(header, rows, {*jobs, step, operation}, forced=bool(format))
    # A single column is more likely a duration under a heading that we do not know.
    sure = format or any(re.fullmatch(r"[mM]\D*\d+", header.text(c)) for c in columns)
    if len(columns) < (1 if sure else 2):
        raise InputError(missing)
    return Table(grid.place, above, header, rows, jobs[0], step, operation, None, columns)


def _operation_columns(header: Row) -> tuple[int | None, int | None]:
    """The column that orders operations and, if there is another, the one that names them."""
    operations = headers.columns_for("operation", header.cells)
    numbered = [column for column in operations if headers.is_numbering(header.cell(column))]
    named = [column for column in operations if column not in numbered]
    step = next(iter(headers.columns_for("step", header.cells) + numbered + named), None)
    return step, next((column for column in named + numbered if column != step), None)


def _is_packed(rows: list[Row], column: int) -> bool:
    shaped = re.fullmatch(
        r"[jJoO].{0,30}\d\)?", rows[0].text(column)
    )  # spares a pass over all rows
    return bool(shaped and labels.unpack([row.text(column) for row in rows]))


def _machine_columns(
    header: Row, rows: list[Row], taken: set[int | None], forced: bool
) -> list[int]:
    if not forced and {"machine", "duration"} <= set(map(headers.role_when_numbered, header.cells)):
        raise InputError(f"machines and times stand in pairs of columns; give each a row. {NEEDS}")
    columns = [
        column
        for column, heading in enumerate(header.cells)
        if heading and column not in taken and (forced or headers.could_be_machine(heading))
    ]
    limits.require_at_most(len(columns) * len(rows), limits.MAX_CELLS, "cells")
    names = Counter(header.text(column).casefold() for column in columns)
    for column in columns:
        if names[header.text(column).casefold()] > 1:
            _require_once(header, column)
    return [column for column in columns if not _is_prose(rows, column)]


def _is_prose(rows: list[Row], column: int) -> bool:
    """Words and never a duration. A cell that merely fails to be a number is for an error."""
    prose = False
    for row in rows:
        cell = row.cell(column)
        if not cannot_run(cell):
            if is_number(cell) or parse_clock(cell) is not None or re.match(r"[\d#=]", str(cell)):
                return False
            prose = True
    return prose


def _require_once(header: Row, column: int | None) -> None:
    heading = header.text(column).casefold()
    if heading and sum(str(cell).casefold() == heading for cell in header.cells) > 1:
        raise InputError(f"several columns are headed {quoted(header.text(column))}; rename them")
