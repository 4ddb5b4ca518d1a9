"""CP-SAT, started from the memetic search's best schedule, for a proof or a better bound."""

from dataclasses import dataclass

from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.cpsat import require_ortools, run_cpsat
from fjsp_torch._search.memetic import Memetic
from fjsp_torch._search.parameters import parameter
from fjsp_torch._search.run import Run

_UNTIMED_GENERATIONS = 20


@dataclass(frozen=True)
class Exact(Memetic):
    name: str = "exact"
    warm_up: float = parameter(0.2, 0, 1)

    def require_installed(self) -> None:
        require_ortools()

    def search(self, run: Run) -> None:
        """`iterations` counts the warm-up's generations, and as many seconds of CP-SAT's work."""
        progress = run.progress
        seconds, work = progress.time_limit, progress.iteration_limit
        if seconds is None:
            share = progress.limited(None, _UNTIMED_GENERATIONS if work is None else work)
        else:
            share = progress.limited(self.warm_up * seconds, work)
        with share:
            super().search(run)
        if progress.status in ("optimal", "interrupted", "time_limit"):
            return
        assert progress.best is not None
        run_cpsat(
            run.instance,
            Objective.of(run.instance, "makespan"),
            time_limit=None if seconds is None else seconds - progress.seconds,
            workers=run.evaluator.backend.threads,
            seed=int(run.rng.integers(2**31)),
            hint=progress.best.schedule,
            lower_bound=progress.lower_bound,
            on_schedule=run.adopt,
            on_bound=progress.raise_bound,
            stop=progress.halted,
            work_limit=work,
        )
        if seconds is not None and work is None:  # CP-SAT's clock can run out a moment before ours
            progress.halt("time_limit")
