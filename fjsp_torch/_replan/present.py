"""Combines an old plan and the reports of progress into the state of today's shop at `now`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np

from fjsp_torch._formats.place import listed, quoted
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.carried import Carried
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.remainder import with_past
from fjsp_torch._replan.begun import Kept, begun_by, remainder_time
from fjsp_torch._replan.changing import changing_at
from fjsp_torch._replan.downtime import RunningRow
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import with_remainders, without_scrap
from fjsp_torch._replan.reported import Reported, progress_of
from fjsp_torch._replan.states import States
from fjsp_torch._replan.widening import fine_enough, with_machines


def as_read(instance: Instance) -> Instance:
    """Gives an earlier result's shop without its past, and with each operation's whole duration."""
    if instance._carried and instance._carried.unshortened:
        return instance._carried.unshortened
    return replace(instance, _past=None, _earlier=None) if instance._past else instance


def when(instance: Instance, stated: StatedSchedule, now: Decimal | None) -> Decimal | None:
    """Gives `now`, or else the old plan's own. With reports of progress, it is at least time 0."""
    has_begun = any(each.status != "waiting" for each in stated.reports.values())
    if now is None and (progress_of(instance) or has_begun):
        return max(stated.now or Decimal(0), Decimal(0))
    return stated.now if now is None else now


@dataclass(frozen=True, eq=False)
class Present:
    old: OldPlan  # the old plan, matched to `shop` without the past
    shop: Instance
    kept: Kept
    notes: tuple[str, ...]

    @classmethod
    def of(cls, old: OldPlan, is_complete: bool) -> Present:
        """If `is_complete`, work that the reports leave out has not begun."""
        whole, reported = old.instance, Reported.of(old, is_complete)
        old = old.in_shop(_with_room(without_scrap(whole, reported.scrap), reported))
        states = States.of(old, _now(old), reported)
        old = old.in_shop(_shortened(old, states, reported, whole))
        now = _now(old)
        begun, kept = begun_by(old, now, reported, states)
        until = None if reported.tells_all else old.made_at if reported.is_complete else now
        changing = changing_at(old, now, begun, states, until)
        shop = with_past(old.instance, now, begun, changing)
        _warn_of_doubtful_finishes(old, states)
        return cls(old, shop, kept, tuple(_notes(old, shop, reported, states)))


def _now(old: OldPlan) -> int:
    assert old.now is not None
    return old.now


def _with_room(instance: Instance, reported: Reported) -> Instance:
    """Adds finer ticks for the reported times, and any reported machines that no order needs."""
    reports = reported.reports.values()
    times = (time for each in reports for time in (each.start, each.end) if time is not None)
    known = set(instance.machine_names)
    names = {
        each.machines[0]: 0 for each in reports if each.machines and known.isdisjoint(each.machines)
    }
    return with_machines(fine_enough(instance, times), [*names])


def _shortened(old: OldPlan, states: States, reported: Reported, whole: Instance) -> Instance:
    """Cuts interrupted work to its remainders, in ticks fine enough for running work's too."""
    running = {i: made for i, made in states.running.items() if made is not None}
    times = [remainder_time(old, i, states.machine[i], made) for i, made in running.items()]
    interrupted = {i: each for i, each in states.interrupted.items() if i not in running}
    instance = with_remainders(fine_enough(old.instance, times), interrupted)
    scrap = {i: pieces for i, pieces in reported.scrap.items() if pieces}
    if not (interrupted or scrap):
        return instance
    pinned = whole._carried.pinned if whole._carried else ()
    return replace(instance, _carried=Carried(pinned, interrupted, scrap, whole))


def _warn_of_doubtful_finishes(old: OldPlan, states: States) -> None:
    """Warns of work that counts as done, although new downtime left it too little time."""
    plan, calendars = old.timetable, rules_of(old.instance).calendars
    is_over = states.is_followed & (plan.end <= _now(old)) & plan.is_eligible & (plan.start >= 0)
    is_over &= old.marked(old.is_stored & ~old.is_edited & ~old.had_begun)
    worked = calendars.between(plan.known_machine, plan.start, plan.end)
    is_short = is_over & (worked < np.minimum(plan.ticks, plan.end - plan.start))
    rows = (RunningRow(old, int(row), _now(old), [], -1) for row in old.row[is_short])
    if hit := [row.row for row in rows if row.extra > 0]:
        names = listed((old.instance._label(old.operation[row]) for row in hit), 3)
        old.stated.place_of(hit[0]).warn(
            f"{names} counts as done, though new downtime took some of its time; if it is not "
            "done, report so, or give the time at which the downtime began as now"
        )


def _notes(old: OldPlan, shop: Instance, reported: Reported, states: States) -> Iterator[str]:
    assert shop._past
    if not (progress_of(shop) or old.stated.reports):
        yield "Nothing is reported, so all work is taken to have gone as planned until now"
    elif old.stated.rows and not reported.is_complete:
        yield "Work that is not reported is taken to have gone as planned (progress=exceptions)"
    else:
        again = int(old.marked(old.has_begun)[shop._past.ahead].sum())
        other = f"; progress=exceptions would keep up to {again:,} more operations as begun"
        yield f"Work that is not reported has not begun (progress=complete){other * bool(again)}"
    for i in filter(reported.scrap.get, reported.scrap):
        job, step = quoted(shop.job_names[shop.job[i]]), quoted(shop.operation_names[i])
        yield f"{job} is {reported.scrap[i].normalize():f} short, for scrap at {step}"
    for i in (i for i in states.set_up if i in shop._past.ahead):
        machine = quoted(states.interrupted[i].machine)
        yield f"The rest of {shop._label(i)} waits for {machine}, or is set up again elsewhere"
