"""Keeps the best schedule so far, counts the work done, and decides whether a search goes on."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from functools import cached_property, partial

from torch import Tensor

from fjsp_torch._ops.shop import HALTED, NO_COST, Schedules
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Status
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.steadiness import Steadiness
from fjsp_torch._search.core.cooperation import Migration


@dataclass(frozen=True)
class Record:
    """A new best schedule.

    It is built and checked only when someone asks for it, which saves the search that time. Its
    data is on the host, so that nobody has to wait for a running kernel.
    """

    build: Callable[[], Schedule]
    history: tuple[tuple[float, int, int | float], ...]
    # These are the objective's values, one for each entry of `history`.
    values: tuple[int | float, ...]

    @cached_property
    def schedule(self) -> Schedule:
        return self.build()


class Progress:
    """The search's thread writes this, and the caller's thread reads it. Makespans are in ticks."""

    def __init__(
        self,
        instance: Instance,
        objective: Objective,
        time_limit: float | None,
        iterations: int | None,
        halt: Tensor,
        within: Progress | None = None,  # This search is a part of that one, and ends with it.
        target: float | None = None,  # The search stops at this value, in the user's units.
    ) -> None:
        self.instance = instance
        self.objective = objective
        self.time_limit = time_limit
        self.iteration_limit = iterations
        self.halt_flag = halt  # The kernels read this tensor of one element as they run.
        self.lower_bound, self.cost_bound = 0, 0
        self.makespan, self.cost = HALTED, NO_COST  # Both are those of the best schedule.
        self.best: Record | None = None
        self.iterations = 0
        self.evaluations = 0
        self.halted_by: Status | None = None
        self.halted = threading.Event()
        self.migration = Migration()  # An island replaces this with its link to the others.
        self._within = within
        self._target = target
        self._is_proved = False
        self._steadiness: Steadiness | None = None
        # The best schedule pays this for its reorderings, on top of its cost.
        self._charge: float = 0
        self._began = time.perf_counter()

    def restart_clock(self) -> None:
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def status(self) -> Status:
        if self._is_optimal:
            return "optimal"
        if self.halted_by:
            return self.halted_by
        if self._within and not self._within.running:
            return self._within.status
        if self.time_limit is not None and self.seconds >= self.time_limit:
            return "time_limit"
        if self.iteration_limit is not None and self.iterations >= self.iteration_limit:
            return "iterations"
        return "running"

    @property
    def _is_optimal(self) -> bool:
        """Among schedules with the same sum, only one with the least makespan is optimal."""
        has_tie_left = self.objective.is_sum and self.makespan > self.lower_bound
        return self._is_proved or (self.is_least and not has_tie_left)

    @property
    def is_least(self) -> bool:
        """Whether the best schedule meets the bound on the cost, and pays for no reordering."""
        return self.cost <= self.cost_bound and not self._charge

    @property
    def running(self) -> bool:
        return self.status == "running"

    @property
    def spent(self) -> float:
        """The share of the budget that is gone. With no limit, it creeps towards 1."""
        limits = ((self.seconds, self.time_limit), (self.iterations, self.iteration_limit))
        shares = [used / limit for used, limit in limits if limit]
        return min(1, max(shares, default=self.iterations / (self.iterations + 1000)))

    def halt(self, reason: Status) -> None:
        """End the search, even in the middle of a kernel."""
        self.halted_by = self.halted_by or reason
        self.halt_flag.fill_(1)
        self.halted.set()

    @contextmanager
    def limited(self, seconds: float | None, iterations: int | None) -> Iterator[None]:
        """Put other limits in force for the first phase of a search."""
        whole = self.time_limit, self.iteration_limit
        self.time_limit, self.iteration_limit = seconds, iterations
        try:
            yield
        finally:
            self.time_limit, self.iteration_limit = whole

    def share(self, share: float, unlimited: int) -> AbstractContextManager[None]:
        """Limit a first phase to this share of the budget.

        A search without limits is taken to have a budget of `unlimited` iterations.
        """
        seconds, iterations = self.time_limit, self.iteration_limit
        if seconds is None and iterations is None:
            iterations = unlimited
        return self.limited(
            seconds and share * seconds, iterations and math.ceil(share * iterations)
        )

    def raise_bound(self, proven: int) -> None:
        """Note a proven lower bound on the makespan."""
        self.lower_bound = max(self.lower_bound, proven)
        if not self.objective.is_sum:
            self.cost_bound = self.lower_bound

    def raise_cost_bound(self, proven: int) -> None:
        self.cost_bound = max(self.cost_bound, proven)
        if not self.objective.is_sum:
            self.lower_bound = self.cost_bound

    def prove(self) -> None:
        """Note a proof that no schedule has a lower cost, or the same cost and a lower makespan.

        The proof ignores the price of reorderings, so a steady plan is not called optimal.
        """
        if self._steadiness:
            self.halt("exhausted")
            return
        self.raise_cost_bound(self.cost)
        self._is_proved = True

    def charge_for(self, steadiness: Steadiness) -> None:
        """From now on, a schedule is the best only if it pays for its reorderings."""
        assert self.best
        self._steadiness, best = steadiness, self.best.schedule
        self._charge = steadiness.charge(best.assignment, best.start_ticks) or 0

    def record(self, row: Schedules) -> int:
        """Keep a batch of one schedule if it is the best so far. Return its cost."""
        cost, makespan = int(row.cost), int(row.makespan)
        if makespan != HALTED and self._may_win(cost, 0, makespan):
            row = row.map(Tensor.cpu)
            placing = row.assignment[0].numpy(), row.start[0].numpy()
            self.record_plan(cost, makespan, *placing, partial(row.schedule, self.instance))
        return cost

    def record_schedule(self, schedule: Schedule) -> None:
        """Keep a schedule if it is the best so far. Its times stay as they are."""
        figures = schedule._cost(self.objective), schedule.makespan_ticks
        self.record_plan(*figures, schedule.assignment, schedule.start_ticks, lambda: schedule)

    def record_plan(
        self, cost: int, makespan: int, machine: Ints, start: Ints, build: Callable[[], Schedule]
    ) -> None:
        charge = self._steadiness.charge(machine, start) if self._steadiness else 0
        if charge is not None and self._may_win(cost, charge, makespan):
            self._charge = charge
            self._keep(cost, makespan, build)

    def _may_win(self, cost: int, charge: float, makespan: int) -> bool:
        best = self.objective.sort_key(self.cost, self._charge), self.makespan
        return (self.objective.sort_key(cost, charge), makespan) < best

    def _keep(self, cost: int, makespan: int, build: Callable[[], Schedule]) -> None:
        history, values = (self.best.history, self.best.values) if self.best else ((), ())
        history += ((self.seconds, self.iterations, self.instance.time(makespan)),)
        values += (self.objective.value(cost),)
        self.best = Record(build, history, values)
        self.makespan, self.cost = makespan, cost
        has_misses = cost >> self.objective.value_bits > 0
        if self._target is not None and values[-1] <= self._target and not has_misses:
            self.halt("target")
