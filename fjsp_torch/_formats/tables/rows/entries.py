"""From the rows of the routings to entries: one for each job, operation and machine."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.place import column_option, listed, quoted
from fjsp_torch._formats.tables import headers, labels, units, values
from fjsp_torch._formats.tables.sheet import FAILED
from fjsp_torch._formats.tables.table import NO_VALUE, Table, is_blank
from fjsp_torch._formats.tables.values import TOTAL
from fjsp_torch._problem import limits

_TOTAL_OF = re.compile(rf"(?:^| ){TOTAL.pattern}$|^{TOTAL.pattern} (?:for|of) ", re.IGNORECASE)
_LABELS = ("job", "step", "operation", "machine")

Time = tuple[Cell, str | None]  # as it stands, and the unit that its column or row gives
_Options = Callable[[Row], list[tuple[str, Time]]]  # each machine of a row, with its time


class RoutingEntry(NamedTuple):
    row: int
    job: str
    step: str
    operation: str
    machine: str
    time: Time


def read_entries(table: Table) -> tuple[list[RoutingEntry], dict[int, str]]:
    """Return the entries, and the job of each row that is not skipped."""
    job_of_row = _job_of_each_row(table)
    _point_out_variants(table, job_of_row)
    options = _long_option(table) if table.layout == "long" else _spread_options(table)
    entries: list[RoutingEntry] = []
    for row, job, step, operation in _labelled(table, job_of_row):
        for place, (machine, time) in enumerate(options(row), 1):
            step = str(place) if table.layout == "flow" else step
            entries.append(RoutingEntry(row.number, job, step, operation, machine, time))
        if len(entries) > limits.MAX_OPTIONS:
            raise table.place.error(f"there are over {limits.MAX_OPTIONS:,} options, the limit")
    if not entries:
        raise table.place.error("there are no operations under the header")
    return entries, job_of_row


def _point_out_variants(table: Table, job_of_row: dict[int, str]) -> None:
    """Warn if a product has several routings, because their steps are merged into one."""
    for column, heading in enumerate(table.header.cells):
        if not headers.names_a_variant(heading) or column == table.columns.get("step"):
            continue
        rows = (row for row in table.rows if row.number in job_of_row and row.cell(column))
        variants = {(job_of_row[row.number], row.cell(column)) for row in rows}
        if several := sorted(
            job for job, n in Counter(job for job, _ in variants).items() if n > 1
        ):
            table.place.warn(
                f"the plan will NOT take account of {quoted(heading)}: {listed(several)} has "
                "several, which are merged into one routing; keep only the rows of one"
            )


def _long_option(table: Table) -> _Options:
    column = table.columns[table.time_role]
    unit = table.measure(table.time_role).unit
    beside = None if unit else values.unit_column(table, column)
    other_times = [table.columns[role] for role in ("piece_time", "setup") if role in table.columns]

    def option(row: Row) -> list[tuple[str, Time]]:
        machine = table.label(row, "machine") or table.label(row, "work_centre")
        cell = row.cell(column) or ("0" if any(map(row.cell, other_times)) else "")
        if not machine or not cell:
            raise table.place.row(row.number).error(
                f"no {'duration' if machine else 'machine'} is given"
            )
        if machine in FAILED:
            raise table.place.row(row.number).error(NO_VALUE)
        return [(machine, (cell, unit if beside is None else values.unit_in(row, beside)))]

    return option


def _spread_options(table: Table) -> _Options:
    machines = [(c, table.header.text(c), _unit_of_machine(table, c)) for c in table.spread]
    beside = table.columns.get("unit")

    def options(row: Row) -> list[tuple[str, Time]]:
        of_row = None if beside is None else values.unit_in(row, beside)
        found = [
            (machine, (cell, unit or of_row))
            for column, machine, unit in machines
            if (cell := row.cell(column)) and not (table.layout == "flow" and is_blank(cell))
        ]
        return found or [(machines[0][1], ("", None))]  # An empty row fails later.

    return options


def _unit_of_machine(table: Table, column: int) -> str | None:
    """Return the unit in a machine's heading. The S of "Lathe (S)" is a size, and not seconds."""
    return units.bracketed_unit(re.sub(r"\([A-Z]\)", "", table.caption(column)))


def _labelled(table: Table, job_of_row: dict[int, str]) -> Iterator[tuple[Row, str, str, str]]:
    """Yield each row with its job, step and operation. A blank label repeats the one above."""
    if table.is_packed:
        yield from ((*found, table.label(found[0], "operation")) for found in _unpacked(table))
        return
    job = step = operation = ""
    details, rivals = _details(table), _RivalJobColumns(table)
    for row in table.rows:
        if row.number not in job_of_row or not any(map(row.cell, details)):
            continue
        if job_of_row[row.number].casefold() != job.casefold() or table.layout != "long":
            step = operation = ""
        job = job_of_row[row.number]
        rivals.require_constant(row, job)
        if stated := table.label(row, "step"):
            step, operation = stated, table.label(row, "operation")
        else:
            operation = table.label(row, "operation") or operation
        if not step and "step" in table.columns:
            raise table.place.row(row.number).error(f"no {table.heading('step')} is given")
        if job in FAILED or step in FAILED:
            raise table.place.row(row.number).error(NO_VALUE)
        yield row, job, step, operation


def _job_of_each_row(table: Table) -> dict[int, str]:
    """Map each row to its job, skipping totals, notes and repeats of the header."""
    if table.is_packed:
        return {row.number: job for row, job, _ in _unpacked(table)}
    jobs: dict[int, str] = {}
    job, previous, repeats, first_blank = "", "", False, None
    lone: list[Row] = []  # a job's name on a row of its own, unless no operations follow
    skipped = []
    details = _details(table)
    cells = set().union(*(row.cells for row in table.rows))
    totals = {cell for cell in cells if _TOTAL_OF.search(str(cell))}  # spares most rows the test
    for row in table.rows:
        stated = table.label(row, "job")
        if row.cells == table.header.cells:
            continue
        if not totals.isdisjoint(row.cells) and _is_total(table, row):
            skipped.append(row)
        elif not any(map(row.cell, details)):
            skipped += lone if stated else [row]
            job, lone = (stated, [row]) if stated else (job, lone)
        else:
            if stated and stated != job:
                skipped += lone
            elif lone:
                jobs[lone[0].number] = job
            repeats |= bool(stated) and stated == previous
            first_blank = first_blank or (None if stated else row)
            job, previous, lone = stated or job, stated, []
            if not job:
                raise table.place.row(row.number).error("no job is given")
            jobs[row.number] = job
    if skipped := sorted(skipped + lone):
        texts = (f"row {row.number}: {next(filter(None, row.cells))}" for row in skipped)
        table.place.warn(f"ignored totals and rows without an operation: {listed(texts)}")
    if repeats and first_blank:
        table.place.row(first_blank.number).warn("no job is given, so it is taken from above")
    return jobs


def _unpacked(table: Table) -> Iterator[tuple[Row, str, str]]:
    pairs = labels.unpack([row.text(table.columns["job"]) for row in table.rows]) or []
    return ((row, *pair) for row, pair in zip(table.rows, pairs, strict=True))


def _details(table: Table) -> list[int]:
    """Return the columns of which a row with an operation fills at least one."""
    roles = (*_LABELS[1:], "duration", "piece_time")
    return [table.columns[role] for role in roles if role in table.columns] + table.spread


def _is_total(table: Table, row: Row) -> bool:
    """Whether "Total" stands for the job in a row without a machine, or for all after the job."""
    job, *rest = (row.text(table.columns[role]) for role in _LABELS if role in table.columns)
    machine = row.text(table.columns.get("machine"))
    if machine in ("", job) and _TOTAL_OF.search(job):
        return not machine or set(rest) == {job}  # the latter if merged
    return any(rest) and all(map(TOTAL.fullmatch, filter(None, rest)))


def _counts_pieces(table: Table, column: int) -> bool:
    is_number = any(row.text(column).isdecimal() for row in table.rows[:1])
    return is_number and headers.fits("quantity", table.header.cell(column))


class _RivalJobColumns:
    """Guards a table with both "Order" and "Part" against merging two parts into one job."""

    def __init__(self, table: Table) -> None:
        self._table = table
        busy = {column for role, column in table.columns.items() if role != "product"}
        rivals = headers.columns_for("job", table.header.cells) if "job" not in table.named else []
        self._columns = [
            column for column in rivals if column not in busy and not _counts_pieces(table, column)
        ]
        self._seen: dict[tuple[str, int], Cell] = {}

    def require_constant(self, row: Row, job: str) -> None:
        for column in self._columns:
            cell = row.cell(column)
            if cell and self._seen.setdefault((job, column), cell) != cell:
                table = self._table
                raise table.place.row(row.number).error(
                    f"{quoted(table.header.text(column))} changes within job {quoted(job)}. If it "
                    f"tells jobs apart, join it with {quoted(table.heading('job'))} in one column; "
                    f"else name the column of jobs with {column_option('job', 'HEADING')}, "
                    "or that which orders the operations with read.columns.step=HEADING"
                )
