"""Anneals a plain shop under a smoothed makespan, in which every long path counts.

The tabu searches mend one critical path at a time, which is slow while a schedule is far from
good, and in a large shop. csrc/smoothing.hpp works on all paths at once. Its *softness* is the time
by which two paths of equal length count as longer than one. Here that is in mean durations.
"""

from dataclasses import replace
from itertools import count

import numpy as np

from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined
from fjsp_torch._search.core.penalties import DEGREES
from fjsp_torch._search.core.periods import annealed_in_periods
from fjsp_torch._search.core.variation import Candidates

_SOFTNESS = 256  # in the kernel's own lengths; kSoftness in csrc/soft_graph.hpp
_MOST_SCALED_WORK = 2**29

# Each pair is the first and the last value of an annealing. A higher margin accepts fewer moves.
_FOUNDER_SOFTNESS, _FOUNDER_MARGIN = (0.7, 0.15), 1
_LARGE_SOFTNESS, _LARGE_MARGIN = (0.5, 0.08), 0.5

_STAGE_STEPS = 48  # after many more, the periods' schedules would no longer fit together
_LEAST_STAGES = 12  # with fewer, there is no time to recover from the first ones
_UNLIMITED_STAGES = 100


def smoothed(context: Context, candidates: Candidates, steps: int) -> Candidates:
    """Return the candidates after a short annealing each, or fewer if the search is halted."""
    seed = context.ints(context.rng.integers(2**31, size=len(candidates.assignment)))
    parameters = _parameters(context, steps, *_FOUNDER_SOFTNESS, _FOUNDER_MARGIN)
    task = replace(candidates.task("smooth", context.shop), seed=seed, parameters=parameters)
    return Candidates.of(context.shop, context.scheduled(task))


def smoothed_in_periods(context: Context, first: Schedules, share: float) -> Schedules:
    """Anneal one large schedule until `share` of the budget is spent, and return the best."""
    progress, (hot, cold) = context.progress, _LARGE_SOFTNESS
    lanes = 1 if progress.time_limit is None else context.evaluator.lanes
    current = best = first
    with progress.share(share, unlimited=_UNLIMITED_STAGES):
        began, done, stages = progress.spent, 0.0, count(1)
        is_affordable = (progress.iteration_limit or _LEAST_STAGES) >= _LEAST_STAGES
        while progress.running and is_affordable:
            softness = hot * (cold / hot) ** done
            parameters = _parameters(context, _STAGE_STEPS, softness, softness, _LARGE_MARGIN)
            current = annealed_in_periods(context, current, lanes, None, parameters)
            best = best_row(joined([best, current]))
            progress.iterations += 1
            done = (progress.spent - began) / (1 - began)
            is_affordable = done * _LEAST_STAGES <= next(stages)
    return best


def _parameters(
    context: Context, steps: int, hot: float, cold: float, margin: float
) -> dict[str, int]:
    """The softness is kept so high that the kernel's lengths cannot overflow."""
    ticks, first = context.instance.option_ticks, context.instance.first_option[:-1]
    mean = np.minimum.reduceat(ticks, first).mean()
    least = (
        1 + int(np.maximum.reduceat(ticks, first).sum()) * DEGREES * _SOFTNESS // _MOST_SCALED_WORK
    )
    hot, cold = (min(max(least, round(DEGREES * mean * each)), LARGEST) for each in (hot, cold))
    return {"steps": steps, "hot": hot, "cold": cold, "margin": round(_SOFTNESS * margin)}
