"""Reading the points in time in JSON: numbers from time 0 or, in a dated shop, dates."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from decimal import Decimal
from itertools import chain
from typing import Any

from fjsp_torch._formats.grid import Cell
from fjsp_torch._formats.nested.declared import keyed_columns
from fjsp_torch._formats.nested.keys import RULE_KEYS
from fjsp_torch._formats.nested.parts import Outline, Part, as_list, described, is_list, is_object
from fjsp_torch._formats.nested.values import number
from fjsp_torch._formats.options import ReadOptions
from fjsp_torch._formats.place import Place, quoted
from fjsp_torch._formats.tables import dates
from fjsp_torch._problem.clock import Clock
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.rules.declarations import Unit
from fjsp_torch._problem.ticks import Exact


@dataclass(frozen=True)
class Dating:
    """Converts dates to minutes. Each is rounded in the direction that keeps its rule."""

    clock: Clock | None
    order: str  # of day and month
    notices: list[str]  # to be given as warnings once the shop is read
    shift: int = 0  # when the file's time 0 is, if the option `start` names another

    @classmethod
    def of(cls, outline: Outline, options: ReadOptions) -> Dating:
        found: dict[Cell, Place] = {
            str(value): part.place for part, value in _moments(outline) if _is_date(value)
        }
        order = options.dates or dates.date_order(found)
        notices = list(_date_warnings(outline, found))
        own = _own_start(outline.shop, order, notices)
        start = dates.typed_moment(options.start, "start", options.dates) if options.start else own
        if start is None and found:
            start = _default_start(outline, order, notices)
        if start is None:
            return cls(None, order, notices)
        return cls(Clock(start), order, notices, round(Clock(start).minutes(own or start)))

    def release(self, value: Any, key: str) -> Exact:
        return max(0, self._time(value, key, math.ceil))

    def due(self, value: Any, key: str) -> Exact:
        """Read a due date. Only in a dated shop may it lie before time 0."""
        return self._time(value, key, math.floor, as_end=True, signed=self.clock is not None)

    def pin(self, value: Any, key: str) -> Exact:
        """Read a pinned start. One before time 0 is kept, so that it is reported as missed."""
        return self._time(value, key, math.ceil, signed=self.clock is not None)

    def breaks(self, value: Any, key: str) -> list[tuple[Exact, Exact]]:
        return [self._break(pair, key) for pair in as_list(value, key)]

    def _break(self, pair: Any, key: str) -> tuple[Exact, Exact]:
        if not is_list(pair) or len(pair) != 2:
            raise InputError(
                f"{key}: expected pairs such as [[480, 1440]], found {described(pair)} among them"
            )
        begin = self._time(pair[0], "a break's time", math.floor)
        end = self._time(pair[1], "a break's time", math.ceil, as_end=True)
        if end < begin:
            raise InputError(f"{key}: [{pair[0]}, {pair[1]}] ends before it begins")
        return max(0, begin), max(0, end)

    def _time(
        self,
        value: Any,
        key: str,
        rounded: Callable[[Decimal], int],
        as_end: bool = False,
        signed: bool = False,
    ) -> Exact:
        if not (self.clock and _is_date(value)):
            return number(value, key, signed) + self.shift
        moment = dates.parse_moment(str(value), self.order, as_end=as_end)
        if moment is None:
            raise InputError(f"{key}: {described(value)} does not fit read.dates={self.order}")
        minutes = rounded(self.clock.minutes(moment))
        if minutes > MAX_TOTAL_TICKS:
            raise InputError(
                f"{key}: {described(value)} is too far ahead. For a job that is never due, leave "
                "the date out; for a machine that never works again, leave it out of the options"
            )
        return number(minutes, key, signed=True)


def _moments(outline: Outline) -> Iterator[tuple[Part, Any]]:
    """Yield all values that may be dates, each with the part of the file that has it."""
    yield outline.shop, outline.shop.keys.get("start")
    for kind in RULE_KEYS:
        for key, _, declared in keyed_columns(kind):
            if declared.unit is Unit.MOMENT:
                parts = outline.of_kind(kind)
                yield from ((part, part.keys[key]) for part in parts if key in part.keys)
    for operation in outline.operations:
        if "pin" in operation.keys and is_object(pin := operation.keys["pin"]):
            yield operation, pin.get("start")
    by_list = {id(part.keys.get("breaks")): part for part in outline.machines + outline.operators}
    for part in by_list.values():
        ends = chain(*filter(is_list, part.get("breaks", as_list) or ()))
        yield from ((part, value) for value in ends if type(value) is not int)


def _date_warnings(outline: Outline, found: Iterable[Cell]) -> Iterator[str]:
    if len(zones := dates.zones_of(found)) > 1:
        yield dates.mixed_zones_warning(zones)
    due_dates = (str(job.keys.get("due")) for job in outline.jobs)
    if at_midnight := next(filter(dates.MIDNIGHT.search, due_dates), None):
        yield (
            f"the due date {quoted(at_midnight)} is taken as the BEGINNING of that day; "
            "for its end, write the date without a time"
        )


def _is_date(value: Any) -> bool:
    return isinstance(value, str | date) and dates.is_date(str(value))


def _own_start(shop: Part, order: str, notices: list[str]) -> datetime | None:
    """Read the file's "start". Other programs use that key too, so a bad one is only a warning."""
    given = shop.keys.get("start")
    start = dates.parse_moment(str(given), order) if _is_date(given) else None
    if start is None and given is not None:
        notices.append(
            f'ignored the key "start", as {described(given)} is no date such as "2027-01-04T06:00"'
        )
    return start


def _default_start(outline: Outline, order: str, notices: list[str]) -> datetime:
    releases = (dates.parse_moment(str(job.keys.get("release")), order) for job in outline.jobs)
    earliest = min(filter(None, releases), default=None)
    start = earliest or datetime.combine(date.today(), time())
    notices.append(
        f'it has dates and no "start", so the plan begins at {start:%Y-%m-%d %H:%M} '
        f"({'the earliest release' if earliest else 'today'}), and its numbers are minutes"
    )
    return start
