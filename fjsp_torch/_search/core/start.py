"""A good schedule to search from, found in a share of the time."""

import math

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.arrays import Ints, argsort
from fjsp_torch._search.core.construction import balanced, dispatch, most_work_remaining
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.dispatching import best_dispatched
from fjsp_torch._search.core.evaluator import best_row, joined, on_host
from fjsp_torch._search.core.large import is_large
from fjsp_torch._search.core.relaxation import Relaxation
from fjsp_torch._search.core.smoothing import smoothed_in_periods

_STAGES, _STAGE_ROUNDS = 8, 50  # of the relaxation
_RELAXING_SHARE = 0.2  # of the time limit, at most
_NEAR_BOUND = (
    1.03  # so close to the bound, few paths are left to mend, and an annealing does not pay
)


def good_start(context: Context, share: float = 2 * _RELAXING_SHARE) -> Schedules:
    """Return a schedule to search from. In a large plain shop, it may take `share` of the budget.

    In a small plain shop, a search soon forgets where it began, so the first schedule will do.
    """
    if context.shop.rules is not None:
        return best_dispatched(context)[0]
    first, progress = context.first_schedule(), context.progress
    if not (is_large(context.shop) and progress.running):
        return first
    best = _relaxed(context, first)
    # An annealing forgets its start, which would waste a plan of the user's that is good already.
    continues_plan = context.init is not None and progress.makespan >= int(first.makespan)
    if continues_plan or progress.makespan <= _NEAR_BOUND * progress.lower_bound:
        return best
    return smoothed_in_periods(context, best, share)


def _relaxed(context: Context, first: Schedules) -> Schedules:
    """Return the best of `first`, a balanced assignment, and schedules that follow a relaxation."""
    progress, instance = context.progress, context.instance
    deadline = progress.seconds + _RELAXING_SHARE * (progress.time_limit or math.inf)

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
