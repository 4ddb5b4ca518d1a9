"""Runs a search on the work that has not begun, and gives results for the whole shop."""

import threading
import warnings
from collections.abc import Callable
from dataclasses import replace

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._replan.earlier import earlier_plan
from fjsp_torch._replan.parts import Parts
from fjsp_torch._replan.resuming import Resumed
from fjsp_torch._replan.steady import steadiness, with_terms
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.memetic.steady import Steady


def search_rest(
    run_search: Callable[..., Result],
    first: Resumed,
    options: Options,
    stability: object,
    freeze: object,
    on_progress: Callable[[Result], object] | None,
    stop: threading.Event | None,
) -> Result:
    """`run_search` is the engine's function of that name, or one that takes the same arguments."""
    start = _with_earlier_plan(first, options.objective, stability, freeze)
    shop, parts = start.instance, Parts(start, options.objective, wins_ties=first.is_intact)
    if not (shop._past and (rest := parts.rest())):
        return parts.finished(options.search.name, "cpu", options.seed)
    enough = threading.Event()  # The whole plan can be optimal long before its remaining part is.

    def report(part: Result) -> None:
        result = parts.whole(part)
        if on_progress:
            on_progress(result)
        if parts.is_settled or (stop and stop.is_set()):
            enough.set()

    options = replace(options, objective=parts.objective)
    basis = rest_of(first.old.timetable, shop._past) if first.old else rest._timetable
    if steady := steadiness(shop, rest, basis, options.objective):
        backend = "cpu" if options.backend == "auto" else options.backend
        search = Steady(options.search.name, options.search, steady)
        options = replace(options, search=search, backend=backend)
    return parts.whole(run_search(rest.instance, options, rest, report, enough))


def _with_earlier_plan(
    first: Resumed, objective: str, stability: object, freeze: object
) -> Schedule:
    """Return the first schedule, with the old plan and the price of changes added to its shop."""
    schedule, shop = first.schedule, first.schedule.instance
    has_plan = first.old and first.old.is_planned.any()
    if not (earlier := earlier_plan(first.old) if first.old and has_plan else shop._earlier):
        if freeze:
            warnings.warn(
                "freeze: there is no old plan to freeze; give one as init",
                InputWarning,
                stacklevel=4,
            )
        return schedule
    earlier = with_terms(earlier, shop, objective, stability, freeze)
    return replace(schedule, instance=replace(shop, _earlier=earlier))
