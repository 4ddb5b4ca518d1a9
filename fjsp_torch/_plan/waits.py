"""Why each operation waited, from when it was ready until it started, and in its pauses."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fjsp_torch._kernels.timing import Starts
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.rules.declarations import NEVER, WHOLE


class Cause(IntEnum):
    """Why an operation waited. In brackets stands what the `of` of such a wait refers to."""

    MACHINE = auto()  # The machine had other work to do first. (the machine)
    BREAK = auto()  # A break delayed or interrupted it. (the machine)
    CHANGEOVER = auto()  # The order was there before the changeover was done. (the machine)
    TOOL = auto()  # A tool was in use. (the tool)
    SKILL = auto()  # No operator with the skill was free, before it or during it. (the skill)
    OPERATOR = auto()  # No operator was free, and the skill has no name. (the machine)
    LOAD = auto()  # Other lots of its load could not start yet. (the machine)
    PIECES = auto()  # The last pieces would have come too late. (the overlapping operation)
    PIN = auto()  # It is pinned to a later start. (the pinned operation)
    LONGEST_WAIT = auto()  # It was put off to keep its longest wait. (that operation)
    PAST = auto()  # Nothing was in the way, but it had not begun by `now`. (NONE)
    SLACK = auto()  # It could start earlier, as after an edit by hand. (NONE)
    LAG = auto()  # A lag had to pass. (the operation before the lag)
    RELEASE = auto()  # It was not released. (the operation if the release is its own, else NONE)
    PART = auto()  # A part was not finished. (the part's job)


class Waits(NamedTuple):
    """One kind of wait for all operations. Each field is [operations], or one value for all."""

    cause: Ints | Cause
    of: Ints | int
    ticks: Ints


@dataclass(frozen=True, eq=False)
class Delays:
    """Splits each operation's delays by their causes. Arrays are [operations], in ticks."""

    timeline: Timeline

    def before_start(self, ready: Ints) -> list[Waits]:
        """The waits that together fill the time from `ready` to each operation's start.

        A break within a wait for something else counts as part of that wait. Otherwise nights and
        weekends would top every list in a shop that works one shift, and would hide the real
        bottleneck.
        """
        timeline, start = self.timeline, self.timeline.whole.start
        machine, operation = timeline.schedule.assignment, timeline.whole.owner
        waits, possible = self._until_possible(timeline.starts, ready)
        if timeline.now is not None:
            now = np.clip(timeline.now, possible, start)
            waits.append(Waits(Cause.PAST, NONE, timeline.working_time(possible, now)))
            further, possible = self._until_possible(timeline.starts_from_now, now)
            waits += further
        is_put_off = self._is_put_off(possible)
        shares_delay = np.bincount(timeline.load, is_put_off)[timeline.load] > 0
        waits += [
            Waits(Cause.LONGEST_WAIT, operation, (start - possible) * is_put_off),
            Waits(Cause.LOAD, machine, (start - possible) * (shares_delay & ~is_put_off)),
            Waits(Cause.SLACK, NONE, timeline.working_time(possible, start) * ~shares_delay),
        ]
        return [*waits, Waits(Cause.BREAK, machine, start - ready - sum(w.ticks for w in waits))]

    def pauses(self, operations: Ints, until: Ints, work: Ints) -> list[Waits]:
        """The pauses of some operations, from their starts to `until`.

        By then, each had done as much as `work` says.
        """
        timeline, start = self.timeline, self.timeline.whole.start[operations]
        working = timeline.working_time(start, until, operations)
        cause, of = self._operator
        return [
            Waits(Cause.BREAK, timeline.schedule.assignment[operations], until - start - working),
            Waits(cause[operations], of[operations], working - work),
        ]

    def standstill(self, queues: Stretches) -> Ints:
        """[2, queues], how long each queue's machine had a break, and how long no operator.

        There is a queue for each operation. A machine that often stands without an operator is not
        itself the bottleneck.
        """
        timeline, (owner, start, end) = self.timeline, self.timeline.runs
        machine, starts = timeline.schedule.assignment, timeline.starts
        pauses = Stretches(owner[1:], end[:-1], start[1:]).where(owner[1:] == owner[:-1])
        delays = Stretches(timeline.whole.owner, starts.unattended, starts.attended)
        delays = delays.where(delays.start < delays.end)
        unmanned = Stretches.joined([pauses, delays]).of(machine).working(timeline.rules.calendars)
        working = timeline.working_time(queues.start, queues.end, queues.owner)
        return np.array([queues.end - queues.start - working, unmanned.covered(queues.of(machine))])

    def _until_possible(self, starts: Starts, ready: Ints) -> tuple[list[Waits], Ints]:
        """The waits from `ready` until each operation could start, and when that was.

        Breaks are not among these waits.
        """
        timeline, operation = self.timeline, self.timeline.whole.owner
        machine, pin = timeline.schedule.assignment, self._pin
        # The kernel says that unused machines and tools come free at time 0. That must not count as
        # a wait of work that began before time 0.
        is_unheld = (starts.machine_holder == NONE) & (starts.machine_free <= 0)
        free = np.where(is_unheld, ready, starts.machine_free)
        tools_free = np.where(starts.tool == NONE, ready, starts.tools_free)
        _, its_turn, equipped, set_up, attended, possible = np.maximum.accumulate(
            [ready, free, tools_free, starts.unattended, starts.attended, starts.possible]
        )
        opened = np.where(ready < 0, ready, timeline.rules.calendars.resume(machine, ready))
        done_before = timeline.working_time(starts.machine_free, equipped).clip(0)
        left = timeline.changeover[timeline.load] - done_before
        changeover = left.clip(0, timeline.working_time(equipped, set_up))
        # If it started later than its operator allowed, the first of these that applies is the
        # cause.
        kinds = [pin >= possible, timeline.lots > 1, self._feeder != NONE, pin > attended]
        cause = np.select(kinds, [Cause.PIN, Cause.LOAD, Cause.PIECES, Cause.PIN], Cause.SLACK)
        of = np.select(kinds, [operation, machine, self._feeder, operation], NONE)
        return [
            Waits(Cause.MACHINE, machine, (its_turn - opened).clip(0)),
            Waits(Cause.TOOL, starts.tool, (equipped - np.maximum(its_turn, opened)).clip(0)),
            Waits(Cause.CHANGEOVER, machine, changeover),
            Waits(Cause.PAST, NONE, (set_up.clip(max=0) - equipped - changeover).clip(0)),
            Waits(*self._operator, attended - set_up),
            Waits(cause, of, possible - attended),
        ], possible

    def _is_put_off(self, possible: Ints) -> Bools:
        """Whether each operation was put off to keep a longest wait.

        That is so if starting at `possible` would have ended it too long before a successor's
        start.
        """
        timeline, rules = self.timeline, self.timeline.rules
        earlier, later = rules.precedence.within.T
        next_start = np.full_like(possible, -NEVER)
        np.maximum.at(next_start, earlier, timeline.whole.start[later])
        end = rules.calendars.finish(timeline.schedule.assignment, possible, timeline.work)
        return (rules.max_wait != NEVER) & (next_start - end > rules.max_wait)

    @cached_property
    def _pin(self) -> Ints:
        pin = self.timeline.rules.pin_start
        return np.where(pin == NEVER, -NEVER, pin)

    @cached_property
    def _feeder(self) -> Ints:
        """For each operation, the overlapping predecessor that ends last, or NONE."""
        rules = self.timeline.rules
        earlier, later = rules.precedence.within[
            rules.overlap[rules.precedence.within[:, 0]] < WHOLE
        ].T
        in_order = (self.timeline.whole.end + rules.lag)[earlier].argsort(kind="stable")
        feeder = np.full_like(self.timeline.load, NONE)
        feeder[later[in_order]] = earlier[in_order]
        return feeder

    @cached_property
    def _operator(self) -> tuple[Ints, Ints]:
        """For each operation, the cause and the `of` that a wait for its operator gets."""
        schedule, plan = self.timeline.schedule, self.timeline.schedule._timetable
        skill = np.where(plan.is_manned, self.timeline.rules.skill[plan.option], 0)
        cause = np.where(skill, Cause.SKILL, Cause.OPERATOR)
        return cause, np.where(skill, skill, schedule.assignment)
