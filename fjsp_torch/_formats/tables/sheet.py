"""What the readers of xlsx, xls and ods files have in common: a sheet, and its cells' formats.

General-purpose libraries drop two things that matter to a plan. They show a failed formula as a
blank, which in a matrix would mean "cannot run here". They also show "5 January, 00:00" as
"5 January", which as the end of a downtime is a day later.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

UNCALCULATED = "#UNCALCULATED"
FAILED = {UNCALCULATED, "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}

Area = tuple[int, int, int, int]  # left, top, right and bottom, counted from 1

# Excel's built-in number formats, by their ids.
_BUILT_IN = {
    **dict.fromkeys((*range(14, 18), *range(27, 32), *range(34, 37), *range(50, 59)), "date"),
    **dict.fromkeys((*range(18, 22), 32, 33, 45, 46, 47), "time"),
    22: "datetime",
}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\[\]]*\]|general')
_LAST_DAY = 2_958_465  # 9999-12-31, in days from 1900


@dataclass
class Sheet:
    """A reader may fill in `merged` and `hidden_rows` only while `rows` is being consumed."""

    title: str
    is_hidden: bool = False
    rows: Iterable[tuple[int, Iterable[object]]] = ()  # each with its number
    merged: list[Area] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)


def format_kinds(custom: Mapping[int, str]) -> dict[int, str]:
    """Say what each of Excel's number formats shows, given the codes of a file's custom ones.

    The kinds are "date", "time", "datetime", "precise datetime" (with fractions of a second),
    and "" for a plain number.
    """
    return _BUILT_IN | {number: _kind_of(code.lower()) for number, code in custom.items()}


def shown_value(number: float, kind: str, is_1904: bool) -> object:
    """Convert a number that Excel stores to the date, time or number that its format shows."""
    if not kind:
        return Decimal(repr(number))  # 0.1, and not its 17 binary digits
    if kind == "time":
        return timedelta(days=number)
    day_zero = datetime(1904, 1, 1) if is_1904 else datetime(1899, 12, 30)
    days = min(max(number, 0), _LAST_DAY - 1462 * is_1904)
    seconds = round(days * 86400, 3 if kind == "precise datetime" else 0)  # the rest is noise
    moment = day_zero + timedelta(seconds=seconds)
    return moment if seconds % 86400 or kind != "date" else moment.date()


def _kind_of(code: str) -> str:
    letters = set(_LITERALS.sub("", code))
    has_time = bool(letters & {"h", "s"} or letters >= {"m", "["})
    has_date = bool(letters & {"d", "y"} or ("m" in letters and not has_time))
    if has_date and has_time:
        return "precise datetime" if "s.0" in code else "datetime"
    return "date" if has_date else "time" if has_time else ""
