"""From a table's rows to entries: one for each job, operation and machine."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fjsp_torch._formats.grid import Cell, Row
from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.columns import Table
from fjsp_torch._formats.tables.xlsx import UNCALCULATED
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

_TOTAL_WORD = r"(?:(?:sub|grand )?totals?|sum|summe|gesamt|razem|suma|average):?"
_TOTAL = re.compile(_TOTAL_WORD, re.IGNORECASE)
_TOTAL_OF = re.compile(rf"(?:^| ){_TOTAL_WORD}$|^{_TOTAL_WORD} (?:for|of) ", re.IGNORECASE)
_FAILED = {UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}


class Entry(NamedTuple):
    row: int
    job: str
    step: str
    operation: str
    machine: str
    duration: Cell


def read_entries(table: Table) -> list[Entry]:
    machines = [(column, table.header.text(column)) for column in table.durations]
    entries: list[Entry] = []
    for row, job, step, operation in _labelled(table):
        if table.is_matrix:
            cells = [(machine, cell) for column, machine in machines if (cell := row.cell(column))]
        else:
            cells = [_long_option(table, row)]
        for machine, cell in cells or [(machines[0][1], "")]:  # an empty row is for an error
            entries.append(Entry(row.number, job, step, operation, machine, cell))
        if len(entries) > limits.MAX_OPTIONS:
            raise table.place.error(f"there are over {limits.MAX_OPTIONS:,} options, the limit")
    if not entries:
        raise table.place.error("there are no operations under the header")
    return entries


def _long_option(table: Table, row: Row) -> tuple[str, Cell]:
    machine, duration = _label(row, table.machine), row.cell(table.durations[0])
    if not machine or not duration:
        raise table.place.row(row.number).error(
            f"no {'duration' if machine else 'machine'} is given"
        )
    if machine in _FAILED:
        raise _failed_formula(table, row)
    return machine, duration


def _labelled(table: Table) -> Iterator[tuple[Row, str, str, str]]:
    """Each row with its job, step and operation. A blank label repeats the one above."""
    if table.step == table.job:
        pairs = labels.unpack([row.text(table.job) for row in table.rows]) or []
        yield from ((row, *pair, "") for row, pair in zip(table.rows, pairs, strict=True))
        return
    job = step = operation = ""
    rivals = _RivalJobColumns(table)
    for row, new_job in _with_jobs(table):
        if new_job.casefold() != job.casefold() or table.is_matrix:
            step = operation = ""
        job = new_job
        rivals.require_constant(row, job)
        if row.cell(table.step):
            step, operation = _label(row, table.step), _label(row, table.operation)
        else:
            operation = _label(row, table.operation) or operation
        if not step and table.step is not None:
            raise table.place.row(row.number).error(f"no {table.header.text(table.step)} is given")
        if job in _FAILED or step in _FAILED:
            raise _failed_formula(table, row)
        yield row, job, step, operation


def _with_jobs(table: Table) -> Iterator[tuple[Row, str]]:
    """The rows that hold options, without totals, notes and repeats of the header."""
    job, previous, repeats, first_blank = "", "", False, None
    lone: list[Row] = []  # a job's name on a row of its own, unless no operations follow
    skipped = []
    details = table.label_columns[1:] + table.durations
    cells = set().union(*(row.cells for row in table.rows))
    totals = {cell for cell in cells if _TOTAL_OF.search(str(cell))}  # spares most rows the test
    for row in table.rows:
        stated = _label(row, table.job)
        if row.cells == table.header.cells:
            continue
        if not totals.isdisjoint(row.cells) and _is_total(table, row):
            skipped.append(row)
        elif not any(map(row.cell, details)):
            skipped += lone if stated else [row]
            job, lone = (stated, [row]) if stated else (job, lone)
        else:
            skipped += lone if stated and stated != job else []
            repeats |= bool(stated) and stated == previous
            first_blank = first_blank or (None if stated else row)
            job, previous, lone = stated or job, stated, []
            if not job:
                raise table.place.row(row.number).error("no job is given")
            yield row, job
    if skipped := sorted(skipped + lone):
        texts = (f"row {row.number}: {next(filter(None, row.cells))}" for row in skipped)
        table.place.warn(f"ignored totals and rows without an operation: {listed(texts)}")
    if repeats and first_blank:
        table.place.row(first_blank.number).warn("no job is given, so it is taken from above")


def _is_total(table: Table, row: Row) -> bool:
    """It says so in place of a job and has no machine, or in place of all that follows the job."""
    job, *rest = map(row.text, table.label_columns)
    if row.text(table.machine) in ("", job) and _TOTAL_OF.search(job):
        return not row.text(table.machine) or set(rest) == {job}  # the latter if merged
    return any(rest) and all(map(_TOTAL.fullmatch, filter(None, rest)))


def _label(row: Row, column: int | None) -> str:
    """A column that passed through floating point has 7.0 for 7."""
    text = row.text(column)
    return text[:-2] if text.endswith(".0") and text[:-2].isdecimal() else text


def _failed_formula(table: Table, row: Row) -> InputError:
    return table.place.row(row.number).error(
        "a formula has no value; open the workbook, correct it if need be, and save it"
    )


class _RivalJobColumns:
    """With both "Order" and "Part", an order's two parts must not be merged into one job."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._columns = headers.columns_for("job", table.header.cells)[1:]
        self._seen: dict[tuple[str, int], Cell] = {}

    def require_constant(self, row: Row, job: str) -> None:
        for column in self._columns:
            cell = row.cell(column)
            if cell and self._seen.setdefault((job, column), cell) != cell:
                table = self._table
                raise table.place.row(row.number).error(
                    f"{quoted(table.header.text(column))} changes within job {quoted(job)}. If it "
                    'orders the operations, head it "step"; if it tells jobs apart, join it with '
                    f"{quoted(table.header.text(table.job))} in one column; or else delete it"
                )
