"""Units of time, as headings and cells state them."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.numerals import parse_clock, parse_number
from fjsp_torch._formats.tables import vocabulary
from fjsp_torch._formats.tables.spelling import folded, meanings, one_of

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86400, "weeks": 604800}
UNITS = meanings(vocabulary.UNITS)
BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|（[^（）]*）")

_UNIT = one_of(" ".join(UNITS))
_PER = rf"(?: ?/ ?|(?:^| |(?<=[(\[]))(?:{one_of(vocabulary.PER)}) )"
_PIECE = one_of(vocabulary.PIECE)
_PER_PIECES = re.compile(rf"{_PER}(?:(\d+) ?(?:{_PIECE})?|{_PIECE})\b| each\b")
_PER_LOT = re.compile(rf"{_PER}(?:{one_of(vocabulary.LOT)})\b")
_RATE = re.compile(rf"\b(?:{_PIECE}|qty){_PER}({_UNIT})\b")
# These two words for hours also mean "standard" and "time".
_BARE_UNIT = one_of(" ".join(UNITS.keys() - {"std", "時間"}))
_LAST_UNIT = re.compile(
    rf"(?:^| (?:in |en )?)({_BARE_UNIT})$|(?:(?<=time)|(?<=tion))(?:in)?(min|sec|hr?|days?)$"
    r"|(?<=\w)(?:in)?(minute[sn]?|mins|hours?|hrs|seconds|secs)$"
)
_FIRST_UNIT = re.compile(rf"(?:in |en )?({_UNIT})\b")
_RATIO = re.compile(r"[(\[](\w+)(?: ?/ ?| per )(\w+)[)\]]")  # of other things than pieces
_CLOCK = re.compile(r"\b(?:(hh?[: ]mm(?:[: ]ss)?)|(?:mm?|min)[: ](?:ss?|sec|sek))\b")
_PART = re.compile(rf"([-+]?[\d.,]+(?: \d{{3}})*) ?({_UNIT})\b\.?,? ?")
_NUMERAL = re.compile(r"[\d.,]*\d")


class Amount(NamedTuple):
    number: Decimal
    unit: str | None = None


class Measure(NamedTuple):
    """What a heading says about the times under it, such as "hours per 100 pieces"."""

    unit: str | None = None
    per: str | None = None  # "piece" or "lot"
    pieces: int = 1  # as in "hours per 100 pieces"
    is_rate: bool = False  # pieces in a unit of time


@lru_cache(maxsize=4096)
def measure_of(heading: str) -> Measure:
    text = _spaced(heading)
    if rate := _RATE.search(text):
        return Measure(UNITS[rate[1]], "piece", is_rate=True)
    pieces = _PER_PIECES.search(text)
    per = "piece" if pieces else "lot" if _PER_LOT.search(text) else None
    if per is None and (ratio := _RATIO.search(text)):
        above, below = (None if word == "m" else UNITS.get(word) for word in ratio.groups())
        if (above is None) != (below is None):  # min/kg, kg/h, or metres in m/min
            return Measure(above or below, "piece", is_rate=above is None)
    if per is None and re.match(r"(?:lot|batch|total) ", text):
        per = "lot"
    outside = _PER_LOT.sub("", _PER_PIECES.sub("", BRACKETED.sub("", text)))
    outside = _CLOCK.sub("", outside).strip()
    last = _LAST_UNIT.search(outside)
    unit = bracketed_unit(heading) or (UNITS[last[1] or last[2] or last[3]] if last else None)
    return Measure(unit, per, int(pieces[1] or 1) or 1 if pieces else 1)


def is_measure(text: str) -> bool:
    """Whether a text is nothing but a unit, such as "min" or "h per 100 pcs"."""
    return without_measure(text)[0] == "" or _spaced(text) in UNITS


def bracketed_unit(heading: str) -> str | None:
    """Return the unit in a heading such as "Oven (h)". A format such as "(hh:mm)" is no unit."""
    for inside in BRACKETED.findall(_spaced(heading)):
        if ":" not in inside and (first := _FIRST_UNIT.match(inside[1:-1].strip())):
            return UNITS[first[1]]
    return None


def without_measure(heading: str) -> tuple[str | None, str | None]:
    """Split a heading such as "Time per piece" into its stem and its basis, "piece" or "lot".

    The stem is None if the heading has neither a unit nor a basis.
    """
    text = _spaced(heading).strip()
    stem = _PER_LOT.sub("", _PER_PIECES.sub("", _RATE.sub("", text))).strip()
    basis = measure_of(heading).per if stem != text else None
    stem = _LAST_UNIT.sub("", _CLOCK.sub("", stem).strip())
    return None if stem == text else stem, basis


def clock_form(heading: str) -> str | None:
    """Return "hours:minutes" or "minutes:seconds" if the heading says what 4:30 means."""
    form = _CLOCK.search(_spaced(heading))
    return form and ("hours:minutes" if form[1] else "minutes:seconds")


def numerals(cell: Cell) -> list[Cell]:
    """Return the parts of a time's cell that may contain a decimal mark."""
    if isinstance(cell, Decimal) or not re.search(r"[^\W\deE]", cell):
        return [cell]
    return _NUMERAL.findall(cell)


def parse_amount(cell: Cell, mark: str) -> Amount | None:
    """Parse 4, 4 min, 1 h 30 min, 1h30 or PT1H30M, in the smallest unit that it names."""
    if (number := parse_number(cell, mark)) is not None:
        return Amount(number)
    text = re.sub(r"(?<=[^\W\d])(?=\d)", " ", folded(cell)[:80].removeprefix("pt"))
    text = re.sub(r"(?<=\dh) (\d\d)$|(?<=\d h) (\d\d)$", r"\g<0> min", text)
    amounts, end = [], 0
    while part := _PART.match(text, end):
        if (number := parse_number(part[1], mark)) is None:
            return None
        amounts.append(Amount(number, UNITS[part[2]]))
        end = part.end()
    if amounts and (seconds := parse_clock(text[end:])) is not None:  # 1 day, 2:00:00
        amounts.append(of_seconds(seconds))
    elif not amounts or end < len(text):
        return None
    named = [amount.unit or "" for amount in amounts if amount.number] or [amounts[0].unit or ""]
    unit = min(named, key=SECONDS.__getitem__)
    return Amount(sum((converted(amount, unit) for amount in amounts), Decimal(0)), unit)


def of_seconds(seconds: Decimal) -> Amount:
    return Amount(seconds, "seconds") if seconds % 60 else Amount(seconds / 60, "minutes")


def converted(amount: Amount, unit: str | None) -> Decimal:
    """Convert an amount to a unit. If either unit is unknown, the number stays as it is."""
    if unit is None or amount.unit in (None, unit):
        return amount.number
    return amount.number * SECONDS[amount.unit or ""] / SECONDS[unit]


def _spaced(heading: str) -> str:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|[_.,-]", " ", heading[:200])
    return " ".join(folded(text).split())
