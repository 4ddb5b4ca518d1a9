"""Which operations of an old plan could still run just as it says."""

import numpy as np

from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.timetable import Timetable


def keeps_rules(plan: Timetable) -> Bools:
    """[operations]. Clashes over a machine or a tool are left to the kernel that reads the plan."""
    rules = plan.rules
    keeps = plan.is_placed & is_staffed(plan) & ~is_double_booked(plan) & _is_ready(plan)
    keeps &= (rules.pin_start == NEVER) | (rules.pin_start == plan.start)
    keeps &= (rules.pin_machine == ANY) | (rules.pin_machine == plan.machine)
    keeps &= (plan.ticks == 0) | (
        rules.calendars.resume(plan.known_machine, plan.start) == plan.start
    )
    return keeps & _fits_load(plan)


def _is_ready(plan: Timetable) -> Bools:
    """[operations], whether its release and the old times of its predecessors allow its own."""
    rules, job = plan.rules, plan.instance.job
    is_ready = plan.start >= rules.earliest
    before, after = rules.precedence.arcs[plan.is_placed[rules.precedence.arcs].all(1)].T
    share, lag = (
        np.where(job[before] == job[after], rules.overlap[before], WHOLE),
        rules.lag[before],
    )
    is_early = plan.start[after] < plan.end[before] + lag
    if rules.has_overlaps:
        is_starved = plan.last_share_begins(after, share) < plan.end[before] + lag
        is_early &= is_starved | (plan.start[after] < plan.first_share_done(before, share) + lag)
    is_ready[after[is_early]] = False
    fed = np.flatnonzero(rules.last_share_from > 0)
    is_ready[fed] &= (
        plan.last_share_begins(fed, rules.last_share[fed]) >= rules.last_share_from[fed]
    )
    return is_ready


def _fits_load(plan: Timetable) -> Bools:
    rules, load = plan.rules, plan.load
    filled, capacity = np.zeros_like(load), rules.capacity[plan.known_machine]
    np.add.at(filled, load, rules.size)
    fits = (capacity == 0) | (filled[load] <= capacity)
    return fits & (rules.family == rules.family[load]) & ~plan.has_own_turns


def is_staffed(plan: Timetable) -> Bools:
    """[operations], whether its turns give it its changeover and its work, and end as they may."""
    rules, (operation, _, _, end) = plan.rules, plan.turns
    is_sound = plan.is_eligible & plan.is_attended_in_full & (plan.due_end == plan.end)
    is_sound &= (plan.first_attended == plan.start) & (
        rules.pauses | (plan.end - plan.start == plan.ticks)
    )
    is_sound &= ~plan.is_manned | np.isin(np.arange(len(is_sound)), operation)
    leaves = (np.diff(operation, append=-1) == 0) & (end > plan.start[operation])
    is_wrong = (plan.turn_extra != plan.extra[operation]) | (leaves & plan.works_at_turn_end)
    is_sound[operation[is_wrong]] = False
    after, _, _, free = plan.queues
    is_sound[after[plan.time_to_change_over(after, free) < plan.changeover[after]]] = False
    return is_sound


def is_double_booked(plan: Timetable) -> Bools:
    """[operations], whether one of its turns overlaps the work begun, or an earlier turn."""
    turns, booked = plan.turns.of(plan.load == np.arange(len(plan.start))), plan.rules.booked
    operation = np.append(turns.operation, np.full(len(booked), -1))
    operator, start, end = np.concatenate([np.column_stack(turns[1:]), booked]).T
    in_order = np.lexsort((end, start, operator))
    since, until = ((operator << 34)[in_order] + times[in_order] for times in (start, end))
    clashes = np.flatnonzero(since[1:] < np.maximum.accumulate(until)[:-1]) + 1
    later, earlier = operation[in_order[clashes]], operation[in_order[clashes - 1]]
    return np.isin(np.arange(len(plan.start)), np.where(later < 0, earlier, later))
