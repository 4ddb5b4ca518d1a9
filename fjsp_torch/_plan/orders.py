"""When each order is finished, compared with when it is due."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._plan.times import Times
from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Orders:
    """The times of all orders of a schedule. Times are in ticks, and arrays are [jobs]."""

    start: Ints
    finish: Ints
    due: Ints  # meaningless where there is none
    last: Ints  # the operation that finishes it

    @staticmethod
    @computed_once
    def of(schedule: Schedule) -> Orders:
        instance = schedule.instance
        by_end = np.lexsort((schedule.end_ticks, instance.job))
        return Orders(
            start=np.minimum.reduceat(schedule.start_ticks, instance.first_operation[:-1]),
            finish=schedule._job_end_ticks,
            due=rules_of(instance).due,
            last=by_end[instance.first_operation[1:] - 1],
        )

    @cached_property
    def has_due(self) -> Bools:
        """Whether each job has a due date.

        One that lies beyond the end of any schedule is not stored exactly, and counts as none.
        """
        return self.due <= MAX_TOTAL_TICKS

    @cached_property
    def late_by(self) -> Ints:
        return np.where(self.has_due, self.finish - self.due, 0).clip(0)

    @cached_property
    def by_urgency(self) -> Ints:
        """All jobs, the most urgent first.

        The late ones come first, then those with the least time to spare, and last those without a
        due date.
        """
        spare = np.where(self.has_due, self.due - self.finish, np.inf)
        return np.argsort(spare, kind="stable")

    @cached_property
    def late(self) -> Ints:
        """The late jobs, the latest first."""
        return self.by_urgency[: np.count_nonzero(self.late_by)]

    def verdict(self, job: int, times: Times) -> str:
        """A text such as "3 h late" or "2 d early", or "" for a job without a due date."""
        if not self.has_due[job]:
            return ""
        over = int(self.finish[job] - self.due[job])
        return f"{times.length(abs(over))} {'late' if over > 0 else 'early'}" if over else "on time"
