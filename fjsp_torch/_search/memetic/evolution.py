"""A population, whose children the reassigning tabu search improves."""

from dataclasses import dataclass, replace

import torch

from fjsp_torch._ops.checks import PARAMETER_RANGES
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._ops.task import Kernel, Task
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import best_row, joined
from fjsp_torch._search.core.large import is_large, search_large
from fjsp_torch._search.core.parameters import Parameters, parameter
from fjsp_torch._search.core.population import Population
from fjsp_torch._search.core.smoothing import smoothed
from fjsp_torch._search.core.start import good_start
from fjsp_torch._search.core.variation import Candidates, random_candidates
from fjsp_torch._search.core.windows import Windows
from fjsp_torch._search.memetic.effort import Effort

_WINDOW_STEPS = 600
_START_SHARE = 0.75  # of the budget for a large shop, where annealing gains more than tabu search
_STEPS_PER_SMOOTHING_STEP = 8  # so that smoothing a founder takes about as long as two children


@dataclass(frozen=True)
class EvolutionParameters(Parameters):
    population: int = parameter(0, 4096)
    steps: int = parameter(0)
    tenure: int = parameter(*PARAMETER_RANGES["tenure"])
    thrift: float = parameter(0, 100)
    diversity: float = parameter(0, 100)
    heat: float = parameter(0, 100)


class Evolution(Population):
    kernel: Kernel = "tabu"
    steps: int  # for each child

    def __init__(self, context: Context, parameters: EvolutionParameters) -> None:
        super().__init__(context, parameters.thrift, parameters.diversity)
        self.parameters = parameters
        self.takes_windows = is_large(self.shop) and not parameters.population

    def search(self) -> None:
        first = self.start()
        if not self.progress.running:
            return
        if self.takes_windows:
            search_large(self.context, first, self.improve_windows)
            return
        effort, first = self.plan(first)
        if self.progress.running:
            self.evolve(first, effort)

    def rehearse(self) -> None:
        """Run generations as wide as the real ones, with fixed steps so that devices compare."""
        first, operations = self.context.first_schedule(), self.shop.operations
        if self.takes_windows:
            search_large(self.context, first, self.improve_windows)
            return
        lanes = self.context.evaluator.lanes
        usual = lanes if self.progress.time_limit else Effort.fixed(operations).members
        self.steps = 1 + 200_000 // (operations + 500)
        while self.progress.running:
            self.raise_children(self.copies(first, self.parameters.population or usual))

    def start(self) -> Schedules:
        return good_start(self.context, _START_SHARE)

    def plan(self, first: Schedules) -> tuple[Effort, Schedules]:
        """With a time limit, a short search from the first schedule shows the device's speed."""
        operations, limit = self.shop.operations, self.progress.time_limit
        effort = Effort.fixed(operations)
        if limit is not None:
            lanes, steps = self.context.evaluator.lanes, 1 + 2_000_000 // (operations + 500)
            copies = self.copies(first, lanes)
            began = self.progress.seconds
            first = best_row(joined([first, self.improve(copies, steps)]))
            now = self.progress.seconds
            effort = Effort.for_budget(operations, limit - now, steps / (now - began), lanes)
        given = self.parameters
        members, steps = given.population or effort.members, given.steps or effort.steps
        return replace(effort, members=members, steps=steps), first

    def evolve(self, first: Schedules, effort: Effort) -> None:
        self.steps = effort.steps
        founders = self.improve(self.founders(first, effort), self.steps)
        # The population suits the work of all islands, by the same root as in `Effort`.
        self.converge(founders, round(effort.members * self.context.islands**0.25))

    def founders(self, first: Schedules, effort: Effort) -> Candidates:
        """Return the first schedule, and random ones that are smoothed.

        If the budget is so short that random ones could never catch up, its copies stand in.
        """
        context, others = self.context, effort.members - 1
        own = self.copies(first, 1)
        if others == 0:
            return own
        if 2 * effort.steps >= self.shop.operations:
            drawn = Candidates(*random_candidates(context, others))
        else:
            drawn = self.copies(first, others)
        drawn = smoothed(context, drawn, effort.steps // _STEPS_PER_SMOOTHING_STEP)
        return Candidates(*map(torch.cat, zip(own[:2], drawn[:2], strict=True)))

    def raise_children(self, candidates: Candidates) -> Schedules:
        offspring = self.improve(candidates, self.steps)
        self.progress.iterations += 1
        return offspring

    def improve(self, candidates: Candidates, steps: int) -> Schedules:
        task = replace(candidates.task(self.kernel, self.shop), penalty=self.penalty)
        improved = self.searched(task, steps, target=self.progress.lower_bound)
        self.progress.record(best_row(improved))
        return improved

    def improve_windows(self, windows: Windows) -> Schedules:
        task = replace(windows.task(self.kernel), penalty=windows.of_options(self.penalty))
        return self.searched(task, self.parameters.steps or _WINDOW_STEPS, target=0)

    def searched(self, task: Task, steps: int, target: int) -> Schedules:
        seed = self.context.ints(self.context.rng.integers(2**31, size=len(task.assignment)))
        parameters = {"steps": steps, "target": target} | self.settings()
        return self.context.scheduled(replace(task, seed=seed, parameters=parameters))

    def settings(self) -> dict[str, int]:
        """Return the kernel's own parameters for the next generation."""
        return {"tenure": self.parameters.tenure}
