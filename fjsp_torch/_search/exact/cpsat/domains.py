"""Bounds the times at which each operation can run, and estimates the size of the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, ranges
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import earliest_times, least_tails
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.operators import is_one_pool

# With more variables than this, besides the options', CP-SAT takes gigabytes and finds little.
MAX_SIZE = 50_000
_MOST_STEPS = 2000  # With more steps than this, finding a nearer horizon takes too long.


@dataclass(frozen=True)
class Domains:
    earliest: Ints  # [operations], the earliest start of each
    latest: Ints  # [operations], the latest end of each

    @classmethod
    def of(
        cls,
        instance: Instance,
        objective: Objective,
        hint: Schedule | None,
        horizon: int | None = None,
    ) -> Domains:
        """Gives domains that hold `hint`, and a best schedule of those that end by `horizon`."""
        rules = rules_of(instance)
        earliest, end = earliest_times(instance)
        deadline = np.full(instance.num_jobs, NEVER)
        if hint:
            job_end = np.maximum.reduceat(end, instance.first_operation[:-1])
            deadline = _deadlines(objective, job_end, objective.cost(hint._job_end_ticks))
        if horizon is None:
            is_free = (objective.charged_from == NEVER) | (objective.weight == 0)
            horizon = _horizon(instance, deadline, is_free & objective.is_sum)
            horizon = max(horizon, hint.makespan_ticks if hint else 0)
        spare = (horizon - deadline).clip(0)[instance.job]
        return cls(earliest, horizon - least_tails(instance, rules.precedence, spare))

    @classmethod
    def at_any_cost(cls, instance: Instance, hint: Schedule | None) -> Domains:
        """Gives domains that hold `hint`, and a schedule with the fewest missed ticks."""
        horizon = max(rules_of(instance).horizon(instance), hint.makespan_ticks if hint else 0)
        return cls.of(instance, Objective.of(instance), None, horizon)


def model_size(instance: Instance, domains: Domains) -> int:
    """Estimates the number of variables for changeovers, loads, breaks and operators."""
    rules, crews = rules_of(instance), rules_of(instance).crews
    machine, operation = instance.option_machine, instance.option_operation
    speeds = np.unique(crews.of_member << 32 | crews.extra) >> 32
    modes = np.append(np.bincount(speeds), 1)[rules.crew]
    queue = np.bincount(machine, modes, instance.num_machines)
    size = (queue[changing_machines(instance)] ** 2).sum()
    if rules.has_loads:
        in_oven = rules.capacity[machine] > 0
        _, group = np.unique(
            (machine << 32 | rules.family[operation])[in_oven], return_inverse=True
        )
        size += (np.bincount(group, modes[in_oven]) ** 2).sum() // 2
    if rules.calendars.last_break_end:
        _, uses = np.unique(
            operation << 32 | rules.calendars.of_resource[machine], return_index=True
        )
        size += 2 * _breaks(rules.calendars, machine[uses], operation[uses], domains)
    if rules.has_operators and not is_one_pool(rules):
        count = np.diff(crews.first)[rules.crew] * (rules.crew != NOBODY)
        size += count.sum()
        if size <= MAX_SIZE:
            operator, user = (
                crews.operator[ranges(crews.first[rules.crew], count)],
                operation.repeat(count),
            )
            size += 6 * _breaks(rules.calendars, machine.repeat(count), user, domains)
            size += 6 * _breaks(rules.operator_calendars, operator, user, domains)
    return int(size)


def _breaks(calendars: Calendars, resource: Ints, operation: Ints, domains: Domains) -> int:
    """Counts the breaks of each resource within its operation's domain, and adds them up."""
    of_span = np.repeat(np.arange(len(calendars.first_span) - 1), np.diff(calendars.first_span))
    closes, calendar = of_span << 32 | calendars.closes, calendars.of_resource[resource]
    first, last = (
        np.searchsorted(closes, calendar << 32 | time[operation])
        for time in (domains.earliest, domains.latest.clip(0))
    )
    return int((last - first).clip(0).sum())


def changing_machines(instance: Instance) -> Ints:
    """Lists the machines that have a changeover which takes time."""
    machine, _, _, ticks = rules_of(instance).changeovers.entries.T
    named = np.unique(machine[ticks > 0])
    return np.arange(instance.num_machines) if ANY in named else named


def _deadlines(objective: Objective, earliest_end: Ints, cost: int) -> Ints:
    """Gives each job's latest end within `cost`, if all other jobs end at their earliest."""
    if not objective.is_sum:
        return np.full_like(earliest_end, cost)
    allowed = (cost - objective.cost(earliest_end)) // objective.weight.clip(1)
    deadline = np.maximum(objective.charged_from, earliest_end) + allowed
    return np.where(objective.weight > 0, deadline.clip(max=NEVER), NEVER)


def _horizon(instance: Instance, deadline: Ints, is_free: Bools) -> int:
    """Gives a time by which some best schedule ends, which is often long before the calendars do.

    After the other jobs' deadlines, the jobs that cost nothing may as well run one step at a time,
    unless operators, pins or longest waits tie them to other times.
    """
    rules, first = rules_of(instance), instance.first_option[:-1]
    horizon = rules.horizon(instance)
    now = int(deadline[~is_free].max(initial=0))
    steps = rules.precedence.order[is_free[instance.job[rules.precedence.order]]]
    if len(steps) > _MOST_STEPS or now >= horizon:
        return horizon
    if len(steps) and (rules.has_operators or rules.can_be_missed):
        return horizon
    begun = max(rules.last_share_from.max(), rules.tools_held[:, 1].max(initial=0))
    changeover = rules.changeovers.longest_into(len(rules.family_names))[rules.family].clip(1)
    for i in steps:
        machine, ticks = instance.option_machine[first[i]], instance.option_ticks[first[i]]
        ready = max(now + rules.lag.max(), rules.earliest[i], rules.machine_ready[machine], begun)
        set_up = _end_of(rules.calendars, machine, ready, changeover[i])
        now = _end_of(rules.calendars, machine, set_up, ticks, rules.pauses[i])
        if now >= horizon:
            return horizon
    return int(now)


def _end_of(calendars: Calendars, machine: int, ready: int, ticks: int, pauses: bool = True) -> int:
    """Gives the earliest end of work that takes `ticks` and may start at `ready`."""
    on, start = np.array(machine), np.array(ready)
    while True:
        end = calendars.finish(on, start, np.array(ticks))
        if pauses or end == start + ticks:
            return int(end)
        start = end - ticks  # In one piece, it could not end any sooner.
