"""What a search hands back, at its end and along the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from fjsp_torch._problem.schedule import Schedule

if TYPE_CHECKING:
    from fjsp_torch._plan.changes import Changes
    from fjsp_torch._plan.unmet import Unmet

# Why the search ended. "exhausted": it had no move left; "interrupted": the caller stopped it;
# "failed": it raised an error.
Status = Literal[
    "running", "optimal", "target", "time_limit", "iterations", "exhausted", "interrupted", "failed"
]


@dataclass(frozen=True)
class Result:
    """The best schedule and the work that went into it. Times are in the user's units."""

    schedule: Schedule
    lower_bound: int | float  # on the makespan
    status: Status
    seconds: float  # of search
    iterations: int  # of the upper level
    evaluations: int  # candidates scheduled
    search: str
    backend: str  # the one that ran
    seed: int
    # (seconds, iteration, makespan) at each new best
    history: tuple[tuple[float, int, int | float], ...] = field(repr=False)
    objective: str = "makespan"  # or "tardiness" or "flow_time"
    objective_bound: int | float | None = None  # no schedule's objective is less
    _values: tuple[int | float, ...] = field(default=(), repr=False)  # see `_objective_history`

    @property
    def makespan(self) -> int | float:
        return self.schedule.makespan

    @property
    def tardiness(self) -> int | float | None:
        return self.schedule.tardiness

    @property
    def objective_value(self) -> int | float:
        return self.schedule._value(self.objective)

    @cached_property
    def unmet(self) -> list[Unmet]:
        """The pins and longest waits that the schedule does not keep, each with its cause."""
        from fjsp_torch._plan.unmet import unmet  # which itself builds on this package

        return unmet(self.schedule)

    @cached_property
    def changes(self) -> Changes | None:
        """How the plan differs from `init`, or None unless it was made again with a `now`."""
        from fjsp_torch._plan.changes import changes

        return changes(self.schedule)

    @property
    def _objective_history(self) -> tuple[tuple[float, int, int | float], ...]:
        """`history`, with the objective's value in place of the makespan."""
        values = self._values or [makespan for _, _, makespan in self.history]
        return tuple((*point[:2], value) for point, value in zip(self.history, values, strict=True))
