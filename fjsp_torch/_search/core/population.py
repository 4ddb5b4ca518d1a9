"""A population of good and diverse schedules, which are crossed to make new candidates."""

import math
from abc import ABC, abstractmethod

import numpy as np
from torch import Tensor

from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.diversity import distances, survivors
from fjsp_torch._search.core.evaluator import joined, rows, sort_key
from fjsp_torch._search.core.penalties import TICK
from fjsp_torch._search.core.variation import Candidates, children

_SPREAD_SAMPLE = 64  # The distances among this many founders stand for those among all.


class Population(ABC):
    def __init__(self, context: Context, thrift: float, diversity: float) -> None:
        self.context, self.shop, self.progress = context, context.shop, context.progress
        self.thrift, self.diversity = thrift, diversity
        self._priced: tuple[int, Tensor] | None = None

    @abstractmethod
    def raise_children(self, candidates: Candidates) -> Schedules:
        """Improve each candidate, record the best, and count the iterations."""

    def converge(self, founders: Schedules, members: int) -> None:
        """Breed generations of children from the founders, until the budget is gone.

        Children that survive are both good and unlike the other members. They are sent to any
        other islands, where they compete for a place as that island's own children do.
        """
        if not self.progress.running:
            return
        population, migration = founders, self.progress.migration
        count, spread = self._children(len(founders.makespan), members), _spread(founders, members)
        migration.send(founders, range(min(count, members)))
        while True:
            left = 1 - self.progress.spent
            offspring = self.raise_children(self.breed(population, count, left))
            if not self.progress.running:
                return
            pool = joined([offspring, population, *migration.receive()])
            chosen = self.select(pool, members, spacing=self.diversity * spread * left)
            population = rows(pool, self.context.tensor(chosen))
            migration.send(offspring, chosen[chosen < len(offspring.makespan)].tolist())

    def _children(self, founders: int, members: int) -> int:
        """Return the number of children in a generation, which is usually that of the founders.

        If those outnumber the members, islands share them out, and so get more generations. Each
        still breeds one for every member and, under a time limit, enough to keep its lanes busy.
        """
        lanes = 1 if self.progress.time_limit is None else self.context.evaluator.lanes
        return min(founders, max(math.ceil(founders / self.context.islands), members, lanes))

    def breed(self, population: Schedules, count: int, by_job: float) -> Candidates:
        """The members take turns to have a child with another, or draw lots if they are many."""
        context, size = self.context, len(population.makespan)
        turn = np.arange(count) % size if count >= size else context.rng.permutation(size)[:count]
        mate = (turn + context.rng.integers(1, max(size, 2), count)) % size
        mothers, fathers = (rows(population, context.tensor(side)) for side in (turn, mate))
        return children(context, mothers, fathers, by_job)

    def select(self, pool: Schedules, members: int, spacing: float) -> np.ndarray:
        """Return the rows of the survivors, the fittest first."""
        return survivors(self.fitness(pool).cpu().numpy(), distances(pool), members, spacing)

    def fitness(self, pool: Schedules) -> Tensor:
        """Return each schedule's fitness as [batch]; less is better.

        It is the cost under a sum, or where a rule can be missed. Otherwise it is the makespan plus
        the mean penalty for a machine.
        """
        if self.progress.objective.is_sum or rules_of(self.context.instance).can_be_missed:
            return sort_key(pool)
        penalty = self.penalty[self.shop.option_of(pool.assignment)].sum(1)
        return pool.makespan.long() * TICK * self.shop.machines + penalty

    @property
    def penalty(self) -> Tensor:
        """The penalty of each option, as [options], scaled to suit the best makespan so far."""
        if not self._priced or self._priced[0] != self.progress.makespan:
            self._priced = self.progress.makespan, self.context.penalties(self.thrift)
        return self._priced[1]

    def copies(self, schedule: Schedules, count: int) -> Candidates:
        return Candidates.of(self.shop, schedule).repeated(count)


def _spread(founders: Schedules, members: int) -> float:
    """Return the mean of the first population's matrix of distances.

    An island founds only a part of the population. The zeros on the diagonal weigh more in its
    smaller matrix, which is made up for here.
    """
    between = distances(founders.map(lambda part: part[:_SPREAD_SAMPLE]))
    own, whole = len(between), max(len(between), min(members, _SPREAD_SAMPLE))
    return between.mean() * ((1 - 1 / whole) / (1 - 1 / own) if own > 1 else 1)
