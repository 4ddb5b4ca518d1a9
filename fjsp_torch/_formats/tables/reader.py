"""Making a shop from tables, in four stages.

`delimited`, `workbook` and `folder` turn files into grids of cells. `roles` finds what each table
and each column holds, by the words in `vocabulary`. `rows` reads the rows of each kind of table.
`shop` joins them into one instance.
"""

import warnings
from dataclasses import replace

from fjsp_torch._formats.account import Account
from fjsp_torch._formats.numerals import shown_mark
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, listed, option, quoted
from fjsp_torch._formats.tables import units
from fjsp_torch._formats.tables.dates import typed_moment
from fjsp_torch._formats.tables.roles.describing import describe
from fjsp_torch._formats.tables.roles.doubts import settle_capacity, settle_doubts
from fjsp_torch._formats.tables.roles.joins import are_by_product, join_tables
from fjsp_torch._formats.tables.roles.leftovers import (
    account_for_the_rest,
    warn_ignored,
    without_notes,
)
from fjsp_torch._formats.tables.roles.sheets import Tables, is_told_by_title
from fjsp_torch._formats.tables.roles.split_dates import joined_dates
from fjsp_torch._formats.tables.roles.split_times import basis_in_heading, joined_times
from fjsp_torch._formats.tables.rows.plant import Plant, read_plant
from fjsp_torch._formats.tables.rows.routing import read_routings
from fjsp_torch._formats.tables.rows.sequence import in_sequence
from fjsp_torch._formats.tables.shop.extending import extensible_shop
from fjsp_torch._formats.tables.shop.facts import Sources
from fjsp_torch._formats.tables.table import Reading, Table, Unworkable
from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance

_OF_PLAIN_SHOP = {"job", "step", "operation", "machine", "work_centre", "duration", "unit"}
_OF_WORK = {"product", "quantity", "piece_time", "base_quantity", "batch_size", "setup", "count"}
_OF_WORK |= {"efficiency", "cleanup"}
_NUMBERS = ("duration", "piece_time", "setup", "wait", "changeover", "quantity", "weight")


def read_tables(tables: Tables, place: Place, options: ReadOptions, account: Account) -> Instance:
    _require_named_columns(tables, place, options)
    reading = _settle_roles(tables, options, account)
    plant = Plant()
    try:
        join_tables(tables, reading)
        settle_doubts(tables, reading)
        _account_for_sheets(tables, place, reading)
        for table in tables.of("machines"):
            with reading.leniently(table.is_lenient), reading.attempting("the table of machines"):
                plant = read_plant(table, reading)
    except InputError as error:
        raise error if _needs_quantities(tables.routings) else _with_way_out(error) from None
    routings = read_routings(tables.routings, [*plant.own, *plant.centres], reading)
    chains = in_sequence(routings, reading)
    try:
        return extensible_shop(Sources(tables, routings, chains, plant), reading)
    except Unworkable as error:
        raise InputError(str(error)) from None
    except InputError as error:
        if _needs_quantities(tables.routings) or not _drop_rules(tables, keep_work=False):
            raise
        if reading.strict:
            raise _with_way_out(error) from None
        routings = replace(routings, table=replace(routings.table, columns=tables.routings.columns))
        shop = extensible_shop(Sources(tables, routings, chains, Plant()), reading)
        reading.give_up(error, "anything but the routings' machines and durations")
        return shop


def _with_way_out(error: InputError) -> InputError:
    return InputError(f"{error}. To plan the routings alone, use {option('rules', 'ignore')}")


def _settle_roles(tables: Tables, options: ReadOptions, account: Account) -> Reading:
    """Decide which columns and rows of the tables will be read, and how strictly."""
    by_piece, start = _needs_quantities(tables.routings), None
    settle_capacity(tables, options)
    if options.rules == "ignore":
        _drop_rules(tables, keep_work=by_piece)
    elif options.start is not None:
        start = typed_moment(options.start, "start", options.dates)
    strict = by_piece or (
        are_by_product(tables) and sum(not t.is_lenient for t in tables.beside) > 1
    )
    reading = Reading(options, account, strict, _shown_mark(tables), start)
    tables.routings = basis_in_heading(joined_times(tables.routings))
    tables.beside = [joined_dates(without_notes(table)) for table in tables.beside]
    return reading


def _needs_quantities(routings: Table) -> bool:
    """Whether some operation has only a time per piece."""
    piece, lot = routings.columns.get("piece_time"), routings.columns.get("duration")
    return piece is not None and any(row.cell(piece) and not row.cell(lot) for row in routings.rows)


def _drop_rules(tables: Tables, *, keep_work: bool) -> bool:
    """Reduce the tables to machines and durations, and return whether anything was dropped.

    With `keep_work`, quantities, setups and the table of machines stay, because a time per piece
    cannot be turned into a duration without them.
    """
    roles = _OF_PLAIN_SHOP | _OF_WORK if keep_work else _OF_PLAIN_SHOP
    had_more = bool(tables.beside or tables.routings.columns.keys() - roles)
    tables.faulty, tables.unclear = {}, []
    for table in [tables.routings, *tables.beside]:
        if table.kind == "routings" or (keep_work and table.kind in ("orders", "machines")):
            tables.exchange(table, {r: c for r, c in table.columns.items() if r in roles})
        else:
            tables.leave_out(table)
    return had_more


def _shown_mark(tables: Tables) -> str | None:
    every = [tables.routings, *tables.beside]
    cells = {cell for table in every for role in _NUMBERS for cell in table.cells(role)}
    return shown_mark(part for cell in cells for part in units.numerals(cell))


def _require_named_columns(tables: Tables, place: Place, options: ReadOptions) -> None:
    every = [tables.routings, *tables.beside]
    for role, names in options.named_columns.items():
        if not any(role in table.named for table in every):
            headings = dict.fromkeys(cell for t in every for cell in t.header.cells if cell)
            raise next(iter(tables.faulty.values()), None) or place.error(
                f"read.columns.{role}: no column is headed {listed(names)}; "
                f"the headings are {listed(headings, 40)}"
            )


def _account_for_sheets(tables: Tables, place: Place, reading: Reading) -> None:
    for title, fault in tables.faulty.items():
        reading.give_up(fault, f"the sheet {quoted(title)}")
    for table in [tables.routings, *tables.beside]:
        reading.account.tables.append(describe(table))
        with reading.leniently(table.is_lenient):
            account_for_the_rest(table, reading)
        if table.kind != "routings" and not is_told_by_title(table):
            table.place.warn(
                f"by its columns, this is taken for the {table.kind}; "
                f'call it "{table.kind.title()}" if it is, and else remove it'
            )
    for fault in tables.unclear:
        warnings.warn(str(fault), InputWarning, 2)
    if not tables.unread:
        return
    reading.account.left_out.append(f"sheets {listed(tables.unread)}")
    if reading.options.sheet is None and not tables.beside:
        title = quoted(tables.routings.title)
        place.warn(f"using sheet {title}; choose another with {option('sheet', 'NAME')}")
    if reading.options.sheet is None or tables.beside:
        warn_ignored(place, "sheets", tables.unread)
