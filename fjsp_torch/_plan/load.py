"""Each machine's load against its working time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._problem.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
class Load:
    """From time 0, or from now in a plan made again, to the plan's end. Ticks, [machines]."""

    since: int
    until: int
    operations: Ints  # how many
    work: Ints
    changeovers: Ints
    working_time: Ints

    @classmethod
    def of(cls, timeline: Timeline) -> Load:
        schedule, calendars = timeline.schedule, timeline.rules.calendars
        since = max(timeline.now or 0, 0)
        until = max(schedule.makespan_ticks, since)
        machines = np.arange(schedule.instance.num_machines)

        def total(each: Ints | Bools) -> Ints:
            return np.bincount(schedule.assignment, each, len(machines)).astype(np.int64)

        def ahead(start: Ints, end: Ints) -> Ints:
            return total(timeline.working_time(start.clip(since), end.clip(since)))

        start, end = schedule.start_ticks, schedule.end_ticks
        return cls(
            since,
            until,
            operations=total((start >= since) | (end > since)),
            work=ahead(start, end),
            changeovers=ahead(timeline.changeover_start, start),
            working_time=np.diff(calendars.worked(machines[:, None], np.array([since, until])))[
                :, 0
            ],
        )

    @property
    def share(self) -> NDArray[np.float64]:
        """Of the working time, what work and changeovers take."""
        return (self.work + self.changeovers) / self.working_time.clip(1)

    @property
    def busiest(self) -> Ints:
        """All machines, the busiest first."""
        return np.argsort(-self.share, kind="stable")
