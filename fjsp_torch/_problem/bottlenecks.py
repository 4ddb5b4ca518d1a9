"""Lower bounds that treat a few busy resources as one, which can split its work at will."""

from __future__ import annotations

import heapq
from dataclasses import dataclass

import numpy as np

from fjsp_torch._problem.arrays import Ints, ranges
from fjsp_torch._problem.calendars import FOREVER, Calendars

_WEIGHT_LEVELS = 4  # keeps large shops quick


@dataclass(frozen=True)
class Capacity:
    """The work that some resources can do together from time 0. It is linear between `times`."""

    times: Ints
    done: Ints  # by each of the times
    working: Ints  # resources, from each of the times on

    @classmethod
    def of(cls, calendars: Calendars, resources: Ints) -> Capacity:
        used, sharing = np.unique(calendars.of_resource[resources], return_counts=True)
        count = np.diff(calendars.first_span)[used]
        spans, sharing = ranges(calendars.first_span[used], count), sharing.repeat(count)
        times = np.concatenate([[0], calendars.opens[spans], calendars.closes[spans]])
        in_order = times.argsort(kind="stable")[: np.count_nonzero(times < FOREVER)]
        times = times[in_order]
        working = np.concatenate([[0], sharing, -sharing])[in_order].cumsum()
        return cls(times, np.append(0, (np.diff(times) * working[:-1]).cumsum()), working)

    @classmethod
    def unbroken(cls, resources: int) -> Capacity:
        return cls(*np.array([[0], [0], [resources]]))

    def by(self, time: Ints) -> Ints:
        piece = np.searchsorted(self.times, time, "right") - 1
        return self.done[piece] + (time - self.times[piece]) * self.working[piece]

    def time_for(self, work: Ints) -> Ints:
        """The earliest time by which so much work can be done."""
        piece = (np.searchsorted(self.done, work) - 1).clip(0)
        return self.times[piece] - (self.done[piece] - work) // self.working[piece].clip(1)


@dataclass(frozen=True)
class Bottleneck:
    """A group of machines, a group of operators, or the copies of a tool.

    Its own arrays have a value for each of its operations.
    """

    resources: int
    capacity: Capacity
    operations: Ints  # those that cannot do without it, in ascending order
    work: Ints
    unattended: Ints | int = 0  # how long each goes on after it is done here
    in_loads: int = 0  # the time that all the work takes, if it is done in whole loads
    changes_over: bool = False

    def makespan(self, head: Ints, tail: Ints, family: Ints, changeover: Ints) -> int:
        """A lower bound on the makespan.

        Any set of its operations needs their least head, their work and their least tail. The
        arrays cover all operations of the shop.
        """
        head, tail = head[self.operations], tail[self.operations] + self.unattended
        latest = np.argsort(-head)
        load = self.work[latest].cumsum()
        load[-1] = total = max(load[-1], self.in_loads)
        if self.changes_over:
            load += self._changeovers(*(of[self.operations[latest]] for of in (family, changeover)))
        done = self.capacity.time_for(self.capacity.by(head[latest]) + load)
        bound = int((done + np.minimum.accumulate(tail[latest])).max())
        return max(bound, shared_load(self.resources, head, total, tail))

    def _changeovers(self, family: Ints, changeover: Ints) -> Ints:
        """The least changeover time for the first operation, the first two, and so on.

        Each family needs one changeover, except the first family on each machine.
        """
        changes = np.zeros_like(family)
        _, newcomers, of_family = np.unique(family, return_index=True, return_inverse=True)
        least = np.full(len(newcomers), FOREVER)
        np.minimum.at(least, of_family, changeover)
        changes[newcomers] = least
        return (changes.cumsum() - self.resources * np.maximum.accumulate(changes)).clip(0)

    def delay_cost(self, head: Ints, work: Ints, due: Ints, weight: Ints) -> int:
        """The least weighted tardiness of jobs that arrive at `head`. The arrays are [jobs].

        Among jobs of one weight, the first to leave may be taken to be the first that is due.
        Weights are split into levels, and a job counts again at each level that its weight reaches.
        """
        levels = np.unique(weight)
        levels = levels[np.unique(np.linspace(0, len(levels) - 1, _WEIGHT_LEVELS).astype(int))]
        cost = 0
        for level, step in zip(levels, np.diff(levels, prepend=0).tolist(), strict=True):
            jobs = weight >= level
            leave = self.capacity.time_for(_departures(self.capacity.by(head[jobs]), work[jobs]))
            cost += step * int((leave - np.sort(due[jobs])).clip(0).sum())
        return cost


def shared_load(resources: int, head: Ints, work: int, tail: Ints) -> int:
    """A lower bound on the makespan, from work that several resources share.

    The k-th resource is idle for the k-th least head and the k-th least tail. That holds even if
    work moves between them, since no operation keeps two of them busy at once.
    """
    used = min(resources, len(head))
    idle = np.sort(head)[:used].sum() + np.sort(tail)[:used].sum()
    return int(-(-(work + idle) // used))


def _departures(arrival: Ints, work: Ints) -> Ints:
    """The earliest times by which one job, two jobs and so on can be done.

    They result from always working on the job with the least work left.
    """
    queue: list[int] = []
    departures, now = [], 0
    in_order = arrival.argsort()
    for comes, needs in zip(arrival[in_order].tolist(), work[in_order].tolist(), strict=True):
        while queue and now + queue[0] <= comes:
            now += heapq.heappop(queue)
            departures.append(now)
        if queue:
            queue[0] -= comes - now
        now = comes
        heapq.heappush(queue, needs)
    return np.concatenate([departures, now + np.sort(queue).cumsum()]).astype(np.int64)
