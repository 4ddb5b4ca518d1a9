"""Deciding which sheet holds which table."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

from fjsp_torch._formats.grid import Grid
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import headers, vocabulary
from fjsp_torch._formats.tables.roles.further_tables import (
    find_further_table,
    further_kind,
    told_by_columns,
)
from fjsp_torch._formats.tables.roles.grid_pair import joined_pair
from fjsp_torch._formats.tables.roles.harmless import is_harmless_sheet
from fjsp_torch._formats.tables.roles.layouts import find_routings, is_usual
from fjsp_torch._formats.tables.roles.side_tables import KINDS, find_side_table, is_unmistakable
from fjsp_torch._formats.tables.roles.split_routings import joined_routings
from fjsp_torch._formats.tables.table import Table
from fjsp_torch._problem.errors import InputError

_OF_HOURS = ("machine", "days", "from", "to")
_ONE_ONLY = ("orders", "machines")  # the rows of the other kinds add up


@dataclass
class Tables:
    routings: Table
    beside: list[Table] = field(default_factory=list)
    faulty: dict[str, InputError] = field(default_factory=dict)  # by title: what a sheet lacks
    unread: dict[str, bool] = field(default_factory=dict)  # by title: whether it may matter
    unclear: list[InputError] = field(default_factory=list)  # why some of those are not read

    def of(self, kind: str) -> list[Table]:
        return [table for table in self.beside if table.kind == kind]

    @property
    def shifts(self) -> list[Table]:
        """The tables of shifts, including the hours that stand in the rows of the machines."""
        own = [
            replace(
                table,
                kind="shifts",
                rows=[row for row in table.rows if table.label(row, "from")],
                columns={r: c for r, c in table.columns.items() if r in _OF_HOURS},
                is_lenient=True,
            )
            for table in self.of("machines")
            if table.cells("from")
        ]
        return self.of("shifts") + own

    def leave_out(self, table: Table) -> None:
        self.beside = [other for other in self.beside if other is not table]
        self.unread[table.title] = True

    def drop(self, table: Table, *roles: str) -> None:
        """Leave some of a table's columns unread."""
        self.exchange(table, {r: c for r, c in table.columns.items() if r not in roles})

    def exchange(self, table: Table, columns: dict[str, int]) -> None:
        """Replace the roles of one table's columns."""
        changed = replace(table, columns=columns)
        self.beside = [changed if other is table else other for other in self.beside]
        self.routings = changed if self.routings is table else self.routings


def sort_sheets(sheets: list[Grid], place: Place, options: ReadOptions) -> Tables:
    """Recognise each sheet by its title if possible, and otherwise by its columns."""
    filled = [sheet for sheet in sheets if sheet.rows]
    if options.sheet is not None:
        routings = find_routings(_named(sheets, place, options.sheet), options)
        used = [routings.title]
    elif not filled:
        raise place.error("there are no rows" if len(sheets) == 1 else "the workbook is empty")
    else:
        routings, used = _choose_routings(filled, place, options)
    tables = Tables(routings)
    others = [sheet for sheet in filled if sheet.title not in used]
    for sheet in sorted(others, key=lambda sheet: -_titled(sheet.title)[1]):
        if not _add_further(sheet, tables, options):
            _add(sheet, tables, options)
    return tables


def _choose_routings(
    sheets: list[Grid], place: Place, options: ReadOptions
) -> tuple[Table, list[str]]:
    """Return the routings, and the titles of the sheets that they come from."""
    found = []
    for sheet in sheets:
        with suppress(InputError):
            found.append(find_routings(sheet, options))
    if not found:
        if pair := joined_pair(sheets, place) or joined_routings(sheets, place):
            return find_routings(pair[0], options), pair[1]
        find_routings(max(sheets, key=_likeness_to_routings), options)  # This raises the error.

    def merit(table: Table) -> tuple[bool, ...]:
        kind, closeness = _titled(table.title)
        telling = kind == "routings"
        is_foreign = bool(kind or further_kind(table.title)) and not telling
        by_chance = is_foreign and table.layout == "matrix"  # as any numbers can be
        return telling and closeness == 2, not by_chance, is_usual(table), not is_foreign, telling

    chosen, *rivals = (table for table in found if merit(table) == max(map(merit, found)))
    if rivals:
        titles = listed(table.title for table in found)
        raise place.error(
            f"the sheets {titles} each hold a table; choose with {option('sheet', 'NAME')}"
        )
    return chosen, [chosen.title]


def _add_further(sheet: Grid, tables: Tables, options: ReadOptions) -> bool:
    """Try a sheet as operators, tools, pins, progress, a roster or leave. Return whether it is."""
    if _titled(sheet.title)[1] == 2:
        return False
    kind = further_kind(sheet.title)
    try:
        table = (
            find_further_table(sheet, kind, options) if kind else told_by_columns(sheet, options)
        )
    except InputError as error:
        tables.unclear.append(error)
        return False
    tables.beside += [table] if table else []
    return bool(table)


def _add(sheet: Grid, tables: Tables, options: ReadOptions) -> None:
    titled, closeness = _titled(sheet.title)
    foreign = not titled and headers.changes_problem(sheet.title)
    foreign |= any(
        headers.is_titled(w, vocabulary.OTHER_TITLES) for w in headers.words(sheet.title)
    )
    fault = None
    for kind in () if foreign else sorted(KINDS, key=lambda kind: kind != titled):
        if kind in _ONE_ONLY and tables.of(kind):
            continue
        try:
            table = find_side_table(sheet, kind, options)
        except InputError as error:
            fault = error if kind == titled and closeness == 2 else fault
            continue
        if kind == titled or is_unmistakable(table):
            tables.beside.append(table)
            return
    if fault and not _is_bare_list(sheet, titled):
        tables.faulty[sheet.title] = fault
    is_rule = further_kind(sheet.title) or titled not in (None, "machines", "routings")
    tables.unread[sheet.title] = bool(is_rule) or not is_harmless_sheet(sheet)


def _is_bare_list(sheet: Grid, kind: str | None) -> bool:
    """Whether a sheet only lists the machines, which is no fault but gives no rules."""
    top = sheet.rows[:3]
    return kind == "machines" and any(headers.columns_for("machine", row.cells) for row in top)


def is_told_by_title(table: Table) -> bool:
    return table.kind in (_titled(table.title)[0], further_kind(table.title))


def _titled(title: str) -> tuple[str | None, int]:
    """Return the kind of table that a title names, and how closely.

    The closeness is 2 for a title such as "Orders", 1 for "Open orders", and 0 for none.
    """
    parts = headers.words(re.sub(r"\d+", " ", title))
    for closeness, texts in ((2, [title]), (1, ["".join(parts), *reversed(parts)])):
        for text in texts:
            for kind, titles in vocabulary.TITLES.items():
                if headers.is_titled(text, titles):
                    staffed = closeness == 1 and headers.names_helpers(title)
                    return (None, 0) if staffed else (kind, closeness)
    return None, 0


def _named(sheets: list[Grid], place: Place, wanted: str | int) -> Grid:
    by_number = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    by_title = {sheet.title.strip().casefold(): sheet for sheet in sheets}
    key = str(wanted).strip().casefold()
    if sheet := (by_number | by_title).get(key):
        if not isinstance(wanted, str) and (counted := by_number.get(key, sheet)) is not sheet:
            place.warn(
                f"using the sheet titled {quoted(key)}, not sheet number {key}, "
                f"which is titled {quoted(counted.title)}"
            )
        return sheet
    titles = listed((sheet.title for sheet in sheets), 20)
    raise place.error(f"there is no sheet {quoted(wanted)}; the sheets, from 1, are {titles}")


def _likeness_to_routings(sheet: Grid) -> tuple[bool, bool, int]:
    kind, _ = _titled(sheet.title)
    known = max(headers.count_roles(row.cells) for row in sheet.rows[: headers.SEARCHED_ROWS])
    return kind == "routings", kind is None and known > 1, known
