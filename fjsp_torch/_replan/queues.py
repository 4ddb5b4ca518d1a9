"""Machines that take operations one at a time, on plain lists: numpy is slow for single values."""

from bisect import bisect_left, bisect_right
from itertools import product
from typing import NamedTuple

from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of


class Slot(NamedTuple):
    end: int
    start: int
    machine: int


class Queues:
    def __init__(self, shop: Instance) -> None:
        rules = rules_of(shop)
        calendars = rules.calendars
        self._free, self._set_up_for = rules.machine_ready.tolist(), rules.machine_family.tolist()
        self._instant = [-1] * shop.num_machines  # the last operation, if it took no time
        self._family, self._pauses = rules.family.tolist(), rules.pauses.tolist()
        entries = enumerate(rules.changeovers.entries.tolist())
        self._entries = {tuple(key): (rank, ticks) for rank, (*key, ticks) in entries}
        self._opens, self._closes = calendars.opens.tolist(), calendars.closes.tolist()
        self._before = calendars.worked_before.tolist()
        first = calendars.first_span.tolist()
        self._spans = [first[c : c + 2] for c in calendars.of_resource.tolist()]

    def slot(self, operation: int, machine: int, ticks: int, ready: int) -> Slot:
        """The earliest, after all that the machine has taken."""
        free = self._free[machine]
        start = max(ready, self._finish(machine, free, self._changeover(operation, machine)))
        if not ticks:
            # Zero durations that tie stand in the order of their numbers, which changeovers heed.
            start += bool(self._entries) and start == free and operation < self._instant[machine]
            return Slot(start, start, machine)
        span = bisect_right(self._closes, start, *self._spans[machine])
        start = max(start, self._opens[span])
        while not self._pauses[operation] and start + ticks > self._closes[span]:
            span += 1
            start = self._opens[span]
        return Slot(self._finish(machine, start, ticks), start, machine)

    def take(self, operation: int, slot: Slot) -> None:
        self._free[slot.machine] = slot.end
        self._set_up_for[slot.machine] = self._family[operation]
        self._instant[slot.machine] = operation if slot.start == slot.end else -1

    def _changeover(self, operation: int, machine: int) -> int:
        before, after = self._set_up_for[machine], self._family[operation]
        if before == ANY or not self._entries:
            return 0
        families = [(before,), (after,)] if before == after else [(before, ANY), (after, ANY)]
        return max(self._entries.get(key, (-1, 0)) for key in product((machine, ANY), *families))[1]

    def _finish(self, machine: int, start: int, ticks: int) -> int:
        if not ticks:
            return start
        first, last = self._spans[machine]
        span = bisect_right(self._closes, start, first, last)
        total = self._before[span] + max(start - self._opens[span], 0) + ticks
        span = bisect_left(self._before, total, first, last) - 1
        return self._opens[span] + total - self._before[span]
