"""The interactive Gantt chart: one HTML file that needs nothing else."""

import html
import json
from importlib.resources import files as package_files
from string import Template

import numpy as np

from fjsp_torch._formats.files import AnyPath
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, files, palette
from fjsp_torch._report.text import number, printable, size


def write_page(schedule: Schedule, path: AnyPath) -> None:
    """Write the chart with its styles, script and schedule inside it."""
    instance = schedule.instance
    page = Template(_asset("page.html")).substitute(
        title=html.escape(f"{printable(instance.name)}: makespan {number(schedule.makespan)}"),
        size=size(instance),
        style=_asset("page.css"),
        # With no "<" in it, no name can end the script element that holds it.
        plan=json.dumps(_plan(schedule), separators=(",", ":")).replace("<", "\\u003c"),
        script=_asset("chart.js") + _asset("controls.js"),
    )
    files.write(page.encode(), path)


def _asset(name: str) -> str:
    return (package_files("fjsp_torch._report") / "assets" / name).read_text(encoding="utf-8")


def _plan(schedule: Schedule) -> dict[str, object]:
    """What the script draws. Times are in ticks."""
    instance = schedule.instance
    machines = analysis.machine_rows(schedule)
    return {
        "decimals": instance.decimals,
        "makespan": schedule.makespan_ticks,
        "colours": palette.JOBS,
        "critical": analysis.critical_path(schedule),
        "jobNames": [printable(name) for name in instance.job_names],
        # By row
        "machineNames": [printable(instance.machine_names[m]) for m in machines],
        "utilisation": analysis.utilisation(schedule)[machines].round(4).tolist(),
        # By operation
        "operationNames": [printable(name) for name in instance.operation_names],
        "job": instance.job.tolist(),
        "row": np.searchsorted(machines, schedule.assignment).tolist(),
        "start": schedule.start_ticks.tolist(),
        "end": schedule.end_ticks.tolist(),
    }
