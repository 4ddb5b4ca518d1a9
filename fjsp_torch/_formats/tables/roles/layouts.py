"""Recognising the layout of the routings: long (a row for each option), a matrix or a flow shop."""

import re
from collections import Counter, defaultdict
from functools import partial

from fjsp_torch._formats.grid import Cell, Grid, Row
from fjsp_torch._formats.numerals import is_number, parse_clock
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import option
from fjsp_torch._formats.tables import headers, labels
from fjsp_torch._formats.tables.roles.columns import Header, first_table
from fjsp_torch._formats.tables.roles.keys import key_columns
from fjsp_torch._formats.tables.table import Table
from fjsp_torch._formats.tables.units import bracketed_unit
from fjsp_torch._formats.tables.values import cannot_run, holds_units
from fjsp_torch._problem import limits
from fjsp_torch._problem.errors import InputError

NEEDS = (
    "A table needs the columns job, operation, machine and duration, "
    "or job, operation and a column for each machine"
)
OF_ORDERS = ("quantity", "release", "due", "weight", "priority", "after")
_OF_OPERATIONS = ("setup", "wait", "family", "pause", "base_quantity", "unit")
OF_PEOPLE = ("operator_needed", "skill", "operator", "setter")
_OF_PROCESSES = ("tool", "load_size", "batch_size", "transfer_batch", "max_wait", "step_release")
OF_PROGRESS = (
    *("status", "current_step", "quantity_done", "scrap", "actual_start", "actual_end", "done"),
)
_OF_RULES = (*_OF_OPERATIONS, *OF_ORDERS, "product", *OF_PEOPLE, *_OF_PROCESSES, *OF_PROGRESS)
_FLOW = (
    "If every job visits the machines in the order of their columns, this is a flow shop: "
    f"say so with {option('format', 'flow')}"
)


def find_routings(grid: Grid, options: ReadOptions) -> Table:
    return first_table(grid, "routings", options, partial(_routings_at, format=options.format))


def is_usual(table: Table) -> bool:
    """Whether the table has the usual headings of routings, and not merely rare ones."""
    roles = [role for role in ("job", "machine", "duration") if role in table.columns]
    usual = all(headers.fits(role, table.heading(role), rare=False) for role in roles)
    return usual and (table.layout != "long" or "duration" in roles)


def _routings_at(header: Header, format: str | None) -> Table:
    times: dict[str, int] = {}
    header.assign(times, ("machine", "duration", "piece_time"))
    times = _beside_work_centre(header, times) or times
    times |= _beside_time_of_day(header, times)
    # With rarer headings, such as "Line" and "Run", blanks show that these are two machines.
    is_complete = "machine" in times and len(times) > 1 and _are_filled(header, times)
    is_begun = any(header.fitting(role, rare=False) for role in ("machine", "duration"))
    if "machine" in times and not is_begun:  # a matrix has durations there, and not names
        is_begun = _is_prose({row.cell(times["machine"]) for row in header.rows[:20]})
    if format == "long" or (format is None and (is_complete or is_begun)):
        return _long(header, times)
    return _flow(header) if format == "flow" else _matrix(header, forced=bool(format))


def _beside_work_centre(header: Header, times: dict[str, int]) -> dict[str, int] | None:
    """Recognise SAP's layout, where "Machine" heads a time and the work centre is the machine."""
    column = times.get("machine")
    centres = [centre for centre in header.fitting("work_centre") if centre != column]
    if column is None or len(times) > 1 or not centres or "machine" in header.named:
        return None
    is_timed = bracketed_unit(header.text(column)) or holds_units(header.rows, column + 1)
    return {"machine": centres[0], "duration": column} if is_timed else None


def _beside_time_of_day(header: Header, times: dict[str, int]) -> dict[str, int]:
    """Prefer another column of durations to a bare "Time" that has cells such as 06:30."""
    column, rows = times.get("duration"), header.rows[: headers.SEARCHED_ROWS]
    others = [c for c in header.fitting("duration") if c not in times.values()]
    if not others or headers.all_words(header.text(column)) not in (["time"], ["zeit"]):
        return {}
    is_clock = all(parse_clock(row.cell(column)) is not None for row in rows)
    numbers = [c for c in others if is_clock and any(is_number(row.cell(c)) for row in rows)]
    return {"duration": numbers[0]} if numbers else {}


def _are_filled(header: Header, times: dict[str, int]) -> bool:
    machine, *others = times.values()
    rows = header.rows[: headers.SEARCHED_ROWS]
    blank = sum(not (row.cell(machine) and any(map(row.cell, others))) for row in rows)
    return blank <= len(rows) // 10


def _long(header: Header, times: dict[str, int]) -> Table:
    usual = all(header.fitting(role, rare=False) for role in ("job", "machine", "duration"))
    columns = key_columns(header, set(times.values()), usual=usual) | times
    if "job" not in columns and _is_packed(header, packed := columns.get("step", 0)):
        columns |= {"job": packed, "step": packed}
    missing = [role for role in ("job", "machine") if role not in columns]
    missing += [] if columns.keys() & {"duration", "piece_time"} else ["duration"]
    if missing:
        raise _lacking(header, columns, missing)
    for role in ("job", "step", "machine", "duration"):
        if role not in header.named:
            header.require_once(columns.get(role))
    header.assign(columns, ("work_centre", *_OF_RULES))
    return header.table(columns)


def _matrix(header: Header, forced: bool) -> Table:
    columns = key_columns(header, set(), usual=bool(header.fitting("job", rare=False)))
    if not columns.keys() >= {"job", "step"}:
        packed = columns.get("job", columns.get("step", 0))
        if not _is_packed(header, packed):
            raise _lacking_steps(header, columns)
        columns = {"job": packed, "step": packed}
    machines = _machine_columns(header, columns, header.rows, forced)
    # A single column is more likely a duration under a heading that we do not know.
    sure = forced or any(re.fullmatch(r"[mM]\D*\d+", header.text(c)) for c in machines)
    if len(machines) < (1 if sure else 2):
        raise _lacking(header, columns, ["machine", "duration"])
    return _with_rules(header, columns, "matrix", machines)


def _flow(header: Header) -> Table:
    if sum(map(bool, set(header.row.cells))) < 2 or not header.rows:
        raise InputError("a flow shop needs a column of jobs and a column for each machine")
    above = header.grid.rows[: header.index]
    if not header.fitting("job") and any(map(is_number, header.row.cells)) and above:
        raise InputError("a flow shop needs a heading over its jobs")  # this is one of the jobs
    columns = {"job": next(iter(header.fitting("job")), 0)}
    machines = _machine_columns(header, columns, header.rows)
    if not machines:
        raise _lacking(header, columns, ["machine"])
    return _with_rules(header, columns, "flow", machines)


def _with_rules(header: Header, columns: dict[str, int], layout: str, machines: list[int]) -> Table:
    taken = columns | {f"machine {column}": column for column in machines}
    header.assign(taken, _OF_RULES)
    columns = {role: column for role, column in taken.items() if column not in machines}
    return header.table(columns, layout=layout, spread=machines)


def _lacking_steps(header: Header, columns: dict[str, int]) -> InputError:
    """Make the error for a table that is neither long nor a matrix."""
    has_jobs = "job" in columns or not header.text(0)
    sample = header.rows[: headers.SEARCHED_ROWS]  # Every row that is tried as a header gets here.
    if has_jobs and "step" not in columns and len(_machine_columns(header, columns, sample)) > 1:
        return _lacking(header, columns, ["operation"], _FLOW)
    missing = [role for role in ("job", "machine", "duration") if role not in columns]
    return _lacking(header, columns, missing)


def _lacking(
    header: Header, columns: dict[str, int], missing: list[str], advice: str = ""
) -> InputError:
    if missing[-2:] == ["machine", "duration"]:  # one of them may stand under a rare heading
        found = dict(columns)
        header.assign(found, ("machine", "duration", "piece_time"))
        have = {*found, "duration"} if "piece_time" in found else set(found)
        if rest := [role for role in missing if role not in have]:
            columns, missing = found, rest
    if "operation" not in columns:  # one column then serves as both, and users know it as this
        columns = {"operation" if role == "step" else role: c for role, c in columns.items()}
    return header.lacking(columns, missing, f"{NEEDS}. {advice}" if advice else NEEDS)


def _is_packed(header: Header, column: int) -> bool:
    """Whether each label holds a job and an operation, as J1-O2 does."""
    first = header.grid.rows[header.index + 1 : header.index + 2]
    if not first or not re.fullmatch(r"[jJoO].{0,30}\d\)?", first[0].text(column)):
        return False  # This spares a pass over all rows.
    texts = [row.text(column) for row in header.rows]
    pairs = None if labels.unpack([header.text(column)]) else labels.unpack(texts)
    if pairs and headers.fits("job", header.text(column)) and labels.may_be_order_number(texts[0]):
        steps = defaultdict(list)
        for job, step in pairs:
            steps[job].append(int(step))
        return len(steps) > 1 and all(min(some) in (0, 1, 10) for some in steps.values())
    return bool(pairs)


def _machine_columns(
    header: Header, columns: dict[str, int], rows: list[Row], forced: bool = False
) -> list[int]:
    cells = header.row.cells
    if not forced and {"machine", "duration"} <= set(map(headers.role_when_numbered, cells)):
        raise InputError(f"machines and times stand in pairs of columns; give each a row. {NEEDS}")
    taken = {*columns.values(), *header.fitting("job", rare=False)}
    taken.update(*header.named.values(), () if forced else header.fitting("family"))
    machines = [
        column
        for column, heading in enumerate(cells)
        if heading and column not in taken and (forced or headers.could_be_machine(heading))
    ]
    limits.require_at_most(len(machines) * len(rows), limits.MAX_CELLS, "cells")
    names = Counter(header.text(column).casefold() for column in machines)
    for column in machines:
        if names[header.text(column).casefold()] > 1:
            header.require_once(column)
    return [column for column in machines if not _is_prose({row.cell(column) for row in rows})]


def _is_prose(cells: set[Cell]) -> bool:
    """Whether the cells hold words and no duration. A mistyped number counts as a duration."""
    prose = False
    for cell in cells:
        if not cannot_run(cell):
            if is_number(cell) or parse_clock(cell) is not None or re.match(r"[\d#=]", str(cell)):
                return False
            prose = True
    return prose
