"""What a search minimises: the makespan, or a weighted sum over the jobs' ends."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER

OBJECTIVES = ("auto", "makespan", "tardiness", "flow_time")
# Every cost fits in so many bits.
COST_BITS = 58


@dataclass(frozen=True, eq=False)
class Objective:
    """A sum charges each job its weight for every tick by which it ends after `charged_from`.

    A *cost* is the objective's value as a whole number. The makespan breaks ties between costs.
    Where pins or longest waits can be missed, the ticks that are missed form a further term of the
    cost, in bits above any value of the objective.
    """

    name: str
    charged_from: Ints  # [jobs], or NEVER
    weight: Ints  # [jobs]
    decimals: int  # a cost of 1 is 10 ** -decimals in the user's units
    # The objective's value fits in so many bits, and the term for misses lies above them.
    value_bits: int = COST_BITS

    @classmethod
    def of(cls, instance: Instance, name: str = "auto") -> Objective:
        require_objective(name)
        rules = rules_of(instance)
        if name == "auto":
            name = "tardiness" if rules.has_due_dates else "makespan"
        dates = {"tardiness": rules.due, "flow_time": rules.release}
        charged_from = dates.get(name, np.full_like(rules.due, NEVER))
        decimals = instance.decimals + (rules.weight_decimals if name in dates else 0)
        objective = cls(name, charged_from, rules.weight, decimals)
        if not rules.can_be_missed:
            return objective
        most = objective.cost(np.full_like(rules.due, 2 * rules.horizon(instance) + 1))
        return replace(objective, value_bits=min(most.bit_length(), COST_BITS - 1))

    @property
    def is_sum(self) -> bool:
        return self.name != "makespan"

    @cached_property
    def mean_weight(self) -> int:
        """Roughly what it costs to delay a job by one tick."""
        return max(1, round(self.weight.mean())) if self.is_sum else 1

    def cost(self, job_ends: Ints) -> int:
        if not self.is_sum:
            return int(job_ends.max())
        over = np.where(self.charged_from == NEVER, 0, job_ends - self.charged_from)
        return int(self.weight @ over.clip(0))

    def cost_of_missing(self, ticks: int) -> int:
        return min(ticks, 2 ** (COST_BITS - self.value_bits) - 1) << self.value_bits

    def sort_key(self, cost: int, charge: float) -> tuple[int, float]:
        """The sort key of a plan that pays a charge on top of its cost. Misses count first."""
        missed, value = divmod(cost, 2**self.value_bits)
        return missed, value + charge

    def value(self, cost: int) -> int | float:
        """A cost in the user's units, without the term for misses."""
        cost %= 2**self.value_bits
        return cost / 10**self.decimals if self.decimals else cost


def require_objective(name: object) -> None:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"objective: expected one of {', '.join(OBJECTIVES)}, found {name!r}")
