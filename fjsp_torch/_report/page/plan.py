"""What the page's script knows of a plan. Times are in ticks."""

from datetime import datetime, timedelta
from typing import Any

import numpy as np

from fjsp_torch._plan.orders import Orders
from fjsp_torch._plan.reasons import why_late
from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.times import Times
from fjsp_torch._plan.unmet import unmet
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.order_book import Lot
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._report import analysis, palette
from fjsp_torch._report.breaks import Breaks
from fjsp_torch._report.page.changes import described_changes
from fjsp_torch._report.rows import Rows, all_rows
from fjsp_torch._report.text import printable

_EPOCH, _MILLISECOND = datetime(1970, 1, 1), timedelta(milliseconds=1)


def described(schedule: Schedule) -> dict[str, Any]:
    """The plan as values for JSON, with all names printable."""
    timeline = Timeline(schedule)
    return {
        **_axis(timeline),
        **_jobs(timeline),
        **_operations(timeline),
        **_rules(timeline),
        "resources": [_resources(timeline, rows) for rows in all_rows(timeline)],
        "changes": described_changes(schedule),
    }


def _axis(timeline: Timeline) -> dict[str, object]:
    instance = timeline.schedule.instance
    return {
        "decimals": instance.decimals,
        # The script counts in UTC, so that the reader's time zone moves no date.
        "origin": instance._clock and (instance._clock.start - _EPOCH) / _MILLISECOND,
        "extent": analysis.extent(timeline),
        "now": timeline.now,
    }


def _resources(timeline: Timeline, rows: Rows) -> dict[str, object]:
    """Describe one kind of row. The machines' bars are the operations, so they are left out."""
    breaks = Breaks(rows.calendars, until=analysis.extent(timeline)[1])
    bars = zip(("operation", "start", "end"), rows.bars, strict=True)
    return {
        "title": rows.title,
        "names": [printable(name) for name in rows.load.names],
        "busy": rows.load.share.round(4).tolist(),
        "calendar": breaks.calendar.tolist(),
        "breaks": {number: pairs.T.tolist() for number, pairs in breaks.of_calendar.items()},
        "downtime": {
            resource: list(zip(*spans, strict=True))
            for resource, spans in _by_owner(rows.downtime).items()
        },
        "resource": rows.resource.tolist(),
        "row": rows.row.tolist(),
        **({} if rows.bars is timeline.whole else {key: each.tolist() for key, each in bars}),
    }


def _jobs(timeline: Timeline) -> dict[str, object]:
    instance, orders = timeline.schedule.instance, Orders.of(timeline.schedule)
    times = Times(instance)
    lots = instance._book.lots if instance._book else ()
    dated = np.flatnonzero(orders.has_due).tolist()
    return {
        "noun": "order" if lots or dated else "job",
        "colours": palette.JOBS,
        "colour": palette.job_colours(instance).tolist(),
        "orderNames": [printable(lot.order) for lot in lots],
        "columns": _columns(lots),
        "links": timeline.rules.precedence.between.tolist(),
        "jobNames": [printable(name) for name in instance.job_names],
        "byUrgency": orders.by_urgency.tolist(),
        "last": orders.last.tolist(),
        "due": np.where(orders.has_due, orders.due, np.array(None)).tolist(),
        "dueText": {job: times.due(orders.due[job], year=True) for job in dated},
        "verdict": [orders.verdict(job, times) for job in range(instance.num_jobs)],
        "whyLate": {job: printable(text) for job, text in why_late(timeline).items()},
    }


def _columns(lots: tuple[Lot, ...]) -> list[tuple[str, list[str]]]:
    """The heading and the cells of each column that the user's table has for the orders."""
    quantities = ["" if lot.quantity is None else f"{lot.quantity.normalize():f}" for lot in lots]
    columns = [("Product", [lot.product or "" for lot in lots]), ("Quantity", quantities)]
    for cells in zip(*(lot.details for lot in lots), strict=True):
        columns.append((cells[0][0], [text for _, text in cells]))
    return [(printable(name), list(map(printable, cells))) for name, cells in columns if any(cells)]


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
        "begun": np.flatnonzero(timeline.has_begun).tolist(),
        "untimed": np.flatnonzero(timeline.is_untimed).tolist(),
        "critical": analysis.critical_path(timeline),
    }


def _by_owner(some: Stretches) -> dict[int, list[tuple[int, int]]]:
    spans: dict[int, list[tuple[int, int]]] = {}
    for owner, start, end in zip(*(column.tolist() for column in some), strict=True):
        spans.setdefault(owner, []).append((start, end))
    return spans


def _rules(timeline: Timeline) -> dict[str, object]:
    """Describe the loads, the pins and the misses."""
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
