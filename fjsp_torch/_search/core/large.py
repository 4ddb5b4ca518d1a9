"""The search of a large plain shop: a better first schedule, then rounds over its windows."""

import math
from collections.abc import Callable

from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._problem.arrays import Ints, argsort
from fjsp_torch._search.core.construction import balanced, dispatch, most_work_remaining
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined, on_host
from fjsp_torch._search.core.relaxation import Relaxation
from fjsp_torch._search.core.windows import Windows

_LEAST_WINDOW, _WINDOW_PER_MACHINE = 800, 9  # operations
_LEAST_WINDOWS = 3
_CAUTION = 0.35, 0.6
# A round that finds no new best makes the windows so much wider; one that does, narrower again.
_WIDENING, _NARROWING = 1.07, 1.2
_STAGES, _STAGE_ROUNDS = 8, 50  # of the relaxation
_START_SHARE = 0.2  # of the time limit, at most

Improve = Callable[[Windows], Schedules]  # gives one for each candidate of `Windows.task`


def is_large(shop: Shop) -> bool:
    return shop.rules is None and shop.operations >= _LEAST_WINDOWS * _least_window(shop)


def search_large(context: Context, first: Schedules, improve: Improve) -> None:
    shop, progress, rng = context.shop, context.progress, context.rng
    current = _better_start(context, first)
    widest, width = shop.operations / _least_window(shop), 1.0
    while progress.running:
        count, tries = _shared_out(context, widest / width / rng.uniform(0.7, 1.4))
        windows = Windows(context, current, count, tries, caution=rng.uniform(*_CAUTION))
        best = progress.makespan
        current = windows.joined(improve(windows))
        progress.iterations += 1
        width *= 1 / _NARROWING if progress.makespan < best else _WIDENING
        width = min(max(1, width), widest)


def _least_window(shop: Shop) -> int:
    return max(_LEAST_WINDOW, _WINDOW_PER_MACHINE * shop.machines)


def _shared_out(context: Context, wanted: float) -> tuple[int, int]:
    """The windows, and the tries at each, that keep all lanes busy if the clock may decide."""
    lanes = 1 if context.progress.time_limit is None else context.evaluator.lanes
    count = max(1, round(wanted))
    return (count, lanes // count) if count < lanes else (count - count % lanes, 1)


def _better_start(context: Context, first: Schedules) -> Schedules:
    """The best of `first`, of balanced machines, and of the schedules that follow a relaxation."""
    progress, instance = context.progress, context.instance
    deadline = progress.seconds + _START_SHARE * (progress.time_limit or math.inf)

    def dispatched(assignment: Ints, urgency: Ints) -> Schedules:
        return context.adopt(dispatch(instance, assignment, urgency))

    best = first
    if context.shop.options > context.shop.operations:
        even = balanced(instance, context.costs.prices)
        best = best_row(joined([best, dispatched(even, most_work_remaining(instance, even))]))
    (assignment,) = on_host(best.assignment[0])
    relaxation = Relaxation(instance, assignment)
    for stage in range(_STAGES):
        for _ in range(_STAGE_ROUNDS):
            if not progress.running or progress.seconds > deadline:
                return best
            relaxation.negotiate()
        middle, before = relaxation.middle, progress.makespan
        strictly = context.timed(assignment, argsort(middle))
        best = best_row(joined([best, strictly, dispatched(assignment, -middle)]))
        if stage and progress.makespan == before:  # the horizon may be too tight to be met
            relaxation.horizon += (before - relaxation.horizon) / 3
    return best
