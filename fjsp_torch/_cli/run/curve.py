"""A series such as `best_makespan`, sent to MLflow in batches while the search runs."""

import time

from fjsp_torch._problem.result import Result
from fjsp_torch._report.tracking import TrackedRun

_BATCH_SECONDS = 3.0


class Curve:
    """The best value over time.

    An MLflow step is a millisecond of search, since iterations cannot be compared between searches.
    """

    def __init__(self, run: TrackedRun) -> None:
        self._run = run
        self._began = time.time()
        self._sent = 0  # entries of the history
        self._step = -1
        self._due = _BATCH_SECONDS
        self._own_seconds = 0.0
        self._mlflow_began = run.cpu_seconds

    def update(self, result: Result) -> None:
        if result.seconds >= self._due and len(result.history) > self._sent:
            began = time.thread_time()
            self._send(result)
            self._due = result.seconds + _BATCH_SECONDS
            self._own_seconds += time.thread_time() - began

    def finish(self, result: Result) -> float:
        """Send the rest of the curve. Return the CPU seconds that logging took in the search."""
        spent = self._own_seconds + self._run.cpu_seconds - self._mlflow_began
        self._send(result, (result.seconds, result.iterations, result.objective_value))
        return spent

    def _send(self, result: Result, *end: tuple[float, int, float]) -> None:
        values = {}
        for seconds, _, value in (*result._objective_history[self._sent :], *end):
            # Of two values at one step, MLflow would show the larger as the latest.
            self._step = max(round(1000 * seconds), self._step + 1)
            values[self._step] = value
        self._sent = len(result.history)
        self._run.log_series(f"best_{result.objective}", self._began, values)
