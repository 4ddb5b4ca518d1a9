"""What the duration cells of a table mean. They are judged together: one cell can be in doubt."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from fjsp_torch._formats.grid import Cell, to_cell
from fjsp_torch._formats.numerals import decimal_mark, is_number, parse_clock, parse_number
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._formats.tables.xlsx import UNCALCULATED
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.ticks import exact_time

Durations = dict[Cell, int | Decimal]

_CANNOT_RUN = re.compile(r"[-–—−]*|x|×|n/?a|n\.a\.|nan|none|null|inf(inity)?|∞", re.IGNORECASE)
_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d{1,4}( .*)?|\d\d?[-.] ?[^\W\d]{3,4}")
_STAND_IN = re.compile(r"9{2,}|10{2,}")


def cannot_run(cell: Cell) -> bool:
    return bool(_CANNOT_RUN.fullmatch(str(cell)))


def interpret(
    cells: Mapping[Cell, int], place: Place, options: ReadOptions, *, matrix: bool
) -> Durations:
    """The duration in each cell, given with a row that holds it. "Cannot run" is left out."""
    declared = to_cell(options.impossible)
    stated, cells = (
        cells,
        _possible(cells, place, "" if is_number(declared) else str(declared), matrix),
    )
    mark = options.decimal or decimal_mark(cells, place)
    stand_in = parse_number(declared, mark) or parse_number(declared, "point")
    impossible = {stand_in, 0 if options.zero == "impossible" else None} - {None}
    numbers = _clock_times(cells, place) or {cell: parse_number(cell, mark) for cell in cells}

    durations: Durations = {}
    for cell, number in numbers.items():
        if number not in impossible:
            try:
                durations[cell] = _duration(cell, number)
            except InputError as error:
                raise place.row(cells[cell]).error(f"{error}{_advice(cell, number)}") from None
            if matrix and durations[cell] == 0 and options.zero is None:
                raise place.row(cells[cell]).error(
                    "0 may mean that the machine cannot run the operation, or that it takes no "
                    f"time; say which with {option('zero', 'impossible', 'free')}"
                )
    if options.impossible is None:
        _point_out_stand_in(set(durations.values()), place)
    elif stand_in not in numbers.values() and not _occurs(declared, stated):
        place.warn(f"read.impossible={declared} has no effect, as no duration has that value")
    return durations


def _occurs(text: Cell, cells: Iterable[Cell]) -> bool:
    return any(str(cell).casefold() == str(text).casefold() for cell in cells)


def _possible(
    cells: Mapping[Cell, int], place: Place, declared: str, matrix: bool
) -> dict[Cell, int]:
    """Without the cells that say "cannot run here" in a word or a dash."""
    kept = {}
    for cell, row in cells.items():
        if str(cell).casefold() == declared.casefold():
            continue
        if not cannot_run(cell):
            kept[cell] = row
        elif not matrix and re.search(r"\w", str(cell)):  # it may as well be a gap in the data
            place.row(row).warn(f'{quoted(cell)} is taken to mean "cannot run here"')
    return kept


def _duration(cell: Cell, number: Decimal | None) -> int | Decimal:
    if cell == UNCALCULATED:
        raise InputError("a formula was saved without its value; open the workbook and save it")
    if number is None:
        raise InputError(f"duration {quoted(cell)} is not a number")
    return exact_time(number)


def _advice(cell: Cell, number: Decimal | None) -> str:
    if _DATE.fullmatch(str(cell)) and number is None:
        return " but a date; format the column as numbers and type it again"
    if parse_clock(cell) is not None:
        return " like the others; write all as numbers or all as h:mm"
    if number is None and is_number(cell):
        return " with the decimal mark that read.decimal names"
    if number == -1 or _STAND_IN.fullmatch(str(cell)) or not re.search(r"\d|^#UNC", str(cell)):
        return f'; if it means "cannot run here", use {option("impossible", str(cell))}'
    return ""


def _clock_times(cells: Mapping[Cell, int], place: Place) -> dict[Cell, Decimal | None]:
    """If every duration is h:mm or h:mm:ss, all of them in minutes, or in seconds if need be."""
    seconds = {}
    for cell in cells:
        if (clock := parse_clock(cell)) is None:
            return {}
        seconds[cell] = clock
    unit, size = ("seconds", 1) if any(s % 60 for s in seconds.values()) else ("minutes", 60)
    if seconds:
        place.warn(f"the durations are hours:minutes, so all times are reported in {unit}")
    return {cell: time / size for cell, time in seconds.items()}


def _point_out_stand_in(durations: set[int | Decimal], place: Place) -> None:
    *_, second, largest = 0, 0, *sorted(durations)
    if second and largest >= 4 * second and _STAND_IN.fullmatch(str(largest)):
        place.warn(
            f"{largest} is taken as a duration, though no other is above {second}. "
            f'If it means "cannot run here", use {option("impossible", largest)}'
        )
    if durations == {0}:
        place.warn("every duration is 0; if they are formulas, open the workbook and save it")
