"""Interpreting the durations of the routings. One cell can be ambiguous, so all are compared."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, to_cell
from fjsp_torch._formats.numerals import is_number, parse_clock, parse_number
from fjsp_torch._formats.place import Place, column_option, listed, option, quoted
from fjsp_torch._formats.tables import units
from fjsp_torch._formats.tables.rows.entries import Time
from fjsp_torch._formats.tables.sheet import UNCALCULATED
from fjsp_torch._formats.tables.table import Reading, Table
from fjsp_torch._formats.tables.units import Amount
from fjsp_torch._formats.tables.values import cannot_run, parse_time
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from fjsp_torch._problem.ticks import exact_time

_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}( .*)?|\d\d?[-.] ?[^\W\d]{3,4}")
_HOURS_A_DAY = 24
_STAND_IN = re.compile(r"9{2,}|10{2,}")


def interpret(stated: Mapping[Time, int], table: Table, reading: Reading) -> dict[Time, Amount]:
    """Parse each distinct time, which is given with a row. Those for "cannot run" are left out."""
    place, options = table.place, reading.options
    declared = to_cell(options.impossible)
    times = _possible(stated, table, "" if is_number(declared) else str(declared))
    mark = reading.mark_of(((cell, row) for (cell, _), row in times.items()), place)
    stand_in = parse_number(declared, mark) or parse_number(declared, "point")
    impossible = {stand_in, 0 if options.zero == "impossible" else None} - {None}
    caption = table.caption(next(iter(table.spread), table.columns.get(table.time_role, 0)))
    caption = _with_clock_form(caption, times)
    parsed = _parsed(times, caption, mark)

    durations = {}
    for time, amount in parsed.items():
        if amount is None or amount.number not in impossible:
            try:
                durations[time] = _checked(time[0], amount)
            except InputError as error:
                raise place.row(times[time]).error(f"{error}{_if_no_matrix(table)}") from None
            if table.layout == "matrix" and not durations[time].number and options.zero is None:
                raise place.row(times[time]).error(
                    "0 may mean that the machine cannot run the operation, or that it takes no "
                    f"time; say which with {option('zero', 'impossible', 'free')}"
                )
    _require_alike(durations, times, place)
    durations |= _clocks_alike(durations, caption, place)
    if options.impossible is None:
        _point_out_stand_in({amount.number for amount in durations.values()}, place)
    elif stand_in not in [a.number for a in parsed.values() if a] and not _occurs(declared, stated):
        place.warn(f"read.impossible={declared} has no effect, as no duration has that value")
    return durations


def _occurs(text: Cell, times: Iterable[Time]) -> bool:
    return any(str(cell).casefold() == str(text).casefold() for cell, _ in times)


def _possible(times: Mapping[Time, int], table: Table, declared: str) -> dict[Time, int]:
    """Drop the cells that say "cannot run here" with a word or a dash."""
    kept = {}
    for (cell, unit), row in times.items():
        if str(cell).casefold() == declared.casefold():
            continue
        if not cannot_run(cell):
            kept[cell, unit] = row
        elif table.layout == "long" and re.search(r"\w", str(cell)):  # it may be a gap in the data
            table.place.row(row).warn(f'{quoted(cell)} is taken to mean "cannot run here"')
    return kept


def _with_clock_form(caption: str, times: Iterable[Time]) -> str:
    """Add "(mm:ss)" to a heading in minutes if a cell such as 90:00 shows that it is meant."""
    is_open = units.measure_of(caption).unit == "minutes" and not units.clock_form(caption)
    clocks = (re.fullmatch(r"(\d{2,9}):\d\d", str(cell)) for cell, _ in times)
    is_long = is_open and any(clock and int(clock[1]) >= _HOURS_A_DAY for clock in clocks)
    return f"{caption} (mm:ss)" if is_long else caption


def _parsed(times: Iterable[Time], caption: str, mark: str) -> dict[Time, Amount | None]:
    amounts = ((cell, unit, parse_time(cell, mark, caption)) for cell, unit in times)
    return {(cell, unit): a and Amount(a.number, a.unit or unit) for cell, unit, a in amounts}


def _clocks_alike(durations: dict[Time, Amount], caption: str, place: Place) -> dict[Time, Amount]:
    """Convert all times such as 1:30 to minutes, or to seconds if any of them needs that."""
    clocks = {time: each for time, each in durations.items() if parse_clock(time[0]) is not None}
    unit = "seconds" if any(each.unit == "seconds" for each in clocks.values()) else "minutes"
    form = units.clock_form(caption)
    unit = "minutes" if units.measure_of(caption).unit == "minutes" else unit
    if clocks:
        is_open = not form and any(str(cell).count(":") == 1 for cell, _ in clocks)
        advice = '; if they are minutes and seconds, add "(mm:ss)" to the heading' * is_open
        form = form or "hours:minutes"
        place.warn(f"the durations are read as {form}, and counted in {unit}{advice}")
    elif form:
        place.warn(f"{quoted(caption)} has no colons, so its cells are read as decimal numbers")
    return {time: Amount(units.converted(each, unit), unit) for time, each in clocks.items()}


def _checked(cell: Cell, amount: Amount | None) -> Amount:
    """Refuse an invalid duration. Long decimals are rounded later, once the quantity is known."""
    if cell == UNCALCULATED:
        raise InputError("a formula was saved without its value; open the workbook and save it")
    if amount is None:
        raise InputError(f"duration {quoted(cell)} is not a number{_advice(cell, None)}")
    try:
        is_in_range = abs(amount.number) <= MAX_TOTAL_TICKS
        exact_time(round(amount.number, MAX_DECIMALS).normalize() if is_in_range else amount.number)
    except InputError as error:
        raise InputError(f"{error}{_advice(cell, amount.number)}") from None
    return amount


def _require_alike(durations: dict[Time, Amount], rows: Mapping[Time, int], place: Place) -> None:
    """Refuse a bare 2 beside 1:30 or "4 min", because its unit cannot be known."""
    bare = [time for time, amount in durations.items() if amount.number and not amount.unit]
    marked = [time for time in durations if not is_number(time[0])]
    if bare and marked:
        is_clock = parse_clock(marked[0][0]) is not None
        advice = "all as numbers or all as h:mm" if is_clock else "a unit in all, or in the heading"
        raise place.row(rows[marked[0]]).error(
            f"duration {quoted(marked[0][0])} is not a number like the others; write {advice}"
        )


def _if_no_matrix(table: Table) -> str:
    """Return advice for an error if the table may have been mistaken for a matrix.

    Any columns of numbers pass for machines, but in a real matrix some cells say "cannot run".
    """
    cells = (row.cell(column) for row in table.rows for column in table.spread)
    if table.layout != "matrix" or any(map(cannot_run, cells)):
        return ""
    machines = listed(map(table.header.text, table.spread), 4)
    return (
        f". With no machine and no duration column, {machines} were taken as machines; if they "
        f"are not, use {column_option('machine', 'HEADING')} and read.columns.duration=HEADING"
    )


def _advice(cell: Cell, number: Decimal | None) -> str:
    if _DATE.fullmatch(str(cell)) and number is None:
        return " but a date; format the column as numbers and type it again"
    if number is None and is_number(cell):
        return " with the decimal mark that read.decimal names"
    if number == -1 or _STAND_IN.fullmatch(str(cell)) or not re.search(r"\d", str(cell)):
        return f'; if it means "cannot run here", use {option("impossible", str(cell))}'
    return ""


def _point_out_stand_in(durations: set[Decimal], place: Place) -> None:
    *_, second, largest = Decimal(0), Decimal(0), *sorted(durations)
    second_shown, shown = (f"{number.normalize():f}" for number in (second, largest))
    if second and largest >= 4 * second and _STAND_IN.fullmatch(shown):
        place.warn(
            f"{shown} is taken as a duration, though no other is above {second_shown}. "
            f'If it means "cannot run here", use {option("impossible", int(largest))}'
        )
    if durations == {0}:
        place.warn("every duration is 0; if they are formulas, open the workbook and save it")
