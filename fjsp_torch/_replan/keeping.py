"""Times a plan again while those of its operations that need not move keep their exact turns.

The kernel chooses handovers and changeovers' turns for itself. Left to it, even a plan that still
works would come out with other operators, and drift.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.remainder import overlaps_from
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._problem.turns import Turns

_EFFORT = 200_000  # operations timed, over all rounds


def keeping_turns(
    old: Timetable, stays: Bools, timed: Callable[[Instance, Ints], Schedule]
) -> Schedule | None:
    """Each round lets go of the operations that the last one disturbed. None if that never ends.

    `timed` takes a shop and further limits on the starts. An InputError means that the turns
    which are kept do not go with the new ones after all.
    """
    stays = stays & old.is_placed & _is_sound(old) & ~_is_double_booked(old)
    for _ in range(min(max(_EFFORT // len(stays), 3), 30)):
        stays = old.most_in_load((~stays).astype(np.int64)) == 0
        if not stays.any():
            break
        kept = _of(old.turns, stays)
        new = timed(_with_booked(old, stays, kept), _first_shares(old, stays))
        turns = _of(new._turns, ~stays).merged(kept)
        plan = Timetable(old.instance, new.assignment, new.start_ticks, turns, new.end_ticks)
        is_still = (plan.machine == old.machine) & (plan.start == old.start) & (plan.end == old.end)
        is_still[overlaps_from(old.rules, plan.end > old.end)[:, 1]] = False
        if (is_still := is_still & _is_sound(plan))[stays].all():
            return Schedule(old.instance, plan.machine, plan.start, turns)
        stays &= is_still
    return None


def _with_booked(old: Timetable, stays: Bools, kept: Turns) -> Instance:
    """The shop in which the work that stays needs nobody, as its operators are booked for it."""
    shop, rules, options = old.instance, old.rules, old.option[stays]
    ticks, crew = shop.option_ticks.copy(), rules.crew.copy()
    ticks[options] = rules.calendars.between(old.machine[stays], old.start[stays], old.end[stays])
    crew[options] = NOBODY
    turns = np.unique(np.column_stack(kept[1:])[kept.end > kept.start], axis=0)
    rules = replace(rules, crew=crew, booked=np.concatenate([rules.booked, turns]))
    return replace(shop, option_ticks=ticks, _rules=rules)


def _first_shares(old: Timetable, stays: Bools) -> Ints:
    """When each operation gets its first pieces from work that stays, and waits for operators."""
    earlier, later = overlaps_from(old.rules, stays).T
    passed = old.first_share_done(earlier, old.rules.overlap[earlier]) + old.rules.lag[earlier]
    limit = np.zeros_like(old.start)
    np.maximum.at(limit, later, passed)
    return limit


def _is_sound(plan: Timetable) -> Bools:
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


def _is_double_booked(plan: Timetable) -> Bools:
    """[operations], whether one of its turns overlaps the work begun, or an earlier turn."""
    turns, booked = _of(plan.turns, plan.load == np.arange(len(plan.start))), plan.rules.booked
    operation = np.append(turns.operation, np.full(len(booked), -1))
    operator, start, end = np.concatenate([np.column_stack(turns[1:]), booked]).T
    in_order = np.lexsort((end, start, operator))
    since, until = ((operator << 34)[in_order] + times[in_order] for times in (start, end))
    clashes = np.flatnonzero(since[1:] < np.maximum.accumulate(until)[:-1]) + 1
    later, earlier = operation[in_order[clashes]], operation[in_order[clashes - 1]]
    return np.isin(np.arange(len(plan.start)), np.where(later < 0, earlier, later))


def _of(turns: Turns, chosen: Bools) -> Turns:
    return Turns(*(column[chosen[turns.operation]] for column in turns))
