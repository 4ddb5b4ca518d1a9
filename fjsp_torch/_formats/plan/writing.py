"""A schedule to a file that `check` and `init` read back."""

from pathlib import Path

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._formats.plan.columns import Column, Listing, iso
from fjsp_torch._formats.plan.schedule_table import schedule_table
from fjsp_torch._formats.plan.tables import all_tables
from fjsp_torch._formats.tables.delimited import write_delimited
from fjsp_torch._plan.days import checked_days
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.schedule import Schedule


def write_schedule(schedule: Schedule, path: AnyPath, days: object = None) -> None:
    """Write a row for each operation, in the user's names and units or dates, as .csv or .xlsx.

    A workbook goes on with anything unmet, the orders, the work lists, the loads and what has
    changed. `days` limits its work lists.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(f"{path}: a schedule is written as .csv or .xlsx")
    limit = checked_days(days, schedule.instance)
    if limit and suffix == ".csv":
        raise InputError(f"{path}: days= limits the work lists, which only .xlsx has")
    with replacing(path) as temporary:
        if suffix == ".csv":
            _write_csv(temporary, schedule_table(Timeline(schedule)))
        else:
            from fjsp_torch._formats.plan.sheets import write_sheets

            write_sheets(temporary, all_tables(schedule, limit), schedule.instance.name)


def _write_csv(path: Path, table: Listing) -> None:
    columns = ([column.heading, *_fields(column)] for column in table.columns)
    write_delimited(path, zip(*columns, strict=True))


def _fields(column: Column) -> list[str | float]:
    if column.kind == "date":
        return list(map(iso, column.values))
    return ["" if value is None else value for value in column.values]
