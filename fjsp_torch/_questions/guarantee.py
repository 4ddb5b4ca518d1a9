"""States what a plan with a new order must keep of the plan without it."""

from __future__ import annotations

from dataclasses import dataclass

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.schedule import Schedule

MissKey = tuple[str, int, int | None]  # the rule, the operation, and the one that it waits after


@dataclass(frozen=True, eq=False)
class Guarantee:
    """No job ends after its deadline, and no pin or longest wait is missed by more than before."""

    deadline: Ints  # [jobs], or NEVER
    missed: dict[MissKey, int]  # ticks

    @classmethod
    def of(cls, plan: Schedule, deadline: Ints) -> Guarantee:
        return cls(deadline, _missed(plan))

    @property
    def has_deadlines(self) -> bool:
        return bool((self.deadline != NEVER).any())

    def is_kept_by(self, plan: Schedule) -> bool:
        return self.is_in_time(plan) and self.misses_no_more(plan)

    def is_in_time(self, plan: Schedule) -> bool:
        return bool((plan._job_end_ticks <= self.deadline).all())

    def misses_no_more(self, plan: Schedule) -> bool:
        return all(ticks <= self.missed.get(key, 0) for key, ticks in _missed(plan).items())

    def overrun(self, plan: Schedule) -> Ints:
        """Gives the ticks by which each job ends after its deadline."""
        return (plan._job_end_ticks - self.deadline).clip(0)


def _missed(plan: Schedule) -> dict[MissKey, int]:
    missed: dict[MissKey, int] = {}
    for miss in plan._misses:  # A pin can be missed twice, by its machine and by its start.
        key = miss.rule, miss.operation, miss.after
        missed[key] = missed.get(key, 0) + int(miss.ticks)
    return missed
