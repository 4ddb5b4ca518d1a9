"""Stored results and schedules."""

import csv
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule


def write_result(result: Result, path: Any, extra: Mapping[str, Any] = {}) -> None:
    fields = (
        "makespan lower_bound status seconds iterations evaluations search backend seed history"
    )
    head = {"format": 1, "instance": result.schedule.instance.name}
    head |= {field: getattr(result, field) for field in fields.split()}
    with replacing(path) as temporary:
        temporary.write_text(json.dumps({**head, **extra, "schedule": result.schedule.rows()}))


def write_schedule(schedule: Schedule, path: Any) -> None:
    import openpyxl

    keys = ("job_name", "operation_name", "machine_name", "start", "end")
    rows = [["job", "operation", "machine", "start", "end"]]
    rows += [[row[key] for key in keys] for row in schedule.rows()]
    with replacing(path) as temporary:
        if temporary.suffix == ".csv":
            with temporary.open("w", newline="") as file:
                csv.writer(file).writerows(rows)
        else:
            book = openpyxl.Workbook()
            for row in rows:
                book.active.append(row)
            book.save(temporary)


def read_schedule(instance: Instance, path: Any) -> Schedule:
    rows = json.loads(Path(path).read_text())["schedule"]
    start = [round(row["start"] * 10**instance.decimals) for row in rows]
    return Schedule(instance, np.array([row["machine"] for row in rows]), np.array(start))


def check_schedule(instance: Instance, path: Any) -> list[str]:
    try:
        read_schedule(instance, path)
    except InputError as error:
        return [str(error)]
    return []
