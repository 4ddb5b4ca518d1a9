"""Reads numbers as people write them, such as 1.5 and 1,5.

The point in 1.234 may mark either decimals or thousands.
"""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.place import Place, option, quoted


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping} '’]\d{{3}})+|\d+"
    return re.compile(rf"([-+−]?)(?=[{mark}]?\d)({whole}|)(?:[{mark}](\d*))?([eE][-+]?\d{{1,3}})?")


_NUMBER = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}
_WIDE_MARKS = str.maketrans("．，", ".,")  # of East Asian keyboards
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")


def parse_number(cell: Cell, mark: str) -> Decimal | None:
    if isinstance(cell, Decimal):
        return cell
    if cell.isascii() and cell.isdecimal():
        return Decimal(cell)
    match = _NUMBER[mark].fullmatch(cell if cell.isascii() else cell.translate(_WIDE_MARKS))
    if not match:
        return None
    sign, whole, fraction, exponent = match.groups("")
    digits = "".join(filter(str.isdecimal, whole)) + (f".{fraction}" if fraction else "")
    return Decimal(f"{sign.replace('−', '-')}{digits}{exponent}")


def is_number(cell: Cell) -> bool:
    return parse_number(cell, "point") is not None or parse_number(cell, "comma") is not None


def parse_clock(cell: Cell) -> Decimal | None:
    """The number of seconds in a time such as h:mm or h:mm:ss, or None for any other text."""
    match = _CLOCK.fullmatch(str(cell))
    if not match:
        return None
    hours, minutes, seconds = map(Decimal, match.groups("0"))
    return 3600 * hours + 60 * minutes + seconds


def decimal_mark(cells: Mapping[Cell, int], place: Place, fallback: str | None = None) -> str:
    """Work out a table's decimal mark, "point" or "comma", from its cells.

    Each cell comes with the number of a row that holds it, for error messages.
    """
    evidence: dict[str, Cell] = {}
    doubtful = None
    for cell in cells:
        if isinstance(cell, Decimal) or cell.isdecimal() or ":" in cell:
            continue
        point, comma = parse_number(cell, "point"), parse_number(cell, "comma")
        if (point is None) != (comma is None):
            evidence.setdefault("comma" if point is None else "point", cell)
        elif point != comma:
            doubtful = doubtful or cell
    if len(evidence) == 2:
        one, other = evidence.values()
        raise place.row(cells[other]).error(
            f"{quoted(other)} has another decimal mark than {quoted(one)} in row {cells[one]}; "
            "use one throughout"
        )
    if doubtful and not evidence and not fallback:
        raise place.row(cells[doubtful]).error(
            f"{quoted(doubtful)} may have decimals or thousands; "
            f"name the decimal mark with {option('decimal', 'point', 'comma')}"
        )
    return next(iter(evidence), fallback or "point")


def shown_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that some of the cells need, or None if none or both are needed."""
    texts = (cell for cell in cells if isinstance(cell, str) and not cell.isdecimal())
    fitting = ([mark for mark in _NUMBER if parse_number(text, mark) is not None] for text in texts)
    needed = {marks[0] for marks in fitting if len(marks) == 1}
    return needed.pop() if len(needed) == 1 else None


def unambiguous(number: Decimal) -> str:
    """The number with a decimal point. 1.234 becomes 1.2340, so as not to look like thousands."""
    text = f"{number.normalize():f}"
    return text + "0" if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text) else text
