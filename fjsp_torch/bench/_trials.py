"""Running one trial of the quality benchmark."""

import json
import os
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from fjsp_torch import solve, write
from fjsp_torch._formats.results import write_result
from fjsp_torch._formats.schedules import planned
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.exact.cpsat import Outcome, require_ortools, run_cpsat
from fjsp_torch.bench import _pyjobshop
from fjsp_torch.bench._journal import CPSAT, PYJOBSHOP, RIVALS, Run, Trial
from fjsp_torch.bench._publish import processor


def require_runnable(trial: Trial) -> None:
    """Raise InputError now for a trial that would fail when its turn came."""
    if trial.solver == CPSAT:
        require_ortools()
    elif trial.solver == PYJOBSHOP:
        _pyjobshop.require_pyjobshop()
    else:
        Options.checked(**_keywords(trial))


def run_trial(trial: Trial, instance: Instance) -> tuple[Run, Result | None]:
    """The journal's entry, and the result if there is a schedule."""
    if trial.solver in RIVALS:
        return _run_rival(trial, instance)
    result = solve(instance, **_keywords(trial))
    history = [(round(seconds, 4), value) for seconds, _, value in result._objective_history]
    if rules_of(instance).can_be_missed:  # an earlier value may be less because it missed some
        history = history[-1:]
    bound, seconds = result.objective_bound or 0, round(result.seconds, 4)
    run = Run(trial, history, bound, seconds, processor(), result.objective)
    return _without_unmet(run, result), result


def _without_unmet(run: Run, result: Result | None) -> Run:
    """A schedule that misses a pin or a longest wait has no value to compare."""
    unmet = len(result.schedule._misses) if result else 0
    return replace(run, history=[], unmet=unmet) if unmet else run


def save_record(trial: Trial, result: Result, folder: Path) -> Path:
    """Keep a schedule that beats the best known, with the command that found it."""
    path = folder / f"{trial.instance}_{result.objective_value}" / "result.json"
    if not path.exists():
        write_result(result, path, {"command": trial.command})
        _strip_instance(path, result.schedule.instance)
    return path


def _strip_instance(path: Path, instance: Instance) -> None:
    """Take out of a result.json what would give away the instance, which is someone else's.

    These are the facts kept for a replan and, in a job shop, the ends, which tell every duration.
    """
    stored = json.loads(path.read_bytes())
    stored.pop(planned.KEY, None)
    if len(instance.option_ticks) == instance.num_operations:
        for row in stored["schedule"]:
            del row["end"]
    path.write_text(json.dumps(stored).replace('{"job": ', '\n{"job": ') + "\n", "ascii")


def save_shops(instances: Iterable[Instance], folder: Path) -> None:
    """Write each shop as JSON in a folder of its own, which `save_result` then fills."""
    for instance in instances:
        write(instance, _folder_of(instance.name, folder) / "shop.json")


def save_result(trial: Trial, result: Result, folder: Path) -> None:
    variant = f"{trial.workers}w" if trial.workers else trial.backend
    name = f"{trial.solver}_{variant}_{trial.time_limit:g}s_seed{trial.seed}.json"
    write_result(result, _folder_of(trial.instance, folder) / name, {"command": trial.command})


def _folder_of(instance: str, folder: Path) -> Path:
    return folder / re.sub(r"\W+", "_", instance).strip("_")


def _keywords(trial: Trial) -> dict[str, Any]:
    return {
        "search": trial.solver,
        "backend": trial.backend,
        "threads": trial.threads,
        "time_limit": trial.time_limit,
        "seed": trial.seed,
    }


def _run_rival(trial: Trial, instance: Instance) -> tuple[Run, Result | None]:
    """Run CP-SAT or PyJobShop on its own, with no schedule and no bound of ours."""
    objective, began = Objective.of(instance), time.monotonic()
    setting: dict[str, Any] = {"time_limit": trial.time_limit, "seed": trial.seed}
    setting["workers"] = trial.workers or trial.threads
    found: list[tuple[float, int | float, int | float]] = []  # seconds, makespan, value
    kept = 0  # how many of the last found miss nothing

    def record(schedule: Schedule) -> None:
        nonlocal kept
        kept = 0 if schedule._misses else kept + 1
        seconds = round(time.monotonic() - began, 4)
        found.append((seconds, schedule.makespan, schedule._value(objective.name)))

    with _on_cores(trial.threads):
        if trial.solver == CPSAT:
            outcome, remark = run_cpsat(instance, objective, on_schedule=record, **setting), None
        else:
            schedule, remark = _pyjobshop.solve_apart(instance, objective, **setting)
            outcome = Outcome(schedule, 0)  # its model is not quite our rules, so it proves nothing
            if schedule:
                record(schedule)
    history = [(seconds, value) for seconds, _, value in found]
    seconds, bound = round(time.monotonic() - began, 4), objective.value(outcome.bound)
    run = Run(trial, history, bound, seconds, processor(), objective.name, remark)
    result = _as_result(run, outcome, [makespan for _, makespan, _ in found])
    return _without_unmet(replace(run, history=history[len(history) - kept :]), result), result


def _as_result(run: Run, outcome: Outcome, makespans: list[int | float]) -> Result | None:
    if outcome.schedule is None:
        return None
    times, values = zip(*run.history, strict=True)
    return Result(
        outcome.schedule,
        lower_bound=run.lower_bound if run.objective == "makespan" else 0,
        status="optimal" if outcome.is_optimal else "time_limit",
        seconds=run.seconds,
        iterations=len(times),
        evaluations=len(times),
        search=run.trial.solver,
        backend="cpu",
        seed=run.trial.seed,
        history=tuple(zip(times, range(len(times)), makespans, strict=True)),
        objective=run.objective,
        objective_bound=run.lower_bound,
        _values=values,
    )


@contextmanager
def _on_cores(count: int) -> Iterator[None]:
    """Hold new threads and processes to `count` cores: more workers never get more processor."""
    if not hasattr(os, "sched_setaffinity"):  # Linux only
        yield
        return
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)
