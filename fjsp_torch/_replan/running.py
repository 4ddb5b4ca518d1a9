"""What an old plan has begun by `now`, and how the work still running goes on in today's shop."""

from dataclasses import replace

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
from fjsp_torch._problem.remainder import Begun, overlaps_from
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.downtime import WorkingTime, lost_to_downtime
from fjsp_torch._replan.old_plan import OldPlan


def begun_by(old: OldPlan, now: int) -> Begun:
    """Running work is drawn out by new downtime or leave, and handed over where it must be."""
    stated = old.timetable
    operations = np.flatnonzero(old.is_planned & (stated.start < now))
    plan = _fitted(replace(stated, judged=operations))
    is_running = plan.is_placed & (plan.end > now)
    today = WorkingTime.today(old)
    extra = np.where(is_running, lost_to_downtime(old, plan, today), 0)
    carried = _carried_on(plan, now, today, is_running, extra)
    for _ in operations:  # a delay passes along a chain of overlaps by one step at a time
        if not (starved := _time_without_pieces(plan, carried, is_running)).any():
            break
        extra += starved
        carried = _carried_on(plan, now, today, is_running, extra)
    machine, start, end = (column[operations] for column in (plan.machine, plan.start, carried.end))
    return Begun(operations, machine, start, end, carried.turns)


def _fitted(plan: Timetable) -> Timetable:
    """With the turns of the placed operations alone, made to fit times that were corrected."""
    plan = replace(plan, turns=plan.turns.among(plan.placed).renumbered(plan.placed))
    fits = plan.is_attended_in_full & (plan.first_attended == plan.start)
    corrected = (plan.attended > 0) & ~(fits & (plan.due_end == plan.end))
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


def _carried_on(
    plan: Timetable, now: int, today: WorkingTime, is_running: Bools, extra: Ints
) -> Timetable:
    """With `extra` ticks more of work, and with operators for all the attended work left."""
    extra = plan.most_in_load(extra)
    end = today.machines.finish(plan.known_machine, plan.end, extra)
    if not plan.rules.has_operators:
        return replace(plan, stated_end=end)
    at_now = np.full_like(end, now)
    left = today.work(plan, at_now, plan.end) + extra
    done = today.work(plan, plan.start, at_now) + today.before_time_0(plan)
    attended = np.where(plan.attended < plan.ticks, (plan.attended - done).clip(0, left), left)
    is_tended = is_running & (plan.attended > 0) & (attended > 0)
    is_short = today.tended(plan, at_now, plan.end) < attended
    is_short[plan.turns.operation[(plan.turn_extra < 0) & (plan.turns.end > now)]] = True

    lists, handovers = turn_lists(plan.turns), Handovers(plan.rules)
    loads = plan.where(is_tended & (plan.load == np.arange(len(end))))
    # Whoever is at an operation now stays until a break, whatever others had planned for them.
    taken = {i: _present(plan, handovers, i, lists.get(i, []), now, attended[i]) for i in loads}
    for i in sorted(loads, key=is_short.__getitem__):
        busy = [turn for other, turns in taken.items() if other != i for turn in turns]
        planned = [t._replace(start=max(t.start, now)) for t in lists.get(i, []) if t.end > now]
        if not (is_short[i] or any(overlap(one, other) for one in planned for other in busy)):
            taken[i] = planned
            continue
        operators = _successors(plan, i, planned or lists.get(i, [])[-1:])
        taken[i] = handovers.covering(plan.machine[i], operators, now, int(attended[i]), busy)
        turns = chained(_until(lists.get(i, []), now), taken[i])
        alone = np.array([plan.machine[i]]), np.array([turns[-1].end]), (left - attended)[[i]]
        members = np.flatnonzero(plan.load == i)
        end[members] = today.machines.finish(*alone)
        lists |= dict.fromkeys(members.tolist(), turns)
    return replace(plan, turns=turn_arrays(lists), stated_end=end)


def _present(
    plan: Timetable, handovers: Handovers, i: int, turns: list[Turn], now: int, work: int
) -> list[Turn]:
    """The turn of the operator who is at work on the operation at `now`, if one is and may be."""
    here = [turn for turn in turns if turn.start < now < turn.end]
    able = [turn.operator for turn in here if turn.operator in _successors(plan, i, here)]
    offers = (handovers.next_turn(plan.machine[i], each, now, int(work)) for each in able)
    return [turn for turn in offers if turn.start == now]


def _successors(plan: Timetable, i: int, planned: list[Turn]) -> list[int]:
    """Who may go on with an operation: its planned operators first, then others of their speed."""
    crews = plan.rules.crews
    members = crews.members(plan.crew[i])
    able = crews.operator[members][crews.extra[members] == plan.extra[i]].tolist()
    return [*dict.fromkeys([*(turn.operator for turn in planned if turn.operator in able), *able])]


def _time_without_pieces(before: Timetable, after: Timetable, is_running: Bools) -> Ints:
    """[operations], the working time that each loses as a predecessor that feeds it is delayed."""
    rules, lost = after.rules, np.zeros_like(after.start)
    earlier, later = overlaps_from(rules, after.end > before.end).T
    earlier, later = earlier[is_running[later]], later[is_running[later]]
    # The last share takes as long as it did, and so begins as much later as the end has moved.
    begins = before.last_share_begins(later, rules.overlap[earlier])
    machine, today = after.machine[later], rules.calendars
    share = today.between(machine, begins.clip(max=before.end[later]), before.end[later])
    passed = after.end[earlier] + rules.lag[earlier]
    short = today.between(machine, after.end[later], today.finish(machine, passed, share))
    np.maximum.at(lost, later, short)
    return lost


def _until(turns: list[Turn], time: int) -> list[Turn]:
    return [turn._replace(end=min(turn.end, time)) for turn in turns if turn.start < time]
