"""How much of the time that an old plan gave to an operation is lost to new downtime or leave."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import FOREVER, Calendars
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.old_plan import OldPlan

_WEEK = 7 * 24 * 60  # minutes


@dataclass(frozen=True)
class WorkingTime:
    """The work that a plan's times and turns give under some calendars. Arrays are [operations]."""

    machines: Calendars
    operators: Calendars
    now: int

    @classmethod
    def then(cls, old: OldPlan) -> WorkingTime | None:
        """Under the calendars that the plan was made for, if it says."""
        if old.calendars is None or old.operator_calendars is None:
            return None
        return cls(old.calendars, old.operator_calendars, old.now or 0)

    @classmethod
    def today(cls, old: OldPlan) -> WorkingTime:
        """Today's shop says nothing of an operator who has left it, so their old breaks hold."""
        rules = rules_of(old.instance)
        operators, then = rules.operator_calendars, old.operator_calendars
        is_here = np.isin(np.arange(len(rules.operator_names)), rules.crews.operator)
        if then and not is_here.all():
            own = [(operators if here else then).breaks(n) for n, here in enumerate(is_here)]
            operators = Calendars.from_breaks(own)
        return cls(rules.calendars, operators, old.now or 0)

    def work(self, plan: Timetable, since: Ints, until: Ints) -> Ints:
        """The machine's working time, less that in which the operation waits for an operator.

        Until `now`, work before its first turn counts: a plan that knew no operators may have
        begun it.
        """
        operation, _, start, end = plan.turns
        first = np.diff(operation, prepend=-1) != 0
        waits_from = np.where(first, np.minimum(start, self.now), np.roll(end, 1))
        span = _within(waits_from, end, since[operation], until[operation])
        work = self.machines.between(plan.known_machine, since, np.maximum(since, until))
        np.subtract.at(work, operation, self.machines.between(plan.machine[operation], *span))
        return work + self.tended(plan, since, until)

    def tended(self, plan: Timetable, since: Ints, until: Ints) -> Ints:
        """The part of `work` that is done in turns."""
        operation, operator, start, end = plan.turns
        tended = np.zeros_like(plan.start)
        if len(operation):
            both = self.machines.shared(plan.machine[operation], self.operators, operator, FOREVER)
            span = _within(start, end, since[operation], until[operation])
            np.add.at(tended, operation, both.between(np.arange(len(start)), *span))
        return tended

    def before_time_0(self, plan: Timetable) -> Ints:
        """Time 0 may have moved past a start. Earlier breaks were like those of later weeks."""
        return self.weeks_later(plan, plan.start.clip(max=0), np.zeros_like(plan.start))

    def weeks_later(self, plan: Timetable, since: Ints, until: Ints) -> Ints:
        """The work in the same hours of a later week. Without dates, that with no breaks at all."""
        week, calendars = _WEEK * 10**plan.instance.decimals, [self.machines, self.operators]
        if not plan.instance._clock:
            week, calendars = 1, [Calendars.unbroken(len(each.of_resource)) for each in calendars]
        shift = week * (-(since // week)).clip(1)
        turns, moved = plan.turns, shift[plan.turns.operation]
        plan = replace(plan, turns=turns._replace(start=turns.start + moved, end=turns.end + moved))
        return WorkingTime(calendars[0], calendars[1], FOREVER).work(
            plan, since + shift, until + shift
        )


def lost_to_downtime(old: OldPlan, plan: Timetable, today: WorkingTime) -> Ints:
    """[operations], the working time that each was to have, and that today's breaks take away."""
    start, end, routed = plan.start, plan.end, plan.ticks
    worked = today.before_time_0(plan) + today.work(plan, start, end)
    ends_at_work = is_working(today.machines, plan.known_machine, end - 1)
    if then := WorkingTime.then(old):
        last = old.ticks([old.claims.makespan])[0] if old.claims.makespan else end
        span = start, np.minimum(end, last)
        lost = (then.work(plan, *span) - today.work(plan, *span)).clip(0)
        is_allowed_for = ends_at_work & (start >= 0) & (worked >= routed) & (routed >= 0)
        return np.where(is_allowed_for, 0, lost)  # by a planner who corrected the end
    # A table does not say which breaks it knew. Those that explain the missing work are new,
    # unless they come every week: then it is a planner who corrected the times.
    is_usual = ends_at_work & (worked == today.weeks_later(plan, start, end))
    return np.where((routed <= end - start) & ~is_usual, (routed - worked).clip(0), 0)


def is_working(calendars: Calendars, machine: Ints, time: Ints) -> Bools:
    return calendars.resume(machine, time) == time


def _within(start: Ints, end: Ints, since: Ints, until: Ints) -> tuple[Ints, Ints]:
    begin = np.maximum(start, since)
    return begin, np.maximum(np.minimum(end, until), begin)
