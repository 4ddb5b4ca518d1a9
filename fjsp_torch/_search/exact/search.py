"""CP-SAT, started from the memetic search's best schedule, for a proof or a better bound."""

import warnings
from dataclasses import dataclass, replace

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.parameters import parameter
from fjsp_torch._search.core.progress import Progress
from fjsp_torch._search.exact.cpsat import require_ortools, run_cpsat
from fjsp_torch._search.exact.cpsat.domains import MAX_SIZE, Domains, model_size
from fjsp_torch._search.memetic.search import Memetic

_UNTIMED_GENERATIONS = 20


@dataclass(frozen=True)
class Exact(Memetic):
    warm_up: float = parameter(0, 1)

    def require_installed(self) -> None:
        require_ortools()

    def search(self, context: Context) -> None:
        """`iterations` counts the warm-up's generations, and as many seconds of CP-SAT's work."""
        progress = context.progress
        if not _model_fits(progress):
            super().search(context)
            return
        self._warm_up(context)
        if progress.status in ("optimal", "target", "interrupted", "time_limit"):
            return
        assert progress.best is not None
        best = progress.best.schedule
        if not _model_fits(progress, best) or _prove(context, best):
            super().search(replace(context, init=progress.best.schedule))

    def _warm_up(self, context: Context) -> None:
        progress = context.progress
        seconds, work = progress.time_limit, progress.iteration_limit
        if seconds is None:
            share = progress.limited(None, _UNTIMED_GENERATIONS if work is None else work)
        else:
            share = progress.limited(self.warm_up * seconds, work)
        with share:
            super().search(context)


def _model_fits(progress: Progress, hint: Schedule | None = None) -> bool:
    """Whether the model is small enough, with a warning if it is not.

    Before there is a hint, it assumes a schedule that ends at the lower bound.
    """
    horizon = None if hint else progress.lower_bound
    domains = Domains.of(progress.instance, progress.objective, hint, horizon)
    if hint and hint._misses:
        domains = Domains.at_any_cost(progress.instance, hint)
    size = model_size(progress.instance, domains)
    if size > MAX_SIZE:
        message = (
            f"search=exact would need {size:,} variables for this shop's rules, "
            f"over its limit of {MAX_SIZE:,}; the memetic search gets all the time instead"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return size <= MAX_SIZE


def _prove(context: Context, hint: Schedule) -> bool:
    """Runs CP-SAT, and says whether the memetic search may still gain in the time that is left."""
    progress = context.progress
    seconds, work = progress.time_limit, progress.iteration_limit
    outcome = run_cpsat(
        context.instance,
        progress.objective,
        time_limit=None if seconds is None else seconds - progress.seconds,
        workers=context.evaluator.backend.threads,
        seed=int(context.rng.integers(2**31)),
        hint=hint,
        cost_bound=progress.cost_bound,
        lower_bound=progress.lower_bound,
        on_schedule=context.adopt,
        on_bound=progress.raise_cost_bound,
        stop=progress.halted,
        work_limit=work,
    )
    if outcome.is_optimal and outcome.schedule and not outcome.schedule._misses:
        progress.prove()
    elif outcome.is_finished:
        # With operators the model allows more than the rules, so its best may be out of reach.
        if (
            seconds is not None
            and rules_of(context.instance).has_operators
            and not outcome.is_optimal
        ):
            return True
        progress.halt("exhausted")
    elif seconds is not None and work is None:  # CP-SAT's clock can run out a moment before ours
        progress.halt("time_limit")
    return False
