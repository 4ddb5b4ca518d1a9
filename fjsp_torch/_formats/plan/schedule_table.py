"""The sheet Schedule, which is also schedule.csv. It is the only table that is read back."""

from fjsp_torch._formats.plan.columns import Column, Columns, Listing
from fjsp_torch._formats.plan.resources import (
    load_column,
    operator_column,
    tool_column,
    turn_column,
)
from fjsp_torch._plan.timeline import Timeline


def schedule_table(timeline: Timeline) -> Listing:
    """Its tools and the numbers of its loads only inform, as they follow from the rest."""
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
    return Listing("Schedule", columns)
