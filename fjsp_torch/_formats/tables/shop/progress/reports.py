"""From the tally of the orders' steps to a report for each operation."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import groupby

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.tables.rows.moments import Moment
from fjsp_torch._formats.tables.rows.progress import Entry
from fjsp_torch._formats.tables.shop.progress.tally import ByLoad, Tally, settled_status
from fjsp_torch._formats.tables.shop.scale import Scale
from fjsp_torch._formats.tables.shop.steps import Job, Step
from fjsp_torch._formats.tables.table import Reading
from fjsp_torch._problem.order_book import Progress, Report

_ZERO = Decimal(0)


def operation_reports(jobs: list[Job], tally: Tally, scale: Scale, reading: Reading) -> Progress:
    reports, waiting, first = [], [], 0
    for order, steps in jobs:
        reported = tally.steps.get(order, {})
        numbered = enumerate(steps, first) if reported else ()
        for operation, group in groupby(numbered, lambda pair: pair[1].recipe.operation):
            loads = dict(group)
            for i, entry in _by_operation(loads, reported.get(operation, {}), reading).items():
                if entry.status == "waiting":
                    waiting.append(i)
                else:
                    reports.append(_report(i, loads[i], entry, scale, reading))
        first += len(steps)
    return Progress(tuple(reports), tuple(waiting), tally.is_whole)


def _by_operation(loads: dict[int, Step], by_load: ByLoad, reading: Reading) -> dict[int, Entry]:
    """Return the entry of each load. A load's own row wins over that of the whole step."""
    whole = by_load.get(None)
    found = dict(zip(loads, _shared(whole, list(loads.values())), strict=True)) if whole else {}
    position = {step.load or 1: i for i, step in loads.items()}
    for load, entry in by_load.items():
        if load in position:
            found[position[load]] = settled_status(entry, loads[position[load]].pieces)
        elif load is not None:
            fault = entry.place.error(f"the step has no load {load}, only {len(loads)}")
            reading.leave_out(fault, "that row")
    return dict(sorted(found.items()))


def _shared(entry: Entry, loads: list[Step]) -> Iterator[Entry]:
    """Spread a step's entry over its loads, which its pieces fill in turn.

    The start belongs to the first load, and the end to the last.
    """
    if len(loads) == 1:
        yield settled_status(entry, loads[0].pieces)
        return
    sizes = [load.pieces or _ZERO for load in loads]
    status = settled_status(entry, sum(sizes, _ZERO)).status
    through = (entry.good or _ZERO) + entry.scrap
    for n, size in enumerate(sizes):
        part = Entry(entry.place, "done", machines=entry.machines, start=None if n else entry.start)
        if status == "done":
            yield replace(part, end=entry.end if n == len(sizes) - 1 else None)
        elif status == "running" and through >= size:
            yield part
        elif status == "running" and (through > 0 or (through == 0 and (entry.status or not n))):
            yield replace(part, status="running")  # the pieces of one load are done together
        else:
            yield Entry(entry.place, "waiting")
        through -= size


def _report(operation: int, step: Step, entry: Entry, scale: Scale, reading: Reading) -> Report:
    start, end = (_time(when, entry, scale, reading) for when in (entry.start, entry.end))
    if start is not None and end is not None and end < start:
        fault = entry.place.error(f"{quoted(step.name)} ends before it starts")
        reading.leave_out(fault, "those times")
        start = end = None
    is_done = entry.status == "done"
    good, scrap = (entry.good, entry.scrap) if step.pieces else (None, _ZERO)
    return Report(operation, is_done, entry.place.text, entry.machines, start, end, good, scrap)


def _time(when: Moment | None, entry: Entry, scale: Scale, reading: Reading) -> Decimal | None:
    if when is None:
        return None
    time = scale.exact_time(when)
    if scale.is_never(abs(time)):
        fault = entry.place.error("a time lies too far from the plan's start")
        reading.leave_out(fault, "it")
        return None
    return time
