"""The load of each machine, operator or tool against its working time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._plan.stretches import Stretches, totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Bools, Floats, Ints, distinct
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.calendars import Calendars


@dataclass(frozen=True, eq=False)
class Load:
    """How busy the resources of one kind are.

    The period runs from time 0, or from now in a replan, to the end of the plan. Times are in
    ticks, and arrays are [resources].
    """

    names: tuple[str, ...]
    since: int
    until: int
    operations: Ints  # how many
    work: Ints
    changeovers: Ints
    working_time: Ints
    is_unlimited: Bools
    calendars: Calendars
    # When each resource is busy with work or changeovers. These stretches may span its breaks.
    busy: Stretches

    @staticmethod
    @computed_once
    def of(timeline: Timeline) -> Load:
        """The load of the machines.

        Operations that run at the same time, in one oven load or on an unlimited machine, count
        only once.
        """
        schedule, rules = timeline.schedule, timeline.rules
        machine, names = schedule.assignment, schedule.instance.machine_names
        since, until = _period(timeline)
        runs, changeovers = (
            some.of(machine).within(since, until).merged()
            for some in (timeline.runs, timeline.changeovers)
        )

        def worked(some: Stretches) -> Ints:
            return totals(some.owner, rules.calendars.between(*some), len(names))

        return Load(
            names,
            since,
            until,
            operations=totals(machine, ~timeline.is_done, len(names)),
            work=worked(runs),
            changeovers=worked(changeovers),
            working_time=_working_time(rules.calendars, since, until),
            is_unlimited=rules.unlimited,
            calendars=rules.calendars,
            busy=Stretches.joined([runs, changeovers]),
        )

    @staticmethod
    @computed_once
    def of_operators(timeline: Timeline) -> Load:
        """The load of the operators.

        Their time at an oven load counts once, however many lots it has. Their time before an
        operation's start counts as changeover.
        """
        rules, turns = timeline.rules, timeline.schedule._turns
        names, (since, until) = rules.operator_names, _period(timeline)
        present = timeline.attendance.within(since, until)
        present = present.where(timeline.leads[turns.operation[present.owner]])
        start = timeline.schedule.start_ticks[turns.operation[present.owner]]
        pairs = distinct((turns.operator << 32 | turns.operation)[timeline.is_turn_ahead])
        return Load(
            names,
            since,
            until,
            operations=np.bincount(pairs >> 32, minlength=len(names)),
            work=present.within(start, until).of(turns.operator).total(len(names)),
            changeovers=present.within(since, start).of(turns.operator).total(len(names)),
            working_time=_working_time(rules.operator_calendars, since, until),
            is_unlimited=np.zeros(len(names), bool),
            calendars=rules.operator_calendars,
            busy=present.of(turns.operator),
        )

    @staticmethod
    @computed_once
    def of_tools(timeline: Timeline) -> Load:
        """The load of the tools.

        Tools have no breaks, and an operation holds them through its pauses. Each copy of a tool is
        available for the whole period.
        """
        rules, (since, until) = timeline.rules, _period(timeline)
        names, (user, tool) = rules.tool_names, rules.tool_uses.T
        held = timeline.whole.where(user)._replace(owner=tool)
        return Load(
            names,
            since,
            until,
            operations=totals(tool, ~timeline.is_done[user], len(names)),
            work=held.within(since, until).total(len(names)),
            changeovers=np.zeros(len(names), np.int64),
            working_time=rules.tool_count * (until - since),
            is_unlimited=np.zeros(len(names), bool),
            calendars=Calendars.unbroken(len(names)),
            busy=held.within(since, until),
        )

    @cached_property
    def share(self) -> Floats:
        """The share of the working time that work and changeovers take."""
        return (self.work + self.changeovers) / self.working_time.clip(1)

    @property
    def busiest(self) -> Ints:
        """All resources, the busiest first.

        Unlimited machines are never a bottleneck, so they come last.
        """
        return np.lexsort((-self.share, self.is_unlimited))


def _period(timeline: Timeline) -> tuple[int, int]:
    since = max(timeline.now or 0, 0)
    return since, max(timeline.schedule.makespan_ticks, since)


def _working_time(calendars: Calendars, since: int, until: int) -> Ints:
    everyone = np.arange(len(calendars.of_resource))
    return calendars.between(everyone, np.full_like(everyone, since), np.full_like(everyone, until))
