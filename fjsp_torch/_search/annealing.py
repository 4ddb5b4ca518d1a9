"""The population under rules: dispatched founders, and children that are annealed."""

from collections.abc import Sequence

from torch import Tensor

from fjsp_torch._ops.checks import LARGEST
from fjsp_torch._ops.shop import Schedules
from fjsp_torch._search.effort import Effort
from fjsp_torch._search.evaluator import best_row, joined, rows, standing
from fjsp_torch._search.evolution import Evolution, EvolutionParameters
from fjsp_torch._search.penalties import TICK
from fjsp_torch._search.policies import Policy
from fjsp_torch._search.run import Run
from fjsp_torch._search.variation import Candidates

P = dict(
    scale=1.0,
    step=1.0,
    cool=4,
    found=2.5,
    chain=1.0,
    lone=2,
    mk=0.5,
    st=0.25,
    v=0,
    share=0.2,
    mem=1.0,
    rnd=0,
    pw=0.5,
)
_POLICY_ROUNDS, _POLICY_TRIALS = 40, 4
_POLICY_SHARE = 0.2  # of the time limit, at most


class Annealing(Evolution):
    kernel = "anneal"

    def __init__(self, run: Run, parameters: EvolutionParameters) -> None:
        super().__init__(run, parameters)
        self.policy = run.policies.usual  # the best so far
        self.heats = 0.0, 0.0  # first and last in the next generation, in multiples of `heat`
        self.improved_at = self.progress.cost, 0.0  # the best cost, and the budget spent by then

    def start(self) -> Schedules:
        """The best schedule of a short search over dispatching rules, or the user's."""
        first = self.run.first_schedule()
        best = self.dispatched([self.policy]) if self.run.init and self.progress.running else first
        deadline = (self.progress.time_limit or float("inf")) * P["share"] + self.progress.seconds
        for _ in range(_POLICY_ROUNDS):
            if not self.progress.running or self.progress.seconds > deadline:
                break
            trials = [self.policy.varied(self.run.rng) for _ in range(_POLICY_TRIALS)]
            pool = joined([self.dispatched(trials), best])
            winner = standing(pool).argmin(0, keepdim=True)
            best, self.policy = rows(pool, winner), [*trials, self.policy][int(winner)]
        return best_row(joined([first, best]))

    def dispatched(self, policies: Sequence[Policy]) -> Schedules:
        run = self.run
        schedules = joined(
            run.evaluate(len(policies), lambda some: run.dispatching(policies[some]))
        )
        self.progress.record(best_row(schedules))
        return schedules

    def evolve(self, first: Schedules, effort: Effort) -> None:
        if P["v"]:
            print(effort, self.progress.seconds, self.progress.cost)
        if effort.scale < P["chain"] and not self.parameters.population:
            return self.cool(first, effort)
        effort = Effort(2 * round(effort.members * P["mem"] / 2), int(effort.steps * P["step"]))
        super().evolve(first, effort)

    def cool(self, current: Schedules, effort: Effort) -> None:
        """A budget too small for a population goes to one annealing, in stages, on every lane."""
        lanes, progress = self.run.evaluator.lanes, self.progress
        steps = 1 + effort.steps * effort.members // (2 * lanes)
        hottest, stage = P["lone"] * min(1, 30 * effort.scale) ** P["pw"], 0.0
        while progress.running:
            left = 1 - progress.spent
            self.heats = hottest * left, hottest * max(0, left - stage)
            assignment, order = (part.expand(lanes, -1) for part in self.as_candidates(current))
            current = best_row(self.improve((assignment, order), steps))
            stage = left - (1 - progress.spent)
            progress.iterations += 1

    def founders(self, first: Schedules, effort: Effort) -> Candidates:
        """The first schedule, and the best rule's with some jobs favoured at random."""
        self.heats = P["found"], 1 / P["cool"]
        if P["rnd"]:
            return super().founders(first, effort)
        policies = [self.policy.with_favourites(self.run.rng) for _ in range(effort.members - 1)]
        return self.as_candidates(joined([first, self.dispatched(policies)]) if policies else first)

    def breed(self, population: Schedules, by_job: float) -> Candidates:
        self.heats = 1, 1 / P["cool"]
        return super().breed(
            population, min(1, 5 * by_job) if self.progress.objective.is_sum else by_job
        )

    def settings(self) -> dict[str, int]:
        enough = self.enough()
        minds_makespan = self.progress.cost <= enough or not self.progress.objective.is_sum
        unit = (
            256 * self.run.policies.unit * self.parameters.heat * (P["mk"] if minds_makespan else 1)
        )
        hot, cold = (min(round(unit * heat), LARGEST) for heat in self.heats)
        thrift = round(TICK * self.parameters.thrift * P["st"])
        return {"hot": hot, "cold": cold, "thrift": thrift, "enough": enough}

    def enough(self) -> int:
        """The sum at which to turn to the makespan: the bound or, late on, a best that has held."""
        progress = self.progress
        if progress.cost < self.improved_at[0]:
            self.improved_at = progress.cost, progress.spent
        has_held = progress.spent >= max(0.8, self.improved_at[1] + 0.4)
        if has_held and progress.objective.name == "tardiness":
            return progress.cost
        return progress.cost_bound if progress.objective.is_sum else 0

    def fitness(self, pool: Schedules) -> Tensor:
        return standing(pool) if self.progress.objective.is_sum else super().fitness(pool)
