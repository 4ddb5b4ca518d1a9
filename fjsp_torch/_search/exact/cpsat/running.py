"""One run of CP-SAT's solver, within a budget and open to interruption."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from fjsp_torch._search.exact.cpsat.domains import MAX_SIZE
from fjsp_torch._search.exact.cpsat.variables import require_ortools

_POLL = 0.02  # seconds between looks at the solver's news and at `stop`
_PROBED_SIZE = 5000  # in a larger model, probing takes all the time before the search begins
_SIZE_OF_ALL_WORKERS = 8 * MAX_SIZE  # each holds a copy of the model


@dataclass
class Budget:
    deadline: float
    work: float | None
    workers: int
    seed: int
    stop: threading.Event

    @property
    def is_spent(self) -> bool:
        return time.monotonic() >= self.deadline or self.stop.is_set()

    def solver(self, size: int) -> Any:
        solver = require_ortools().CpSolver()
        solver.parameters.max_time_in_seconds = max(self.deadline - time.monotonic(), 0)
        solver.parameters.random_seed = self.seed % 2**31
        solver.parameters.catch_sigint_signal = False
        solver.parameters.num_workers = min(self.workers, _SIZE_OF_ALL_WORKERS // max(size, 1))
        if size > _PROBED_SIZE:
            solver.parameters.cp_model_probing_level = 0
        if self.work is not None:
            # The portfolio depends on the number of workers, so let one take turns at all of it.
            solver.parameters.num_workers = 1
            solver.parameters.interleave_search = True
            solver.parameters.max_deterministic_time = self.work
        return solver

    def charge(self, solver: Any) -> None:
        if self.work is not None:
            self.work = max(self.work - solver.deterministic_time, 0)


def watch(
    solver: Any,
    cp: Any,
    on_solution: Callable[[list[int]], None],
    on_bound: Callable[[float], None],
    is_over: Callable[[], bool],
) -> bool:
    """Solve in another thread, so that this one can be interrupted and can run the callbacks."""
    cp_model = require_ortools()
    solutions: SimpleQueue[list[int]] = SimpleQueue()
    bounds = [0.0]

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined]
        def on_solution_callback(self) -> None:
            solutions.put(list(self.response_proto.solution))

    def pass_on_news() -> None:
        while not solutions.empty():
            on_solution(solutions.get())
        on_bound(max(bounds))

    solver.best_bound_callback = bounds.append
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, cp, Listener())
        try:
            while wait([solving], _POLL).not_done and not is_over():
                pass_on_news()
        finally:
            while not solving.done():  # a request that comes before the solver starts is lost
                solver.stop_search()
                wait([solving], _POLL)
    if solving.result() in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    bounds.append(solver.best_objective_bound)
    pass_on_news()
    return bool(solving.result() == cp_model.OPTIMAL)
