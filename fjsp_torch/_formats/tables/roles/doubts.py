"""Columns whose headings are known but ambiguous, so that their cells must decide.

A column that loses its role here is later named in a warning, like any other that is not read.
"""

from datetime import MAXYEAR

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.numerals import is_number
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import column_option, option, quoted
from fjsp_torch._formats.tables import dates, headers
from fjsp_torch._formats.tables.roles.numbered_shifts import with_usual_shifts
from fjsp_torch._formats.tables.roles.progress import settle_progress
from fjsp_torch._formats.tables.roles.sheets import Tables
from fjsp_torch._formats.tables.rows.moments import dated_cells, with_shift_dates
from fjsp_torch._formats.tables.rows.needs import attendance_in
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._problem.errors import InputError

_CAPACITIES = {"load": "load_capacity", "count": "count"}
_LISTED_IN = {"operator": "operators", "setter": "operators", "tool": "tools"}
_FURTHER_DATES = ("date", "start", "step_release", "actual_start", "actual_end")


def settle_capacity(tables: Tables, options: ReadOptions) -> None:
    """Decide what a bare "Capacity" is: an oven's load, a number of machines, or unknown."""
    table = next((table for table in tables.of("machines") if "capacity" in table.columns), None)
    if table is None:
        if options.capacity:
            tables.routings.place.warn(
                'read.capacity has no effect, as no machine has a "Capacity"'
            )
        return
    heading, meaning = quoted(table.heading("capacity")), options.capacity
    if not meaning and table.cells("capacity") and options.rules != "ignore":
        meaning = "count" if _counts_workstations(table) else None
        said = "is taken as a number of machines" if meaning else "can mean several things"
        table.place.warn(
            f"{heading} {said}; say whether it is what a machine takes in one load or how many "
            f"there are, with {option('capacity', *_CAPACITIES)}"
        )
    columns = dict(table.columns)
    column = columns.pop("capacity")
    tables.exchange(table, {_CAPACITIES[meaning]: column} | columns if meaning else columns)


def _counts_workstations(table: Table) -> bool:
    """In ERPNext, a workstation's production capacity is how many jobs it runs side by side."""
    headings = [" ".join(headers.words(table.heading(role))) for role in ("machine", "capacity")]
    are_small = all(
        str(cell).isdecimal() and len(str(cell)) < 3 for cell in table.cells("capacity")
    )
    is_alone = "count" not in table.columns
    return headings == ["workstation", "production capacity"] and are_small and is_alone


def settle_doubts(tables: Tables, reading: Reading) -> None:
    for kind in ("routings", "machines"):
        for role in _LISTED_IN:
            for table in _having(tables, role, kind):
                _settle_names(tables, table, role)
    _settle_people(tables)
    settle_progress(tables)
    _settle_batches(tables, reading.options)
    tables.beside = [
        with_shift_dates(with_usual_shifts(table, reading), reading) for table in tables.beside
    ]
    _settle_dates(tables, reading.options)


def _having(tables: Tables, role: str, *kinds: str) -> list[Table]:
    every = [tables.routings, *tables.beside]
    return [table for table in every if role in table.columns and table.kind in kinds]


def _settle_names(tables: Tables, table: Table, role: str) -> None:
    """Drop a column "Operators" or "Tool" that holds counts or yes and no, and not names."""
    cells, heading = table.cells(role), table.heading(role)
    kind = _LISTED_IN[role]
    listed = {cell for other in tables.of(kind) for cell in other.cells(kind.removesuffix("s"))}
    is_sure = role in table.named or headers.is_numbering(heading) or not listed.isdisjoint(cells)
    if is_sure or not cells or not all(_is_amount(cell) or attendance_in(cell) for cell in cells):
        return
    columns = dict(table.columns)
    column = columns.pop(role)
    if role == "operator" and not any(map(is_number, cells)):
        columns.setdefault("operator_needed", column)
    else:
        table.place.warn(
            f"{quoted(heading)} does not seem to hold names; if it does, say so with "
            f"{column_option(role, 'HEADING')}"
        )
    tables.exchange(table, columns)


def _is_amount(cell: Cell) -> bool:
    return is_number(cell) and not (str(cell).isdecimal() and len(str(cell)) > 1)


def _settle_people(tables: Tables) -> None:
    """Drop skills and rosters if no table names any operator."""
    naming = (
        table.cells(role)
        for role in ("operator", "setter")
        for table in _having(tables, role, "routings", "machines", "operators")
    )
    if any(naming):
        return
    for table in [tables.routings, *tables.beside]:
        if table.kind in ("routings", "machines"):
            needs = map(attendance_in, table.cells("operator_needed"))
            if table.cells("skill") or {"always", "setup"}.intersection(needs):
                table.place.warn('no sheet "Operators" says who there is, and with which skills')
                tables.drop(table, "skill", "operator_needed")
        elif table.kind in ("shifts", "downtime") and table.cells("operator") and table.is_lenient:
            tables.leave_out(table)
        elif table.kind == "shifts":
            tables.drop(table, "operator")


def _settle_batches(tables: Tables, options: ReadOptions) -> None:
    """Drop a batch size that stands beside a time per piece, where it serves only for costing."""
    table = tables.routings
    basis = table.measure("duration").per or options.per
    if basis == "piece" or table.columns.keys() & {"piece_time", "base_quantity"}:
        tables.drop(table, "batch_size")


def _settle_dates(tables: Tables, options: ReadOptions) -> None:
    for table in _having(tables, "date", "shifts"):
        if odd := [cell for cell in table.cells("date") if not _is_day(cell)]:
            place = table.place.row(table.cells("date")[odd[0]])
            place.warn(f"{quoted(odd[0])} is not a date such as 2027-01-04")
            _without_dates(tables, table)
    every = [tables.routings, *tables.beside]
    further = [t for t in every if t.is_lenient or not t.columns.keys().isdisjoint(_FURTHER_DATES)]
    if options.dates or not further or not (fault := _order_fault(every)):
        return
    if not _order_fault([table for table in every if not table.is_lenient], *_FURTHER_DATES):
        tables.unclear.append(fault)
        for table in further:
            if dated_cells(table):
                _without_dates(tables, table)


def _is_day(cell: Cell) -> bool:
    """Whether a cell is a real date, and not 9999-12-31, which stands for "never"."""
    return dates.is_date(cell) and str(MAXYEAR) not in str(cell)


def _order_fault(tables: list[Table], *skipped: str) -> InputError | None:
    """Return the error, if any, that keeps the tables from showing their order of day and month."""
    cells = {cell: at for table in tables for cell, at in dated_cells(table, *skipped).items()}
    try:
        dates.date_order(cells)
    except InputError as error:
        return error
    return None


def _without_dates(tables: Tables, table: Table) -> None:
    if table.is_lenient and table.kind != "progress":
        tables.leave_out(table)
    else:
        tables.drop(table, *_FURTHER_DATES)
