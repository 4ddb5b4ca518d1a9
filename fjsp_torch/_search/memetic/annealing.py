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

# The larger a shop is, the less a child's annealing can mend what crossing has torn. At the first
# of these sizes, a population needs the reference budget (see `Effort.scale`) to beat a single
# annealing, and a smaller shop needs less in proportion. Above the second, no budget is enough.
_CROSSING_OPERATIONS, _MOST_CROSSED_OPERATIONS = 1500, 5000
_UNTIMED_LANES = 4  # with no time limit, nothing may depend on the threads
_LEAST_STAGE_STEPS = 40  # cutting the schedule and joining it cost about ten steps

# The first and the last temperature of an annealing, in multiples of `search.heat`.
_FOUNDER_TEMPERATURES, _CHILD_TEMPERATURES = (2.5, 0.3), (1.0, 0.3)
_LONE_TEMPERATURE = 3  # the first of a single annealing, which ends at 0
# The makespan needs lower temperatures: a delay counts once in it, but once for each late job in a
# sum.
_MAKESPAN_FACTOR = 0.5


class Annealing(Evolution):
    kernel = "anneal"

    def __init__(self, context: Context, parameters: EvolutionParameters) -> None:
        super().__init__(context, parameters)
        self.is_sum = self.progress.objective.is_sum
        self.policy = context.policies.usual  # the best so far
        self.temperatures = 0.0, 0.0  # of the next generation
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
        """Split the budget into rounds, and anneal once in each. The lanes share each stage."""
        context, progress = self.context, self.progress
        lanes = _UNTIMED_LANES if progress.time_limit is None else context.evaluator.lanes
        steps = max(_LEAST_STAGE_STEPS, 1 + effort.steps * effort.members // (2 * lanes * rounds))
        given = {"steps": self.parameters.steps or steps, "target": progress.lower_bound}
        # A short budget leaves no time to recover from a high temperature.
        hottest = _LONE_TEMPERATURE * min(1, 30 * effort.scale) ** 0.15
        stage = 1 / (progress.iteration_limit or math.inf)  # the share of the budget for each
        while progress.running:
            spent = progress.spent
            left = 1 - spent * rounds % 1
            self.temperatures = hottest * left, hottest * max(0, left - stage * rounds)
            penalty = context.penalties(self.parameters.thrift)
            current = annealed_in_periods(context, current, lanes, penalty, given | self.settings())
            progress.iterations += 1
            stage = progress.spent - spent

    def founders(self, first: Schedules, effort: Effort) -> Candidates:
        """The first schedule, and others by the best rule with some jobs favoured at random."""
        self.temperatures = _FOUNDER_TEMPERATURES
        policies = [
            self.policy.with_favourites(self.context.rng) for _ in range(effort.members - 1)
        ]
        others = [dispatched(self.context, policies)] if policies else []
        return Candidates.of(self.shop, joined([first, *others]))

    def breed(self, population: Schedules, count: int, by_job: float) -> Candidates:
        """A sum depends most on the order of the jobs, so they are crossed until near the end."""
        self.temperatures = _CHILD_TEMPERATURES
        return super().breed(population, count, min(1, 5 * by_job) if self.is_sum else by_job)

    def settings(self) -> dict[str, int]:
        enough = self.enough()
        by_sum = self.is_sum and self.progress.cost > enough
        ticks = self.parameters.heat * self.context.policies.unit
        ticks *= 1 if by_sum else _MAKESPAN_FACTOR
        hot, cold = (min(round(DEGREES * ticks * each), LARGEST) for each in self.temperatures)
        thrift = round(TICK * self.parameters.thrift / 2)
        return {"hot": hot, "cold": cold, "thrift": thrift, "enough": enough}

    def enough(self) -> int:
        """The sum at which the search turns to the makespan.

        This is the sum's bound or, late in the budget, a best tardiness that has long held.
        """
        progress = self.progress
        if progress.cost < self.best_since[0]:
            self.best_since = progress.cost, progress.spent
        has_held = progress.spent >= max(0.8, self.best_since[1] + 0.4)
        if has_held and progress.objective.name == "tardiness":
            return min(progress.cost % 2**progress.objective.value_bits, MAX_COST)
        return progress.cost_bound if self.is_sum else 0
