"""A schedule as a pandas DataFrame, with the columns of schedule.csv."""

from typing import Any

from fjsp_torch._formats.plan.schedule_table import schedule_table
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.schedule import Schedule


def to_frame(schedule: Schedule) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_frame needs pandas; run pip install pandas") from error
    columns = schedule_table(Timeline(schedule)).columns
    return pandas.DataFrame({column.heading: list(column.values) for column in columns})
