"""Running one trial of the quality benchmark."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fjsp_torch import solve
from fjsp_torch._formats.results import write_result
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.cpsat import require_ortools, run_cpsat
from fjsp_torch._search.options import Options
from fjsp_torch.bench._journal import CPSAT, Run, Trial
from fjsp_torch.bench._publish import processor


def require_runnable(trial: Trial) -> None:
    """Raise InputError now for a trial that would fail when its turn came."""
    if trial.solver == CPSAT:
        require_ortools()
    else:
        Options.checked(**_keywords(trial))


def run_trial(trial: Trial, instance: Instance) -> tuple[Run, Result | None]:
    """The journal's entry, and the result if there is a schedule."""
    if trial.solver == CPSAT:
        return _run_cpsat(trial, instance)
    result = solve(instance, **_keywords(trial))
    return _entry(trial, result), result


def save_record(trial: Trial, result: Result, folder: Path) -> Path:
    """Keep a schedule that beats the best known, with the command that found it."""
    path = folder / f"{trial.instance}_{result.makespan}" / "result.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_result(result, path, {"command": trial.command})
    return path


def _keywords(trial: Trial) -> dict[str, Any]:
    return {
        "search": trial.solver,
        "backend": trial.backend,
        "threads": trial.threads,
        "time_limit": trial.time_limit,
        "seed": trial.seed,
    }


def _entry(trial: Trial, result: Result) -> Run:
    history = [(round(seconds, 4), makespan) for seconds, _, makespan in result.history]
    return Run(trial, history, result.lower_bound, round(result.seconds, 4), processor())


def _run_cpsat(trial: Trial, instance: Instance) -> tuple[Run, Result | None]:
    """On its own: with no schedule and no bound of ours."""
    history: list[tuple[float, int, float]] = []
    began = time.monotonic()

    def record(schedule: Schedule) -> None:
        history.append((time.monotonic() - began, len(history), schedule.makespan))

    with _on_cores(trial.threads):
        schedule, bound, *_ = run_cpsat(
            instance,
            Objective.of(instance),
            time_limit=trial.time_limit,
            workers=trial.workers or trial.threads,
            seed=trial.seed,
            on_schedule=record,
        )
    seconds = time.monotonic() - began
    if schedule is None:
        return Run(trial, [], instance.time(bound), round(seconds, 4), processor()), None
    result = Result(
        schedule,
        lower_bound=instance.time(bound),
        status="optimal" if bound == schedule.makespan_ticks else "time_limit",
        seconds=seconds,
        iterations=len(history),
        evaluations=len(history),
        search=CPSAT,
        backend="cpu",
        seed=trial.seed,
        history=tuple(history),
    )
    return _entry(trial, result), result


@contextmanager
def _on_cores(count: int) -> Iterator[None]:
    """Hold new threads to `count` cores, so that more workers never means more processor."""
    if not hasattr(os, "sched_setaffinity"):  # Linux only
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
