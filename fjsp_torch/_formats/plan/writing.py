"""A schedule to a file that `check` and `init` read back."""

from pathlib import Path

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._formats.tables.delimited import write_delimited
from fjsp_torch._formats.tables.workbook import write_workbook
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.schedule import Schedule


def write_schedule(schedule: Schedule, path: AnyPath) -> None:
    """Write a row for each operation, in the user's names and units, as .csv or .xlsx."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a schedule is written as .csv or .xlsx")
    keys = ("job_name", "operation_name", "machine_name", "start", "end")
    rows = [[key.removesuffix("_name") for key in keys]]
    rows += ([row[key] for key in keys] for row in schedule.rows())
    with replacing(path) as temporary:
        if suffix == ".csv":
            write_delimited(temporary, rows)
        else:
            write_workbook(temporary, "Schedule", rows)
