"""Finding the columns of the orders, machines, shifts, downtime and changeovers."""

import re
from collections.abc import Callable
from dataclasses import replace

from fjsp_torch._formats.grid import Grid
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.dates import WEEKDAYS, is_date
from fjsp_torch._formats.tables.roles.columns import Header, first_table
from fjsp_torch._formats.tables.roles.layouts import OF_ORDERS, OF_PEOPLE, OF_PROGRESS
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Table

KINDS = ("changeovers", "shifts", "downtime", "orders", "machines")  # the most telling first


def find_side_table(grid: Grid, kind: str, options: ReadOptions) -> Table:
    return first_table(grid, kind, options, _FINDERS[kind])


def is_unmistakable(table: Table) -> bool:
    """Whether a table's columns show its kind clearly enough to do without a title."""
    roles, headings = table.columns.keys(), table.header.cells
    if table.kind == "orders":
        steps = any(headers.columns_for(role, headings) for role in ("step", "operation"))
        return "job" in roles and bool(roles & {"quantity", "due", "release"}) and not steps
    if headers.columns_for("job", headings):  # such as an earlier plan
        return False
    if table.kind == "machines":
        return bool(roles & {"count", "calendar"}) or roles >= {"machine", "work_centre"}
    if table.kind == "shifts":
        return "from" in roles and ("days" in roles or bool(table.spread))
    dated = any(map(is_date, table.cells("from")))
    if table.kind == "downtime":
        return dated and roles >= {"machine", "to"}
    is_timed = dated or any(":" in str(cell) for cell in table.cells("from"))
    return roles >= {"from", "to"} and not is_timed and _says_changeover(table)


def _says_changeover(table: Table) -> bool:
    """Whether From, To and a time are changeovers, and not transport times between machines."""
    said = " ".join(headers.words(table.heading("changeover")))
    return "machine" in table.columns or not headers.fits("duration", said)


def _orders(header: Header) -> Table:
    columns: dict[str, int] = {}
    jobs = header.fitting("job")
    if "job" not in header.named:
        products = header.fitting("product")
        jobs = [c for c in jobs if c not in products or headers.names_an_order(header.text(c))]
        # "Demand" names an order beside "Quantity", and is the quantity without it.
        counted = [c for c in header.fitting("quantity")[:1] if header.is_numeric(c)]
        jobs = [c for c in jobs if c not in counted + header.fitting("quantity", rare=False)]
    if jobs:
        columns["job"] = jobs[0]
    header.assign(columns, (*OF_ORDERS, "product", "family", *OF_PROGRESS))
    if not columns.keys() & {"job", "product"} or len(columns) < 2:
        missing = "product" if "job" in columns else "job"
        raise header.lacking(columns, [missing], "Orders need an order and its product or due date")
    return header.table(columns)


def _machines(header: Header) -> Table:
    columns: dict[str, int] = {}
    centres = header.fitting("work_centre")
    if own := [column for column in header.fitting("machine") if column not in centres]:
        # Beside "Work centre", "Name" may only describe it.
        is_sure = own[0] in headers.columns_for("machine", header.row.cells, rare=True)
        columns |= {"machine": own[0]} if is_sure or "machine" in header.named else {}
    header.assign(columns, ("machine", "work_centre", "count", "calendar", "family"))
    is_lenient = len(columns) < 2
    header.assign(columns, (*OF_PEOPLE, "load_capacity", "capacity"))
    header.assign(columns, ("status", "efficiency", "setup", "cleanup"))
    if header.fitting("from") and header.fitting("to") and "from" not in header.named:
        header.assign(columns, ("from", "to", "days"))
    if "machine" not in columns or len(columns) < 2:
        missing = "calendar" if "machine" in columns else "machine"
        needs = "Machines need a machine and its work centre, count, calendar or family"
        raise header.lacking(columns, [missing], needs)
    return replace(header.table(columns), is_lenient=is_lenient)


def _shifts(header: Header) -> Table:
    weekdays = [c for c, cell in enumerate(header.row.cells) if folded(cell) in WEEKDAYS]
    if len(weekdays) > 1 and not header.fitting("from"):  # each cell has that day's hours
        owner: dict[str, int] = {}
        header.assign(owner, ("machine", "calendar", "operator"))
        return header.table(owner, layout="matrix", spread=weekdays)
    needs = "Shifts need a calendar, days, from and to"
    columns = _hours_in_one_column(header) or _required(header, ("from", "to"), needs)
    header.assign(columns, ("days", "machine", "calendar", "date", "operator", "status"))
    ticked = [column for column in weekdays if column not in columns.values()]
    return header.table(columns, spread=[] if "days" in columns else ticked)


def _hours_in_one_column(header: Header) -> dict[str, int]:
    """Find a column with cells such as "06:00-14:00", which serves as both From and To."""
    first = header.rows[0].cells if header.rows and not header.fitting("from") else []
    found = [c for c, cell in enumerate(first) if re.search(r":\d\d ?[-–] ?\d", str(cell))]
    is_headed = len(found) == 1 and not re.search(r"\d:\d", header.text(found[0]))
    return {"from": found[0], "to": found[0]} if is_headed else {}


def _downtime(header: Header) -> Table:
    columns = _required(header, ("from",), "Downtime needs a machine, from and to")
    header.assign(columns, ("to", "machine", "operator"))
    return header.table(columns)


def _changeovers(header: Header) -> Table:
    if matrix := _changeover_matrix(header):
        return matrix
    needs = "Changeovers need a machine, from, to and a time"
    columns = _required(header, ("changeover",), needs)
    header.assign(columns, ("from", "to", "machine", "unit"))
    missing = [role for role in ("from", "to") if role not in columns]
    unknown = sum(map(bool, header.row.cells)) > len(columns)  # it may hold the families
    if len(columns) < 2 or (missing and unknown):
        raise header.lacking(columns, missing, needs)
    return header.table(columns)


def _changeover_matrix(header: Header) -> Table | None:
    """Recognise a matrix with families down the side, and the same families along the top."""
    columns: dict[str, int] = {}
    header.assign(columns, ("machine",))
    side = next(c for c in range(2) if c not in columns.values())
    rows = header.rows
    families = {folded(row.cell(side)) for row in rows} - {""}
    if header.index > 3 or folded(header.text(side)) in families:  # it is one of the rows
        return None
    top = [c for c, cell in enumerate(header.row.cells) if c > side and cell]
    known = sum(folded(header.text(column)) in families for column in top)
    if known < 2:
        return None
    return header.table(columns | {"from": side}, layout="matrix", spread=top)


def _required(header: Header, roles: tuple[str, ...], needs: str) -> dict[str, int]:
    columns: dict[str, int] = {}
    header.assign(columns, roles)
    if missing := [role for role in roles if role not in columns]:
        raise header.lacking(columns, missing, needs)
    return columns


_FINDERS: dict[str, Callable[[Header], Table]] = {
    "orders": _orders,
    "machines": _machines,
    "shifts": _shifts,
    "downtime": _downtime,
    "changeovers": _changeovers,
}
