import io
import warnings
from pathlib import Path

import openpyxl

from fjsp_torch._formats.results import schedule_in
from fjsp_torch._formats.schedules.audit import audit
from fjsp_torch._formats.schedules.reading import read_stated

WORKSHOP = Path(__file__).parents[2] / "examples" / "workshop.csv"


def noticed(function, *arguments, **keywords):
    """The function's value, and the text of all its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        value = function(*arguments, **keywords)
    return value, "\n".join(str(warning.message) for warning in caught)


def by_names(instance):
    """{job: [(operation, {machine: duration})]}, whatever the order of jobs and machines."""
    names, machines = iter(instance.operation_names), instance.machine_names
    return {
        name: [(next(names), {machines[m]: t for m, t in options.items()}) for options in job]
        for name, job in zip(instance.job_names, instance.to_jobs(), strict=True)
    }


def read_schedule(instance, path):
    return schedule_in(instance, read_stated(path, instance))


def check_schedule(instance, path):
    return audit(instance, read_stated(path, instance)).faults


def xlsx(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for area in merged:
            sheet.merge_cells(area)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()
