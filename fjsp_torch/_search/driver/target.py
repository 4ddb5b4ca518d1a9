"""Stops a replan at `target`, which applies to the whole shop, of which the search sees a part."""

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
    """Run `search`, which takes an `on_progress` and a `stop`, until a result meets the target."""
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
    # The search has since traded some of the objective for fewer reorderings.
    if good_enough and not meets(result):
        return replace(good_enough[-1], status="target")
    return (
        replace(result, status="target") if meets(result) and result.status != "optimal" else result
    )
