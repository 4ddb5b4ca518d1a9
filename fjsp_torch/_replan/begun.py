"""Works out the machine, the times and the operators of all work that has begun by `now`."""

import math
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.carried import Interrupted
from fjsp_torch._problem.handovers import Turn, turn_arrays, turn_lists
from fjsp_torch._problem.remainder import Begun
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.downtime import RunningRow, stretches
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import open_share, time_left
from fjsp_torch._replan.reported import Reported
from fjsp_torch._replan.reported_times import times_of
from fjsp_torch._replan.running import Left, carried_on, fitted
from fjsp_torch._replan.spans import common, length, time_after
from fjsp_torch._replan.states import States


class Kept(NamedTuple):
    """Counts the operations that have begun, and those of them that do not end as planned."""

    done: int = 0
    running: int = 0
    lengthened: int = 0  # New downtime or leave has lengthened these.
    shortened: int = 0  # Downtime that has become shorter has shortened these.
    late: int = 0  # A report or an edited end has made these late.
    early: int = 0
    interrupted: int = 0  # These do not count as running. What remains of them is planned anew.


def begun_by(old: OldPlan, now: int, reported: Reported, states: States) -> tuple[Begun, Kept]:
    stated = _as_stated(old, now, reported, states)
    plan, left = _work_left(stated, old, now, reported, states)
    carried, operations = carried_on(plan, now, old.hours, left), plan.placed
    machine, start, end = (column[operations] for column in (plan.machine, plan.start, carried.end))

    is_told = (~states.is_followed | _stands_still(old, reported, states))[operations]
    was_to_end = old.by_operation(old.planned_end)[operations]
    told = np.where(is_told, end, stated.end[operations]) - was_to_end
    told *= old.is_planned[operations] & (end > start)
    drift = (end - stated.end[operations]) * ~is_told
    counted = (end <= now, end > now, drift > 0, drift < 0, told > 0, told < 0)
    waiting = sum(not stated.is_placed[i] for i in states.interrupted)
    kept = Kept._make([*(int(each.sum()) for each in counted), waiting])
    return Begun(operations, machine, start, end, carried.turns), kept


def remainder_time(old: OldPlan, i: int, machine: int, made: Decimal) -> Decimal:
    """Gives the time that an operation still needs if it goes on where it is."""
    state = Interrupted(made, old.instance.machine_names[machine])
    return time_left(old.instance, i, machine, state)


def _stands_still(old: OldPlan, reported: Reported, states: States) -> Bools:
    """Marks the operations that the old plan had running, but that complete reports leave out."""
    if not reported.is_complete or old.made_at is None:
        return np.zeros_like(states.is_followed)
    was_running = old.had_begun & (old.end > old.made_at) & ~old.is_edited
    return states.is_followed & old.marked(was_running)


def _as_stated(old: OldPlan, now: int, reported: Reported, states: States) -> Timetable:
    """Gives the begun work with its reported times, or else the old plan's times and turns."""
    was, (start, end) = old.timetable, times_of(old, now, reported.reports, states)
    end[_stands_still(old, reported, states) & (end <= now)] = now + 1
    is_there = old.marked(old.has_begun) & (states.machine == was.machine) & (end > start)
    kept = np.flatnonzero(states.is_followed | (states.is_begun & is_there))
    turns, begun = was.turns.among(kept).renumbered(kept), np.flatnonzero(states.is_begun)
    plan = Timetable(old.instance, states.machine, start, turns, end, begun)
    may_be_edited = old.marked(old.is_edited | ~old.is_stored)
    return fitted(plan, may_be_edited | (start != was.start) | (end != was.end))


def _work_left(
    plan: Timetable, old: OldPlan, now: int, reported: Reported, states: States
) -> tuple[Timetable, Left]:
    """Gives the plan, and what each running operation still has to do.

    The plan can change, since work that had more time than planned may have ended before `now`.
    """
    left = Left(*np.zeros((2, len(plan.start)), np.int64), *np.zeros((2, len(plan.start)), bool))
    end, lists = plan.end.copy(), turn_lists(plan.turns)
    stands_still = _stands_still(old, reported, states)
    # Done work can end after a `now` that is too early.
    for i in plan.where(states.is_done & (plan.end > now)):
        left.work[i] = left.alone[i] = _worked(old, plan, i, now, lists.get(i, []))
    for i in plan.where(~states.is_done & (plan.end > now)):
        machine, turns = int(plan.machine[i]), lists.get(i, [])
        report, made = reported.reports.get(i), states.running.get(i)
        if made is not None:
            ticks = remainder_time(old, i, machine, made).scaleb(old.instance.decimals)
            slower = int(plan.extra[i]) * open_share(old.instance, i, made)
            left.work[i] = math.ceil(ticks) + math.ceil(slower)
        elif report and report.end is not None and old.tick(report.end) > now:
            left.work[i] = _worked(old, plan, i, now, turns)
        else:
            row = RunningRow(old, int(old.row[i]), now, turns, int(plan.ticks[i]))
            left.work[i] = row.left((old.made_at or 0) if stands_still[i] else now)
            left.alone[i], left.may_gain[i] = row.alone(plan.attended[i], now), row.waits_longer
            if left.work[i] <= 0 and row.extra < 0:
                end[i] = time_after(row.work_spans, length(row.work_spans) + row.extra)
                lists[i] = [t._replace(end=min(t.end, end[i])) for t in turns if t.start < end[i]]
            continue
        left.is_reported[i] = True
        left.alone[i] = left.work[i] * (plan.attended[i] < plan.ticks[i])
    return replace(plan, stated_end=end, turns=turn_arrays(lists)), left


def _worked(old: OldPlan, plan: Timetable, i: int, now: int, turns: list[Turn]) -> int:
    """Gives the working time that an operation's times and turns leave it from `now` on."""
    span = int(plan.start[i]), int(plan.end[i])
    working = old.hours.working(int(plan.machine[i]), stretches(*span, turns, now))
    return length(common([(now, span[1])], working))
