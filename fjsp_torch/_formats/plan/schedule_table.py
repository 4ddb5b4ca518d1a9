"""The sheet Schedule, which is also schedule.csv. It is the only table that is read back."""

from fjsp_torch._formats.plan.as_planned import as_planned
from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._formats.plan.resources import (
    load_column,
    operator_column,
    tool_column,
    turn_column,
)
from fjsp_torch._formats.schedules.planned import HEADING
from fjsp_torch._formats.sheets.listing import Column, Listing
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.caching import computed_once


@computed_once
def schedule_table(timeline: Timeline) -> Listing:
    """A row for each operation.

    The columns Tools and Load are only for information, since they follow from the others.
    """
    schedule, instance = timeline.schedule, timeline.schedule.instance
    make, everything = Columns(instance), timeline.whole.owner
    columns = [
        make.names("job", instance.job_names, instance.job),
        Column("operation", "text", instance.operation_names),
        make.names("machine", instance.machine_names, schedule.assignment),
        make.moments("start", schedule.start_ticks, kind="date"),
        make.moments("end", schedule.end_ticks, kind="date"),
    ]
    for column in (operator_column, turn_column, tool_column, load_column):
        columns += column(timeline, everything)
    if instance._carried and (pinned := set(instance._carried.pinned)):
        answers = ["yes" if i in pinned else None for i in everything.tolist()]
        columns.append(Column("Pinned", "text", answers))
    if stored := as_planned(timeline):
        columns.append(Column(HEADING, "text", stored, hidden=True))
    return Listing("Schedule", columns, is_handout=False)
