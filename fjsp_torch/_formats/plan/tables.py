"""The tables of a plan. Only the first is read back; the others follow from it."""

from fjsp_torch._formats.plan.change_table import change_marks, change_table
from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.plan.load_tables import load_tables
from fjsp_torch._formats.plan.order_columns import due_column, further_columns, product_columns
from fjsp_torch._formats.plan.schedule_table import schedule_table
from fjsp_torch._formats.plan.work_lists import WorkLists
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._plan.changes import changes
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import why_late
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.unmet import RULE_NAMES, tally, unmet
from fjsp_torch._problem.schedule import Schedule


def all_tables(schedule: Schedule, days: int | None) -> list[Listing]:
    """The sheets of a plan's workbook. `days` limits the work lists.

    Add any new sheet at the end, so that the others keep their places.
    """
    timeline, changed = Timeline(schedule), changes(schedule)
    return [
        schedule_table(timeline),
        *_unmet(schedule),
        _orders(timeline),
        *WorkLists(timeline, days, change_marks(changed) if changed else {}).tables(),
        *load_tables(timeline),
        *([change_table(schedule.instance, changed)] if changed else []),
    ]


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
    jobs, late = orders.by_urgency, orders.late
    columns = [
        make.names("Order", instance.job_names, jobs),
        make.moments("Start", orders.start[jobs]),
        make.moments("Finish", orders.finish[jobs]),
    ]
    caption = ""
    if orders.has_due.any():
        late_by, why = orders.late_by[jobs], list(map(why_late(timeline).get, jobs.tolist()))
        columns += [
            *due_column(instance, orders, jobs),
            make.hours("Late by", late_by, late_by > 0),
            Column("What held it up", "prose", why),
        ]
        caption = (
            f"Late: {len(late):,} of {len(jobs):,}. The latest come first, then the closest calls."
        )
    columns += product_columns(instance, jobs)
    further = further_columns(instance, jobs, columns)
    return Listing("Orders", columns + further, caption, extras=len(further))
