"""What held an order up: its time from 0 to its finish, split into work and waits.

The split follows one chain: from the order's last operation back through the predecessor that each
had to wait for, as far as a release or a part. Branches that were done in time held nothing up.
An operation that overlaps the next counts only until it has passed its first pieces on.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.stretches import Stretches, totals
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.waits import Cause, Delays, Waits
from fjsp_torch._problem.arrays import Ints, firsts
from fjsp_torch._problem.rules.declarations import WHOLE

_CAUSES = {int(cause): cause for cause in Cause}  # much faster than calling `Cause`


class Wait(NamedTuple):
    cause: Cause
    of: int  # as `Cause` says
    ticks: int


@dataclass(frozen=True)
class HoldUp:
    """How one order spent its time, in ticks.

    `since`, the work and the waits add up to the order's finish.
    """

    since: int  # time 0, or the chain's start if that was earlier
    work: int
    waits: tuple[Wait, ...]  # the longest first

    def waited(self, cause: Cause) -> int:
        return sum(wait.ticks for wait in self.waits if wait.cause is cause)


class HoldUps:
    """The hold-ups of all orders of one schedule, which are looked up by job.

    Each operation of a chain accounts for what happened between the start of the operation before
    it, or `since`, and its own start. An order's last operation also accounts for its own time.
    """

    def __init__(self, timeline: Timeline) -> None:
        delays, last = Delays(timeline), Orders.of(timeline.schedule).last
        job, everything = timeline.schedule.instance.job, timeline.whole.owner
        awaited, passed, share = _awaited(timeline)
        released = np.minimum(timeline.rules.earliest, timeline.whole.start)
        ready = np.where(awaited == NONE, released, timeline.starts.ready)
        follows = (awaited != NONE) & (job[awaited] == job)
        is_last, since = last[job] == everything, np.minimum(ready, 0)
        chains = _chains(last, np.where(follows, awaited, NONE))
        work = share * follows + timeline.work * is_last
        self._work = totals(job[chains], work[chains], len(last)).tolist()
        self._since = since[chains[firsts(job[chains], len(last))[1:] - 1]].tolist()

        before_start, released = delays.before_start(ready), np.minimum(released, ready)
        is_own = timeline.rules.earliest > timeline.rules.release[job]
        links = [*delays.pauses(awaited, passed, share), Waits(Cause.LAG, awaited, ready - passed)]
        beginnings = [
            Waits(Cause.RELEASE, np.where(is_own, everything, NONE), released - since),
            Waits(Cause.PART, job[awaited], ready - released),
        ]
        endings = delays.pauses(everything, timeline.whole.end, timeline.work)
        waits = list(before_start)
        for some, applies in ((links, follows), (beginnings, ~follows), (endings, is_last)):
            waits += [each._replace(ticks=each.ticks * applies) for each in some]

        queue, free = before_start[0].ticks, np.maximum(ready, timeline.starts.machine_free)
        standstill = delays.standstill(Stretches(everything, free - queue, free))
        owner, self._waits = _summed(waits, standstill, chains, job)
        self._first = firsts(owner, len(last)).tolist()

    def __getitem__(self, job: int) -> HoldUp:
        waits = [Wait(_CAUSES[cause], of, ticks) for cause, of, ticks, _, _ in self._rows(job)]
        return HoldUp(self._since[job], self._work[job], tuple(waits))

    def standstill(self, job: int, machine: int) -> list[int]:
        """Two parts of the job's wait for its turn on the machine.

        The first is the time in breaks, and the second the time that the machine had no operator.
        """
        return next(row[3:] for row in self._rows(job) if row[:2] == [Cause.MACHINE, machine])

    def _rows(self, job: int) -> list[list[int]]:
        return self._waits[self._first[job] : self._first[job + 1]].tolist()


def _chains(last: Ints, before: Ints) -> Ints:
    """The operations that decided each job's finish, job after job, and from the last backwards."""
    operations, jobs = [last], [np.arange(len(last))]
    while (goes_on := before[operations[-1]] != NONE).any():
        operations.append(before[operations[-1][goes_on]])
        jobs.append(jobs[-1][goes_on])
    return np.concatenate(operations)[np.concatenate(jobs).argsort(kind="stable")]


def _awaited(timeline: Timeline) -> tuple[Ints, Ints, Ints]:
    """Find what each operation waited for last.

    This gives three arrays [operations]: the predecessor that was the last to let it start, or
    NONE; the time at which it did; and how much of its work it had done by then. Work that has
    already begun may have broken a rule, and a predecessor that it did not wait for did not hold it
    up.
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


def _summed(waits: list[Waits], standstill: Ints, chains: Ints, job: Ints) -> tuple[Ints, Ints]:
    """Add up the waits along each job's chain that have the same cause and the same `of`.

    This gives the job of each sum, and [sums, 5]: its cause, its `of`, its ticks and its two parts
    of `standstill`, which belongs to the first of `waits`. A job's longest waits come first.
    """
    parts = []
    for kind, (cause, of, ticks) in enumerate(waits):
        link = np.flatnonzero(ticks[chains])
        columns = (job, cause, of, ticks, *(standstill if kind == 0 else (0, 0)))
        values = [np.broadcast_to(each, ticks.shape)[chains[link]] for each in columns]
        parts.append(np.array([link * len(waits) + kind, *values], np.int64))
    table = np.concatenate(parts, axis=1)
    _, owner, cause, of, *lengths = table[:, table[0].argsort()]
    keys = (owner * (len(Cause) + 1) + cause) << 32 | of + 1
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    sums = [totals(group, length, len(first)) for length in lengths]
    order = np.lexsort((first, cause[first], -sums[0], owner[first]))
    return owner[first[order]], np.column_stack([cause[first], of[first], *sums])[order]
