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
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._search.core.penalties import TICK

_USUAL = (
    15,  # foresight: how many mean durations of slack weigh as much as a factor e in priority
    2.6,  # lead: an operation is due so many times its remaining path before its job
    0.45,  # the power of its own duration in its priority
    0.4,  # and that of its remaining work
    2,  # impatience with a changeover, or any other wait before its start
    0.8,  # thrift with scarce machine time
    0.2,  # the power of the share of its work that needs an operator
)
# The best numbers differ so much between shops that small steps from one start seldom reach them.
_OTHERS = (
    (2, 3, 0.25, 0.25, 1.4, 1.6, 0.1),
    (5, 3, 0.2, 0.2, 3, 4, 0.2),
    (25, 1.5, 0.12, 0.15, 2.2, 0.7, 0.1),
    (3, 3, 0.04, 0.04, 0.8, 12, 0.05),
)


@dataclass(frozen=True)
class Policy:
    logs: np.ndarray  # of the numbers in _USUAL, so that any value will do
    favour: np.ndarray  # [jobs], added to the logarithm of each one's priority

    def varied(self, rng: np.random.Generator) -> Policy:
        """A copy in which about half of the numbers are changed at random."""
        steps = rng.normal(scale=0.5, size=len(self.logs)) * rng.integers(2, size=len(self.logs))
        return replace(self, logs=(self.logs + steps).clip(-7, 7))

    def with_favourites(self, rng: np.random.Generator) -> Policy:
        return replace(self, favour=rng.normal(scale=0.3, size=len(self.favour)))


class Policies:
    def __init__(self, instance: Instance, objective: Objective) -> None:
        precedence = rules_of(instance).precedence
        shortest, _, tail = least_times(instance)
        nothing = np.zeros_like(shortest)

        def most_onward(of_job: np.ndarray) -> np.ndarray:
            """A part is as pressing as the assemblies that wait for it."""
            own = of_job[instance.job]
            return precedence.tails(own, nothing, nothing) if len(precedence.between) else own

        self.unit = max(1.0, float(shortest.mean()))  # a mean duration
        self.usual = Policy(np.log(_USUAL), np.zeros(instance.num_jobs))
        self.others = [replace(self.usual, logs=logs) for logs in np.log(_OTHERS)]
        self._job, self._is_sum = instance.job, objective.is_sum
        self._duration, self._path = shortest, shortest + tail
        self._due = -most_onward(-objective.charged_from)
        weight = most_onward(objective.weight * (objective.charged_from != NEVER))
        work = shortest + precedence.tails(nothing, shortest, nothing)
        relative = weight / objective.mean_weight, shortest / self.unit, work / self.unit
        self._weight = relative[0]
        self._log_weight, self._log_duration, self._log_work = np.log(np.add(relative, 0.01))
        # What a pin or a longest wait from begun work depends on goes before all else.
        limit = np.minimum(rules_of(instance).pin_start, rules_of(instance).latest)
        self._deadline = (
            -precedence.tails(-limit, nothing, nothing) if limit.min() < NEVER else limit
        )
        self._is_awaited = self._deadline < NEVER
        attended = np.minimum(rules_of(instance).attended, shortest)
        self._log_attended = np.log((attended + 1) / (shortest + 1))

    def urgency(self, lead: float) -> tuple[np.ndarray, np.ndarray]:
        """For each operation, the weight that waits for it and the time at which it is due.

        The weight is relative to the mean. An operation is due `lead` times the path that follows
        it before its job is.
        """
        onward = lead * (self._path - self._duration)
        if not self._is_sum:
            return np.ones_like(onward), -onward
        return self._weight, np.minimum(self._due, self._deadline) - onward

    def row(self, policy: Policy) -> np.ndarray:
        """The policy as the dispatch kernel takes it: [2 * operations + 2], int32."""
        foresight, lead, by_own, by_work, impatience, thrift, by_labour = np.exp(policy.logs)
        scale = foresight * self.unit
        if self._is_sum:
            priority = self._log_weight - by_own * self._log_duration - by_work * self._log_work
            due = self._due - lead * self._path
        else:
            priority = (by_work * self._path - by_own * self._duration) / self.unit
            due = np.zeros_like(priority)
        priority -= by_labour * self._log_attended
        bias = -scale * (priority + policy.favour[self._job])
        aversions = np.minimum([TICK * impatience * foresight, TICK * thrift], 2**20)
        bias = np.where(self._is_awaited, -MAX_TOTAL_TICKS, bias - bias.mean())
        due = np.where(self._is_awaited, self._deadline, due)
        row = np.concatenate([bias, due, aversions])
        return row.clip(-2 * MAX_TOTAL_TICKS, 2 * MAX_TOTAL_TICKS).astype(np.int32)
