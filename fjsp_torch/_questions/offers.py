"""Keeps the best plans found for a new order: one that harms nobody, and one at any cost."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Bools
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.reordering import reordered
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.guarantee import Guarantee
from fjsp_torch._questions.new_order import due_as_promised

# A reordering in the promised plan must end the new order sooner by this many mean durations.
_PRICE = 0.01


class Delay(NamedTuple):
    """An order that would end after both its due date and its planned finish."""

    job: int
    job_name: str
    due: int | float | None
    planned: int | float
    finish: int | float


@dataclass(frozen=True)
class Offer:
    """A finish for the new order, with the plan that gives it. Times are in the user's units."""

    finish: int | float
    finish_time: datetime | None  # the same, in a shop with dates
    delays: list[Delay]  # the worst first
    schedule: Schedule  # The new order is its last job, and is due at that finish.


class Offers:
    """Every plan is judged exactly, in the real shop, however it was found."""

    def __init__(self, first: Schedule) -> None:
        """In `first`, the other orders are as planned and the new one follows them all."""
        rules, planned = rules_of(first.instance), first._job_end_ticks
        deadline = np.maximum(rules.due, planned) if rules.has_due_dates else planned
        self.guarantee = Guarantee.of(first, np.append(deadline[:-1], NEVER))
        self.first = self.safe = self.rush = first
        self.mean_duration = max(1.0, float(first.instance.option_ticks.mean()))  # in ticks

    def add(self, plan: Schedule) -> None:
        """Offers a plan for both answers. Of plans that are equally good, the first stays."""
        if self.guarantee.misses_no_more(plan):
            self.rush = min(self.rush, plan, key=self._rush_rank)
        if self.guarantee.is_kept_by(plan):
            self.safe = min(self.safe, plan, key=self._safe_rank)

    def offer(self, plan: Schedule) -> Offer:
        shop, overrun = plan.instance, self.guarantee.overrun(plan)
        due, finish = rules_of(shop).due, shop.time(plan._job_end_ticks[-1])
        delays = [
            Delay(
                job,
                shop.job_names[job],
                None if due[job] == NEVER else shop.time(due[job]),
                shop.time(self.first._job_end_ticks[job]),
                shop.time(plan._job_end_ticks[job]),
            )
            for job in (-overrun).argsort(kind="stable")[: np.count_nonzero(overrun)].tolist()
        ]
        moment = shop._clock.moment(finish) if shop._clock else None
        return Offer(finish, moment, delays, due_as_promised(plan))

    def _safe_rank(self, plan: Schedule) -> tuple[int, float]:
        price = _PRICE * self.mean_duration
        return _own_misses(plan), plan._job_end_ticks[-1] + price * self._reordered(plan)

    def _rush_rank(self, plan: Schedule) -> tuple[int, int, int, int]:
        harm = rules_of(plan.instance).weight @ self.guarantee.overrun(plan)
        return _own_misses(plan), plan._job_end_ticks[-1], int(harm), self._reordered(plan)

    def _reordered(self, plan: Schedule) -> int:
        old, is_old = self.first, ~_is_new(plan)
        columns = old.assignment, old.start_ticks, plan.assignment, plan.start_ticks
        return int(reordered(*(column[is_old] for column in columns)).sum())


def _is_new(plan: Schedule) -> Bools:
    return plan.instance.job == plan.instance.num_jobs - 1


def _own_misses(plan: Schedule) -> int:
    """The ticks by which the new order misses its longest waits. They count before its finish."""
    return sum(int(miss.ticks) for miss in plan._misses if _is_new(plan)[miss.operation])
