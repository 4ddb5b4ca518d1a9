"""One run of CP-SAT's solver, within a budget and open to interruption."""

import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from queue import SimpleQueue
from typing import Any

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._search.exact.cpsat.domains import MAX_SIZE
from fjsp_torch._search.exact.cpsat.library import can_use_threads, require_ortools

_POLL = 0.02  # seconds between looks at the solver's news and at `stop`
_PATIENCE = 15  # seconds after which a solver that was asked to stop counts as deadlocked
_PROBED_SIZE = 5000  # In a larger model, probing takes all the time before the search begins.
_SIZE_OF_ALL_WORKERS = 8 * MAX_SIZE  # Each worker holds a copy of the model.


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
        workers = self.workers if can_use_threads() else 1
        solver.parameters.num_workers = min(workers, _SIZE_OF_ALL_WORKERS // max(size, 1))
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
) -> bool | None:
    """Whether the solver proved its best solution optimal, or None if it hangs.

    It works in another thread, so that this one can be interrupted and can run the callbacks.
    """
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
    solving = _Solving(solver, cp, Listener())
    solving.start()
    try:
        while not (solving.ends_within(_POLL) or is_over()):
            pass_on_news()
    finally:
        has_stopped = solving.halt()
    if not has_stopped:
        message = "CP-SAT did not stop when asked, and was left behind; the best schedule is kept"
        warnings.warn(message, InputWarning, stacklevel=2)
        pass_on_news()
        return None
    status = solving.status.result()
    if status in (cp_model.INFEASIBLE, cp_model.MODEL_INVALID):
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    bounds.append(solver.best_objective_bound)
    pass_on_news()
    return bool(status == cp_model.OPTIMAL)


class _Solving(threading.Thread):
    """Unlike an executor's thread, this one does not keep Python from exiting if it hangs."""

    def __init__(self, solver: Any, cp: Any, listener: Any) -> None:
        super().__init__(daemon=True)
        self._solver, self._arguments = solver, (cp, listener)
        self.status: Future[Any] = Future()

    def run(self) -> None:
        try:
            self.status.set_result(self._solver.solve(*self._arguments))
        except BaseException as error:
            self.status.set_exception(error)

    def ends_within(self, seconds: float) -> bool:
        self.join(seconds)
        return not self.is_alive()

    def halt(self) -> bool:
        """Whether the solver stopped. It is asked repeatedly, since an early request is lost."""
        deadline = time.monotonic() + _PATIENCE
        while self.is_alive() and time.monotonic() < deadline:
            self._solver.stop_search()
            self.join(_POLL)
        return not self.is_alive()
