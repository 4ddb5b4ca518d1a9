"""Anneals a large shop on several lanes, each of which takes one period of time.

Under rules, csrc/rules/period.hpp states the conditions under which the periods' new orders fit
together. In a plain shop, each period sees the others as they were when the stage began.
"""

from dataclasses import replace

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._ops.shop import HALTED, Schedules, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.arrays import Floats
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined, order_of, sort_key
from fjsp_torch._search.core.variation import Candidates

# In a shorter period, the conditions at its ends would forbid too many moves.
_LEAST_OPERATIONS, _LEAST_PER_MACHINE = 1500, 24
_DRIFT = 0.4  # A cut may lie this share of a period away from the even cut.


def most_periods(shop: Shop) -> int:
    if shop.is_listed:  # Two periods could book the same operator or tool.
        return 1
    return max(1, shop.operations // max(_LEAST_OPERATIONS, _LEAST_PER_MACHINE * shop.machines))


def annealed_in_periods(
    context: Context,
    schedule: Schedules,
    lanes: int,
    penalty: Tensor | None,
    parameters: dict[str, int],
) -> Schedules:
    """Anneal the schedule once with these `parameters`. Record the result and return it.

    Where there are more lanes than periods, several try each period, and the best is taken. The
    schedules of any other islands count as further tries.
    """
    shop = context.shop
    periods = min(lanes, most_periods(shop))
    candidate = Candidates.of(shop, schedule)
    period = _cut(context, candidate.order, periods)
    side = (period - torch.arange(lanes, device=shop.device)[:, None] % periods).int()
    seed = context.ints(context.rng.integers(2**31, size=lanes))
    task = candidate.repeated(lanes).task("smooth" if shop.rules is None else "anneal", shop)
    tries = context.scheduled(
        replace(task, seed=seed, penalty=penalty, side=side, parameters=parameters)
    )
    is_whole = len(tries.cost) == lanes and not (tries.makespan == HALTED).any()
    found = _merged(context, tries, period, periods) if is_whole and periods > 1 else tries
    context.progress.record(found := best_row(found))
    migration = context.progress.migration
    migration.send(found, [0])
    return best_row(joined([found, *migration.receive()]))


def drawn_cuts(rng: np.random.Generator, periods: int) -> Floats:
    """Return the share of the operations that lies before each cut between two periods.

    The cuts differ each time, so that no operation stays at the edge of a period.
    """
    return (np.arange(1, periods) + rng.uniform(-_DRIFT, _DRIFT)) / periods


def _cut(context: Context, order: Tensor, periods: int) -> Tensor:
    """Return the period of each operation, as [1, operations]."""
    operations = context.shop.operations
    cuts = drawn_cuts(context.rng, periods) * operations
    in_order = context.tensor(cuts.searchsorted(np.arange(operations))[None])
    return torch.empty_like(in_order).scatter_(1, order.long(), in_order)


def _merged(context: Context, tries: Schedules, period: Tensor, periods: int) -> Schedules:
    """Join the best try of each period into one schedule and time it. A halt cannot stop this."""
    shop, keys = context.shop, sort_key(tries)
    best = torch.stack([own + periods * keys[own::periods].argmin() for own in range(periods)])
    assignment, start = (field.gather(0, best[period]) for field in (tries.assignment, tries.start))
    order = order_of(period << 32 | start, shop.ticks_on(assignment))
    return context.at_once(Task("insa", shop, assignment, order))
