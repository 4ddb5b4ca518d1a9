"""The population under rules: dispatched founders, and children that are annealed."""

import math

from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._problem.limits import MAX_COST
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.dispatching import best_dispatched, dispatched
from fjsp_torch._search.core.evaluator import joined
from fjsp_torch._search.core.penalties import DEGREES, TICK
from fjsp_torch._search.core.periods import annealed_in_periods
from fjsp_torch._search.core.variation import Candidates
from fjsp_torch._search.memetic.effort import Effort
from fjsp_torch._search.memetic.evolution import Evolution, EvolutionParameters

# A population pays from the reference budget on at this many operations, and sooner in a smaller
# shop: the larger it is, the less a child's annealing can mend what crossing has torn.
_CROSSING_OPERATIONS, _MOST_CROSSED_OPERATIONS = 1500, 5000
_UNTIMED_LANES = 4  # with no time limit, nothing may depend on the threads
_LEAST_STAGE_STEPS = 40  # cutting the schedule and joining it take about ten

# Temperatures in multiples of `heat`: the first and the last of an annealing.
_FOUNDER_HEATS, _CHILD_HEATS = (2.5, 0.3), (1.0, 0.3)
_LONE_HEAT = 3
_MAKESPAN_HEAT = 0.5  # a delay counts once in the makespan, and once for each late job in a sum


class Annealing(Evolution):
    kernel = "anneal"

    def __init__(self, context: Context, parameters: EvolutionParameters) -> None:
        super().__init__(context, parameters)
        self.is_sum = self.progress.objective.is_sum
        self.policy = context.policies.usual  # the best so far
        self.heats = 0.0, 0.0  # of the next generation
        self.best_since = self.progress.cost, 0.0  # the best cost, and the budget spent by then

    def start(self) -> Schedules:
        first, self.policy = best_dispatched(self.context)
        return first

    def evolve(self, first: Schedules, effort: Effort) -> None:
        is_short = effort.scale < self.shop.operations / _CROSSING_OPERATIONS
        is_vast = self.shop.operations > _MOST_CROSSED_OPERATIONS
        if (is_short or is_vast) and not self.parameters.population:
            self.anneal_alone(first, effort)
        else:
            super().evolve(first, effort)

    def anneal_alone(self, current: Schedules, effort: Effort, rounds: int = 1) -> None:
        """One annealing for each round of the budget, in stages that the lanes share."""
        context, progress = self.context, self.progress
        lanes = _UNTIMED_LANES if progress.time_limit is None else context.evaluator.lanes
        steps = max(_LEAST_STAGE_STEPS, 1 + effort.steps * effort.members // (2 * lanes * rounds))
        given = {"steps": self.parameters.steps or steps, "target": progress.lower_bound}
        hottest = _LONE_HEAT * min(1, 30 * effort.scale) ** 0.15  # less, with no time to recover
        stage = 1 / (progress.iteration_limit or math.inf)  # the share of the budget for each
        while progress.running:
            spent = progress.spent
            left = 1 - spent * rounds % 1
            self.heats = hottest * left, hottest * max(0, left - stage * rounds)
            penalty = context.penalties(self.parameters.thrift)
            current = annealed_in_periods(context, current, lanes, penalty, given | self.settings())
            progress.iterations += 1
            stage = progress.spent - spent

    def founders(self, first: Schedules, effort: Effort) -> Candidates:
        """The first schedule, and the best rule's with some jobs favoured at random."""
        self.heats = _FOUNDER_HEATS
        policies = [
            self.policy.with_favourites(self.context.rng) for _ in range(effort.members - 1)
        ]
        others = [dispatched(self.context, policies)] if policies else []
        return Candidates.of(self.shop, joined([first, *others]))

    def breed(self, population: Schedules, count: int, by_job: float) -> Candidates:
        """A sum depends most on the order of the jobs, so they are crossed until near the end."""
        self.heats = _CHILD_HEATS
        return super().breed(population, count, min(1, 5 * by_job) if self.is_sum else by_job)

    def settings(self) -> dict[str, int]:
        enough = self.enough()
        by_sum = self.is_sum and self.progress.cost > enough
        heat = self.parameters.heat * self.context.policies.unit * (1 if by_sum else _MAKESPAN_HEAT)
        hot, cold = (min(round(DEGREES * heat * factor), LARGEST) for factor in self.heats)
        thrift = round(TICK * self.parameters.thrift / 2)
        return {"hot": hot, "cold": cold, "thrift": thrift, "enough": enough}

    def enough(self) -> int:
        """The sum at which to turn to the makespan: the bound or, late on, a best that has held."""
        progress = self.progress
        if progress.cost < self.best_since[0]:
            self.best_since = progress.cost, progress.spent
        has_held = progress.spent >= max(0.8, self.best_since[1] + 0.4)
        if has_held and progress.objective.name == "tardiness":
            return min(progress.cost % 2**progress.objective.value_bits, MAX_COST)
        return progress.cost_bound if self.is_sum else 0
