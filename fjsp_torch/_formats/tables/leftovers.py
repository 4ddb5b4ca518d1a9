"""Nothing in a table is left out, or taken for a machine by chance, without a word."""

import re
from collections import Counter

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.numerals import is_number
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import headers
from fjsp_torch._formats.tables.columns import Table
from fjsp_torch._formats.tables.durations import cannot_run

_UNIT = re.compile(r"[(\[](s|sec|min|h|d)(?:onds?|utes?|ours?|rs?|ays?|s)?[)\]]", re.IGNORECASE)


def account_for_the_rest(table: Table, *, forced: bool) -> None:
    """Name every column and row that holds something and is not read."""
    used = {*table.label_columns, *table.durations}
    unread = set()
    for row in table.rows:
        for column, cell in enumerate(row.cells):
            if cell and column not in used:
                unread.add(column)
                _require_heading(table, row, column)
    ignored = [table.header.text(c) or f"column {c + 1}" for c in sorted(unread)]
    warn_ignored(table.place, "columns", ignored)
    for column in unread:
        _require_one_unit(table, column)
    for row in table.above:
        if len(set(filter(None, row.cells))) > 2 and any(map(is_number, row.cells)):
            table.place.row(row.number).warn("ignored, as it stands above the header")
    if table.is_matrix:
        units = (_UNIT.search(table.header.text(column)) for column in table.durations)
        _refuse_mixed(table, {unit[1].lower() for unit in units if unit})
    if table.is_matrix and not forced:
        _question_machines(table)


def warn_ignored(place: Place, kind: str, names: list[str]) -> None:
    weighty = [name for name in names if headers.changes_problem(name)]
    if weighty:
        place.warn(
            f"the plan will NOT take account of these {kind}, which look as if they change the "
            f"problem: {listed(weighty, 20)}. Only machines and durations count"
        )
    if len(weighty) < len(names):
        others = (name for name in names if not headers.changes_problem(name))
        place.warn(f"ignored {kind}: {listed(others, 20)}")


def _require_heading(table: Table, row: Row, column: int) -> None:
    """A number under no heading is a machine's time, or half of a 2,5 cut at its comma."""
    if not table.header.cell(column) and column > table.job and is_number(row.cell(column)):
        raise table.place.row(row.number).error(
            f"{quoted(row.cell(column))} stands in column {column + 1}, which has no heading; add "
            'one, or put quotes around a value with a comma in it, as in "2,5"'
        )


def _require_one_unit(table: Table, column: int) -> None:
    if headers.words(table.header.cell(column))[-1:] in (["unit"], ["units"], ["uom"], ["einheit"]):
        units = (_UNIT.fullmatch(f"({row.text(column)})") for row in table.rows)
        _refuse_mixed(table, {unit[1].lower() for unit in units if unit})


def _refuse_mixed(table: Table, units: set[str]) -> None:
    if len({unit[0] for unit in units}) > 1:
        raise table.place.error(
            f"the durations are in {listed(sorted(units))}; convert to one unit"
        )


def _question_machines(table: Table) -> None:
    """Any column of numbers passes for a machine, so point out those that seem something else."""
    stems = {c: re.sub(r"\d+|\b\w$", "#", table.header.text(c).lower()) for c in table.durations}
    [(usual, count)] = Counter(stems.values()).most_common(1)
    if 2 * count > len(stems):  # M1, M2, Length
        odd = [column for column, stem in stems.items() if stem != usual]
    else:  # few machines can run everything
        odd = [c for c in stems if not any(cannot_run(row.cell(c)) for row in table.rows)]
    if odd:
        table.place.warn(
            f"{listed(map(table.header.text, odd))} taken as machines; delete any column that is "
            f"not one, or confirm with {option('format', 'matrix')}"
        )
