"""A dated plan day by day: the load on each day, and where its first days of work end."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np

from fjsp_torch._plan.load import Load
from fjsp_torch._plan.stretches import totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Ints, ranges
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance

WEEK = 7  # days


@dataclass(frozen=True, eq=False)
class DailyLoad:
    """A row for each week and each resource that has work in that week.

    The rows are sorted by week, and times are in ticks.
    """

    monday: Ints  # [rows], at 00:00
    resource: Ints  # [rows]
    busy: Ints  # [rows, 7], with work or changeovers
    working_time: Ints  # [rows, 7]

    @classmethod
    def of(cls, load: Load, times: Times) -> DailyLoad:
        """Split a load into days. As in `load` itself, the time before now does not count."""
        day, owner, ticks = _work_by_day(load, times)
        keys, row = np.unique(day // WEEK << 32 | owner, return_inverse=True)
        week, resource = np.divmod(keys, 1 << 32)
        midnights = times.midnight(WEEK * week[:, None] + np.arange(WEEK + 1))
        worked = load.calendars.worked(resource[:, None], midnights.clip(load.since))
        busy = totals(WEEK * row + day % WEEK, ticks, WEEK * len(keys)).reshape(-1, WEEK)
        return cls(midnights[:, 0], resource, busy, np.diff(worked))


def checked_days(days: object, instance: Instance) -> int | None:
    """Check the option `days`, which limits the work lists, and return it."""
    if days is None:
        return None
    if isinstance(days, bool) or not isinstance(days, Integral) or int(days) < 1:
        raise InputError(f"days: expected a whole number from 1, such as days=2; found {days!r}")
    if not instance._clock:
        raise InputError(
            "days: this shop has no dates; if its times are minutes, "
            "say when it begins, such as start=2027-01-04T06:00"
        )
    return int(days)


def end_of_days(timeline: Timeline, days: int) -> int | None:
    """The midnight that ends so many days of work from now, or None if the plan is no longer.

    A day counts if a machine works on it. Work on an unlimited machine, such as an outside
    supplier's over a weekend, does not make it count.
    """
    load, times = Load.of(timeline), Times(timeline.schedule.instance)
    day, machine, _ = _work_by_day(load, times)
    is_own = ~load.is_unlimited[machine]
    worked = np.unique(day[is_own] if is_own.any() else day)
    return int(times.midnight(worked)[days - 1] + times.day) if days < len(worked) else None


def _work_by_day(load: Load, times: Times) -> tuple[Ints, Ints, Ints]:
    """The day, the resource and the working time of each piece of work, cut at midnight."""
    first, last = times.day_of(load.busy.start), times.day_of(load.busy.end - 1)
    day = ranges(first, last - first + 1)
    midnight, each = times.midnight(day), np.repeat(np.arange(len(first)), last - first + 1)
    pieces = load.busy.where(each).within(midnight, midnight + times.day)
    ticks = load.calendars.between(*pieces)
    return day[ticks > 0], pieces.owner[ticks > 0], ticks[ticks > 0]
