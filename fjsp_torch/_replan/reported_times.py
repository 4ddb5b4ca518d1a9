"""Completes the starts and ends of reported work, where the reports leave some of them out."""

from datetime import datetime, time, timedelta

import numpy as np

from fjsp_torch._formats.place import Place
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.handovers import Turn
from fjsp_torch._problem.order_book import Report
from fjsp_torch._problem.remainder import overlaps_from
from fjsp_torch._problem.timetable import Timetable
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.spans import Span, last_of
from fjsp_torch._replan.states import States, old_row


def times_of(
    old: OldPlan, now: int, reports: dict[int, Report], states: States
) -> tuple[Ints, Ints]:
    """Gives the start and the end of each begun operation. The end of running work may still move.

    A time that is not reported comes from the old plan, but done work ends before what follows it
    begins. Done work with no times at all takes no time, and lies at the latest moment that it can.
    """
    is_timed, was = old.marked(old.has_begun), old.timetable
    start, end = np.where(is_timed, was.start, now), np.where(is_timed, was.end, now)
    if not (reports or states.is_done.any()):
        return start, end
    plan = Timetable(old.instance, states.machine, start)
    has_start, has_end = np.zeros((2, len(start)), bool)
    for i, report in reports.items():
        has_start[i], has_end[i] = report.start is not None, report.end is not None
        if report.is_done and (has_start[i] or has_end[i]):
            (start[i], end[i]), is_timed[i] = _of_done(old, now, report, plan), True
        elif i in states.running:
            start[i], end[i] = _of_running(old, now, report, plan)
        if start[i] > now or (report.is_done and has_end[i] and end[i] > now):
            Place(report.place).warn(f"it lies after now, {plan.moment(now)}; give a later now")

    may_end_sooner = states.is_done & ~has_end
    latest = _next_start(plan, np.where((has_start | has_end) & states.is_begun, start, now), now)
    latest[overlaps_from(plan.rules, may_end_sooner)[:, 0]] = now
    end = np.where(may_end_sooner, np.minimum(end, latest), end)
    start = np.where(may_end_sooner & ~has_start, np.minimum(start, end), start)

    is_untimed = states.is_done & ~is_timed
    latest = _next_start(plan, np.where(states.is_begun & ~is_untimed, start, now), now)
    return np.where(is_untimed, latest, start), np.where(is_untimed, latest, np.maximum(start, end))


def _next_start(plan: Timetable, starts: Ints, now: int) -> Ints:
    """Gives for each operation the earliest start among all that wait for it, or else `now`."""
    precedence = plan.rules.precedence
    zeros, least = np.zeros_like(starts), np.full_like(starts, now)
    earlier, later = precedence.arcs.T
    np.minimum.at(least, earlier, -precedence.tails(-starts, zeros, zeros)[later])
    return least


def _of_running(old: OldPlan, now: int, report: Report, plan: Timetable) -> Span:
    row = old_row(old, report.operation, plan.machine[report.operation])
    start, end = (now, now) if row is None else (int(old.start[row]), int(old.end[row]))
    if report.end is not None and old.tick(report.end) > now:
        end = old.tick(report.end)
    return start if report.start is None else old.tick(report.start), max(end, now + 1)


def _of_done(old: OldPlan, now: int, report: Report, plan: Timetable) -> Span:
    """Where only one time is reported, the other follows from the old plan or the routing."""
    machine, ticks = int(plan.machine[report.operation]), int(plan.ticks[report.operation])
    row, end = old_row(old, report.operation, machine), _end(old, now, report)
    if report.start is not None:
        start = old.tick(report.start)
        if end is None:
            is_same = row is not None and start == old.start[row]
            end = int(old.end[row]) if is_same else old.hours.finish(machine, start, ticks)
        return start, max(start, end)
    assert end is not None
    if row is not None and old.start[row] < end:
        return int(old.start[row]), end
    worked = last_of(old.hours.working(machine, [Turn(NOBODY, -FOREVER, end)]), max(ticks, 0))
    return worked[0][0] if worked else end, end


def _end(old: OldPlan, now: int, report: Report) -> int | None:
    """A date without a time stands for the end of that day, which for today is `now`."""
    if report.end is None:
        return None
    if clock := old.instance._clock:
        tomorrow = clock.moment(old.instance.time(now)).date() + timedelta(days=1)
        if clock.moment(report.end) == datetime.combine(tomorrow, time()):
            return now
    return old.tick(report.end)
