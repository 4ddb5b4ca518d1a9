"""The interactive Gantt chart: one HTML file that needs nothing else."""

import html
import json
from datetime import datetime, timedelta
from importlib.resources import files as package_files
from string import Template

import numpy as np

from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._plan.load import Load
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.stretches import Breaks
from fjsp_torch._report.text import headline, printable, size

_SCRIPTS = ("times", "rows", "chart", "axis", "bars", "details", "controls", "print")
_EPOCH, _MILLISECOND = datetime(1970, 1, 1), timedelta(milliseconds=1)


def write_page(schedule: Schedule, path: AnyPath) -> None:
    """Write the chart with its styles, script and schedule inside it."""
    instance, timeline = schedule.instance, Timeline(schedule)
    plan = _axis(timeline) | _machines(timeline) | _jobs(timeline) | _operations(timeline)
    page = Template(_asset("page.html")).substitute(
        title=html.escape(f"{printable(instance.name)}: {headline(schedule)}"),
        size=size(instance),
        style=_asset("page.css"),
        # With no "<" in it, no name can end the script element that holds it.
        plan=json.dumps(plan, separators=(",", ":")).replace("<", "\\u003c"),
        script="\n".join(_asset(f"{name}.js") for name in _SCRIPTS),
    )
    atomic.write(page.encode(), path)


def _asset(name: str) -> str:
    return (package_files("fjsp_torch._report") / "assets" / name).read_text(encoding="utf-8")


def _axis(timeline: Timeline) -> dict[str, object]:
    """Here and below, times are in ticks."""
    instance = timeline.schedule.instance
    return {
        "decimals": instance.decimals,
        # The script counts in UTC, so that the reader's time zone moves no date.
        "origin": instance._clock and (instance._clock.start - _EPOCH) / _MILLISECOND,
        "extent": analysis.extent(timeline),
        "now": timeline.now,
    }


def _machines(timeline: Timeline) -> dict[str, object]:
    """By row, apart from the breaks."""
    schedule = timeline.schedule
    machines = analysis.machine_rows(schedule)
    breaks = Breaks(timeline.rules.calendars, until=analysis.extent(timeline)[1])
    return {
        "machineNames": [printable(schedule.instance.machine_names[m]) for m in machines],
        "utilisation": Load.of(timeline).share[machines].round(4).tolist(),
        "calendar": breaks.calendar[machines].tolist(),
        "breaks": {number: pairs.T.tolist() for number, pairs in breaks.of_calendar.items()},
    }


def _jobs(timeline: Timeline) -> dict[str, object]:
    instance, orders = timeline.schedule.instance, Orders.of(timeline.schedule)
    times, reasons = Times(instance), Reasons(timeline)
    return {
        "colours": palette.JOBS,
        "jobNames": [printable(name) for name in instance.job_names],
        "byUrgency": orders.by_urgency.tolist(),
        "last": orders.last.tolist(),
        "due": np.where(orders.has_due, orders.due, np.array(None)).tolist(),
        "verdict": [orders.verdict(job, times) for job in range(instance.num_jobs)],
        "whyLate": {job: printable(reasons.why_late(job)) for job in orders.late.tolist()},
    }


def _operations(timeline: Timeline) -> dict[str, object]:
    schedule = timeline.schedule
    changed = np.flatnonzero(timeline.changeover)
    changeovers = (timeline.changeover_start, timeline.changeover_end, timeline.changeover)
    return {
        "operationNames": [printable(name) for name in schedule.instance.operation_names],
        "job": schedule.instance.job.tolist(),
        "row": np.searchsorted(analysis.machine_rows(schedule), schedule.assignment).tolist(),
        "start": schedule.start_ticks.tolist(),
        "end": schedule.end_ticks.tolist(),
        "work": timeline.work.tolist(),
        "changeover": dict(
            zip(changed.tolist(), np.column_stack(changeovers)[changed].tolist(), strict=True)
        ),
        "critical": analysis.critical_path(schedule),
    }
