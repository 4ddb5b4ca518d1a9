"""What a search minimises: the makespan, or a weighted sum over the jobs' ends."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER

OBJECTIVES = ("auto", "makespan", "tardiness", "flow_time")


@dataclass(frozen=True, eq=False)
class Objective:
    """A sum charges each job its weight for every tick by which it ends after `charged_from`.

    A *cost* is the objective's value as a whole number. The makespan breaks ties between costs.
    """

    name: str
    charged_from: Ints  # [jobs], or NEVER
    weight: Ints  # [jobs]
    decimals: int  # a cost of 1 is 10 ** -decimals in the user's units

    @classmethod
    def of(cls, instance: Instance, name: str = "auto") -> Objective:
        require_objective(name)
        rules = rules_of(instance)
        if name == "auto":
            name = "tardiness" if rules.has_due_dates else "makespan"
        if name == "makespan":
            return cls(name, np.full_like(rules.due, NEVER), rules.weight, instance.decimals)
        charged_from = rules.due if name == "tardiness" else rules.release
        return cls(name, charged_from, rules.weight, instance.decimals + rules.weight_decimals)

    @property
    def is_sum(self) -> bool:
        return self.name != "makespan"

    @cached_property
    def mean_weight(self) -> int:
        """What a tick's delay to a job costs, roughly."""
        return max(1, round(self.weight.mean())) if self.is_sum else 1

    def cost(self, job_ends: Ints) -> int:
        if not self.is_sum:
            return int(job_ends.max())
        over = np.where(self.charged_from == NEVER, 0, job_ends - self.charged_from)
        return int(self.weight @ over.clip(0))

    def value(self, cost: int) -> int | float:
        """In the user's units."""
        return cost / 10**self.decimals if self.decimals else cost


def require_objective(name: object) -> None:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"objective: expected one of {', '.join(OBJECTIVES)}, found {name!r}")
