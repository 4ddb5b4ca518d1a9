"""The plans that have been found for a new order, and the best of them for either question."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._questions.guarantee import Guarantee
from fjsp_torch._questions.new_order import due_as_promised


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
    schedule: Schedule  # the new order is its last job, and is due at that finish


class Offers:
    """Every plan is judged exactly, in the real shop, however it was found."""

    def __init__(self, first: Schedule) -> None:
        """In `first`, the other orders are as planned and the new one follows them all."""
        rules, planned = rules_of(first.instance), first._job_end_ticks
        deadline = np.maximum(rules.due, planned) if rules.has_due_dates else planned
        self.guarantee = Guarantee.of(first, np.append(deadline[:-1], NEVER))
        self.first = self.safe = self.rush = first

    def add(self, plan: Schedule) -> None:
        """Of plans that are equally good, the one found first stays."""
        if self.guarantee.misses_no_more(plan):
            self.rush = min(self.rush, plan, key=self._standing)
        if self.guarantee.is_kept_by(plan):
            self.safe = min(self.safe, plan, key=self._standing)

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

    def _standing(self, plan: Schedule) -> tuple[int, int, int]:
        """The new order's own longest waits come first, then its finish, then the harm done."""
        is_new = plan.instance.job == plan.instance.num_jobs - 1
        missed = sum(int(miss.ticks) for miss in plan._misses if is_new[miss.operation])
        harm = rules_of(plan.instance).weight @ self.guarantee.overrun(plan)
        return missed, int(plan._job_end_ticks[-1]), int(harm)
