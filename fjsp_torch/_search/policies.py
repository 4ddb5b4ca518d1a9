"""Dispatching rules for shops with rules: a few numbers each, in place of a priority for each step.

For a sum, this is apparent tardiness cost with setups (Lee, Bhaskaran and Pinedo, 1997), written as
a sum of times rather than a product. For the makespan, it is most work remaining.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import least_times
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.penalties import TICK, Costs


@dataclass(frozen=True)
class Policy:
    # Natural logarithms, so that any value will do and a step of one size suits them all.
    genes: np.ndarray
    favour: np.ndarray  # [jobs], added to the logarithm of each one's priority

    def varied(self, rng: np.random.Generator, size: float) -> Policy:
        return replace(
            self,
            genes=self.genes
            + size * rng.normal(size=len(self.genes)) * (rng.random(len(self.genes)) < 0.5),
        )


class Policies:
    def __init__(self, instance: Instance, objective: Objective, costs: Costs) -> None:
        rules, self._job, self._is_sum = rules_of(instance), instance.job, objective.is_sum
        shortest, _, tail = least_times(instance)
        nothing = np.zeros_like(shortest)

        def most_onward(of_job: np.ndarray) -> np.ndarray:
            """A part is as pressing as the assemblies that wait for it."""
            if not len(rules.precedence.between):
                return of_job[instance.job]
            return rules.precedence.tails(of_job[instance.job], nothing, nothing)

        self._unit = max(1.0, shortest.mean())
        self._duration, self._remaining = (
            shortest + self._unit / 100,
            shortest + tail + self._unit / 100,
        )
        self._work = rules.precedence.tails(nothing, shortest, nothing) + self._duration
        self._due = -most_onward(-objective.charged_from)
        weight = most_onward(objective.weight * (objective.charged_from <= MAX_TOTAL_TICKS))
        self._log_weight = np.log(weight / objective.mean_weight + 1e-3)
        self.usual = Policy(np.log([10, 2, 0.3, 0.7, 1, 1.0]), np.zeros(instance.num_jobs))

    def row(self, policy: Policy) -> np.ndarray:
        """[2 * operations + 2], int32, as the dispatch kernel takes it."""
        foresight, lead, by_own, by_work, impatience, thrift = np.exp(policy.genes.clip(-7, 7))
        scale = foresight * self._unit
        if self._is_sum:
            priority = (
                self._log_weight - by_own * np.log(self._duration) - by_work * np.log(self._work)
            )
            due = self._due - lead * self._remaining
        else:
            priority = (by_work * self._remaining - by_own * self._duration) / scale
            due = np.zeros_like(priority)
        bias = -scale * (priority + policy.favour[self._job])
        aversions = TICK * impatience * foresight, TICK * thrift
        row = np.concatenate([bias - bias.mean(), due, aversions])
        return row.clip(-2 * MAX_TOTAL_TICKS, 2 * MAX_TOTAL_TICKS).astype(np.int32)
