"""Searches a large plain shop window by window, so that a step costs the same at any size."""

from collections.abc import Callable

from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.windows import Windows

_LEAST_WINDOW, _WINDOW_PER_MACHINE = 800, 9  # These count operations.
_LEAST_WINDOWS = 3
_CAUTION = 0.35, 0.6  # Each round draws the `caution` of its `Windows` from this range.
# A round that finds no new best widens the windows by the first factor. A round that finds one
# narrows them by the second.
_WIDENING, _NARROWING = 1.07, 1.2

# It returns a schedule for each candidate of `Windows.task`.
Improve = Callable[[Windows], Schedules]


def is_large(shop: Shop) -> bool:
    return shop.rules is None and shop.operations >= _LEAST_WINDOWS * _least_window(shop)


def search_large(context: Context, current: Schedules, improve: Improve) -> None:
    shop, progress, rng = context.shop, context.progress, context.rng
    widest, width = shop.operations / _least_window(shop), 1.0
    while progress.running:
        count, tries = _windows_and_tries(context, widest / width / rng.uniform(0.7, 1.4))
        windows = Windows(context, current, count, tries, caution=rng.uniform(*_CAUTION))
        best = progress.makespan
        current = windows.joined(improve(windows))
        progress.iterations += 1
        width *= 1 / _NARROWING if progress.makespan < best else _WIDENING
        width = min(max(1, width), widest)


def _least_window(shop: Shop) -> int:
    return max(_LEAST_WINDOW, _WINDOW_PER_MACHINE * shop.machines)


def _windows_and_tries(context: Context, wanted: float) -> tuple[int, int]:
    """Return how many windows to cut, and how often to try each.

    Under a time limit they are chosen to keep every lane busy. Without one, the result must not
    depend on the lanes.
    """
    lanes = 1 if context.progress.time_limit is None else context.evaluator.lanes
    count = max(1, round(wanted))
    return (count, lanes // count) if count < lanes else (count - count % lanes, 1)
