"""Stops a replan at `target`, which is on the whole shop though the search sees only the rest."""

import threading
from collections.abc import Callable
from dataclasses import replace

from fjsp_torch._problem.result import Result

OnProgress = Callable[[Result], object]


def until_target(
    search: Callable[[OnProgress | None, threading.Event | None], Result],
    target: float | None,
    on_progress: OnProgress | None,
    stop: threading.Event | None,
) -> Result:
    """Runs `search`, which takes an `on_progress` and a `stop`, and looks at what it reports."""
    if target is None:
        return search(on_progress, stop)
    enough = threading.Event()
    good_enough: list[Result] = []

    def meets(result: Result) -> bool:
        return result.objective_value <= target and not result.schedule._misses

    def watch(result: Result) -> None:
        if on_progress:
            on_progress(result)
        if meets(result):
            good_enough.append(result)
        if good_enough or (stop and stop.is_set()):
            enough.set()

    result = search(watch, enough)
    if good_enough and not meets(result):  # it has since given up some of its value for stability
        return replace(good_enough[-1], status="target")
    return (
        replace(result, status="target") if meets(result) and result.status != "optimal" else result
    )
