"""The machine, the times and the operators of all the work that has begun by `now`."""

import math
from dataclasses import replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from fjsp_torch._formats.place import Place
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.carried import Interrupted
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn, turn_arrays, turn_lists
from fjsp_torch._problem.remainder import Begun, overlaps_from
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.downtime import RunningRow, stretches
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import open_share, time_left
from fjsp_torch._replan.reported import Reported
from fjsp_torch._replan.running import Left, carried_on, fitted
from fjsp_torch._replan.spans import common, last_of, length, time_after
from fjsp_torch._replan.states import States, old_row


class Kept(NamedTuple):
    """How many operations have begun, and how many of them do not end when they were to."""

    done: int = 0
    running: int = 0
    lengthened: int = 0  # by new downtime or leave
    shortened: int = 0  # as downtime has become shorter
    late: int = 0  # by a report, or by an end that was edited
    early: int = 0
    interrupted: int = 0  # begun, and not counted as running: what remains is planned anew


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
    """Of an operation that goes on where it is."""
    state = Interrupted(made, old.instance.machine_names[machine])
    return time_left(old.instance, i, machine, state)


def _stands_still(old: OldPlan, reported: Reported, states: States) -> Bools:
    """[operations], those that the old plan had running, and that complete reports leave out."""
    if not reported.is_complete or old.made_at is None:
        return np.zeros_like(states.is_followed)
    was_running = old.had_begun & (old.end > old.made_at) & ~old.is_edited
    return states.is_followed & old.marked(was_running)


def _as_stated(old: OldPlan, now: int, reported: Reported, states: States) -> Timetable:
    """With the old plan's times, or the reported ones. The ends of running work may yet move."""
    was = old.timetable
    is_begun = states.is_done | states.is_followed
    is_begun[[*states.running]] = True
    is_known = old.marked(old.has_begun)  # whether the old plan has times for it
    start, end = np.where(is_known, was.start, now), np.where(is_known, was.end, now)
    end[_stands_still(old, reported, states) & (end <= now)] = now + 1
    if (is_begun & ~states.is_followed).any():
        start, end = _reported_times(old, now, reported, states, start, end, is_known)
    keeps_turns = is_begun & is_known & (states.machine == was.machine) & (end > start)
    keeps_turns |= states.is_followed
    turns = was.turns.among(kept := np.flatnonzero(keeps_turns)).renumbered(kept)
    plan = Timetable(old.instance, states.machine, start, turns, end, np.flatnonzero(is_begun))
    is_edited = old.marked(old.is_edited | ~old.is_stored)
    return fitted(plan, is_edited | (start != was.start) | (end != was.end))


def _reported_times(
    old: OldPlan,
    now: int,
    reported: Reported,
    states: States,
    start: Ints,
    end: Ints,
    is_known: Bools,
) -> tuple[Ints, Ints]:
    """Done work without times of its own takes no time, at the latest moment that it can have."""
    plan = Timetable(old.instance, states.machine, start)
    limit, is_timed = np.full_like(start, now), is_known.copy()
    for i, report in reported.reports.items():
        times = [None if each is None else old.tick(each) for each in (report.start, report.end)]
        if report.is_done and _is_today(old, report.end, now):
            times[1] = now
        if report.is_done and times != [None, None]:
            start[i], end[i] = _done_between(old, plan, i, times[0], times[1])
            limit[i], is_timed[i] = start[i], True
        elif i in states.running:
            row = old_row(old, i, states.machine[i])
            start[i] = times[0] if times[0] is not None else now if row is None else start[i]
            limit[i] = min(start[i], now) if times[0] is not None else now
            end[i] = max(end[i], now + 1) if times[1] is None or times[1] <= now else times[1]
        if start[i] > now or (report.is_done and end[i] > now and times[1] is not None):
            Place(report.place).warn(f"it lies after now, {plan.moment(now)}; give a later now")
    is_open = states.is_done.copy()
    is_open[[i for i, each in reported.reports.items() if each.end is not None]] = False
    none, precedence = np.zeros_like(start), plan.rules.precedence

    def before_successors(times: Ints) -> Ints:
        earlier, later = precedence.arcs.T
        least = np.full_like(times, now)
        np.minimum.at(least, earlier, -precedence.tails(-times, none, none)[later])
        return least

    overlaps = np.isin(np.arange(len(start)), overlaps_from(plan.rules, is_open)[:, 0])
    latest = np.where(overlaps, now, before_successors(limit))
    is_stated = np.zeros_like(is_open)
    is_stated[[i for i, each in reported.reports.items() if each.start is not None]] = True
    end = np.where(is_open, np.minimum(end, latest), end)
    start = np.where(is_open & ~is_stated, np.minimum(start, end), start)
    is_untimed = states.is_done & ~is_timed
    is_begun = (states.is_done | states.is_followed) & ~is_untimed
    is_begun[[*states.running]] = True
    latest = before_successors(np.where(is_begun, start, now))
    return np.where(is_untimed, latest, start), np.where(is_untimed, latest, np.maximum(start, end))


def _is_today(old: OldPlan, end: Decimal | None, now: int) -> bool:
    """Whether it is the end of the present day, which is what a date without a time stands for."""
    if end is None or not (clock := old.instance._clock):
        return False
    today = clock.moment(old.instance.time(now)).date()
    return clock.moment(end) == datetime.combine(today + timedelta(days=1), time())


def _done_between(
    old: OldPlan, plan: Timetable, i: int, start: int | None, end: int | None
) -> tuple[int, int]:
    """Where only one time is reported, the other follows from the old plan or the routing."""
    machine, ticks = int(plan.machine[i]), max(int(plan.ticks[i]), 0)
    row = old_row(old, i, machine)
    if start is not None:
        if end is None:
            is_same = row is not None and start == old.start[row]
            end = int(old.end[row]) if is_same else old.hours.finish(machine, start, ticks)
        return start, max(start, end)
    assert end is not None
    if row is not None and old.start[row] < end:
        return int(old.start[row]), end
    earlier = last_of(old.hours.working(machine, [Turn(NOBODY, -NEVER, end)]), ticks)
    return (earlier[0][0] if earlier else end), end


def _work_left(
    plan: Timetable, old: OldPlan, now: int, reported: Reported, states: States
) -> tuple[Timetable, Left]:
    """Work that has had more time than was planned may turn out to have ended before `now`."""
    left = Left(*np.zeros((2, len(plan.start)), np.int64), *np.zeros((2, len(plan.start)), bool))
    end, lists = plan.end.copy(), turn_lists(plan.turns)
    stands_still = _stands_still(old, reported, states)
    for i in plan.where(states.is_done & (plan.end > now)):  # after a `now` that is too early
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
    """The working time that its times and turns give it from `now`."""
    span = int(plan.start[i]), int(plan.end[i])
    working = old.hours.working(int(plan.machine[i]), stretches(*span, turns, now))
    return length(common([(now, span[1])], working))
