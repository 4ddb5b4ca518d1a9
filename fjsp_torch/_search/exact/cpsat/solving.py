"""Minimises with CP-SAT in turn the missed ticks, the objective and, after a sum, the makespan."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.exact.cpsat.domains import MAX_SIZE, Domains
from fjsp_torch._search.exact.cpsat.model import Model
from fjsp_torch._search.exact.cpsat.proposals import schedules_from
from fjsp_torch._search.exact.cpsat.running import Budget, watch


class Outcome(NamedTuple):
    schedule: Schedule | None  # never worse than the hint
    bound: int  # on the objective, for every schedule that misses no more than this one
    is_optimal: bool = False  # whether that is proved for the misses, the cost and the tie-break
    is_finished: bool = False  # whether more time would not help


def run_cpsat(
    instance: Instance,
    objective: Objective,
    *,
    time_limit: float | None,
    workers: int,
    seed: int,
    hint: Schedule | None = None,
    cost_bound: int = 0,
    lower_bound: int = 0,
    on_schedule: Callable[[Schedule], object] | None = None,
    on_bound: Callable[[int], None] | None = None,
    stop: threading.Event | None = None,
    work_limit: float | None = None,
) -> Outcome:
    """`cost_bound` and `lower_bound`, on the makespan, are what is known already.

    `time_limit` includes building the model. `work_limit` is in CP-SAT's deterministic seconds
    and makes the outcome repeatable, on one thread whatever `workers` is. The callbacks get strict
    improvements only, of the schedule and of the cost's bound, in the calling thread.
    """
    deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
    budget = Budget(deadline, work_limit, workers, seed, stop or threading.Event())
    search = _Search(instance, objective, budget, lower_bound, hint, on_schedule)
    cost = _Goal(objective, max(cost_bound, 0 if objective.is_sum else lower_bound), on_bound)
    tie_break = _Goal(Objective.of(instance, "makespan"), lower_bound)
    goals = [cost, tie_break] if objective.is_sum else [cost]
    if rules_of(instance).can_be_missed:
        goals.insert(0, _Goal(None, 0))
    is_finished = all(map(search.minimise, goals))
    is_optimal = all(goal.is_met_by(search.best) for goal in goals)
    return Outcome(search.best, cost.bound, is_optimal, is_finished)


@dataclass
class _Goal:
    """What to minimise, among the schedules that are best by the goals before it."""

    objective: Objective | None  # None for the ticks by which pins and longest waits are missed
    bound: int
    on_bound: Callable[[int], None] | None = None

    def is_met_by(self, schedule: Schedule | None) -> bool:
        return schedule is not None and _value(schedule, self.objective) <= self.bound

    def offer_bound(self, proven: float) -> None:
        """CP-SAT gives a float, which from 2 ** 53 on may have been rounded up."""
        bound = round(proven if proven < 2**53 else math.nextafter(proven, 0))
        if bound > self.bound:
            self.bound = bound
            if self.on_bound:
                self.on_bound(bound)


def _value(schedule: Schedule, objective: Objective | None) -> int:
    if objective is None:
        return schedule._missed_ticks
    return objective.cost(schedule._job_end_ticks)


@dataclass
class _Search:
    instance: Instance
    objective: Objective
    budget: Budget
    lower_bound: int
    best: Schedule | None
    on_schedule: Callable[[Schedule], object] | None

    def minimise(self, goal: _Goal) -> bool:
        """Says whether the solver finished its search.

        If the best order of tied zero durations is not one that a Schedule can hold, a second model
        finds the best that is. That model is narrower than the rules, so it proves nothing.
        """
        finished = self._solve(goal, numbered_ties=False)
        has_ties = rules_of(self.instance).changeovers and not self.instance.option_ticks.all()
        if finished and has_ties and not goal.is_met_by(self.best):
            return self._solve(_Goal(goal.objective, goal.bound), numbered_ties=True)
        return finished

    def _solve(self, goal: _Goal, numbered_ties: bool) -> bool:
        def is_over() -> bool:
            return self.budget.is_spent or goal.is_met_by(self.best)

        if not is_over() and (model := self._model(goal, numbered_ties)):

            def on_solution(solution: list[int]) -> None:
                self._offer(schedules_from(self.instance, model, solution))

            solver = self.budget.solver(model.size)
            is_solved = watch(solver, model.cp, on_solution, goal.offer_bound, is_over)
            if is_solved is not None:  # A solver that hangs cannot report its work.
                self.budget.charge(solver)
            if is_solved:
                return True
        return goal.is_met_by(self.best)

    def _model(self, goal: _Goal, numbered_ties: bool) -> Model | None:
        """Gives None if the model is too large, or if the time runs out while it is built."""
        best = self.best
        if goal.objective is None:
            domains = Domains.at_any_cost(self.instance, best)
        else:
            horizon = best.makespan_ticks if best and not goal.objective.is_sum else None
            domains = Domains.of(self.instance, self.objective, best, horizon)
        model = Model(self.instance, domains, best, numbered_ties)
        if model.size > MAX_SIZE or any(self.budget.is_spent for _ in model.build()):
            return None
        if goal.objective is None:
            model.cp.minimize(model.missed())
            return model
        model.cp.add(model.makespan.variable >= self.lower_bound)
        model.cp.minimize(model.cost(goal.objective))
        if best and rules_of(self.instance).can_be_missed:
            model.cp.add(model.missed() <= _value(best, None))
        if best and goal.objective is not self.objective:
            model.cp.add(model.cost(self.objective) <= _value(best, self.objective))
        return model

    def _offer(self, schedules: list[Schedule]) -> None:
        schedule = min(schedules, key=self._rank)
        if self.best is None or self._rank(schedule) < self._rank(self.best):
            self.best = schedule
            if self.on_schedule:
                self.on_schedule(schedule)

    def _rank(self, schedule: Schedule) -> tuple[int, int, int]:
        return _value(schedule, None), _value(schedule, self.objective), schedule.makespan_ticks
