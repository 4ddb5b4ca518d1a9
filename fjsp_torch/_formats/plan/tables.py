"""The tables of a plan. Only the first is read back; the others follow from it."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fjsp_torch._formats.plan.columns import Column, Columns, Listing
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.schedule import Schedule

_MOST_LISTS = 1000  # on a sheet, which takes no more than 1,023 page breaks


def all_tables(schedule: Schedule) -> list[Listing]:
    timeline = Timeline(schedule)
    return [schedule_table(schedule), _orders(timeline), *_work_lists(timeline), _loads(timeline)]


def schedule_table(schedule: Schedule) -> Listing:
    """It has nothing that an edit of a machine or a time would contradict."""
    instance, make = schedule.instance, Columns(schedule.instance)
    columns = [
        make.names("job", instance.job_names, instance.job),
        Column("operation", "text", instance.operation_names),
        make.names("machine", instance.machine_names, schedule.assignment),
        make.moments("start", schedule.start_ticks, kind="date"),
        make.moments("end", schedule.end_ticks, kind="date"),
    ]
    return Listing("Schedule", columns)


def _orders(timeline: Timeline) -> Listing:
    instance = timeline.schedule.instance
    orders, make = Orders.of(timeline.schedule), Columns(instance)
    jobs, late = orders.by_urgency, orders.late.tolist()
    columns = [
        make.names("Order", instance.job_names, jobs),
        make.moments("Start", orders.start[jobs]),
        make.moments("Finish", orders.finish[jobs]),
    ]
    if not orders.has_due.any():
        return Listing("Orders", columns)
    late_by, reasons = orders.late_by[jobs], Reasons(timeline)
    why = [*map(reasons.why_late, late), *[None] * (len(jobs) - len(late))]
    columns += [
        make.moments("Due", orders.due[jobs], orders.has_due[jobs]),
        make.hours("Late by", late_by, late_by > 0),
        Column("What held it up", "prose", why),
    ]
    caption = (
        f"Late: {len(late):,} of {len(jobs):,}. The latest come first, then the closest calls."
    )
    return Listing("Orders", columns, caption)


def _work_lists(timeline: Timeline) -> Iterator[Listing]:
    """What is still to do, machine after machine, each from the top of a page."""
    schedule, operations = timeline.schedule, timeline.turns
    if timeline.now is not None:
        done = (schedule.start_ticks < timeline.now) & (schedule.end_ticks <= timeline.now)
        operations = operations[~done[operations]]
    firsts = np.flatnonzero(np.diff(schedule.assignment[operations], prepend=NONE))
    bounds = [0, *firsts[_MOST_LISTS::_MOST_LISTS].tolist(), len(operations)]
    for sheet, (begin, end) in enumerate(pairwise(bounds), 1):
        yield Listing(
            "Work lists" if sheet == 1 else f"Work lists {sheet}",
            _work_columns(timeline, operations[begin:end]),
            caption="To change the plan, edit the sheet Schedule.",
            new_pages=(firsts[(begin < firsts) & (firsts < end)] - begin).tolist(),
        )


def _work_columns(timeline: Timeline, operations: Ints) -> list[Column]:
    schedule, instance = timeline.schedule, timeline.schedule.instance
    make, start = Columns(instance), schedule.start_ticks[operations]
    columns = [
        # Not headed "Machine", or a reader would find a second schedule here.
        make.names("Work list of", instance.machine_names, schedule.assignment[operations]),
        make.names("Order", instance.job_names, instance.job[operations]),
        make.names("Operation", instance.operation_names, operations),
        make.moments("Start", start),
        make.moments("End", schedule.end_ticks[operations]),
        make.minutes("Work", timeline.work[operations]),
    ]
    if timeline.rules.changeovers:
        columns.append(Column("Change over first", "text", _changeovers(timeline, operations)))
    if timeline.now is not None:
        running = ["yes" if begun else None for begun in start < timeline.now]
        columns.append(Column("Running", "text", running))
    return columns


def _changeovers(timeline: Timeline, operations: Ints) -> list[str | None]:
    rules, times = timeline.rules, Times(timeline.schedule.instance)
    facts = (timeline.changeover, rules.family, timeline.changeover_start)
    return [
        f"to {rules.family_names[family]}: {times.length(ticks)} from {times.moment(start)}"
        if ticks
        else None
        for ticks, family, start in np.column_stack(facts)[operations].tolist()
    ]


def _loads(timeline: Timeline) -> Listing:
    instance, load = timeline.schedule.instance, Load.of(timeline)
    make, machines = Columns(instance), load.busiest
    idle = (load.working_time - load.work - load.changeovers).clip(0)
    columns = [
        make.names("Machine", instance.machine_names, machines),
        Column("Load", "share", load.share[machines].tolist()),
        make.hours("Working time", load.working_time[machines]),
        make.hours("Work", load.work[machines]),
        make.hours("Changeovers", load.changeovers[machines]),
        make.hours("Idle", idle[machines]),
        Column("Operations", "number", load.operations[machines].tolist()),
    ]
    return Listing("Load", columns, f"From {Times(instance).span(load.since, load.until)}.")
