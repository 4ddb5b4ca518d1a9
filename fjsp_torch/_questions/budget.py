"""Shares one time limit among the several searches that a question takes."""

import threading
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from fjsp_torch._problem.errors import InputError, InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result, Status
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.resuming import Resumed
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.solve import solve


class Budget:
    """The clock starts when the budget is made. A limit on iterations holds for each search."""

    def __init__(self, stop: threading.Event | None, times: int = 1, **options: Any) -> None:
        """`options` are keywords of `solve`, whose time limit is multiplied by `times`."""
        checked = Options.checked(**options)
        checked.require_one_process("a question")
        if checked.time_limit is None and checked.iterations is None:
            raise InputError("time_limit: several searches share it, so give it or iterations")
        self._limit = checked.time_limit and times * checked.time_limit
        self._options, self._stop, self._searches = options, stop or threading.Event(), 0
        self.seed = checked.seed
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def is_timed(self) -> bool:
        return self._limit is not None

    @property
    def is_stopped(self) -> bool:
        return self._stop.is_set()

    @property
    def is_spent(self) -> bool:
        return self.is_stopped or self._seconds_in(1) == 0

    @property
    def status(self) -> Status:
        if self.is_stopped:
            return "interrupted"
        return "time_limit" if self.is_timed else "iterations"

    def allowance(self, share: float) -> Callable[[], bool]:
        """Gives a function that is true until this share of the remaining time has passed."""
        seconds, since = self._seconds_in(share), self.seconds
        return lambda: not self.is_stopped and (seconds is None or self.seconds < since + seconds)

    def search(self, start: Instance | Schedule, share: float, **options: Any) -> Result:
        """Searches for this share of the remaining time, with a seed that is new each time."""
        shop = start if isinstance(start, Instance) else start.instance
        options |= {
            "init": Resumed(start) if isinstance(start, Schedule) else None,
            "time_limit": self._seconds_in(share),
            "seed": (self.seed + self._searches) % 2**63,
        }
        self._searches += 1
        with warnings.catch_warnings():  # Only the final plans' misses deserve a warning.
            warnings.filterwarnings("ignore", "the plan misses", InputWarning)
            return solve(shop, **self._options | options, stop=self._stop)

    def _seconds_in(self, share: float) -> float | None:
        return None if self._limit is None else share * max(self._limit - self.seconds, 0)


def with_effort_of(result: Result, searches: Sequence[Result]) -> Result:
    return replace(
        result,
        seconds=sum(search.seconds for search in searches),
        iterations=sum(search.iterations for search in searches),
        evaluations=sum(search.evaluations for search in searches),
    )
