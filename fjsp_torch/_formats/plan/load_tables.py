"""The load of machines, operators and tools: over the whole plan, and by day."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._plan.days import DailyLoad
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.stretches import totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def load_tables(timeline: Timeline) -> Iterator[Listing]:
    rules, machines = timeline.rules, Load.of(timeline)
    operators = Load.of_operators(timeline) if rules.has_operators else None
    yield _machine_loads(timeline, machines)
    if operators:
        yield _loads("Operator load", "Operator", timeline, operators)
    if len(rules.tool_uses):
        yield _tool_loads(timeline)
    if timeline.schedule.instance._clock:
        yield _by_day("Load by day", "Machine", timeline, machines)
        if operators:
            yield _by_day("Operator load by day", "Operator", timeline, operators)


def _machine_loads(timeline: Timeline, load: Load) -> Listing:
    """The sheet Load. A machine that waits for an operator counts as idle."""
    rules, machine = timeline.rules, timeline.schedule.assignment
    table, machines = _loads("Load", "Machine", timeline, load), load.busiest
    if rules.has_loads:
        counts = timeline.leads & ~timeline.is_done
        loads = totals(machine, counts, len(machines))[machines]
        filled = totals(machine, counts * timeline.filled, len(machines))[machines]
        make, room = Columns(timeline.schedule.instance), loads * rules.capacity[machines]
        table.columns.append(
            Column("Loads", "number", np.where(room, loads, np.array(None)).tolist())
        )
        table.columns.append(make.shares("Filled", filled, room))
    if rules.unlimited.any():
        note = "An unlimited machine is at work while it has any operation."
        return replace(table, caption=f"{table.caption} {note}")
    return table


def _loads(title: str, heading: str, timeline: Timeline, load: Load) -> Listing:
    instance, rows = timeline.schedule.instance, load.busiest
    make, idle = Columns(instance), (load.working_time - load.work - load.changeovers).clip(0)
    columns = [
        make.names(heading, load.names, rows),
        Column("Load", "share", load.share[rows].tolist()),
        make.hours("Working time", load.working_time[rows]),
        make.hours("Work", load.work[rows]),
        make.hours("Changeovers", load.changeovers[rows]),
        make.hours("Idle", idle[rows]),
        Column("Operations", "number", load.operations[rows].tolist()),
    ]
    return Listing(title, columns, f"From {Times(instance).span(load.since, load.until)}.")


def _tool_loads(timeline: Timeline) -> Listing:
    instance, load = timeline.schedule.instance, Load.of_tools(timeline)
    make, tools = Columns(instance), load.busiest
    columns = [
        make.names("Tool", load.names, tools),
        Column("Load", "share", load.share[tools].tolist()),
        Column("Count", "number", timeline.rules.tool_count[tools].tolist()),
        make.hours("Held", load.work[tools]),
        Column("Operations", "number", load.operations[tools].tolist()),
    ]
    period = Times(instance).span(load.since, load.until)
    return Listing("Tool load", columns, f"From {period}, breaks included.")


def _by_day(title: str, heading: str, timeline: Timeline, load: Load) -> Listing:
    """A sheet of loads by day.

    It has a row for each week, so that it stays one page wide however long the plan is.
    """
    instance = timeline.schedule.instance
    make, times = Columns(instance), Times(instance)
    daily = DailyLoad.of(load, times)
    days = list(zip(_WEEKDAYS, daily.busy.T, daily.working_time.T, strict=True))
    columns = [
        make.moments("Week of", daily.monday, kind="week"),
        make.names(heading, load.names, daily.resource),
        *(make.shares(day, busy, working_time) for day, busy, working_time in days),
        *(make.hours(day, busy, working_time > 0) for day, busy, working_time in days),
    ]
    caption = (
        f"Work and changeovers from {times.moment(load.since, year=True)}, as a share of each "
        "day's working time and in hours. Days off are blank, and weeks without work are left out."
    )
    return Listing(title, columns, caption)
