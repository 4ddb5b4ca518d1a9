"""Writes a schedule to a file that `check` and `init` read back."""

from pathlib import Path

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath, collection_paused
from fjsp_torch._formats.plan.schedule_table import schedule_table
from fjsp_torch._formats.plan.tables import all_tables
from fjsp_torch._formats.sheets.csv_file import write_csv
from fjsp_torch._plan.days import checked_days
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.schedule import Schedule


@collection_paused()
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
            write_csv(temporary, schedule_table(Timeline(schedule)))
        else:
            from fjsp_torch._formats.sheets.xlsx_file import write_xlsx

            write_xlsx(temporary, all_tables(schedule, limit), schedule.instance.name)
