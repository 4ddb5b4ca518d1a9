"""Runs one search to its end, and watches it from the calling thread."""

import threading
import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import is_ruled
from fjsp_torch._problem.bounds import cost_bound, lower_bound
from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result, Status
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import Evaluator
from fjsp_torch._search.core.progress import Progress
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.driver.own import Own
from fjsp_torch._search.driver.supervision import supervised
from fjsp_torch._search.driver.trial import faster_backend

_REPORT_SECONDS = 0.1


def run_search(
    instance: Instance,
    options: Options,
    init: Schedule | None = None,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
) -> Result:
    """`init` stays the result unless a schedule is found that is strictly better.

    If the search raises an error, `on_progress` first gets its best.
    """
    return run_in(context_for(instance, options, init, stop), options, on_progress, stop)


def context_for(
    instance: Instance, options: Options, init: Schedule | None, stop: threading.Event | None
) -> Context:
    """Choose the device, and put the shop on it. The search's clock starts here."""
    return _prepare(instance, options, _backend(instance, options, init, stop), init)


def run_in(
    context: Context,
    options: Options,
    on_progress: Callable[[Result], object] | None = None,
    stop: threading.Event | None = None,
    backend: str | None = None,
) -> Result:
    """Run the search in this context. `backend` is the name to report if workers do the work."""
    instance, init, progress = context.instance, context.init, context.progress
    result = partial(_result, context, options, backend or context.evaluator.backend.name)
    has_failed = threading.Event()

    def work() -> float:
        if init:
            progress.record_schedule(init)
        progress.raise_bound(lower_bound(instance, context.costs.prices))
        if progress.objective.is_sum:
            progress.raise_cost_bound(cost_bound(instance, progress.objective))
        try:
            options.search.search(context)
        except BaseException:
            has_failed.set()
            raise
        progress.halt("exhausted" if progress.running else progress.status)
        return progress.seconds

    def watch() -> float:
        if on_progress and progress.best:
            on_progress(result("running", progress.seconds))
        if stop and stop.is_set():
            progress.halt("interrupted")
        left = np.inf if options.time_limit is None else options.time_limit - progress.seconds
        if left <= 0:
            progress.halt("time_limit")
        return left if 0 < left < _REPORT_SECONDS else _REPORT_SECONDS

    try:
        seconds = supervised(
            work, context.evaluator.backend, watch, lambda: progress.halt("interrupted")
        )
    finally:
        if has_failed.is_set() and on_progress and progress.best:
            on_progress(result("failed", progress.seconds))
    return result(progress.status, seconds)


def wanted_backend(options: Options) -> str:
    """Return the option `backend`, or "cpu" if the search cannot do as that says."""
    if options.backend == "torch" and options.search.needs_compiled_kernels:
        message = f"search={options.search.name} has no torch back end; using backend=cpu"
        warnings.warn(message, InputWarning, stacklevel=3)
        return "cpu"
    if options.backend == "auto" and isinstance(options.search, Own):
        return "cpu"  # A trial of the devices would call the user's function several times.
    return options.backend


def _backend(
    instance: Instance, options: Options, init: Schedule | None, stop: threading.Event | None
) -> Backend:
    wanted = wanted_backend(options)
    ruled = is_ruled(instance, Objective.of(instance, options.objective))
    backend = Backend.choose(wanted, options.threads, ruled=ruled)
    if wanted != "auto" or backend.name != "cuda":
        return backend
    return faster_backend(partial(_prepare, instance, options), backend, options, init, stop)


def _prepare(
    instance: Instance, options: Options, backend: Backend, init: Schedule | None
) -> Context:
    objective = Objective.of(instance, options.objective)
    evaluator = Evaluator.of(instance, objective, backend, options.p)
    return Context(
        instance=instance,
        evaluator=evaluator,
        inner=options.inner,
        progress=Progress(
            instance,
            objective,
            options.time_limit,
            options.iterations,
            evaluator.halt,
            target=options.target,
        ),
        rng=np.random.default_rng(options.seed),
        init=init,
    )


def _result(
    context: Context, options: Options, backend: str, status: Status, seconds: float
) -> Result:
    progress, best = context.progress, context.progress.best
    assert best is not None, "every search records a first schedule"
    return Result(
        schedule=best.schedule,
        lower_bound=context.instance.time(progress.lower_bound),
        status=status,
        seconds=seconds,
        iterations=progress.iterations,
        evaluations=progress.evaluations,
        search=options.search.name,
        backend=backend,
        seed=options.seed,
        history=best.history,
        objective=progress.objective.name,
        objective_bound=progress.objective.value(progress.cost_bound),
        _values=best.values,
    )
