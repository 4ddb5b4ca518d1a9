"""A good first schedule under rules: the best of a short search over dispatching policies."""

import math
from collections.abc import Sequence

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined, rows, sort_key
from fjsp_torch._search.core.policies import Policy

_ROUNDS, _TRIALS = 40, 4
# The search takes at most `_SHARE` of the time limit. It ends sooner if `_PATIENCE` of that limit
# passes without the cost falling by `_GAIN` of itself.
_SHARE, _PATIENCE, _GAIN = 0.2, 0.07, 0.01
# A move times most of a list again, so annealing gains little in a long one, and the shares grow.
_LONG_LIST, _LONG_LIST_FACTOR = 5000, 4


def best_dispatched(context: Context) -> tuple[Schedules, Policy]:
    """Give the best schedule and the best policy. The schedule is the user's if that is better."""
    first, progress, policy = context.first_schedule(), context.progress, context.policies.usual
    best = dispatched(context, [policy]) if context.init and progress.running else first
    limit, began = progress.time_limit or math.inf, progress.seconds
    if context.shop.is_listed and context.shop.operations > _LONG_LIST:
        limit *= _LONG_LIST_FACTOR
    mark, marked_at = int(best.cost), began
    trials = context.policies.others
    for _ in range(_ROUNDS):
        deadline = min(began + _SHARE * limit, marked_at + _PATIENCE * limit)
        if not progress.running or progress.seconds > deadline:
            break
        pool = joined([best, dispatched(context, trials)])
        winner = sort_key(pool).argmin(0, keepdim=True)
        best, policy = rows(pool, winner), [policy, *trials][int(winner)]
        if int(best.cost) < (1 - _GAIN) * mark:
            mark, marked_at = int(best.cost), progress.seconds
        trials = [policy.varied(context.rng) for _ in range(_TRIALS)]
    return best_row(joined([first, best])), policy


def dispatched(context: Context, policies: Sequence[Policy]) -> Schedules:
    """Dispatch a schedule by each policy, and record the best."""
    found = joined(
        context.evaluate(len(policies), lambda group: context.dispatching(policies[group]))
    )
    context.progress.record(best_row(found))
    return found
