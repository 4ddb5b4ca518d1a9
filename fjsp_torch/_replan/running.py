"""Works out how the operations that are running at `now` go on in today's shop."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fjsp_torch._formats.schedules.staffing import worked_out
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.handovers import (
    Handovers,
    Turn,
    chained,
    overlap,
    turn_arrays,
    turn_lists,
)
from fjsp_torch._problem.remainder import overlaps_from
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.downtime import stretches
from fjsp_torch._replan.hours import Hours
from fjsp_torch._replan.spans import common, length


class Left(NamedTuple):
    """What the running operations still have to do from `now`. The arrays are [operations]."""

    work: Ints
    alone: Ints  # the last part of that work, which needs no operator
    may_gain: Bools  # whether it need no longer wait for its operator as long as was planned
    is_reported: Bools


def fitted(plan: Timetable, is_corrected: Bools) -> Timetable:
    """Keeps only the placed operations' turns, and fits them to the times that were corrected."""
    plan = replace(plan, turns=plan.turns.among(plan.placed).renumbered(plan.placed))
    if not len(plan.turns.operation):
        return plan
    fits = plan.is_attended_in_full & (plan.first_attended == plan.start)
    corrected = is_corrected & (plan.attended > 0) & ~(fits & (plan.due_end == plan.end))
    lists = turn_lists(plan.turns)
    misfits = [i for i in plan.where(corrected) if i in lists]
    moved = [i for i in misfits if not plan.start[i] < lists[i][-1].end <= plan.end[i]]
    lists = turn_lists(worked_out(plan, moved))
    for i in misfits:
        end = int(plan.end[i])
        lists[i] = _until(lists[i], end)
        if lists[i] and plan.attended[i] == plan.ticks[i]:
            lists[i][-1] = lists[i][-1]._replace(end=end)
    return replace(plan, turns=turn_arrays(lists))


def carried_on(plan: Timetable, now: int, hours: Hours, left: Left) -> Timetable:
    """Gives running work the time that it needs, and hands it over where it must be."""
    carried = _laid_out(plan, now, hours, left)
    for _ in plan.placed:  # Each round passes a delay one step further along a chain of overlaps.
        if not (starved := _time_without_pieces(plan, carried, now, left)).any():
            break
        left = left._replace(work=left.work + starved)
        carried = _laid_out(plan, now, hours, left)
    return carried


def _laid_out(plan: Timetable, now: int, hours: Hours, left: Left) -> Timetable:
    """An operation keeps its end and its turns if they give it exactly the work that remains."""
    work, end, lists = plan.most_in_load(left.work), plan.end.copy(), turn_lists(plan.turns)
    attended = plan.most_in_load((work - left.alone).clip(0) * plan.is_manned)
    is_unfit = left.may_gain.copy()
    is_unfit[plan.turns.operation[(plan.turn_extra < 0) & (plan.turns.end > now)]] = True
    running = plan.where(plan.end > now)
    for i in running:
        machine, turns, ahead = int(plan.machine[i]), lists.get(i, []), [(now, int(end[i]))]
        working = hours.working(machine, stretches(int(plan.start[i]), int(end[i]), turns, now))
        is_unfit[i] |= length(common(ahead, hours.working(machine, turns))) < attended[i]
        is_unfit[i] |= (is_off := length(common(ahead, working)) != work[i])
        if is_off:
            end[i] = hours.finish(machine, now, int(work[i]))
            lists[i] = turns if attended[i] else _until(turns, now)
    handovers = Handovers(plan.rules)
    loads = [i for i in running if attended[i] and plan.load[i] == i]
    # An operator who is at an operation now stays until a break, even if planned for other work.
    taken = {i: _present(plan, handovers, i, lists.get(i, []), now, attended[i]) for i in loads}
    for i in sorted(loads, key=is_unfit.__getitem__):
        busy = [turn for other, turns in taken.items() if other != i for turn in turns]
        planned = [t._replace(start=max(t.start, now)) for t in lists.get(i, []) if t.end > now]
        if not (is_unfit[i] or any(overlap(one, other) for one in planned for other in busy)):
            taken[i] = planned
            continue
        operators = _possible_operators(plan, i, planned or lists.get(i, [])[-1:])
        taken[i] = handovers.covering(plan.machine[i], operators, now, int(attended[i]), busy)
        turns = chained(_until(lists.get(i, []), now), taken[i])
        members = np.flatnonzero(plan.load == i)
        end[members] = hours.finish(int(plan.machine[i]), turns[-1].end, int(work[i] - attended[i]))
        lists |= dict.fromkeys(members.tolist(), turns)
    return replace(plan, turns=turn_arrays(lists), stated_end=end)


def _present(
    plan: Timetable, handovers: Handovers, i: int, turns: list[Turn], now: int, work: int
) -> list[Turn]:
    """Gives the turn of the operator who is at the operation at `now`, if that one may go on."""
    here = [turn for turn in turns if turn.start < now < turn.end]
    able = [turn.operator for turn in here if turn.operator in _possible_operators(plan, i, here)]
    offers = (handovers.next_turn(plan.machine[i], each, now, int(work)) for each in able)
    return [turn for turn in offers if turn.start == now]


def _possible_operators(plan: Timetable, i: int, planned: list[Turn]) -> list[int]:
    """Lists who may go on with an operation: the planned operators, then others of their speed."""
    crews = plan.rules.crews
    members = crews.members(plan.crew[i])
    able = crews.operator[members][crews.extra[members] == plan.extra[i]].tolist()
    return [*dict.fromkeys([*(turn.operator for turn in planned if turn.operator in able), *able])]


def _time_without_pieces(before: Timetable, after: Timetable, now: int, left: Left) -> Ints:
    """Gives the working time that each operation loses as it waits for a predecessor's pieces."""
    rules, lost = after.rules, np.zeros_like(after.start)
    is_running = after.is_placed & (after.end > now)
    earlier, later = overlaps_from(rules, is_running).T
    is_reported = left.is_reported[earlier] | left.is_reported[later]
    waits = (is_reported | (after.end > before.end)[earlier]) & is_running[later]
    earlier, later, is_reported = earlier[waits], later[waits], is_reported[waits]
    # The last share takes as long as it did, so its start moves as far as the end has.
    begins = before.last_share_begins(later, rules.overlap[earlier])
    machine, today = after.machine[later], rules.calendars
    share = today.between(machine, begins.clip(max=before.end[later]), before.end[later])
    share = np.where(
        is_reported, after.ticks[later].clip(0) * rules.overlap[earlier] // WHOLE, share
    )
    passed = after.end[earlier] + rules.lag[earlier]
    short = today.between(machine, after.end[later], today.finish(machine, passed, share))
    np.maximum.at(lost, later, short)
    return lost


def _until(turns: list[Turn], time: int) -> list[Turn]:
    return [turn._replace(end=min(turn.end, time)) for turn in turns if turn.start < time]
