"""A population, whose children the reassigning tabu search improves."""

from dataclasses import dataclass, replace

import numpy as np
from torch import Tensor

from fjsp_torch._ops.checks import PARAMETER_RANGES
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Kernel, Task
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.diversity import distances, survivors
from fjsp_torch._search.core.evaluator import best_row, joined, order_of, rows
from fjsp_torch._search.core.parameters import Parameters, parameter
from fjsp_torch._search.core.penalties import TICK
from fjsp_torch._search.core.variation import Candidates, children, random_candidates
from fjsp_torch._search.memetic.effort import Effort


@dataclass(frozen=True)
class EvolutionParameters(Parameters):
    population: int = parameter(0, 4096)
    steps: int = parameter(0)
    tenure: int = parameter(*PARAMETER_RANGES["tenure"])
    thrift: float = parameter(0, 100)
    diversity: float = parameter(0, 100)
    heat: float = parameter(0, 100)


class Evolution:
    kernel: Kernel = "tabu"
    penalty: Tensor  # [options], to suit the best makespan so far

    def __init__(self, context: Context, parameters: EvolutionParameters) -> None:
        self.context, self.shop, self.progress = context, context.shop, context.progress
        self.parameters = parameters

    def search(self) -> None:
        first = self.start()
        if not self.progress.running:
            return
        self.penalty = self.context.penalties(self.parameters.thrift)
        effort, first = self.plan(first)
        if self.progress.running:
            self.evolve(first, effort)

    def start(self) -> Schedules:
        return self.context.first_schedule()

    def evolve(self, first: Schedules, effort: Effort) -> None:
        population = self.improve(self.founders(first, effort), effort.steps)
        spread = distances(population).mean()
        while self.progress.running:
            left = 1 - self.progress.spent
            offspring = self.improve(self.breed(population, by_job=left), effort.steps)
            self.progress.iterations += 1
            spacing = self.parameters.diversity * spread * left
            population = self.select(joined([offspring, population]), effort, spacing)

    def founders(self, first: Schedules, effort: Effort) -> Candidates:
        """The first schedule and random ones; or its copies, if those could never catch up."""
        assignment, order = (part.repeat(effort.members, 1) for part in self.as_candidates(first))
        if effort.members > 1 and 2 * effort.steps >= self.shop.operations:
            assignment[1:], order[1:] = random_candidates(self.context, effort.members - 1)
        return assignment, order

    def plan(self, first: Schedules) -> tuple[Effort, Schedules]:
        """With a time limit, a short search from the first schedule shows the device's speed."""
        operations, limit = self.shop.operations, self.progress.time_limit
        effort = Effort.fixed(operations)
        if limit is not None:
            lanes, steps = self.context.evaluator.lanes, 1 + 2_000_000 // (operations + 500)
            assignment, order = (part.expand(lanes, -1) for part in self.as_candidates(first))
            began = self.progress.seconds
            first = best_row(joined([first, self.improve((assignment, order), steps)]))
            now = self.progress.seconds
            effort = Effort.for_budget(operations, limit - now, steps / (now - began), lanes)
        given = self.parameters
        members, steps = given.population or effort.members, given.steps or effort.steps
        return replace(effort, members=members, steps=steps), first

    def breed(self, population: Schedules, by_job: float) -> Candidates:
        """Each member has a child with another."""
        count = len(population.makespan)
        mates = (np.arange(count) + self.context.rng.integers(1, max(count, 2), count)) % count
        return children(
            self.context, population, rows(population, self.context.tensor(mates)), by_job
        )

    def improve(self, candidates: Candidates, steps: int) -> Schedules:
        assignment, order = candidates
        seed = self.context.tensor(
            self.context.rng.integers(2**31, size=len(order), dtype=np.int32)
        )
        parameters = {"steps": steps, "target": self.progress.lower_bound} | self.settings()

        def task_of(group: slice) -> Task:
            given = {"order": order[group], "seed": seed[group], "penalty": self.penalty}
            return Task(self.kernel, self.shop, assignment[group], **given, parameters=parameters)

        improved = joined(self.context.evaluate(len(order), task_of))
        self.progress.record(best_row(improved))
        self.penalty = self.context.penalties(self.parameters.thrift)
        return improved

    def settings(self) -> dict[str, int]:
        """The kernel's own parameters, for the generation that is due."""
        return {"tenure": self.parameters.tenure}

    def select(self, pool: Schedules, effort: Effort, spacing: float) -> Schedules:
        fitness = self.fitness(pool).cpu().numpy()
        chosen = survivors(fitness, distances(pool), effort.members, spacing)
        return rows(pool, self.context.tensor(chosen))

    def fitness(self, pool: Schedules) -> Tensor:
        """[batch], less is better: the makespan plus the penalties, shared among the machines."""
        penalty = self.penalty[self.shop.option_of(pool.assignment)].sum(1)
        return pool.makespan.long() * TICK * self.shop.machines + penalty

    def as_candidates(self, schedules: Schedules) -> Candidates:
        ticks = self.shop.ticks_on(schedules.assignment)
        return schedules.assignment, order_of(schedules.start, ticks)
