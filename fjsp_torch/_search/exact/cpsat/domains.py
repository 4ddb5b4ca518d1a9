"""When each operation can run in a schedule that matters, and how large that makes the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import earliest_times, least_times
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.timing import occupy

# Variables for changeovers and breaks. Beyond it CP-SAT takes gigabytes and finds next to nothing.
MAX_SIZE = 50_000
_MOST_STEPS = 2000  # tried for a nearer horizon; keeps large shops quick


@dataclass(frozen=True)
class Domains:
    earliest: Ints  # [operations], start
    latest: Ints  # [operations], end

    @classmethod
    def of(
        cls,
        instance: Instance,
        objective: Objective,
        hint: Schedule | None,
        horizon: int | None = None,
    ) -> Domains:
        """They hold `hint` and a schedule of the least cost, among those that end by `horizon`."""
        rules = rules_of(instance)
        shortest, _, _ = least_times(instance)
        earliest, end = earliest_times(instance)
        deadline = np.full(instance.num_jobs, NEVER)
        if hint:
            job_end = np.maximum.reduceat(end, instance.first_operation[:-1])
            deadline = _deadlines(objective, job_end, hint._cost(objective))
        if horizon is None:
            is_free = (objective.charged_from == NEVER) | (objective.weight == 0)
            horizon = _horizon(instance, deadline, is_free & objective.is_sum)
            horizon = max(horizon, hint.makespan_ticks if hint else 0)
        spare = (horizon - deadline).clip(0)[instance.job]
        return cls(earliest, horizon - rules.precedence.tails(spare, shortest, rules.lag))


def model_size(instance: Instance, domains: Domains) -> int:
    """A variable for each pair that may change over, and two for each span in each domain."""
    calendars = rules_of(instance).calendars
    queue = np.bincount(instance.option_machine, minlength=instance.num_machines)
    size = int((queue[changing_machines(instance)] ** 2).sum())
    if calendars.last_break_end:
        of_option = calendars.of_resource[instance.option_machine]
        uses = np.unique(instance.option_operation << 32 | of_option)
        operation, calendar = uses >> 32, uses & 0xFFFFFFFF
        breaks = np.repeat(np.arange(len(calendars.first_span) - 1), np.diff(calendars.first_span))
        first, last = (
            np.searchsorted(breaks << 32 | calendars.closes, calendar << 32 | time[operation])
            for time in (domains.earliest, domains.latest.clip(0))
        )
        size += 2 * int((last - first).clip(0).sum())
    return size


def changing_machines(instance: Instance) -> Ints:
    """Those that some changeover with a time applies to."""
    machine, _, _, ticks = rules_of(instance).changeovers.entries.T
    named = np.unique(machine[ticks > 0])
    return np.arange(instance.num_machines) if ANY in named else named


def _deadlines(objective: Objective, earliest_end: Ints, cost: int) -> Ints:
    """[jobs]. A later end would pass `cost`, even with all other jobs at their earliest."""
    if not objective.is_sum:
        return np.full_like(earliest_end, cost)
    allowed = (cost - objective.cost(earliest_end)) // objective.weight.clip(1)
    deadline = np.maximum(objective.charged_from, earliest_end) + allowed
    return np.where(objective.weight > 0, deadline.clip(max=NEVER), NEVER)


def _horizon(instance: Instance, deadline: Ints, is_free: Bools) -> int:
    """Late enough for a schedule of the least cost, and often long before the calendars end.

    After the other jobs' deadlines, the jobs that cost nothing may as well run one step at a time.
    """
    rules, first = rules_of(instance), instance.first_option[:-1]
    horizon = rules.horizon(instance)
    now = int(deadline[~is_free].max(initial=0))
    steps = rules.precedence.order[is_free[instance.job[rules.precedence.order]]]
    if len(steps) > _MOST_STEPS or now >= horizon:
        return horizon
    changeover = rules.changeovers.longest_into(len(rules.family_names))[rules.family].clip(1)
    for i in steps:
        machine, ticks = instance.option_machine[first[i]], instance.option_ticks[first[i]]
        ready = max(now + rules.lag.max(), rules.earliest[i], rules.machine_ready[machine])
        _, set_up = occupy(rules.calendars, machine, ready, changeover[i])
        _, now = occupy(rules.calendars, machine, set_up, ticks, rules.pauses[i])
        if now >= horizon:
            return horizon
    return int(now)
