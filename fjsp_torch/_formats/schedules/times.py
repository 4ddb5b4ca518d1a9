"""Converts a stated schedule's numbers and dates to the instance's unit, from its time 0."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.numerals import is_number, parse_number
from fjsp_torch._formats.place import Place, option, quoted
from fjsp_torch._formats.tables.dates import ORDERS, date_order, is_date, parse_moment
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_DECIMALS

# With MAX_DECIMALS decimals, this stays within the 28 digits that Decimal computes exactly.
_LATEST = 10**15
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d{3}|\.\d{6})?)?")
_DOTTED = re.compile(r"\D*\d+\.")  # as in 3.4.2027, where the day always comes first
_FRACTION = re.compile(r":\d\d:\d\d[.,](\d+)")
_MILLISECOND = Decimal(1) / 60_000  # in minutes; a spreadsheet's dates are no finer


def is_moment(cell: Cell) -> bool:
    if (text := str(cell)).isdecimal():
        return False
    return bool(_ISO.fullmatch(text)) or (not is_number(cell) and is_date(cell))


def number_in(cell: Cell, mark: str, place: Place, role: str) -> Decimal:
    """The number in a cell, rounded just enough to remove the noise of floating point."""
    if isinstance(cell, str) and cell.isdecimal() and len(cell) < 16:
        return Decimal(cell)
    number = parse_number(cell, mark)
    if number is None:
        raise place.error(f"{role} {quoted(cell)} is not a number in the instance's unit of time")
    if number.copy_abs() > _LATEST:
        raise place.error(f"{role} {quoted(cell)} is beyond the limit of {_LATEST:.0e}")
    return round(number, MAX_DECIMALS)


@dataclass(frozen=True)
class Dates:
    """Reads a schedule's dates by the clock of a shop."""

    instance: Instance
    order: str | None = None  # of day and month
    _known: dict[Cell, Decimal] = field(default_factory=dict)  # A plan repeats its dates often.

    def settled(self, cells: Mapping[Cell, Place], place: Place) -> "Dates":
        """Settle whether the day or the month comes first in these dates.

        If none of them shows it, the order that puts them nearer to time 0 is taken.
        """
        typed = {cell: at for cell, at in cells.items() if not _ISO.fullmatch(str(cell))}
        typed = {cell: at for cell, at in typed.items() if is_date(cell)}
        readings = {order: [parse_moment(cell, order) for cell in typed] for order in ORDERS}
        possible = [order for order in ORDERS if all(readings[order])]
        if self.order in possible or not self.instance._clock:
            return self
        pairs = zip(typed, *readings.values(), strict=True)
        doubtful = [
            cell for cell, one, other in pairs if one != other and not _DOTTED.match(str(cell))
        ]
        if len(possible) < 2 or not doubtful:
            return Dates(self.instance, possible[0] if possible else date_order(typed))
        start = self.instance._clock.start
        order = min(ORDERS, key=lambda o: max(abs(at - start) for at in readings[o] if at))
        place.warn(
            f"taking dates such as {quoted(doubtful[0])} as {order.replace('_', ' ')}, which "
            f"is nearer to the plan's start; {option('dates', *ORDERS)} settles it"
        )
        return Dates(self.instance, order)

    def time_in(self, cell: Cell, place: Place, role: str) -> Decimal:
        if cell in self._known:
            return self._known[cell]
        if not self.instance._clock:
            raise place.error(
                f"{role} {quoted(cell)} is a date, but {self.instance.name} has no dates; "
                "say when its time 0 is, as in start=2027-01-04T06:00"
            )
        moment = self._moment(str(cell))
        if moment is None:
            raise place.error(f"{role} {quoted(cell)} is not a date such as 2027-01-04 06:00")
        return self._known.setdefault(cell, self.time_at(moment))

    def time_at(self, moment: datetime) -> Decimal:
        assert self.instance._clock
        minutes = self.instance._clock.minutes(moment)
        for digits in (self.instance.decimals, 3):
            if abs((rounded := round(minutes, digits)) - minutes) <= _MILLISECOND:
                return rounded
        return round(minutes, MAX_DECIMALS)

    def _moment(self, text: str) -> datetime | None:
        """Parse a date and time.

        A date alone means the beginning of that day, even for an end, because that is how a sheet
        shows midnight.
        """
        try:
            if _ISO.fullmatch(text):
                return datetime.fromisoformat(text)
        except ValueError:  # such as 24:00, which the slower parser takes
            pass
        moment = parse_moment(text, self.order or ORDERS[0])
        if moment and (fraction := _FRACTION.search(text)):
            moment = moment.replace(microsecond=0) + timedelta(seconds=float(f"0.{fraction[1]}"))
        return moment
