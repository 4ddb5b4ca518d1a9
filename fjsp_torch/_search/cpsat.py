"""The flexible job shop as a CP-SAT model. OR-Tools is optional, so it is imported on use."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from queue import SimpleQueue
from typing import Any

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule

_POLL = 0.02  # seconds between looks at the solver's news and at `stop`


def require_ortools() -> Any:
    """OR-Tools' `cp_model` module, or an InputError that says how to get it."""
    try:
        from ortools.sat.python import cp_model
    except ImportError as error:
        raise InputError(
            f'CP-SAT needs OR-Tools ({error}). Install the "exact" extra: '
            'pip install ".[exact]" in the checkout, or pip install ortools'
        ) from None
    return cp_model


def run_cpsat(
    instance: Instance,
    *,
    time_limit: float | None,
    workers: int,
    seed: int,
    hint: Schedule | None = None,
    lower_bound: int = 0,
    on_schedule: Callable[[Schedule], object] | None = None,
    on_bound: Callable[[int], None] | None = None,
    stop: threading.Event | None = None,
    work_limit: float | None = None,
) -> tuple[Schedule | None, int]:
    """The best schedule, never worse than `hint`, and the proven lower bound in ticks.

    `time_limit` includes building the model. `work_limit` is in CP-SAT's deterministic seconds
    and makes the outcome repeatable, on one thread whatever `workers` is. The callbacks get strict
    improvements only, in the calling thread.
    """
    cp_model = require_ortools()
    deadline = time.monotonic() + (np.inf if time_limit is None else time_limit)
    best = _Best(hint, lower_bound, on_schedule, on_bound)

    def over() -> bool:
        return best.proved or time.monotonic() >= deadline or bool(stop and stop.is_set())

    model = _Model(instance, lower_bound, hint)
    for operation in range(instance.num_operations):
        if over():
            return best.schedule, best.bound
        model.add_operation(operation)
    model.add_machines()

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(deadline - time.monotonic(), 0)
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.num_workers = workers
    if work_limit is not None:
        # The portfolio depends on the number of workers, so let one take turns at all of it.
        solver.parameters.num_workers = 1
        solver.parameters.interleave_search = True
        solver.parameters.max_deterministic_time = work_limit
    _solve(solver, model, best, over)
    return best.schedule, best.bound


def _solve(solver: Any, model: _Model, best: _Best, over: Callable[[], bool]) -> None:
    """Solve in another thread, so that this one can be interrupted and can run the callbacks."""
    cp_model = require_ortools()
    solutions: SimpleQueue[list[int]] = SimpleQueue()
    bounds = [0.0]

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined]
        def on_solution_callback(self) -> None:
            solutions.put(list(self.response_proto.solution))

    def pass_on_news() -> None:
        while not solutions.empty():
            best.offer_schedule(model.schedule(solutions.get()))
        best.offer_bound(round(max(bounds)))

    solver.best_bound_callback = bounds.append
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model.cp, Listener())
        try:
            while wait([solving], _POLL).not_done and not over():
                pass_on_news()
        finally:
            while not solving.done():  # a request that comes before the solver starts is lost
                solver.stop_search()
                wait([solving], _POLL)
    if solving.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    bounds.append(solver.best_objective_bound)
    pass_on_news()


class _Best:
    """The best schedule and bound so far, and who to tell."""

    def __init__(
        self,
        schedule: Schedule | None,
        bound: int,
        on_schedule: Callable[[Schedule], object] | None,
        on_bound: Callable[[int], None] | None,
    ) -> None:
        self.schedule, self.bound = schedule, bound
        self._on_schedule, self._on_bound = on_schedule, on_bound

    @property
    def proved(self) -> bool:
        return self.schedule is not None and self.schedule.makespan_ticks <= self.bound

    def offer_schedule(self, schedule: Schedule) -> None:
        if self.schedule is None or schedule.makespan_ticks < self.schedule.makespan_ticks:
            self.schedule = schedule
            if self._on_schedule:
                self._on_schedule(schedule)

    def offer_bound(self, bound: int) -> None:
        if bound > self.bound:
            self.bound = bound
            if self._on_bound:
                self._on_bound(bound)


class _Model:
    """An optional interval for each option, all sharing their operation's start.

    CP-SAT's no-overlap keeps an interval of size zero out of any other, as our schedules do.
    """

    def __init__(self, instance: Instance, lower_bound: int, hint: Schedule | None) -> None:
        self.cp = require_ortools().CpModel()
        self._instance, self._hint = instance, hint
        longest = np.maximum.reduceat(instance.option_ticks, instance.first_option[:-1])
        self._horizon = hint.makespan_ticks if hint else int(longest.sum())
        self._makespan = self._variable(lower_bound, self._horizon, self._horizon)
        self.cp.minimize(self._makespan)
        self._starts: list[Any] = []  # by operation
        self._chosen: list[Any] = []  # by option
        self._on_machine: dict[int, list[tuple[Any, Any, int]]] = {}  # interval, chosen, ticks
        self._last_end: Any = None

    def add_operation(self, operation: int) -> None:
        """Operations must be added in order."""
        instance, hint = self._instance, self._hint
        options = slice(*instance.first_option[operation : operation + 2])
        durations = instance.option_ticks[options].tolist()
        began = int(hint.start_ticks[operation]) if hint else 0
        ended = int(hint.end_ticks[operation]) if hint else 0
        start = self._variable(0, self._horizon, began)
        end = self._variable(0, self._horizon, ended)
        duration = self._variable(min(durations), max(durations), ended - began)
        self.cp.new_interval_var(start, duration, end, "")
        self._starts.append(start)

        for machine, ticks in zip(
            instance.option_machine[options].tolist(), durations, strict=True
        ):
            chosen = self._variable(0, 1, bool(hint and hint.assignment[operation] == machine))
            interval = self.cp.new_optional_fixed_size_interval_var(start, ticks, chosen, "")
            self.cp.add(duration == ticks).only_enforce_if(chosen)
            self._on_machine.setdefault(machine, []).append((interval, chosen, ticks))
            self._chosen.append(chosen)
        self.cp.add_exactly_one(self._chosen[options])

        job = instance.job[operation]
        if operation > instance.first_operation[job]:
            self.cp.add(self._last_end <= start)
        if operation + 1 == instance.first_operation[job + 1]:
            self.cp.add(end <= self._makespan)
        self._last_end = end

    def add_machines(self) -> None:
        weighted_sum = require_ortools().LinearExpr.weighted_sum
        for options in self._on_machine.values():
            intervals, chosen, ticks = zip(*options, strict=True)
            self.cp.add_no_overlap(intervals)
            # Redundant, but without it CP-SAT is much weaker on flexible shops.
            self.cp.add(weighted_sum(chosen, ticks) <= self._makespan)

    def schedule(self, solution: list[int]) -> Schedule:
        """From the value of every variable."""
        values = np.array(solution)
        chosen = values[[variable.index for variable in self._chosen]] == 1
        start = values[[variable.index for variable in self._starts]]
        return _left_shifted(self._instance, self._instance.option_machine[chosen], start)

    def _variable(self, low: int, high: int, hinted: int) -> Any:
        """Every variable gets its hint: CP-SAT takes a complete one as its first solution."""
        variable = self.cp.new_int_var(low, high, "")
        if self._hint:
            self.cp.add_hint(variable, int(hinted))
        return variable


def _left_shifted(instance: Instance, assignment: Ints, start: Ints) -> Schedule:
    """The same machine orders without the needless waits that CP-SAT leaves."""
    ticks = instance.ticks_on(assignment)
    job_free, machine_free = [0] * instance.num_jobs, [0] * instance.num_machines
    earliest = np.empty_like(start)
    in_order = np.lexsort((ticks, start))
    steps = np.column_stack([np.arange(len(start)), instance.job, assignment, ticks])[in_order]
    for operation, job, machine, duration in steps.tolist():
        earliest[operation] = head = max(job_free[job], machine_free[machine])
        job_free[job] = machine_free[machine] = head + duration
    return Schedule(instance, assignment, earliest)
