"""The load of each machine, operator or tool against its working time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._plan.stretches import Stretches, totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Bools, Floats, Ints
from fjsp_torch._problem.calendars import Calendars


@dataclass(frozen=True, eq=False)
class Load:
    """From time 0, or from now in a plan made again, to the plan's end. Ticks, [resources]."""

    names: tuple[str, ...]
    since: int
    until: int
    operations: Ints  # how many
    work: Ints
    changeovers: Ints
    working_time: Ints
    is_unlimited: Bools

    @classmethod
    def of(cls, timeline: Timeline) -> Load:
        """Of the machines. A load counts once, as does any work at once on an unlimited machine."""
        schedule, rules = timeline.schedule, timeline.rules
        machine, names = schedule.assignment, schedule.instance.machine_names
        since, until = _period(timeline)

        def worked(some: Stretches) -> Ints:
            once = some.of(machine).within(since, until).merged()
            return totals(once.owner, rules.calendars.between(*once), len(names))

        return cls(
            names,
            since,
            until,
            operations=totals(machine, is_ahead(timeline.whole, since), len(names)),
            work=worked(timeline.runs),
            changeovers=worked(timeline.changeovers),
            working_time=_working_time(rules.calendars, since, until),
            is_unlimited=rules.unlimited,
        )

    @classmethod
    def of_operators(cls, timeline: Timeline) -> Load:
        """Their time at a load counts once. What comes before an operation is its changeover."""
        rules, turns = timeline.rules, timeline.schedule._turns
        names, (since, until) = rules.operator_names, _period(timeline)
        present = timeline.attendance.within(since, until)
        present = present.where(timeline.leads[turns.operation[present.owner]])
        start = timeline.schedule.start_ticks[turns.operation[present.owner]]
        ahead = is_ahead(Stretches(*turns[1:]), since)
        pairs = np.unique((turns.operator << 32 | turns.operation)[ahead])
        return cls(
            names,
            since,
            until,
            operations=np.bincount(pairs >> 32, minlength=len(names)),
            work=present.within(start, until).of(turns.operator).total(len(names)),
            changeovers=present.within(since, start).of(turns.operator).total(len(names)),
            working_time=_working_time(rules.operator_calendars, since, until),
            is_unlimited=np.zeros(len(names), bool),
        )

    @classmethod
    def of_tools(cls, timeline: Timeline) -> Load:
        """They have no breaks, and are held through pauses. Each of a kind has the whole period."""
        rules, (since, until) = timeline.rules, _period(timeline)
        names, (user, tool) = rules.tool_names, rules.tool_uses.T
        held = timeline.whole.where(user)._replace(owner=tool)
        return cls(
            names,
            since,
            until,
            operations=totals(tool, is_ahead(held, since), len(names)),
            work=held.within(since, until).total(len(names)),
            changeovers=np.zeros(len(names), np.int64),
            working_time=rules.tool_count * (until - since),
            is_unlimited=np.zeros(len(names), bool),
        )

    @cached_property
    def share(self) -> Floats:
        """Of the working time, what work and changeovers take."""
        return (self.work + self.changeovers) / self.working_time.clip(1)

    @property
    def busiest(self) -> Ints:
        """All of them, the busiest first. Unlimited machines are never short, so they come last."""
        return np.lexsort((-self.share, self.is_unlimited))


def is_ahead(some: Stretches, now: int) -> Bools:
    """Whether each is not yet done."""
    return (some.start >= now) | (some.end > now)


def _period(timeline: Timeline) -> tuple[int, int]:
    since = max(timeline.now or 0, 0)
    return since, max(timeline.schedule.makespan_ticks, since)


def _working_time(calendars: Calendars, since: int, until: int) -> Ints:
    everyone = np.arange(len(calendars.of_resource))
    return calendars.between(everyone, np.full_like(everyone, since), np.full_like(everyone, until))
