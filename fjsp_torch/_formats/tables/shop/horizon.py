"""Estimating how far ahead the weekly shifts must be laid out as breaks.

After its last break a machine never stops, so the breaks must outlast every sensible schedule. The
estimate starts from the last release, pin, dated shift or downtime. To that it adds the longest
chain of jobs, and the load of the busiest machine, operator or tool. That load includes every
operation that the resource could run, and is tripled to allow for waits elsewhere. A further year
lets the same tables be planned again later.
"""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from fjsp_torch._formats.tables.rows.week import WEEK, YEAR, Week
from fjsp_torch._formats.tables.shop.availability import Availability
from fjsp_torch._formats.tables.shop.facts import Facts
from fjsp_torch._formats.tables.shop.steps import Job

_CONGESTION = 3


def horizon(
    jobs: list[Job], facts: Facts, availability: Availability, changeover: float, settled: float
) -> int:
    """Return the horizon in minutes, given the longest `changeover` and the time to start from."""
    load: dict[object, float] = defaultdict(float)  # of each machine, operator and tool
    labour: dict[Sequence[int], float] = defaultdict(float)  # of each member of a crew
    chain: dict[str, float] = defaultdict(float)
    for order, steps in jobs:
        for step in steps:
            longest = held = 0.0
            pauses, duties = step.settings.pauses, step.recipe.duties
            for machine, time in step.times.items():
                work, hours = float(step.longest if step.speeds else time), facts.hours.get(machine)
                minutes, wait = _taken(hours.week if hours else None, work, changeover, pauses)
                if duty := duties.get(machine):
                    attended = work if step.attended is None else min(float(step.attended), work)
                    together = availability.together(machine, duty.crew.operators)
                    staffed, gap = _taken(together.week, attended, changeover, pauses)
                    minutes, wait = max(minutes, staffed), max(wait, gap)
                    share = WEEK / (together.labour or WEEK) / len(step.times)
                    labour[duty.crew.operators] += (attended + changeover) * share
                load[machine] += 0 if machine in facts.plant.unlimited else minutes
                longest, held = max(longest, minutes + wait), max(held, minutes)
            for tool in step.settings.tools:
                load["tool", tool] += held / facts.tools.count[tool]
            chain[order.name] += longest + float(step.settings.lag)
    for operators, minutes in labour.items():
        for operator in operators:
            load[operator] += minutes
    parts = {job.order.name: job.order.after for job in jobs}
    with suppress(CycleError):  # The model reports a cycle later.
        for name in TopologicalSorter(parts).static_order():
            chain[name] += max((chain[part] for part in parts.get(name, ())), default=0)
    return int(settled + max(chain.values()) + _CONGESTION * max(load.values()) + YEAR)


def _taken(week: Week | None, work: float, changeover: float, pauses: bool) -> tuple[float, int]:
    """Return the calendar time that some work takes up, and its longest wait for a shift."""
    if not (week and week.gaps):
        return work + changeover, 0
    minutes = week.share_of(work, pauses) + week.share_of(changeover, True)
    return minutes, week.longest_gap if pauses else WEEK
