"""The search for a steady plan, which starts from the old one and pays for each reordering."""

import math
from dataclasses import dataclass, replace

import numpy as np
from torch import Tensor

from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.shop import NO_COST, Schedules
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._search.core.context import Context, Search
from fjsp_torch._search.core.evaluator import on_host, rows
from fjsp_torch._search.core.penalties import DEGREES, TICK
from fjsp_torch._search.core.population import Population
from fjsp_torch._search.core.ruin_and_recreate import RuinAndRecreate, kernel_price, suits
from fjsp_torch._search.core.variation import Candidates
from fjsp_torch._search.memetic.search import Memetic

_UNLIMITED_ITERATIONS = 40  # This many iterations are shared out if there is no limit.
_MENDING_SHARE = 0.1  # Ruin and recreate gets this share of the budget, if annealing follows.
# These are the first temperatures, in mean durations.
_FOUNDER_TEMPERATURE, _CHILD_TEMPERATURE = 1.5, 0.4
# A reordering costs less under the makespan, so the temperatures are lower by this factor.
_MAKESPAN_COOLING = 0.05
# If the objective is a sum, a larger shop is left to ruin and recreate.
_MOST_ANNEALED_OPERATIONS = 3000
_CHILD_WORK = 500_000  # The annealing of one child times about this many operations.
_MEMBERS, _DIVERSITY = 8, 0.2


@dataclass(frozen=True)
class Steady(Search):
    """Mends the old plan, and improves it by the changes that pay for their reorderings.

    If the user names a search other than `memetic`, that search gets the second half of the budget
    and pays the same price. If reordering is free, the named search starts from the mended plan,
    and gets all of the budget that is left.
    """

    named: Search
    steadiness: Steadiness

    def search(self, context: Context) -> None:
        progress = context.progress
        if not self.steadiness.is_free:
            progress.charge_for(self.steadiness)
        if suits(context.instance):
            if self.steadiness.is_free:
                self._mend(context)
            elif type(self.named) is Memetic:
                return self._improve(context)
            else:
                with progress.share(0.5, _UNLIMITED_ITERATIONS):
                    self._improve(context)
        assert progress.best
        self.named.search(replace(context, init=progress.best.schedule))

    def _mend(self, context: Context) -> None:
        """With no iterations, ruin and recreate only places the operations that had to move."""
        progress = context.progress
        if progress.running:
            with progress.limited(progress.time_limit, iterations=0):
                RuinAndRecreate(context, self.steadiness).search()

    def _improve(self, context: Context) -> None:
        """Annealing is the stronger search where the machines' orders alone decide the schedule."""
        progress, shop = context.progress, context.shop
        if not progress.running:
            return
        context.first_schedule()  # This closes up needless waits, which costs nothing.
        is_large = progress.objective.is_sum and shop.operations > _MOST_ANNEALED_OPERATIONS
        if shop.is_listed or shop.rules is None or is_large:
            return RuinAndRecreate(context, self.steadiness).search()
        with progress.share(_MENDING_SHARE, _UNLIMITED_ITERATIONS):
            RuinAndRecreate(context, self.steadiness).search()
        if progress.running and not progress.is_least:
            _Annealing(context, self.steadiness).search()

    @property
    def needs_compiled_kernels(self) -> bool:
        return self.named.needs_compiled_kernels or not self.steadiness.is_free


class _Annealing(Population):
    """A population of annealed variants of the best plan. Their costs include the reorderings."""

    def __init__(self, context: Context, steadiness: Steadiness) -> None:
        super().__init__(context, thrift=0, diversity=_DIVERSITY)
        self.steadiness, self.temperature = steadiness, _FOUNDER_TEMPERATURE
        price = kernel_price(steadiness, self.progress.objective)
        old_plan = np.concatenate([steadiness.old_machine, steadiness.old_start, [price, 0]])
        # The layout is that of csrc/rules/steadiness.hpp.
        self.old_plan = context.ints(old_plan[None])
        self.side = context.ints(-1 * steadiness.is_frozen[None])

    def search(self) -> None:
        assert self.progress.best
        first = self.context.adopt(self.progress.best.schedule)
        founders = self.raise_children(self.copies(first, _MEMBERS))
        self.temperature = _CHILD_TEMPERATURE
        self.converge(founders, _MEMBERS)

    def raise_children(self, candidates: Candidates) -> Schedules:
        context, progress, count = self.context, self.progress, len(candidates.assignment)
        is_sum, operations = progress.objective.is_sum, self.shop.operations
        unit = context.policies.unit * (1 if is_sum else _MAKESPAN_COOLING)
        task = replace(
            candidates.task("anneal", self.shop),
            seed=context.ints(context.rng.integers(2**31, size=count)),
            penalty=self.penalty,
            policy=self.old_plan.repeat(count, 1),
            side=self.side.repeat(count, 1),
            parameters={
                "steps": min(_CHILD_WORK // operations, 20 * operations),
                "hot": min(round(DEGREES * self.temperature * unit), LARGEST),
                "thrift": TICK // 4,
                "enough": progress.cost_bound if is_sum else 0,
                "target": progress.lower_bound,
            },
        )
        children = context.scheduled(task)
        charged = children._replace(cost=context.tensor(self._charged(children)))
        progress.record(rows(children, charged.cost.argmin(0, keepdim=True)))
        progress.iterations += 1
        if progress.is_least:
            progress.halt("exhausted")
        return charged

    def fitness(self, pool: Schedules) -> Tensor:
        return pool.cost

    def _charged(self, pool: Schedules) -> Ints:
        machines, starts, costs = on_host(pool.assignment, pool.start, pool.cost)
        charges = map(self.steadiness.charge, machines, starts)
        return np.array(
            [
                NO_COST if charge is None else min(cost + math.ceil(charge), NO_COST)
                for cost, charge in zip(costs.tolist(), charges, strict=True)
            ]
        )
