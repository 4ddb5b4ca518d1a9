"""How far ahead the shifts are laid out.

After its last break a machine never stops, so the breaks must outlast every sensible schedule.
Such a schedule begins by the last release or downtime. From then on it waits either for a job's own
chain, with its parts, or for machines, of which the busiest sets the pace. That one is charged
with every operation that it could run, three times over for the waits at all the others. A year
on top lets the same tables be planned again later.
"""

from collections import defaultdict
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from fjsp_torch._formats.tables.rows.week import DAY, WEEK, Week
from fjsp_torch._formats.tables.shop.jobs import Job

YEAR = 366 * DAY
_CONGESTION = 3


def horizon(jobs: list[Job], weeks: dict[str, Week], changeover: float, settled: float) -> int:
    """In minutes. `changeover` is the longest, and `settled` the last release or downtime."""
    load: dict[str, float] = defaultdict(float)
    chain: dict[str, float] = defaultdict(float)
    for order, steps in jobs:
        for step in steps:
            longest, pauses = 0.0, step.habit.pauses
            for machine, time in step.times.items():
                minutes, wait = float(time) + changeover, 0
                if week := weeks.get(machine):
                    minutes = week.share_of(float(time), pauses) + week.share_of(changeover, True)
                    wait = week.longest_gap if pauses else WEEK
                load[machine] += minutes
                longest = max(longest, minutes + wait)
            chain[order.name] += longest + float(step.habit.lag)
    parts = {job.order.name: job.order.after for job in jobs}
    with suppress(CycleError):  # which the model refuses, and shows
        for name in TopologicalSorter(parts).static_order():
            chain[name] += max((chain[part] for part in parts.get(name, ())), default=0)
    return int(settled + max(chain.values()) + _CONGESTION * max(load.values()) + YEAR)
