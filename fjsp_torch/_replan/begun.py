"""Today's shop with the past of an old plan: the work begun, and the changeovers under way."""

import numpy as np

from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.past import Changing
from fjsp_torch._problem.remainder import Begun, first_changeovers, machines_after, with_past
from fjsp_torch._problem.turns import Turns
from fjsp_torch._replan.downtime import WorkingTime, is_working
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.running import begun_by


def shop_at_now(old: OldPlan) -> Instance:
    """Today's shop, with the old plan's past if there is a `now`."""
    if old.now is None:
        return old.instance
    begun = begun_by(old, old.now)
    return with_past(old.instance, old.now, begun, _changing(old, old.now, begun))


def _changing(old: OldPlan, now: int, begun: Begun) -> Changing:
    """A changeover lies in its operators' turns or, if it needs none, just before its operation."""
    rules = rules_of(old.instance)
    free, family = machines_after(rules, begun)
    rows = _next_rows(old, now)
    machine, to = old.machine[rows], rules.family[old.operation[rows]]
    is_unknown = _last_ran_what_is_gone(old, now) & bool(len(rules.changeovers.entries))
    needed = first_changeovers(rules, family, is_unknown, machine, to)
    # No more than the machine has had time for, since it was free or the old plan began.
    idle_from = free[machine].clip(min(old.ticks([old.claims.origin])[0], old.start.min(initial=0)))
    idle = rules.calendars.between(machine, idle_from, np.full_like(machine, now))
    idle += (min(now, 0) - idle_from).clip(0)
    tended, turns = _done_in_turns(old, now, old.operation[rows], needed, free)
    is_manned = old.timetable.is_manned[old.operation[rows]]
    done = np.where(is_manned, tended, _done_of(old, now, rows, needed))
    changing = Changing(np.full_like(family, ANY), np.zeros_like(free), is_unknown, turns)
    changing.to[machine], changing.done[machine] = to, np.minimum(done, idle).clip(0)
    return changing


def _done_in_turns(
    old: OldPlan, now: int, operations: Ints, needed: Ints, free: Ints
) -> tuple[Ints, Turns]:
    """The part of these operations' changeovers that operators have done, and their turns."""
    plan, today, then = old.timetable, WorkingTime.today(old), WorkingTime.then(old)
    since, at_now = free[plan.known_machine], np.full_like(plan.start, now)
    # A row that a planner has put off may have left its turns behind. Those are no changeover.
    is_moved = today.tended(plan, since, plan.start)[operations] > needed
    is_moved &= ~plan.is_attended_in_full[operations]
    done = np.where(is_moved, 0, today.tended(plan, since, at_now)[operations])
    if then and old.claims.now is not None and old.claims.turns:
        # A plan that was made again may build on a changeover that was begun without an operator.
        alone = (needed - then.tended(plan, since, plan.start)[operations]).clip(0)
        done += np.where(plan.is_attended_in_full[operations], alone, 0)
    return done, _turns_before(old, now, operations[~is_moved])


def _turns_before(old: OldPlan, now: int, operations: Ints) -> Turns:
    """What lies before `now` of these operations' turns, by machine. No two share a machine."""
    plan = old.timetable
    operation, operator, start, end = plan.turns
    kept = np.flatnonzero(np.isin(operation, operations) & (start < now))
    kept = kept[plan.machine[operation[kept]].argsort(kind="stable")]
    return Turns(
        plan.machine[operation[kept]], operator[kept], start[kept], end[kept].clip(max=now)
    )


def _last_ran_what_is_gone(old: OldPlan, now: int) -> Bools:
    """[machines]"""
    rows = _in_order(old, kept_first=False)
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
        to_go = np.where(is_working(today, machine, start), to_go, start - now)
    planned = (changeover - to_go).clip(0)
    span = machine, then.latest_start(machine, at_now, planned), at_now
    return planned - (then.between(*span) - today.between(*span))


def _next_rows(old: OldPlan, now: int) -> Ints:
    """The first row of each machine that is not over by `now`, if it is still to be begun."""
    rows = _in_order(old, kept_first=True)
    rows = rows[((old.end > now) | (old.start >= now))[rows] & (old.machine[rows] != UNKNOWN)]
    rows = rows[np.diff(old.machine[rows], prepend=UNKNOWN) != 0]
    return rows[(old.start[rows] >= now) & (old.operation[rows] != UNKNOWN)]


def _in_order(old: OldPlan, kept_first: bool) -> Ints:
    """The rows by machine and time. In a load, those still in the shop go first or else last."""
    takes_loads = np.append(rules_of(old.instance).capacity, 0)[old.machine] > 0
    goes_last = takes_loads & ((old.operation == UNKNOWN) == kept_first)
    return np.lexsort((goes_last, old.end, old.start, old.machine))
