"""When work is really done, with the pauses and changeovers that a schedule only implies."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property

import numpy as np

from fjsp_torch._kernels.timing import Starts, explained
from fjsp_torch._plan.stretches import Stretches, totals
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import Rules
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import machine_order

NONE = -1  # in place of an operation or a machine


class Timeline:
    """The times of a schedule in detail. Times are in ticks, and arrays are [operations].

    The changeover before a load belongs to the first operation of that load.

    All timelines of one schedule share what they have worked out, since every output of a run asks
    for it. The schedule keeps those values but no timeline, so that no reference cycle delays
    freeing them.
    """

    __slots__ = ("__dict__", "schedule")

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.__dict__ = vars(schedule).setdefault("_timeline", {})

    @property
    def rules(self) -> Rules:
        return rules_of(self.schedule.instance)

    @property
    def begin(self) -> int:
        """When the plan begins. That is time 0, or earlier if work had begun before it."""
        return min(0, int(self.schedule.start_ticks.min()))

    @property
    def now(self) -> int | None:
        """The time at which the plan was made again, or None for a first plan."""
        past = self.schedule.instance._past
        return None if past is None else past.now

    @cached_property
    def whole(self) -> Stretches:
        """A stretch for each operation, from its start to its end."""
        start = self.schedule.start_ticks
        return Stretches(np.arange(len(start)), start, self.schedule.end_ticks)

    @cached_property
    def has_begun(self) -> Bools:
        """Whether each operation had begun by `now`.

        Its start does not tell, since work that is reported without its times starts at `now`.
        """
        past = self.schedule.instance._past
        return np.isin(self.whole.owner, past.operations if past else ())

    @cached_property
    def is_done(self) -> Bools:
        return self.has_begun & (self.whole.end <= (self.now or 0))

    @cached_property
    def is_untimed(self) -> Bools:
        """Whether each operation is done, but at a time that is not known.

        Such an operation starts and ends at `now`.
        """
        return self.is_done & (self.whole.start == self.now)

    @cached_property
    def starts(self) -> Starts:
        """What decided each operation's start."""
        return explained(self.schedule)

    @cached_property
    def starts_from_now(self) -> Starts:
        """Like `starts`, but as if the work that has not begun were released at `now`."""
        instance, earliest = self.schedule.instance, self.rules.earliest.copy()
        assert instance._past
        earliest[instance._past.ahead] = earliest[instance._past.ahead].clip(instance._past.now)
        instance = replace(instance, _rules=replace(self.rules, earliest=earliest))
        return explained(replace(self.schedule, instance=instance))

    @cached_property
    def by_machine(self) -> Ints:
        """The operations sorted by machine, and then by time."""
        return machine_order(self.schedule.assignment, self.whole.start, self.whole.end)

    def working_time(self, since: Ints | int, until: Ints | int, of: Ints | None = None) -> Ints:
        """The working time of each operation's machine between two times.

        `of` limits this to some operations. All time before 0 counts as working time.
        """
        machine = self.schedule.assignment if of is None else self.schedule.assignment[of]

        def worked(time: Ints | int) -> Ints:
            return self.rules.calendars.worked(machine, np.maximum(time, 0)) + np.minimum(time, 0)

        return worked(until) - worked(since)

    # Loads. On a machine that takes none, each operation counts as a load of its own.

    @property
    def load(self) -> Ints:
        """For each operation, the first operation of its load."""
        return self.schedule._timetable.load

    @cached_property
    def leads(self) -> Bools:
        """Whether each operation is the first of its load, and so stands for that load."""
        return self.load == self.whole.owner

    @cached_property
    def lots(self) -> Ints:
        """For each operation, the number of operations in its load."""
        return np.bincount(self.load)[self.load]

    @cached_property
    def load_number(self) -> Ints:
        """The number of each operation's load.

        Loads count from 1 in the order of their starts. The number is 0 on a machine that takes no
        loads.
        """
        first = np.flatnonzero(self.leads & (self.rules.capacity[self.schedule.assignment] > 0))
        number = np.zeros_like(self.load)
        number[first[self.whole.start[first].argsort(kind="stable")]] = np.arange(len(first)) + 1
        return number[self.load]

    @cached_property
    def filled(self) -> Ints:
        """For each operation, the total size of its load."""
        return totals(self.load, self.rules.size, len(self.load))[self.load]

    # Work.

    @cached_property
    def attendance(self) -> Stretches:
        """The parts of each turn in which both the operator and the machine work.

        The owners are turns, and the stretches are in order.
        """
        _, _, start, end = self.schedule._turns
        turns = Stretches(np.arange(len(start)), start, end)
        return turns.working(self.schedule._timetable.turn_calendars).merged()

    @cached_property
    def is_turn_ahead(self) -> Bools:
        """[turns], whether each turn is not yet over."""
        operation, _, start, end = self.schedule._turns
        now = self.begin if self.now is None else self.now
        return ((start >= now) | (end > now)) & ~self.is_done[operation]

    @cached_property
    def runs(self) -> Stretches:
        """The stretches of `whole` without the waits for an operator, in order.

        A run may still span breaks of its machine.
        """
        (_, start, end), tended = self.whole, self.attendance.of(self.schedule._turns.operation)
        if not len(tended.owner):
            return self.whole
        tended = tended.within(start[tended.owner], end[tended.owner])
        left_alone = start.copy()
        np.maximum.at(left_alone, tended.owner, tended.end)
        alone = self.whole._replace(start=left_alone).where((left_alone < end) | (start == end))
        return Stretches.joined([tended, alone]).merged()

    @cached_property
    def work(self) -> Ints:
        """The time that each operation is worked on, without its pauses."""
        return self.worked_in(self.runs)

    def worked_in(self, some: Stretches, since: int | None = None) -> Ints:
        """The working time of each operation's machine within that operation's stretches."""
        owner, start, end = some if since is None else some.within(since, some.end)
        return totals(owner, self.working_time(start, end, owner), len(self.load))

    # Changeovers.

    @cached_property
    def changeovers(self) -> Stretches:
        """The stretches of the changeover before each operation, in order.

        Like runs, they may span breaks of their machines. A changeover that needs an operator lies
        in the operation's turns, and any other lies as late as it can. Work that has already begun
        may have left less time than a changeover needs.
        """
        rules, plan = self.rules, self.schedule._timetable
        machine, start = self.schedule.assignment, self.schedule.start_ticks
        after, before, is_first, free_from = plan.queues
        family = np.where(is_first, rules.machine_family[machine[after]], rules.family[before])
        needed, free = np.zeros_like(start), start.copy()
        needed[after] = rules.changeovers.ticks(machine[after], family, rules.family[after])
        needed[self.is_untimed] = 0
        free[after] = np.minimum(np.where(is_first, self.begin, free_from), start[after])

        tended = self.attendance.of(self.schedule._turns.operation).in_order()
        tended = tended.within(free[tended.owner], start[tended.owner])
        later = (
            tended.total(len(start)).cumsum()[tended.owner] - (tended.end - tended.start).cumsum()
        )
        tended = tended.within(tended.end - (needed[tended.owner] - later), tended.end)

        ticks = np.minimum(needed, self.working_time(free, start)) * ~plan.is_manned
        worked = self.working_time(0, start)
        latest = rules.calendars.latest_start(machine, start, ticks)
        done = rules.calendars.finish(machine, np.zeros_like(start), worked.clip(0))
        alone = self.whole._replace(
            start=np.where(worked < ticks, worked - ticks, latest), end=np.minimum(done, start)
        )
        tended = tended.where(plan.is_manned[tended.owner])
        return Stretches.joined([tended, alone.where(ticks > 0)]).merged()

    @cached_property
    def changeover(self) -> Ints:
        """The working time of the changeover before each operation."""
        return self.worked_in(self.changeovers)

    @cached_property
    def changeover_start(self) -> Ints:
        start = self.schedule.start_ticks.copy()
        np.minimum.at(start, self.changeovers.owner, self.changeovers.start)
        return start
