"""The interactive Gantt chart: one HTML file that needs nothing else."""

import html
import json
from datetime import datetime, timedelta
from importlib.resources import files as package_files
from string import Template
from typing import Any

import numpy as np

from fjsp_torch._formats import atomic
from fjsp_torch._formats.files import AnyPath
from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import Reasons
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import unmet
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.breaks import Breaks
from fjsp_torch._report.rows import Rows, all_rows
from fjsp_torch._report.text import headline, printable, size

_SCRIPTS = ("times", "rows", "chart", "axis", "bars", "marks", "details", "controls", "print")
_EPOCH, _MILLISECOND = datetime(1970, 1, 1), timedelta(milliseconds=1)


def write_page(schedule: Schedule, path: AnyPath) -> None:
    """Write the chart with its styles, script and schedule inside it."""
    instance, timeline = schedule.instance, Timeline(schedule)
    plan = _axis(timeline) | _jobs(timeline) | _operations(timeline) | _rules(timeline)
    plan["resources"] = [_resources(timeline, rows) for rows in all_rows(timeline)]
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


def _resources(timeline: Timeline, rows: Rows) -> dict[str, object]:
    """The machines' bars are the operations, so their times are not given again."""
    breaks = Breaks(rows.calendars, until=analysis.extent(timeline)[1])
    bars = zip(("operation", "start", "end"), rows.bars, strict=True)
    return {
        "title": rows.title,
        "names": [printable(name) for name in rows.load.names],
        "busy": rows.load.share.round(4).tolist(),
        "calendar": breaks.calendar.tolist(),
        "breaks": {number: pairs.T.tolist() for number, pairs in breaks.of_calendar.items()},
        "resource": rows.resource.tolist(),
        "row": rows.row.tolist(),
        **({} if rows.bars is timeline.whole else {key: each.tolist() for key, each in bars}),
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
    schedule, runs = timeline.schedule, timeline.runs
    changed = np.flatnonzero(timeline.changeover)
    return {
        "operationNames": [printable(name) for name in schedule.instance.operation_names],
        "job": schedule.instance.job.tolist(),
        "start": schedule.start_ticks.tolist(),
        "end": schedule.end_ticks.tolist(),
        "work": timeline.work.tolist(),
        "runs": _by_owner(runs.where(np.bincount(runs.owner)[runs.owner] > 1)),
        "changeovers": _by_owner(timeline.changeovers),
        "changeover": dict(
            zip(changed.tolist(), timeline.changeover[changed].tolist(), strict=True)
        ),
        "critical": analysis.critical_path(timeline),
    }


def _by_owner(some: Stretches) -> dict[int, list[list[int]]]:
    spans: dict[int, list[list[int]]] = {}
    for owner, *span in np.column_stack(some).tolist():
        spans.setdefault(owner, []).append(span)
    return spans


def _rules(timeline: Timeline) -> dict[str, object]:
    """The loads, the pins and the misses."""
    rules, machine = timeline.rules, timeline.schedule.assignment
    loads: dict[int, dict[str, Any]] = {}
    for i in np.flatnonzero(timeline.load_number).tolist():
        if timeline.leads[i]:
            sizes = map(rules.size_text, (timeline.filled[i], rules.capacity[machine[i]]))
            number = int(timeline.load_number[i])
            loads[i] = {"number": number, "filled": " of ".join(sizes), "lots": []}
        loads[int(timeline.load[i])]["lots"].append(i)
    missed = np.column_stack(analysis.missed(timeline)).tolist()
    texts = (printable(str(miss)) for miss in unmet(timeline.schedule))
    return {
        "loads": list(loads.values()),
        "pins": {i: _pin(timeline, i) for i in np.flatnonzero(rules.is_pinned).tolist()},
        "unmet": [[*span, text] for span, text in zip(missed, texts, strict=True)],
    }


def _pin(timeline: Timeline, operation: int) -> str:
    instance, rules = timeline.schedule.instance, timeline.rules
    machine, start = rules.pin_machine[operation], rules.pin_start[operation]
    parts = [] if machine == ANY else [printable(instance.machine_names[machine])]
    return ", ".join(
        parts if start == NEVER else [*parts, Times(instance).moment(start, year=True)]
    )
