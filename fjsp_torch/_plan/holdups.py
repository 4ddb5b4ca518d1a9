"""What held an order up: its time from 0 to its finish, split into work and waits.

The split follows one chain: from the order's last operation back through the predecessor that each
had to wait for, as far as the release or a part. Branches that were done in time held nothing up.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._problem.arrays import Ints


class Cause(Enum):
    MACHINE = auto()  # until the work ahead of it on the machine was done
    BREAK = auto()  # before it starts, during it, or as it may not pause and does not fit
    CHANGEOVER = auto()  # what was left of its own once the order and the machine were there
    PAST = auto()  # nothing was in the way, but it was not begun, and that cannot be undone
    SLACK = auto()  # nothing is in the way: it could start earlier, as after an edit by hand
    LAG = auto()
    PART = auto()
    RELEASE = auto()


class Wait(NamedTuple):
    cause: Cause
    of: int  # the machine; for a lag, the operation; for a part, the job; otherwise NONE
    ticks: int


@dataclass(frozen=True)
class HoldUp:
    """`since`, the work and the waits add up to the order's finish. Times are in ticks."""

    since: int  # time 0, or the chain's start if that was earlier
    work: int
    waits: tuple[Wait, ...]  # the longest first

    def waited(self, cause: Cause) -> int:
        return sum(wait.ticks for wait in self.waits if wait.cause is cause)


class HoldUps:
    """Of all orders of one schedule, by job. Each is traced when it is asked for."""

    def __init__(self, timeline: Timeline) -> None:
        self._timeline = timeline
        self._last = Orders.of(timeline.schedule).last
        self._awaited, self._ready = _readiness(timeline)
        self._at_machine = _waits_at_machines(timeline, self._ready)
        queue = self._at_machine[Cause.MACHINE]
        self._queued_in_breaks = queue - timeline.working_time(timeline.free - queue, timeline.free)

    def __getitem__(self, job: int) -> HoldUp:
        chain = self._chain(job)
        since = min(int(self._ready[chain[-1]]), 0)
        totals = Counter[tuple[Cause, int]]()
        for cause, of, ticks in (*self._along(chain), *self._before(chain[-1], since)):
            totals[cause, of] += ticks
        longest_first = (Wait(*what, ticks) for what, ticks in totals.most_common() if ticks)
        return HoldUp(since, int(self._timeline.work[chain].sum()), tuple(longest_first))

    def queued_in_breaks(self, job: int, machine: int) -> int:
        """The part of its wait for its turn on the machine during which that stood still."""
        chain = self._chain(job)
        there = self._timeline.schedule.assignment[chain] == machine
        return int(self._queued_in_breaks[chain][there].sum())

    def _chain(self, job: int) -> list[int]:
        """Its operations that decided its finish, from the last backwards."""
        job_of = self._timeline.schedule.instance.job
        chain = [int(self._last[job])]
        while (earlier := int(self._awaited[chain[-1]])) != NONE and job_of[earlier] == job:
            chain.append(earlier)
        return chain

    def _along(self, chain: list[int]) -> Iterator[Wait]:
        schedule = self._timeline.schedule
        machines = schedule.assignment[chain].tolist()
        for cause, of_operations in self._at_machine.items():
            names_machine = cause not in (Cause.PAST, Cause.SLACK)
            for machine, ticks in zip(machines, of_operations[chain].tolist(), strict=True):
                if ticks:
                    yield Wait(cause, machine if names_machine else NONE, ticks)
        for later, earlier in pairwise(chain):
            yield Wait(Cause.LAG, earlier, int(self._ready[later] - schedule.end_ticks[earlier]))

    def _before(self, first: int, since: int) -> Iterator[Wait]:
        """Until the chain's first operation is ready."""
        timeline, ready, part = self._timeline, int(self._ready[first]), self._awaited[first]
        released = min(int(timeline.rules.earliest[first]), ready)
        yield Wait(Cause.RELEASE, NONE, released - since)
        if part != NONE:
            yield Wait(Cause.PART, int(timeline.schedule.instance.job[part]), ready - released)


def _readiness(timeline: Timeline) -> tuple[Ints, Ints]:
    """[operations] each: the predecessor that let it go last, or NONE for the release; and when.

    Work already begun may have broken a rule. What it did not wait for did not hold it up.
    """
    rules, start, end = timeline.rules, timeline.schedule.start_ticks, timeline.schedule.end_ticks
    arcs = rules.precedence.arcs
    earlier, later = arcs[end[arcs[:, 0]] <= start[arcs[:, 1]]].T
    allowed = np.minimum(end[earlier] + rules.lag[earlier], start[later])
    released = np.where(rules.earliest > 0, rules.earliest, timeline.begin)
    ready = np.minimum(released, start)
    np.maximum.at(ready, later, allowed)

    awaited = np.full_like(start, NONE)
    is_last = allowed == ready[later]
    awaited[later[is_last]] = earlier[is_last]
    # With nothing to wait for, it counts from time 0 and not from another order's early start.
    return awaited, np.where(awaited == NONE, np.minimum(rules.earliest, start), ready)


def _waits_at_machines(timeline: Timeline, ready: Ints) -> dict[Cause, Ints]:
    """[operations] each: with its work, they fill the time from when it is ready to its end.

    Breaks within a queue count as the queue's. Otherwise nights and weekends would top every list
    of a shop that works one shift, and hide the machine that is short.
    """
    schedule, calendars = timeline.schedule, timeline.rules.calendars
    start, end = schedule.start_ticks, schedule.end_ticks
    its_turn = np.maximum(ready, timeline.free)
    opened = np.where(ready < 0, ready, calendars.resume(schedule.assignment, ready))
    queue = (its_turn - opened).clip(0)

    working = timeline.working_time(its_turn, start)
    changeover = np.minimum(timeline.changeover, working)
    idle = working - changeover
    now = its_turn if timeline.now is None else np.maximum(timeline.now, its_turn)
    past = np.minimum(idle, timeline.working_time(its_turn, now))
    meets_a_break = timeline.working_time(now, start) < start - now
    slack = np.where(meets_a_break & ~timeline.rules.pauses, 0, idle - past)
    return {
        Cause.MACHINE: queue,
        Cause.BREAK: end - ready - timeline.work - queue - changeover - past - slack,
        Cause.CHANGEOVER: changeover,
        Cause.PAST: past,
        Cause.SLACK: slack,
    }
