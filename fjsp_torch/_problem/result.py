"""What a search hands back, at its end and along the way."""

from dataclasses import dataclass, field
from typing import Literal

from fjsp_torch._problem.schedule import Schedule

# Why the search ended. "exhausted": it had no move left; "interrupted": the caller stopped it.
Status = Literal["running", "optimal", "time_limit", "iterations", "exhausted", "interrupted"]


@dataclass(frozen=True)
class Result:
    """The best schedule and the work that went into it. Times are in the user's units."""

    schedule: Schedule
    lower_bound: int | float
    status: Status
    seconds: float  # of search
    iterations: int  # of the upper level
    evaluations: int  # candidates scheduled
    search: str
    backend: str  # the one that ran
    seed: int
    # (seconds, iteration, makespan) at each new best
    history: tuple[tuple[float, int, int | float], ...] = field(repr=False)

    @property
    def makespan(self) -> int | float:
        return self.schedule.makespan
