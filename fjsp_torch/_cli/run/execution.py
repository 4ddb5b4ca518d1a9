"""One run: search, keep the best schedule safe, write the folder, log it."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from fjsp_torch._cli.common import config
from fjsp_torch._cli.common.messages import describe, dispensable
from fjsp_torch._cli.run.curve import Curve
from fjsp_torch._cli.run.outputs import Outputs
from fjsp_torch._cli.run.request import Request
from fjsp_torch._problem.instance import rules_of
from fjsp_torch._problem.result import Result
from fjsp_torch._report.text import gap
from fjsp_torch._report.tracking import TrackedRun

if TYPE_CHECKING:
    from fjsp_torch._search.speedup import Speedup

OnProgress = Callable[[Result], None]
Observer = AbstractContextManager[OnProgress]

UNMET_STATUS = 3  # the exit status of a plan that misses a pin or a longest wait
_STORE_SECONDS = 2.0  # of silence before the search starts anyway; the store may still catch up
_SPEEDUP_ROUNDS = 3  # the fewest whose median leaves out a disturbed one


@dataclass(frozen=True)
class Finished:
    result: Result
    speedup: Speedup | None
    metrics: dict[str, float | None]


def execute(
    request: Request, out: Path, tracked: TrackedRun, stop: threading.Event, observer: Observer
) -> Finished:
    """However it ends, the best schedule is saved and the MLflow run is closed."""
    repeatable = request.options | {"overwrite": False, "resume": False}  # both are given once
    outputs = Outputs(out, config.to_yaml(repeatable), request.best_known, request.options["days"])
    try:
        tracked.wait(stop, _STORE_SECONDS)  # MLflow's start-up must not take the search's cores
        curve = Curve(tracked)
        with observer as show:
            result = _search(request, outputs, stop, curve.update, show)
        logging_seconds = curve.finish(result)
        outputs.save(result)
    except Exception as error:
        tracked.log({}, {"error": describe(error)})
        tracked.close("FAILED", outputs.written)
        raise
    speedup = None if stop.is_set() else _speedup(_settled(request, result))
    metrics = _metrics(result, request.best_known, speedup) | {"logging_seconds": logging_seconds}
    tags = {"stopped": result.status, "backend_used": result.backend, "folder": out.absolute()}
    tracked.log(metrics, tags)
    outputs.draw(result)
    tracked.close("KILLED" if result.status == "interrupted" else "FINISHED", outputs.written)
    return Finished(result, speedup, metrics)


def _search(
    request: Request, outputs: Outputs, stop: threading.Event, *observers: OnProgress
) -> Result:
    from fjsp_torch._search.solve import solve

    latest: Result | None = None

    def on_progress(result: Result) -> None:
        nonlocal latest
        latest = result
        for observe in (outputs.checkpoint, *observers):
            observe(result)

    try:
        arguments = request.arguments()
        arguments["init"] = request.init  # already read and repaired, which `solve` takes as it is
        return solve(request.instance, **arguments, on_progress=on_progress, stop=stop)
    except Exception:
        if latest:
            outputs.save(latest)
            outputs.draw(latest)
        raise


def _settled(request: Request, result: Result) -> Request:
    """With the back end that `auto` took."""
    if request.options["backend"] != "auto":
        return request
    return replace(request, options=request.options | {"backend": result.backend})


def _speedup(request: Request) -> Speedup | None:
    from fjsp_torch._search.speedup import measure_speedup

    with dispensable("speedup"):
        keys = ("objective", "inner", "p", "backend", "threads")
        setting = request.arguments(keys)
        return measure_speedup(request.instance, **setting, most_rounds=_SPEEDUP_ROUNDS)
    return None


def _metrics(
    result: Result, best_known: float | None, speedup: Speedup | None
) -> dict[str, float | None]:
    can_miss, missed = rules_of(result.schedule.instance).can_be_missed, result.unmet
    return {
        "unmet": len(missed) if can_miss else None,
        "unmet_impossible": sum(miss.impossible for miss in missed) if can_miss else None,
        "objective_value": result.objective_value,
        "objective_bound": result.objective_bound,
        "tardiness": result.tardiness,
        "flow_time": result.objective_value if result.objective == "flow_time" else None,
        "makespan": result.makespan,
        "lower_bound": result.lower_bound,
        "best_known": best_known,
        "gap_percent": gap(result.makespan, best_known) if best_known else None,
        "stability": result.changes.stability if result.changes else None,
        "reordered": len(result.changes.reordered) if result.changes else None,
        "seconds": result.seconds,
        "seconds_to_best": result.history[-1][0] if result.history else None,
        "iterations": result.iterations,
        "evaluations": result.evaluations,
        **(_speedup_metrics(speedup) if speedup else {}),
    }


def _speedup_metrics(speedup: Speedup) -> dict[str, float | None]:
    return {
        "speedup": speedup.s,
        "speedup_least": min(speedup.rounds, default=speedup.s),
        "speedup_most": max(speedup.rounds, default=speedup.s),
        "speedup_unsteady": int(speedup.doubt is not None),
        "speedup_cores": speedup.by_cores,
        "speedup_batching": speedup.by_batching,
        "t_s": speedup.t_s,
        "t_p": speedup.t_p,
    }
