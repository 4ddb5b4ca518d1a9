"""What each machine does in turn, with the changeovers that a schedule only implies."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import machine_order

NONE = -1  # in place of an operation or a machine


@dataclass(frozen=True, eq=False)
class Timeline:
    """Times are in ticks, and arrays are [operations]."""

    schedule: Schedule

    @property
    def rules(self) -> Rules:
        return rules_of(self.schedule.instance)

    @property
    def begin(self) -> int:
        """Time 0, or earlier if work had begun before it."""
        return min(0, int(self.schedule.start_ticks.min()))

    @property
    def now(self) -> int | None:
        """In a plan made again: what starts before it had already begun."""
        past = self.schedule.instance._past
        return None if past is None else past.now

    @cached_property
    def turns(self) -> Ints:
        """The operations by machine, then by time."""
        return machine_order(
            self.schedule.assignment, self.schedule.start_ticks, self.schedule.end_ticks
        )

    @cached_property
    def previous(self) -> Ints:
        """The operation before each on its machine, or NONE."""
        is_first = np.diff(self.schedule.assignment[self.turns], prepend=NONE) != 0
        previous = np.empty_like(self.turns)
        previous[self.turns] = np.where(is_first, NONE, np.roll(self.turns, 1))
        return previous

    @cached_property
    def free(self) -> Ints:
        """When each one's machine is done with the work before it, which may overlap if past."""
        schedule, turns = self.schedule, self.turns
        apart = schedule.assignment[turns] << 33  # so that each machine has its own maximum
        done = np.empty_like(turns)
        done[turns] = np.maximum.accumulate(apart + schedule.end_ticks[turns]) - apart
        free = np.where(self.previous == NONE, self.begin, done[self.previous])
        return np.minimum(free, schedule.start_ticks)

    @cached_property
    def work(self) -> Ints:
        """Without the pauses."""
        return self.working_time(self.schedule.start_ticks, self.schedule.end_ticks)

    @cached_property
    def changeover(self) -> Ints:
        """The working time before each. Work already begun may have left less than it needs."""
        rules, machine = self.rules, self.schedule.assignment
        before = np.where(
            self.previous == NONE, rules.machine_family[machine], rules.family[self.previous]
        )
        needed = rules.changeovers.ticks(machine, before, rules.family)
        return np.minimum(needed, self.working_time(self.free, self.schedule.start_ticks))

    @cached_property
    def changeover_start(self) -> Ints:
        """As late as it can be, so that it ends as its operation starts."""
        machine, start = self.schedule.assignment, self.schedule.start_ticks
        worked = self.working_time(0, start) - self.changeover
        latest = self.rules.calendars.latest_start(machine, start, self.changeover)
        return np.where(worked < 0, worked, latest)

    @cached_property
    def changeover_end(self) -> Ints:
        """The operation's start, or the beginning of a break that lies between the two."""
        machine, start = self.schedule.assignment, self.schedule.start_ticks
        worked = self.working_time(0, start)
        done = self.rules.calendars.finish(machine, np.zeros_like(start), worked.clip(0))
        return np.where(self.changeover > 0, np.minimum(done, start), start)

    def working_time(self, since: Ints | int, until: Ints | int) -> Ints:
        """Of each one's machine. No break is known before time 0."""

        def worked(time: Ints | int) -> Ints:
            within = self.rules.calendars.worked(self.schedule.assignment, np.maximum(time, 0))
            return within + np.minimum(time, 0)

        return worked(until) - worked(since)
