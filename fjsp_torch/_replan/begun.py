"""What the old plan has begun by `now`, and how new downtime draws it out."""

import numpy as np

from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.remainder import (
    Begun,
    Changing,
    first_changeovers,
    machines_after,
    with_past,
)
from fjsp_torch._problem.timetable import machine_order
from fjsp_torch._replan.old_plan import OldPlan

_WEEK = 7 * 24 * 60  # minutes


def shop_at_now(old: OldPlan) -> Instance:
    """Today's shop, with the old plan's past if there is a `now`."""
    if old.now is None:
        return old.instance
    operations = np.flatnonzero(old.is_planned & (old.by_operation(old.start) < old.now))
    rows = old.row[operations]
    machine, end = old.machine[rows], old.end[rows]
    lost = np.where(end > old.now, _lost_to_downtime(old, rows), 0)
    end = rules_of(old.instance).calendars.finish(machine, end, lost)
    begun = Begun(operations, machine, old.start[rows], end)
    return with_past(old.instance, old.now, begun, _changing(old, old.now, begun))


def _lost_to_downtime(old: OldPlan, rows: Ints) -> Ints:
    """The working time that these rows were to have, and that today's breaks take from them."""
    today = rules_of(old.instance).calendars
    machine, start, end = old.machine[rows], old.start[rows], old.end[rows]
    routed = old.instance.ticks_on(old.by_operation(old.machine))[old.operation[rows]]
    # Time 0 may have moved past a start. The breaks before it were like those of later weeks.
    before_0 = _weeks_later(old.instance, machine, start.clip(max=0), np.zeros_like(end))
    worked = before_0 + today.between(machine, start, end)
    ends_at_work = _is_working(today, machine, end - 1)
    if old.calendars is not None:
        last = old.ticks([old.claims.makespan])[0] if old.claims.makespan else end
        span = machine, start, np.minimum(end, last)
        lost = (old.calendars.between(*span) - today.between(*span)).clip(0)
        is_allowed_for = ends_at_work & (start >= 0) & (worked >= routed) & (routed >= 0)
        return np.where(is_allowed_for, 0, lost)  # by a planner who corrected the end
    # A table does not say which breaks it knew. Those that explain the missing work are new,
    # unless they come every week: then it is a planner who corrected the times.
    is_usual = ends_at_work & (worked == _weeks_later(old.instance, machine, start, end))
    return np.where((routed <= end - start) & ~is_usual, (routed - worked).clip(0), 0)


def _changing(old: OldPlan, now: int, begun: Begun) -> Changing:
    """A changeover is taken to lie just before its operation, in working time."""
    rules = rules_of(old.instance)
    free, family = machines_after(rules, begun)
    rows = _next_rows(old, now)
    machine, to = old.machine[rows], rules.family[old.operation[rows]]
    is_unknown = _last_ran_what_is_gone(old, now) & bool(len(rules.changeovers.entries))
    done = _done_of(old, now, rows, first_changeovers(rules, family, is_unknown, machine, to))
    # No more than the machine has had time for, since it was free or the old plan began.
    idle_from = free[machine].clip(min(old.ticks([old.claims.origin])[0], old.start.min(initial=0)))
    idle = rules.calendars.between(machine, idle_from, np.full_like(machine, now))
    idle += (min(now, 0) - idle_from).clip(0)
    changing = Changing(np.zeros_like(family), np.zeros_like(free), is_unknown)
    changing.to[machine], changing.done[machine] = to, np.minimum(done, idle).clip(0)
    return changing


def _last_ran_what_is_gone(old: OldPlan, now: int) -> Bools:
    """[machines]"""
    rows = machine_order(old.machine, old.start, old.end)
    rows = rows[(old.start[rows] < now) & (old.machine[rows] != UNKNOWN)]
    last = rows[np.diff(old.machine[rows], append=UNKNOWN) != 0]
    machines = old.machine[last[old.operation[last] == UNKNOWN]]
    return np.isin(np.arange(old.instance.num_machines), machines)


def _done_of(old: OldPlan, now: int, rows: Ints, changeover: Ints) -> Ints:
    """The part of these rows' changeovers that was planned before `now`, less new downtime."""
    today = rules_of(old.instance).calendars
    then = old.calendars or today
    machine, start, at_now = old.machine[rows], old.start[rows], np.full_like(rows, now)
    to_go = then.between(machine, at_now, start)
    if old.calendars is None:  # a break in which an operation was to start is new
        to_go = np.where(_is_working(today, machine, start), to_go, start - now)
    planned = (changeover - to_go).clip(0)
    span = machine, then.latest_start(machine, at_now, planned), at_now
    return planned - (then.between(*span) - today.between(*span))


def _next_rows(old: OldPlan, now: int) -> Ints:
    """The first row of each machine that is not over by `now`, if it is still to be begun."""
    rows = machine_order(old.machine, old.start, old.end)
    rows = rows[((old.end > now) | (old.start >= now))[rows] & (old.machine[rows] != UNKNOWN)]
    rows = rows[np.diff(old.machine[rows], prepend=UNKNOWN) != 0]
    return rows[(old.start[rows] >= now) & (old.operation[rows] != UNKNOWN)]


def _is_working(calendars: Calendars, machine: Ints, time: Ints) -> Bools:
    return calendars.resume(machine, time) == time


def _weeks_later(instance: Instance, machine: Ints, start: Ints, end: Ints) -> Ints:
    """The working time in the same hours of a later week. Without dates, all of the time."""
    if not instance._clock:
        return end - start
    week = _WEEK * 10**instance.decimals
    shift = week * (-(start // week)).clip(1)
    return rules_of(instance).calendars.between(machine, start + shift, end + shift)
