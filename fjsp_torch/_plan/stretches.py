"""Stretches of time, such as those in which an operation really runs."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, ranges
from fjsp_torch._problem.calendars import Calendars


class Stretches(NamedTuple):
    """Stretches of time in ticks, as three arrays of the same length."""

    owner: Ints  # such as an operation, a turn or a row
    start: Ints
    end: Ints

    def where(self, chosen: Bools | Ints) -> Stretches:
        return Stretches(self.owner[chosen], self.start[chosen], self.end[chosen])

    def of(self, owner: Ints) -> Stretches:
        """The same stretches with new owners. `owner[i]` replaces the old owner `i`."""
        return self._replace(owner=owner[self.owner])

    @classmethod
    def joined(cls, parts: list[Stretches]) -> Stretches:
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def in_order(self) -> Stretches:
        """The stretches sorted by owner, and then by time."""
        return self.where(np.lexsort((self.end, self.start, self.owner)))

    def longest(self) -> Stretches:
        """The longest stretch of each owner."""
        by_length = self.where(np.argsort(self.start - self.end, kind="stable"))
        return by_length.where(np.unique(by_length.owner, return_index=True)[1])

    def within(self, since: Ints | int, until: Ints | int) -> Stretches:
        """The stretches cut to the limits, without those of which nothing is left.

        A limit is one time for all, or an array with a time for each stretch.
        """
        start, end = np.maximum(self.start, since), np.minimum(self.end, until)
        return Stretches(self.owner, start, end).where(start < end)

    def merged(self) -> Stretches:
        """The stretches in order, with those of one owner that touch or overlap joined."""
        owner, start, end = self.in_order()
        # This offset keeps the running maximum of one owner below all times of the next.
        apart = owner << 34
        reach = np.maximum.accumulate(apart + end)
        opens = np.ones(len(owner), bool)
        opens[1:] = (apart + start)[1:] > reach[:-1]
        return Stretches(owner[opens], start[opens], (reach - apart)[np.roll(opens, -1)])

    def working(self, calendars: Calendars) -> Stretches:
        """The parts of the stretches that lie in their owners' working time.

        The owners are resources of the calendars. All time before 0 counts as working time.
        """
        calendar = np.repeat(
            np.arange(len(calendars.first_span) - 1), np.diff(calendars.first_span)
        )
        own = calendars.of_resource[self.owner] << 32
        first = np.searchsorted(
            calendar << 32 | calendars.closes, own | self.start.clip(0), "right"
        )
        last = np.searchsorted(calendar << 32 | calendars.opens, own | self.end.clip(0))
        count = (last - first).clip(0)
        span, each = ranges(first, count), self.where(np.repeat(np.arange(len(count)), count))
        since_zero = each.within(calendars.opens[span], calendars.closes[span])
        return Stretches.joined([self.within(self.start, 0), since_zero])

    def covered(self, asked: Stretches) -> Ints:
        """For each asked stretch, how much of it lies within those here of the same owner."""
        owner, start, end = self.merged()
        opens, length = np.append(-(1 << 34), (owner << 34) + start), np.append(0, end - start)
        before = length.cumsum() - length

        def until(time: Ints) -> Ints:
            key = (asked.owner << 34) + time
            last = opens.searchsorted(key, "right") - 1
            return before[last] + np.minimum(key - opens[last], length[last])

        return until(asked.end) - until(asked.start)

    def total(self, owners: int) -> Ints:
        """[owners], the total length of each owner's stretches."""
        return totals(self.owner, self.end - self.start, owners)


def totals(owner: Ints, values: Ints | Bools, owners: int) -> Ints:
    """[owners], the sum of the values that belong to each owner."""
    return np.bincount(owner, values, owners).astype(np.int64)
