"""Finding the columns of the sheets of operators, tools, pins, progress, rosters and leave."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from fjsp_torch._formats.grid import Grid
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import column_option
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.roles.columns import Header, first_table
from fjsp_torch._formats.tables.roles.layouts import OF_PROGRESS
from fjsp_torch._formats.tables.roles.side_tables import find_side_table
from fjsp_torch._formats.tables.spelling import folded
from fjsp_torch._formats.tables.table import Table
from fjsp_torch._formats.tables.values import TICKS
from fjsp_torch._problem.errors import InputError


def further_kind(title: str) -> str | None:
    """Return the kind of table that a title or its last word names, as in "Operator shifts"."""
    parts = headers.words(re.sub(r"\d+", " ", title))
    titles = list(vocabulary.FURTHER_TITLES.items())
    if headers.names_helpers(title):
        titles += [(kind, vocabulary.TITLES[kind]) for kind in ("shifts", "downtime")]
    texts = ["".join(parts), *parts[-1:]]
    return next((kind for t in texts for kind, some in titles if headers.is_titled(t, some)), None)


def find_further_table(grid: Grid, kind: str, options: ReadOptions) -> Table:
    if kind in _FINDERS:
        return replace(first_table(grid, kind, options, _FINDERS[kind]), is_lenient=True)
    table = find_side_table(grid, kind, options)
    if "operator" in table.columns or headers.is_titled(grid.title, "overtime überstunden"):
        return replace(table, is_lenient=True)
    advice = column_option("operator", "HEADING")
    raise grid.place.error(f"found no operator column. Name it with {advice}")


def told_by_columns(grid: Grid, options: ReadOptions) -> Table | None:
    """Recognise a sheet of operators or of tools by its columns, whatever its title."""
    for kind, roles in (("operators", ("operator", "skill")), ("tools", ("tool", "count"))):
        with suppress(InputError):
            table = find_further_table(grid, kind, options)
            others = (headers.columns_for(role, table.header.cells) for role in ("job", "machine"))
            if all(headers.fits(role, table.heading(role)) for role in roles) and not any(others):
                return table
    return None


def _operators(header: Header) -> Table:
    """Without a column of skills, each column with ticks is a skill."""
    columns: dict[str, int] = {}
    header.assign(columns, ("operator", "skill", "calendar", "count"))
    if "operator" not in columns:
        raise header.lacking(columns, ["operator"], "Operators need an operator and the skills")
    ticked = [
        column
        for column, heading in enumerate(header.row.cells)
        if heading and column not in columns.values() and "skill" not in columns
        if not headers.is_numbering(heading) and _holds_ticks(header, column)
    ]
    return header.table(columns, spread=ticked)


def _holds_ticks(header: Header, column: int) -> bool:
    cells = [folded(cell) for row in header.rows if (cell := row.cell(column))]
    return bool(cells) and 2 * sum(cell in TICKS for cell in cells) >= len(cells)


def _tools(header: Header) -> Table:
    columns: dict[str, int] = {}
    header.assign(columns, ("tool", "count"))
    if "tool" not in columns:
        raise header.lacking(columns, ["tool"], "Tools need a tool and its count")
    return header.table(columns)


def _pins(header: Header) -> Table:
    columns: dict[str, int] = {}
    header.assign(columns, ("job", "step", "operation", "machine", "start"))
    if "job" not in columns or not columns.keys() & {"machine", "start"}:
        missing = "start" if "job" in columns else "job"
        needs = "Pins need an order, a step, and a machine or a start"
        raise header.lacking(columns, [missing], needs)
    return header.table(columns)


def _progress(header: Header) -> Table:
    """Refuse a sheet such as "Order status" with quantities and no steps: it holds the orders."""
    columns: dict[str, int] = {}
    header.assign(columns, ("job", "product", "step", "operation", "machine", *OF_PROGRESS))
    needs = "Progress needs an order, a step, and a status or the quantity done"
    if "job" not in columns or columns.keys().isdisjoint(OF_PROGRESS):
        raise header.lacking(columns, ["status" if "job" in columns else "job"], needs)
    is_of_orders = header.fitting("quantity") or header.fitting("due")
    if is_of_orders and columns.keys().isdisjoint(("step", "operation")):
        raise header.lacking(columns, ["step"], needs)
    return header.table(columns)


_FINDERS: dict[str, Callable[[Header], Table]] = {
    "operators": _operators,
    "tools": _tools,
    "pins": _pins,
    "progress": _progress,
}
