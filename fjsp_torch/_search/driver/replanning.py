"""Runs a search on the work that has not begun, and gives results for the whole shop."""

import threading
from collections.abc import Callable
from dataclasses import replace

from fjsp_torch._problem.result import Result
from fjsp_torch._replan.earlier import earlier_plan
from fjsp_torch._replan.parts import Parts
from fjsp_torch._replan.resuming import Resumed
from fjsp_torch._search.driver.engine import run_search
from fjsp_torch._search.driver.options import Options


def search_rest(
    first: Resumed,
    options: Options,
    stability: object,
    freeze: object,
    on_progress: Callable[[Result], object] | None,
    stop: threading.Event | None,
) -> Result:
    start = first.schedule
    if first.old and first.old.is_planned.any():
        start = replace(start, instance=replace(start.instance, _earlier=earlier_plan(first.old)))
    parts = Parts(start, options.objective, wins_ties=first.is_intact)
    if not (rest := parts.rest()):
        return parts.finished(options.search.name, "cpu", options.seed)
    enough = threading.Event()  # the whole can be optimal long before the rest is

    def report(part: Result) -> None:
        result = parts.whole(part)
        if on_progress:
            on_progress(result)
        if parts.is_settled or (stop and stop.is_set()):
            enough.set()

    options = replace(options, objective=parts.objective)
    return parts.whole(run_search(rest.instance, options, rest, report, enough))
