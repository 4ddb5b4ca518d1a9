"""Which columns and sheets can be left out without changing the plan.

Whatever is not known to be harmless gets the loud warning.
"""

import re

from fjsp_torch._formats.grid import Cell, Grid
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.dates import is_date
from fjsp_torch._formats.tables.rows.statuses import names_a_break, status_of
from fjsp_torch._formats.tables.spelling import folded, one_of, word_set
from fjsp_torch._formats.tables.table import Table, is_blank

_HARMLESS = re.compile(rf"(?:{one_of(vocabulary.HARMLESS.replace('-', ''))})s?")
_HARMLESS_TITLE = re.compile(rf"(?:{one_of(vocabulary.HARMLESS_TITLES)})s?")
_LABELLING = word_set(f"{vocabulary.NUMBERING} {vocabulary.NAMING} key")
_IDENTIFYING = word_set(vocabulary.IDENTIFYING)
_IN_ORDER = word_set(vocabulary.IN_ORDER)
_RULES = ("operator", "setter", "skill", "operator_needed", "tool", "capacity", "date")
_NAMES = ("job", "product", "operation", "unit")


def is_harmless_column(table: Table, column: int) -> bool:
    heading = table.header.cell(column)
    cells = {folded(cell) for row in table.rows if not is_blank(cell := row.cell(column))}
    if table.kind == "progress" and _repeats_the_plan(table, heading):
        return True
    if any(map(_is_telling, cells)):
        return False
    if table.kind == "shifts" and any(map(names_a_break, cells)):
        return False
    if not heading:  # row numbers, or remarks in the margin
        return True
    if headers.fits("status", heading):
        return all(cell in _IN_ORDER or status_of(cell) for cell in cells)
    if cells and all(map(is_date, cells)):
        return headers.is_titled(str(heading), vocabulary.HARMLESS_DATES)
    if headers.names_money(heading):
        return True
    if any(headers.columns_for(role, [heading], rare=True, kind=table.kind) for role in _RULES):
        return False
    # The type of an order is a label, but that of a shift may be "Break".
    labelling = _IDENTIFYING if table.kind in ("routings", "orders") else _LABELLING
    return _is_harmless_heading(heading, labelling)


def is_harmless_sheet(sheet: Grid) -> bool:
    """Whether a sheet has a harmless title, or holds only prose, names and remarks."""
    if headers.changes_problem(sheet.title):
        return False
    if any(map(_HARMLESS_TITLE.fullmatch, headers.words(sheet.title))):
        return True
    header = next((row for row in sheet.rows if len(set(filter(None, row.cells))) > 1), None)
    if header is None:
        return not any(map(headers.changes_problem, sheet.rows[0].cells))
    return all(
        headers.fits("machine", cell) or _is_harmless_heading(cell, _LABELLING)
        for cell in filter(None, header.cells)
    )


def _is_harmless_heading(heading: Cell, labelling: frozenset[str]) -> bool:
    words = headers.words(heading)
    if headers.changes_problem(heading) or headers.fits("duration", heading):
        return False
    if not words or words[-1] in labelling or words[0] == "unnamed":
        return True
    is_name = any(headers.fits(role, heading) for role in _NAMES)
    return is_name or any(map(_HARMLESS.fullmatch, ["".join(words), *words]))


def _is_telling(cell: str) -> bool:
    """Whether a cell speaks of people, tools, or work that is begun or cancelled."""
    is_settled = status_of(cell) not in (None, "waiting")
    return is_settled or (cell.isalpha() and headers.names_helpers(cell))


def _repeats_the_plan(table: Table, heading: Cell) -> bool:
    """Whether a column of Progress merely comes from the work list that was filled in."""
    roles = ["operator", "due", "release", "machine"]
    roles += ["quantity"] if table.cells("quantity_done") else []
    return any(headers.fits(role, heading) for role in roles)
