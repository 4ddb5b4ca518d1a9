"""Warnings about what is left out of a table, and about what may have been misread."""

import re
from collections import Counter
from dataclasses import replace

from fjsp_torch._formats.grid import Row
from fjsp_torch._formats.numerals import is_number
from fjsp_torch._formats.place import Place, column_option, listed, option, quoted
from fjsp_torch._formats.tables import headers, labels, values
from fjsp_torch._formats.tables.dates import is_date
from fjsp_torch._formats.tables.roles.harmless import is_harmless_column
from fjsp_torch._formats.tables.table import LENGTHS, Reading, Table
from fjsp_torch._formats.tables.values import TOTAL, cannot_run

_EXPONENT = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")


def unread_columns(table: Table) -> list[int]:
    """Return the columns that hold something and have no role."""
    used = {*table.columns.values(), *table.spread}
    times = (table.columns[role] for role in LENGTHS if role in table.columns)
    used.update(filter(None, (values.unit_column(table, column) for column in times)))
    width = max((len(row.cells) for row in table.rows), default=0)
    others = (column for column in range(width) if column not in used)
    return [column for column in others if any(row.cell(column) for row in table.rows)]


def account_for_the_rest(table: Table, reading: Reading) -> None:
    """Name every column and row that holds something and is not read."""
    unread = unread_columns(table)
    for column in unread:
        _require_heading(table, column, reading)
    names = {column: table.header.text(column) or f"column {column + 1}" for column in unread}
    matters = {names[column]: not is_harmless_column(table, column) for column in unread}
    if table.kind == "orders" and (shown := [names[c] for c in unread if table.header.cell(c)]):
        reading.account.tables.append(f"Shown on work lists: {listed(shown)}")
        matters = {name: does for name, does in matters.items() if does or name not in shown}
    warn_ignored(table.place, "columns", matters)
    if matters:
        where = f" of the {table.kind}" if table.kind != "routings" else ""
        reading.account.left_out.append(f"columns {listed(matters)}{where}")
    for row in table.above:
        if len(set(filter(None, row.cells))) > 2 and any(map(is_number, row.cells)):
            table.place.row(row.number).warn("ignored, as it stands above the header")
    _question_brackets(table, reading)
    _question_comments(table)
    _question_exponents(table)
    if table.kind == "routings":
        _question_routings(table, reading)


def without_notes(table: Table) -> Table:
    """Drop the totals and remarks from a table. Those of the orders are dropped later.

    A row with a single cell is a remark, unless it is a listed name, a skill, a date or a number.
    """
    if table.kind == "orders":
        return table
    is_list = table.kind in ("machines", "tools") or (
        table.kind == "operators" and "skill" not in table.columns
    )

    def counts(row: Row) -> bool:
        first = next(filter(None, row.cells))
        is_value = is_date(first) or is_number(first) or table.label(row, "skill")
        return not skips_note(table, row, alone=not is_list and not is_value)

    return replace(table, rows=list(filter(counts, table.rows)))


def skips_note(table: Table, row: Row, *, alone: bool = True) -> bool:
    """Whether a row repeats the header or is a total. With `alone`, a single cell is a remark."""
    filled = [cell for cell in row.cells if cell]
    is_note = TOTAL.fullmatch(str(filled[0])) or (alone and len(set(filled)) == 1)
    if is_note:
        table.place.row(row.number).warn(f"ignored the total or remark {quoted(filled[0])}")
    return bool(is_note) or row.cells == table.header.cells


def warn_ignored(place: Place, kind: str, matters: dict[str, bool]) -> None:
    """Name the ignored columns or sheets, with a stronger warning for those that may matter."""
    if weighty := [name for name in matters if matters[name]]:
        place.warn(
            f"the plan will NOT take account of these {kind}, which may change the problem: "
            f"{listed(weighty, 20)}"
        )
    if others := [name for name in matters if not matters[name]]:
        place.warn(f"ignored {kind}: {listed(others, 20)}")


def _require_heading(table: Table, column: int, reading: Reading) -> None:
    """Refuse a number under no heading. It is a machine's time, or half of a 2,5."""
    if table.header.cell(column) or column < table.columns.get("job", min(table.columns.values())):
        return
    if row := next((row for row in table.rows if is_number(row.cell(column))), None):
        fault = table.place.row(row.number).error(
            f"{quoted(row.cell(column))} stands in column {column + 1}, which has no heading; add "
            'one, or put quotes around a value with a comma in it, as in "2,5"'
        )
        if table.kind == "routings":
            raise fault
        reading.give_up(fault, "that column")


def _question_brackets(table: Table, reading: Reading) -> None:
    """Warn of unknown words in brackets, which may change what a time or a quantity means."""
    for role in sorted(headers.MEASURED & table.columns.keys() - table.named):
        if unknown := headers.unknown_qualifiers(role, table.heading(role)):
            reading.assume(
                table.place,
                f"{quoted(table.heading(role))} is taken as the {role.replace('_', ' ')}, though "
                f"{quoted(' '.join(unknown))} is not understood",
                f"if it is something else, use {column_option(role, 'none')}",
            )


def _question_exponents(table: Table) -> None:
    """Warn of names such as 4.5E+12, whose lost digits may have told them apart."""
    for role in ("job", "product", "machine"):
        if spoilt := next((c for c in table.cells(role) if _EXPONENT.fullmatch(str(c))), None):
            table.place.row(table.cells(role)[spoilt]).warn(
                f"{quoted(spoilt)} has lost digits, so rows that differed may be MERGED here; "
                "format the column as text, and export it again"
            )


def _question_comments(table: Table) -> None:
    """Warn of rows that look commented out. They are read, since a name can begin with #."""
    marked = [row for row in table.rows if row.text(0).startswith(("#", "//", "--", ";", "%"))]
    full = [row for row in marked if sum(map(bool, row.cells)) > 1]
    if full and len(marked) < sum(bool(row.cell(0)) for row in table.rows):
        table.place.row(full[0].number).warn(
            f"{quoted(full[0].cell(0))} is planned, though it looks commented out; "
            "if it is, delete the row"
        )


def _question_routings(table: Table, reading: Reading) -> None:
    if table.is_packed:
        _question_packing(table, table.rows[0], reading)
    if table.layout == "matrix" and not reading.options.format:
        _question_machines(table)


def _question_packing(table: Table, row: Row, reading: Reading) -> None:
    label = row.text(table.columns["job"])
    if pairs := labels.unpack([label]):
        assumption = f"{quoted(label)} is job {pairs[0][0]}, operation {pairs[0][1]}"
        if headers.fits("job", table.heading("job")) and labels.may_be_order_number(label):
            advice = f"if each row is a job of a flow shop, use {option('format', 'flow')}"
            reading.assume(table.place, assumption, advice)
        else:
            reading.account.assumed.append(assumption)


def _question_machines(table: Table) -> None:
    """Any column of numbers passes for a machine, so point out those that seem something else."""
    stems = {c: re.sub(r"\d+|\b\w$", "#", table.header.text(c).lower()) for c in table.spread}
    [(usual, count)] = Counter(stems.values()).most_common(1)
    is_pair = len(stems) == 2 and all(table.header.text(c).isalpha() for c in stems)  # m, p
    if 2 * count > len(stems) and not is_pair:  # M1, M2, Length
        odd = [column for column, stem in stems.items() if stem != usual]
    else:  # few machines can run everything
        odd = [c for c in stems if not any(cannot_run(row.cell(c)) for row in table.rows)]
    advice = f"delete any column that is not one, or confirm with {option('format', 'matrix')}"
    if len(odd) == len(stems):
        advice += (
            ". If one names the machine and another its duration, use "
            f"{column_option('machine', 'HEADING')} and read.columns.duration=HEADING"
        )
    if odd:
        table.place.warn(f"{listed(map(table.header.text, odd))} taken as machines; {advice}")
