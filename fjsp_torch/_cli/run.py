"""One run: search, keep the best schedule safe, write the folder, log it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fjsp_torch._cli import config, folder, signals
from fjsp_torch._cli.changes import changes
from fjsp_torch._cli.curve import Curve
from fjsp_torch._cli.job import Job, run_name
from fjsp_torch._cli.messages import describe, dispensable, tell
from fjsp_torch._cli.outputs import FILES, Outputs
from fjsp_torch._problem.result import Result
from fjsp_torch._report import terminal
from fjsp_torch._report.text import gap
from fjsp_torch._report.tracking import Store, TrackedRun

if TYPE_CHECKING:
    from fjsp_torch._search.speedup import Speedup

OnProgress = Callable[[Result], None]
Observer = AbstractContextManager[OnProgress]

_STORE_SECONDS = 2.0  # of silence before the search starts anyway; the store may still catch up


@dataclass(frozen=True)
class Finished:
    result: Result
    speedup: Speedup | None
    metrics: dict[str, float | None]


def single(options: config.Options, names_search: bool, store: Store | None) -> int:
    TrackedRun.prepare(store)
    job = Job.checked(options, names_search)
    name, stop = run_name(job.params), signals.Stop()
    with stop.stopping(), folder.claimed(options["out"], name, options["overwrite"], FILES) as out:
        tell(*job.notes)
        tracked = TrackedRun(store, name, job.params)
        Outputs.prepare()  # while a new store is being created
        progress = terminal.ProgressDisplay(options["time_limit"], job.best_known)
        done = execute(job, out, tracked, stop, progress)
        if job.init and job.init.old and done.result.schedule.instance._past:
            changed = changes(job.init.old, done.result.schedule)
            tell(*(f"{title:<12} {text}" for title, text in changed.items()), "")
        terminal.print_summary(done.result, job.best_known, out, done.speedup, tracked.ui_command)
    return stop.exit_status if done.result.status == "interrupted" else 0


def execute(
    job: Job, out: Path, tracked: TrackedRun, stop: threading.Event, observer: Observer
) -> Finished:
    """However it ends, the best schedule is saved and the MLflow run is closed."""
    repeatable = job.options | {"overwrite": False}  # leave to overwrite is given for one run
    outputs = Outputs(out, config.to_yaml(repeatable), job.best_known)
    try:
        tracked.wait(stop, _STORE_SECONDS)  # MLflow's start-up must not take the search's cores
        curve = Curve(tracked)
        with observer as show:
            result = _search(job, outputs, stop, curve.update, show)
        logging_seconds = curve.finish(result)
        outputs.save(result)
    except Exception as error:
        tracked.log({}, {"error": describe(error)})
        tracked.close("FAILED", outputs.written)
        raise
    speedup = None if stop.is_set() else _speedup(_settled(job, result))
    metrics = _metrics(result, job.best_known, speedup) | {"logging_seconds": logging_seconds}
    tags = {"stopped": result.status, "backend_used": result.backend, "folder": out.absolute()}
    tracked.log(metrics, tags)
    outputs.draw(result)
    tracked.close("KILLED" if result.status == "interrupted" else "FINISHED", outputs.written)
    return Finished(result, speedup, metrics)


def _search(job: Job, outputs: Outputs, stop: threading.Event, *observers: OnProgress) -> Result:
    from fjsp_torch._search.solve import solve

    latest: Result | None = None

    def on_progress(result: Result) -> None:
        nonlocal latest
        latest = result
        for observe in (outputs.checkpoint, *observers):
            observe(result)

    try:
        arguments = job.arguments()
        arguments["init"] = job.init  # already read and repaired, which `solve` takes as it is
        return solve(job.instance, **arguments, on_progress=on_progress, stop=stop)
    except Exception:
        if latest:
            outputs.save(latest)
        raise


def _settled(job: Job, result: Result) -> Job:
    """With the back end that `auto` took."""
    is_auto = job.options["backend"] == "auto"
    return replace(job, options=job.options | {"backend": result.backend}) if is_auto else job


def _speedup(job: Job) -> Speedup | None:
    from fjsp_torch._search.speedup import measure_speedup

    with dispensable("speedup"):
        keys = ("objective", "inner", "p", "backend", "threads")
        return measure_speedup(job.instance, **job.arguments(keys))
    return None


def _metrics(
    result: Result, best_known: float | None, speedup: Speedup | None
) -> dict[str, float | None]:
    return {
        "objective_value": result.objective_value,
        "objective_bound": result.objective_bound,
        "tardiness": result.tardiness,
        "flow_time": result.objective_value if result.objective == "flow_time" else None,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "best_known": best_known,
        "gap_percent": gap(result.makespan, best_known) if best_known else None,
        "seconds": result.seconds,
        "seconds_to_best": result.history[-1][0] if result.history else None,
        "iterations": result.iterations,
        "evaluations": result.evaluations,
        "speedup": speedup.s if speedup else None,
        "speedup_cores": speedup.by_cores if speedup else None,
        "speedup_batching": speedup.by_batching if speedup else None,
        "t_s": speedup.t_s if speedup else None,
        "t_p": speedup.t_p if speedup else None,
    }
