"""The tables of a plan. Only the first is read back; the others follow from it."""

from dataclasses import replace

import numpy as np

from fjsp_torch._formats.plan.columns import Column, Columns, Listing
from fjsp_torch._formats.plan.schedule_table import schedule_table
from fjsp_torch._formats.plan.work_lists import work_lists
from fjsp_torch._plan.load import Load, is_ahead
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.stretches import totals
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import RULE_NAMES, tally, unmet
from fjsp_torch._problem.schedule import Schedule


def all_tables(schedule: Schedule) -> list[Listing]:
    timeline = Timeline(schedule)
    tables = [schedule_table(timeline), *_unmet(schedule), _orders(timeline)]
    tables += [*work_lists(timeline), _machine_loads(timeline)]
    if timeline.rules.has_operators:
        tables.append(_loads("Operator load", "Operator", timeline, Load.of_operators(timeline)))
    if len(timeline.rules.tool_uses):
        tables.append(_tool_loads(timeline))
    return tables


def _unmet(schedule: Schedule) -> list[Listing]:
    if not (missed := unmet(schedule)):
        return []
    unit = " (min)" if schedule.instance._clock else ""
    columns = [
        Column("Order", "text", [miss.job_name for miss in missed]),
        Column("Operation", "text", [miss.operation_name for miss in missed]),
        Column("Rule", "text", [RULE_NAMES[miss.rule] for miss in missed]),
        Column(f"Missed by{unit}", "number", [miss.amount for miss in missed]),
        Column("What is missed, and why", "prose", list(map(str, missed))),
    ]
    return [Listing("Unmet", columns, f"The plan misses {tally(missed)}.", opens=True)]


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


def _machine_loads(timeline: Timeline) -> Listing:
    """A machine that waits for an operator is idle."""
    load, rules, machine = Load.of(timeline), timeline.rules, timeline.schedule.assignment
    table, machines = _loads("Load", "Machine", timeline, load), load.busiest
    if rules.has_loads:
        counts = timeline.leads & is_ahead(timeline.whole, load.since)
        loads = totals(machine, counts, len(machines))[machines]
        filled = totals(machine, counts * timeline.filled, len(machines))[machines]
        room, blank = loads * rules.capacity[machines], np.array(None)
        table.columns.append(Column("Loads", "number", np.where(room, loads, blank).tolist()))
        shares = np.where(room, filled / room.clip(1), blank)
        table.columns.append(Column("Filled", "share", shares.tolist()))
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
