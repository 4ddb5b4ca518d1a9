"""Holds one version of a shop during a comparison, with its searches and its best plan."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import Any

from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.feasibility import rest_of
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.budget import Budget, with_effort_of
from fjsp_torch._questions.carrying import carried
from fjsp_torch._replan.parts import joined
from fjsp_torch._replan.repair import repaired


class Contender:
    best: Schedule  # It is set by the first search.

    def __init__(self, start: Instance | Schedule, objective: str) -> None:
        self._start, self._objective = start, objective
        self._shop = start if isinstance(start, Instance) else start.instance
        self._searches: list[Result] = []
        self._fresh: list[int | float] = []  # what each search from the start has reached
        self._rank: tuple[Any, ...] | None = None
        self._history: list[tuple[float, int, int | float, int | float]] = []
        self.has_news = False  # whether the other versions have yet to see its best plan

    @property
    def value(self) -> int | float:
        return self.best._value(self._objective)

    @property
    def bound(self) -> int | float:
        return max(search.objective_bound or 0 for search in self._searches)

    @property
    def is_optimal(self) -> bool:
        return any(search.status == "optimal" for search in self._searches)

    @property
    def spread(self) -> int | float | None:
        """How much of `value` may be due to luck. It is at most the distance to the bound."""
        room = max(self.value - self.bound, 0)
        if len(self._fresh) < 2:
            return None if room else 0
        return min(max(self._fresh) - min(self._fresh), room)

    def search(self, budget: Budget, share: float, is_fresh: bool) -> None:
        start = self._start if is_fresh else self.best
        result = budget.search(start, share, objective=self._objective, stability=0)
        self._searches.append(result)
        if is_fresh and result.status != "interrupted":
            self._fresh.append(result.objective_value)
        self._consider(replace(result.schedule, instance=self._shop))

    def adopt(self, plan: Schedule, may_repair: bool) -> None:
        """Takes another version's plan, if that is better here than the best so far."""
        (old, is_planned), past = carried(plan, self._shop), self._shop._past
        if past and not past.rest:
            return
        if past:
            old, is_planned = rest_of(old, past), is_planned[past.ahead]
        found = []
        with suppress(InputError):
            found.append(Schedule(old.instance, old.machine, old.start, old.turns))
        if may_repair and not found:
            found.append(repaired(old, is_planned))
        for new in found:
            self._consider(joined(self._shop, new) if past else new)

    def result(self, budget: Budget) -> Result:
        result = replace(
            self._searches[0],
            schedule=self.best,
            lower_bound=max(search.lower_bound for search in self._searches),
            objective_bound=self.bound,
            status="optimal" if self.is_optimal else budget.status,
            history=tuple(point[:3] for point in self._history),
            _values=tuple(point[3] for point in self._history),
        )
        return with_effort_of(result, self._searches)

    def _consider(self, plan: Schedule) -> None:
        """Ties go by the plans' content, so that equal versions end with the same plan."""
        shop, value = plan.instance, plan._value(self._objective)
        rows = sorted(
            (shop._label(i), shop.machine_names[machine], shop.time(plan.start_ticks[i]))
            for i, machine in enumerate(plan.assignment.tolist())
        )
        rank = shop.time(plan._missed_ticks), value, plan.makespan, rows
        if self._rank is None or rank < self._rank:
            self.best, self._rank, self.has_news = plan, rank, True
            effort = with_effort_of(self._searches[0], self._searches)
            self._history.append((effort.seconds, effort.iterations, plan.makespan, value))


def exchange(contenders: Sequence[Contender], may_repair: Callable[[], bool]) -> None:
    """Passes plans round until no version has one that would be better for another as it stands.

    Only the first few plans are repaired for the others, since each repair can give a new plan.
    """
    offers = count()
    while giver := next((each for each in contenders if each.has_news), None):
        giver.has_news = False
        is_early = next(offers) < 2 * len(contenders)
        for taker in contenders:
            if taker is not giver:
                taker.adopt(giver.best, is_early and may_repair())
