"""Searches a shop as if it had operators and tools enough, and then times the result with them.

The kernels for machines alone are much the faster. Where people and tools are seldom short, what
they find loses little by being timed again.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fjsp_torch._kernels.sharing import needs_list
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.arrays import argsort
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import Evaluator
from fjsp_torch._search.core.progress import Progress

_SHARE = 0.05  # of the time limit

Search = Callable[[Context], None]


def by_machines_first(context: Context, search: Search) -> Schedules | None:
    """Spend a share of the time limit on this, and record and return the real shop's schedule.

    It gives None without a time limit, and for a sum, since a plan for a sum fits too closely to
    survive being timed again.
    """
    whole, own = context.progress, context.evaluator
    if whole.objective.is_sum or not (whole.time_limit and whole.running):
        return None
    if not (shop := _without_people_and_tools(context.instance)):
        return None
    objective = Objective.of(shop, "makespan")
    evaluator = replace(Evaluator.of(shop, objective, own.backend, own.p), halt=own.halt)
    progress = Progress(shop, objective, _SHARE * whole.time_limit, None, own.halt, within=whole)
    progress.raise_bound(whole.lower_bound)  # nothing below the real shop's bound is of any use
    search(replace(context, instance=shop, evaluator=evaluator, progress=progress, init=None))
    whole.evaluations += progress.evaluations
    assert progress.best is not None
    plan = progress.best.schedule
    return context.timed(plan.assignment, argsort(plan.start_ticks))


def _without_people_and_tools(instance: Instance) -> Instance | None:
    """The relaxed shop, or None if it still needs a list or its durations depend on operators."""
    rules = rules_of(instance)
    if rules.crews.most_extra.any():
        return None
    rules = replace(
        rules,
        crew=np.full_like(rules.crew, NOBODY),
        tool_uses=rules.tool_uses[:0],
        tools_held=rules.tools_held[:0],
    )
    relaxed = replace(instance, _rules=rules)
    return None if needs_list(relaxed) else relaxed
