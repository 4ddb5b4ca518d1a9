"""Bounds from a few busy machines alone, as if they were one that could split any work."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fjsp_torch._problem.arrays import Ints, ranges
from fjsp_torch._problem.calendars import FOREVER, Calendars
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import machine_time

# These keep large shops quick.
_BUSIEST, _MOST_SCANNED = 24, 5_000_000  # machines; options and spans over all of them
_WEIGHT_LEVELS = 4


@dataclass(frozen=True)
class Capacity:
    """The work that some machines can do together from time 0. It is linear between `times`."""

    times: Ints
    done: Ints  # by each of the times
    working: Ints  # machines, from each of the times on

    @classmethod
    def of(cls, calendars: Calendars, machines: Ints) -> Capacity:
        used, sharing = np.unique(calendars.of_resource[machines], return_counts=True)
        count = np.diff(calendars.first_span)[used]
        spans, sharing = ranges(calendars.first_span[used], count), sharing.repeat(count)
        times = np.concatenate([[0], calendars.opens[spans], calendars.closes[spans]])
        in_order = times.argsort(kind="stable")[: np.count_nonzero(times < FOREVER)]
        times = times[in_order]
        working = np.concatenate([[0], sharing, -sharing])[in_order].cumsum()
        return cls(times, np.append(0, (np.diff(times) * working[:-1]).cumsum()), working)

    def by(self, time: Ints) -> Ints:
        piece = np.searchsorted(self.times, time, "right") - 1
        return self.done[piece] + (time - self.times[piece]) * self.working[piece]

    def time_for(self, work: Ints) -> Ints:
        """The least time by which so much can be done."""
        piece = (np.searchsorted(self.done, work) - 1).clip(0)
        return self.times[piece] - (self.done[piece] - work) // self.working[piece].clip(1)


@dataclass(frozen=True)
class Bottleneck:
    machines: int
    capacity: Capacity
    operations: Ints  # those that can run nowhere else

    def makespan(self, head: Ints, work: Ints, tail: Ints, family: Ints, changeover: Ints) -> int:
        """Any of its operations need their least head, their work and their least tail.

        Each of their families takes a changeover too, except the first on each machine.
        The arrays are [all operations].
        """
        latest = self.operations[np.argsort(-head[self.operations])]
        changes = np.zeros_like(latest)
        _, newcomers, of_family = np.unique(family[latest], return_index=True, return_inverse=True)
        least = np.full(len(newcomers), FOREVER)
        np.minimum.at(least, of_family, changeover[latest])
        changes[newcomers] = least
        spared = self.machines * np.maximum.accumulate(changes)
        load = work[latest].cumsum() + (changes.cumsum() - spared).clip(0)
        done = self.capacity.time_for(self.capacity.by(head[latest]) + load)
        return int((done + np.minimum.accumulate(tail[latest])).max())

    def delay_cost(self, head: Ints, work: Ints, due: Ints, weight: Ints) -> int:
        """The least weighted tardiness of jobs that come here at `head`. The arrays are [jobs].

        Among jobs of one weight, the first to leave might as well be the first that is due.
        A job of more weight counts again at each level of weight that it reaches.
        """
        levels = np.unique(weight)
        levels = levels[np.unique(np.linspace(0, len(levels) - 1, _WEIGHT_LEVELS).astype(int))]
        cost = 0
        for level, step in zip(levels, np.diff(levels, prepend=0).tolist(), strict=True):
            jobs = weight >= level
            leave = self.capacity.time_for(_departures(self.capacity.by(head[jobs]), work[jobs]))
            cost += step * int((leave - np.sort(due[jobs])).clip(0).sum())
        return cost


def bottlenecks(instance: Instance) -> Iterator[Bottleneck]:
    """Each of the busiest machines, alone and with those that share work with it; and all."""
    first, calendars = instance.first_option[:-1], rules_of(instance).calendars
    for machines in map(np.array, dict.fromkeys(map(tuple, _groups(instance)))):
        inside = np.isin(instance.option_machine, machines, kind="table")
        operations = np.flatnonzero(np.logical_and.reduceat(inside, first))
        if len(operations):
            yield Bottleneck(len(machines), Capacity.of(calendars, machines), operations)


def _groups(instance: Instance) -> Iterator[Ints]:
    machine, operation = instance.option_machine, instance.option_operation
    calendars, count = rules_of(instance).calendars, np.diff(instance.first_option)
    load = np.bincount(machine, machine_time(instance) / count[operation]).astype(np.int64)
    busy_until = calendars.finish(np.arange(len(load)), 0 * load, load)
    most = min(_BUSIEST, _MOST_SCANNED // (len(machine) + len(calendars.opens)))
    for busy in np.argsort(-busy_until, kind="stable")[:most]:
        if len(users := operation[machine == busy]):
            yield np.unique(machine[ranges(instance.first_option[users], count[users])])
            yield np.array([busy])
    yield np.unique(machine)


def _departures(arrival: Ints, work: Ints) -> Ints:
    """The earliest that one, two and so on can be done: the least work left always goes first."""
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
