"""Says when machines and operators work, even before time 0, and which breaks are downtime."""

import math
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._replan.spans import Span, merged, time_after, without

_WEEK = 7 * 24 * 60  # minutes
_YEARS = 5 * 52 * _WEEK  # A machine that is down for longer than this is down for good.


class Breaks(NamedTuple):
    every: list[Span]
    gaps: list[Span]  # between shifts
    downtime: list[Span]  # For an operator, this is leave.


class Hours:
    """The working hours of today's shop.

    A shop that was read from tables says which breaks are downtime, and what the breaks before time
    0 were. In any other shop, no break before time 0 is known, and a break counts as downtime if it
    does not recur a week later. If such a shop has no dates, every break counts as downtime.
    """

    def __init__(self, instance: Instance, since: int, until: int) -> None:
        """The gaps between shifts are laid out from `since` to `until`."""
        self._instance, self._tick = instance, 10**instance.decimals
        self._since, self._until = min(since, 0) // self._tick, max(until, 0) // self._tick + 1
        self.known_from = -FOREVER if instance._book else 0
        self._own = cache(self._breaks_of)
        self.breaks = cache(self._breaks_of_both)

    def working(self, machine: int, stretches: Iterable[Turn]) -> list[Span]:
        """Gives the parts of the stretches in which the machine and any operator both work."""
        return merged(
            span
            for operator, start, end in stretches
            for span in without([(start, end)], self.breaks(machine, operator).every)
        )

    def onwards(self, machine: int, since: int) -> Iterator[Span]:
        return without([(since, 2 * FOREVER)], self.breaks(machine, NOBODY).every)

    def finish(self, machine: int, since: int, work: int) -> int:
        """Gives the time at which the machine, with no operator, has done this much work."""
        return time_after(self.onwards(machine, since), work) if work > 0 else since

    def is_down(self, machine: int, time: int) -> bool:
        """Whether the machine is down at this time or, between shifts, when the next begins."""
        _, gaps, downtime = self.breaks(machine, NOBODY)
        begins, _ = next(without([(time, 2 * FOREVER)], gaps))
        return any(start <= begins < end for start, end in downtime)

    def is_down_for_good(self, machine: int, time: int) -> bool:
        """Whether the machine is down at that time, and stays down for years."""
        later = time + _YEARS * self._tick
        downtime = self.breaks(machine, NOBODY).downtime
        return any(start <= time and later < end for start, end in downtime)

    def _breaks_of_both(self, machine: int, operator: int) -> Breaks:
        own = self._own(machine, False)
        if operator == NOBODY:
            return own
        return Breaks(*(merged(a + b) for a, b in zip(own, self._own(operator, True), strict=True)))

    def _breaks_of(self, resource: int, is_operator: bool) -> Breaks:
        instance, rules, book = self._instance, rules_of(self._instance), self._instance._book
        calendars = rules.operator_calendars if is_operator else rules.calendars
        every: list[Span] = list(zip(*calendars.breaks(resource).T.tolist(), strict=True))
        if not book:
            week = _WEEK * self._tick
            later = [(start - week, end - week) for start, end in every if instance._clock]
            downtime = list(without(every, later))
            return Breaks(every, list(without(every, downtime)), downtime)
        name = (rules.operator_names if is_operator else instance.machine_names)[resource]
        downtime = self._in_ticks((book.absences if is_operator else book.downtime).get(name, ()))
        gaps = []
        if instance._clock and (shifts := (book.operator_shifts if is_operator else book.shifts)):
            since, minutes = instance._clock.moment(self._since), self._until - self._since + _WEEK
            stated = shifts[name](since, minutes) if name in shifts else ()
            gaps = self._in_ticks([(a + self._since, b + self._since) for a, b in stated])
        earlier = [(start, min(end, 0)) for start, end in gaps + downtime]
        # Of the years of breaks from time 0 on, only the first can touch an earlier one.
        return Breaks(merged(earlier + every[:1]) + every[1:], gaps, downtime)

    def _in_ticks(self, spans: Sequence[Sequence[Decimal | int]]) -> list[Span]:
        return merged([math.floor(time * self._tick) for time in span] for span in spans)
