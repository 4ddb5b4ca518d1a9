"""What held an order up: its time from 0 to its finish, split into work and waits.

The split follows one chain: from the order's last operation back through the predecessor that each
had to wait for, as far as a release or a part. Branches that were done in time held nothing up.
An operation that overlaps the next counts only until it has passed its first pieces on.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.waits import Cause, Delays, Waits
from fjsp_torch._problem.arrays import Ints, firsts
from fjsp_torch._problem.rules.declarations import WHOLE


class Wait(NamedTuple):
    cause: Cause
    of: int  # as `Cause` says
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
    """Of all orders of one schedule, by job. Each is traced when it is asked for.

    Each operation is a link. It holds what happened from the start of the one before it in the
    chain, or from `since`, to its own start. An order's last also holds the rest of its own time.
    """

    def __init__(self, timeline: Timeline) -> None:
        self._timeline, delays = timeline, Delays(timeline)
        job, everything = timeline.schedule.instance.job, timeline.whole.owner
        awaited, passed, share = _awaited(timeline)
        released = np.minimum(timeline.rules.earliest, timeline.whole.start)
        ready = np.where(awaited == NONE, released, timeline.starts.ready)
        follows = (awaited != NONE) & (job[awaited] == job)
        self._last = Orders.of(timeline.schedule).last
        is_last = self._last[job] == everything
        self._before, self._since = np.where(follows, awaited, NONE), np.minimum(ready, 0)
        self._work = share * follows + timeline.work * is_last

        before_start, released = delays.before_start(ready), np.minimum(released, ready)
        is_own = timeline.rules.earliest > timeline.rules.release[job]
        links = [*delays.pauses(awaited, passed, share), Waits(Cause.LAG, awaited, ready - passed)]
        beginnings = [
            Waits(Cause.RELEASE, np.where(is_own, everything, NONE), released - self._since),
            Waits(Cause.PART, job[awaited], ready - released),
        ]
        endings = delays.pauses(everything, timeline.whole.end, timeline.work)
        waits = list(before_start)
        for some, applies in ((links, follows), (beginnings, ~follows), (endings, is_last)):
            waits += [each._replace(ticks=each.ticks * applies) for each in some]
        self._first, self._waits = _by_operation(waits)

        queue, free = before_start[0].ticks, np.maximum(ready, timeline.starts.machine_free)
        self._standstill = delays.standstill(Stretches(everything, free - queue, free))

    def __getitem__(self, job: int) -> HoldUp:
        chain, totals = self._chain(job), Counter[tuple[int, int]]()
        for i in chain:
            for cause, of, ticks in self._waits[self._first[i] : self._first[i + 1]].tolist():
                totals[cause, of] += ticks
        waits = (Wait(Cause(cause), of, ticks) for (cause, of), ticks in totals.items())
        longest_first = tuple(sorted(waits, key=lambda wait: (-wait.ticks, wait.cause)))
        return HoldUp(int(self._since[chain[-1]]), int(self._work[chain].sum()), longest_first)

    def standstill(self, job: int, machine: int) -> list[int]:
        """The parts of its wait for its turn on the machine: in breaks, and with no operator."""
        chain = self._chain(job)
        there = self._timeline.schedule.assignment[chain] == machine
        return self._standstill[:, chain][:, there].sum(1).tolist()

    def _chain(self, job: int) -> list[int]:
        """Its operations that decided its finish, from the last backwards."""
        chain = [int(self._last[job])]
        while (earlier := int(self._before[chain[-1]])) != NONE:
            chain.append(earlier)
        return chain


def _awaited(timeline: Timeline) -> tuple[Ints, Ints, Ints]:
    """[operations] each: the predecessor that let it go last, or NONE; when; and its work by then.

    Work already begun may have broken a rule. What it did not wait for did not hold it up.
    """
    awaited, (_, start, end) = timeline.starts.awaited, timeline.whole
    passed, work, job = end[awaited], timeline.work[awaited], timeline.schedule.instance.job
    if timeline.rules.has_overlaps:
        share = np.where(job[awaited] == job, timeline.rules.overlap[awaited], WHOLE)
        first_share = timeline.schedule._timetable.first_share_done(awaited, share)
        passed = np.where(share < WHOLE, first_share.clip(start[awaited], passed), passed)
        working = timeline.working_time(start[awaited], passed, awaited)
        work = np.minimum(-(-work * share // WHOLE), working)
    return np.where(passed <= timeline.starts.ready, awaited, NONE), passed, work


def _by_operation(waits: list[Waits]) -> tuple[list[int], Ints]:
    """Where each operation's begin, and all that take time as rows of cause, of and ticks."""
    rows = []
    for cause, of, ticks in waits:
        some = np.flatnonzero(ticks)
        columns = (np.broadcast_to(each, ticks.shape)[some] for each in (cause, of, ticks))
        rows.append(np.column_stack([some, *columns]))
    table = np.concatenate(rows)
    first = firsts(table[:, 0], len(waits[0].ticks)).tolist()
    return first, table[table[:, 0].argsort(kind="stable"), 1:]
