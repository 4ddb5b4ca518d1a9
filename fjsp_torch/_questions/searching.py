"""The searches behind a promise. Each minimises a tardiness, with due dates that it sets itself.

The other orders are due at their deadlines. A search may still overrun a deadline, so `Offers`
checks every plan.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.budget import Budget
from fjsp_torch._questions.new_order import with_dates
from fjsp_torch._questions.offers import Offers

_PRICE = 0.1  # A reordering costs as much as this many mean durations of delay at weight 1.
_COOL = {"name": "memetic", "heat": 0.003}  # This annealing stays near its start.


class Searches:
    """Each method takes a share of the time that is left, and gives the plan that it ends with."""

    def __init__(self, offers: Offers, budget: Budget) -> None:
        self._offers, self._budget = offers, budget
        self._deadline = offers.guarantee.deadline
        shop = offers.first.instance
        self._price = _PRICE * offers.mean_duration / 10 ** Objective.of(shop, "tardiness").decimals
        self.results: list[Result] = []

    def hasten(self, plan: Schedule, share: float) -> Schedule:
        """Ends the new order sooner, with few reorderings."""
        shop = self._dated(plan, due=0, own_weight=3, other_weight=1)
        shop = _held_to(self._deadline, shop, plan)
        return self._search(plan, shop, share, stability=self._price)

    def hasten_freely(self, plan: Schedule, share: float) -> Schedule:
        """Ends the new order sooner with any reorderings, which can do what no single move does."""
        shop = self._dated(plan, due=0, own_weight=1, other_weight=20)
        return self._search(plan, shop, share, stability=0, search=_COOL)

    def settle(self, plan: Schedule, share: float) -> Schedule:
        """Ends any overruns, and takes back the reorderings that the new order does not need."""
        shop = self._dated(plan, due=plan._job_end_ticks[-1], own_weight=1, other_weight=5)
        shop = _held_to(self._deadline, shop, plan)
        return self._search(plan, shop, share, stability=self._price)

    def hurry(self, plan: Schedule, share: float) -> Schedule:
        """Ends the new order sooner, whatever that does to the others."""
        shop = self._dated(plan, due=0, own_weight=100 * len(self._deadline), other_weight=1)
        return self._search(plan, shop, share, stability=self._price)

    def spare_the_others(self, plan: Schedule, share: float) -> Schedule:
        """Keeps the new order's finish, and harms the others less by their own weights."""
        rules, finish = rules_of(plan.instance), plan._job_end_ticks[-1]
        weight = rules.weight[:-1]
        shop = self._dated(plan, due=finish, own_weight=weight.sum(), other_weight=weight)
        shop = _held_to(np.append(np.full_like(weight, NEVER), finish), shop, plan)
        return self._search(plan, shop, share, stability=self._price * float(weight.mean()))

    def _dated(self, plan: Schedule, due: int, own_weight: int, other_weight: Any) -> Instance:
        """Gives the shop with a search's due dates. `due` and `own_weight` are the new order's."""
        others = self._deadline[:-1]
        weight = np.append(np.broadcast_to(other_weight, others.shape), own_weight)
        return with_dates(plan.instance, due=np.append(others, due), weight=weight)

    def _search(self, plan: Schedule, shop: Instance, share: float, **options: Any) -> Schedule:
        if self._budget.is_spent:
            return plan
        start = latest = replace(plan, instance=shop)

        def offer(result: Result) -> None:
            """A plan along the way may keep the deadlines, even if the last one does not."""
            nonlocal latest, plan
            if result.schedule is not latest:
                latest = result.schedule
                self._offers.add(plan := replace(latest, instance=plan.instance))

        watch = offer if self._budget.is_timed else None  # Untimed answers must be repeatable.
        self.results.append(self._budget.search(start, share, on_progress=watch, **options))
        offer(self.results[-1])
        return plan


def _held_to(deadline: Ints, shop: Instance, plan: Schedule) -> Instance:
    """Gives each job's last operations a latest start, which a search puts before any gain.

    It is the last start that meets the deadline on any of their machines, or their start in `plan`
    if that is later.
    """
    past = shop._past
    assert past
    assert past.rest
    rest, rules, end = past.rest, rules_of(past.rest), deadline[shop.job[past.ahead]]
    on = rules.calendars.latest_start(
        rest.option_machine, end[rest.option_operation], rest.option_ticks
    )
    latest = np.maximum(
        np.minimum.reduceat(on, rest.first_option[:-1]), plan.start_ticks[past.ahead]
    )
    latest[end == NEVER] = latest[rules.precedence.within[:, 0]] = NEVER
    rest = replace(rest, _rules=replace(rules, latest=np.minimum(latest, rules.latest)))
    return replace(shop, _past=replace(past, rest=rest))
