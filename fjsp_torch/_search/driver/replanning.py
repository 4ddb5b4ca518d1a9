"""Runs a search on the work that has not begun, and gives results for the whole shop."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace

from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._replan.earlier import earlier_plan
from fjsp_torch._replan.parts import Parts
from fjsp_torch._replan.resuming import Resumed
from fjsp_torch._replan.steady import steadiness, with_terms
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.ruin_and_recreate import RuinAndRecreate, suits
from fjsp_torch._search.driver.engine import run_search
from fjsp_torch._search.driver.options import Options

_UNLIMITED_STAGES = 20  # of mending before another search, if there is no limit to take half of


@dataclass(frozen=True)
class _Steady(Search):
    """Mends the old plan. Any search but the default then has the second half of the budget."""

    named: Search
    steadiness: Steadiness

    def search(self, context: Context) -> None:
        progress = context.progress
        progress.charge_for(self.steadiness)
        if progress.running:
            context.first_schedule()  # which closes up needless waits, at no price
        if progress.running and suits(context.instance):
            mending = RuinAndRecreate(context, self.steadiness)
            if self.name == "memetic":
                return mending.search()
            seconds, iterations = progress.time_limit, progress.iteration_limit
            if seconds is None and iterations is None:
                iterations = 2 * _UNLIMITED_STAGES
            with progress.limited(seconds and seconds / 2, iterations and iterations // 2):
                mending.search()
        assert progress.best
        self.named.search(replace(context, init=progress.best.schedule))

    @property
    def needs_compiled_kernels(self) -> bool:
        return self.named.needs_compiled_kernels


def search_rest(
    first: Resumed,
    options: Options,
    stability: object,
    freeze: object,
    on_progress: Callable[[Result], object] | None,
    stop: threading.Event | None,
) -> Result:
    start = _with_earlier_plan(first, options.objective, stability, freeze)
    shop, parts = start.instance, Parts(start, options.objective, wins_ties=first.is_intact)
    if not (shop._past and (rest := parts.rest())):
        return parts.finished(options.search.name, "cpu", options.seed)
    enough = threading.Event()  # the whole can be optimal long before the rest is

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
        search = _Steady(options.search.name, options.search, steady)
        options = replace(options, search=search, backend=backend)
    return parts.whole(run_search(rest.instance, options, rest, report, enough))


def _with_earlier_plan(
    first: Resumed, objective: str, stability: object, freeze: object
) -> Schedule:
    """The first schedule, in a shop that knows the plan to keep to and on what terms."""
    schedule, shop = first.schedule, first.schedule.instance
    has_plan = first.old and first.old.is_planned.any()
    if not (earlier := earlier_plan(first.old) if first.old and has_plan else shop._earlier):
        return schedule
    earlier = with_terms(earlier, shop, objective, stability, freeze)
    return replace(schedule, instance=replace(shop, _earlier=earlier))
