"""One island: a whole search, whose thread trades members through the driver."""

import pickle
import threading
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.turns import Turns
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.cooperation import Migration
from fjsp_torch._search.core.evaluator import best_row
from fjsp_torch._search.core.progress import Record
from fjsp_torch._search.driver.engine import run_in
from fjsp_torch._search.driver.options import Options

# Under a time limit, an island reports so many times, but within these bounds on the interval.
_REPORTS, _INTERVAL_SECONDS = 100, (0.02, 0.1)


class Report(NamedTuple):
    """What has happened on an island since its last report."""

    emigrants: list[bytes]  # Pickled batches of schedules, which the driver passes on unread.
    best: tuple[Ints, Ints, Turns] | None  # The fields of a new best `Schedule`, less its shop.
    iterations: int  # Since the start, as are the evaluations.
    evaluations: int
    has_ended: bool


class Island(Migration):
    """The search's thread calls `send` and `receive`, and the driver calls `report` and `halt`.

    With no time limit, the search pauses in `send` until the driver has heard from every island.
    What each island receives then does not depend on the islands' speeds.
    """

    def __init__(self, context: Context, options: Options) -> None:
        self._context, self._options, self._progress = context, options, context.progress
        self.islands, self._progress.migration = options.islands, self
        self._changed = threading.Condition()
        self._emigrants: list[bytes] = []
        self._arrivals: list[bytes] = []
        self._is_paused = False
        self._search: Future[Any] | None = None
        self._reported: Record | None = None

    def send(self, schedules: Schedules, chosen: Sequence[int]) -> None:
        fields = [field.cpu().numpy()[list(chosen)] for field in schedules.tensors]
        with self._changed:
            if len(chosen):
                self._emigrants.append(pickle.dumps(fields))
            if self._options.time_limit is None:
                self._is_paused = True
                self._changed.notify_all()
                self._changed.wait_for(lambda: not self._is_paused or self._progress.halted_by)

    def receive(self) -> list[Schedules]:
        with self._changed:
            arrivals, self._arrivals = self._arrivals, []
        if not arrivals:
            return []
        fields = map(np.concatenate, zip(*map(pickle.loads, arrivals), strict=True))
        immigrants = Schedules(*map(self._context.tensor, fields))
        self._progress.record(best_row(immigrants))
        return [immigrants]

    def report(self, arrivals: list[bytes], seconds_left: float | None, is_last: bool) -> Report:
        """Take in the other islands' members, let the search run for a while, and tell its news.

        The first call starts the search, which has `seconds_left`. An error in it is raised here.
        """
        progress = self._progress
        if is_last:
            self.halt()
        with self._changed:
            search = self._search = self._search or self._started(seconds_left)
            self._arrivals += arrivals
            self._is_paused = False
            self._changed.notify_all()
            interval = self._interval()
            due = progress.seconds + (interval or np.inf)
            while not (search.done() or self._is_paused or progress.seconds >= due):
                self._changed.wait(interval)
            emigrants, self._emigrants = self._emigrants, []
        if has_ended := search.done():
            search.result()
        return Report(
            emigrants, self._new_best(), progress.iterations, progress.evaluations, has_ended
        )

    def halt(self) -> None:
        self._progress.halt("interrupted")
        self._wake()

    def _started(self, seconds: float | None) -> Future[Any]:
        progress, options = self._progress, replace(self._options, time_limit=seconds)
        progress.time_limit, progress.iteration_limit = seconds, options.iterations
        progress.restart_clock()
        thread = ThreadPoolExecutor(1)
        search = thread.submit(run_in, self._context, options)
        search.add_done_callback(lambda _: self._wake())
        thread.shutdown(wait=False)
        return search

    def _interval(self) -> float | None:
        limit = self._options.time_limit
        return None if limit is None else float(np.clip(limit / _REPORTS, *_INTERVAL_SECONDS))

    def _new_best(self) -> tuple[Ints, Ints, Turns] | None:
        best = self._progress.best
        if best is None or best is self._reported:
            return None
        self._reported, schedule = best, best.schedule
        return schedule.assignment, schedule.start_ticks, schedule._turns

    def _wake(self) -> None:
        with self._changed:
            self._changed.notify_all()
