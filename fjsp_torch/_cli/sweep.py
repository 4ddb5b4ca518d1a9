"""`-m`: Hydra's sweeper and launcher run the jobs, under one folder and one parent run."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from typing import Any

from fjsp_torch._cli import config, folder, messages, sharing, signals, summary
from fjsp_torch._cli.arguments import quoted
from fjsp_torch._cli.board import Board, Outcome
from fjsp_torch._cli.grid import Grid
from fjsp_torch._cli.job import params, require_instance_kept
from fjsp_torch._cli.outputs import Outputs
from fjsp_torch._cli.task import SweepTask
from fjsp_torch._formats.atomic import discard
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.tracking import Status, TrackedRun

_BEST_TRIAL = "optimization_results.yaml"
_HYDRAS_FILES = ("multirun.yaml", _BEST_TRIAL)


def sweep(composer: config.Composer) -> int:
    grid = Grid.of(composer)
    require_instance_kept(grid.first["instance"], grid.first["out"])
    store = config.store_of(grid.first, composer.command)
    TrackedRun.prepare(store)
    share = sharing.share(composer.whole, grid.batch)
    if share.launcher == "basic":  # load for the jobs now, while a signal can still end us at once
        import_module("fjsp_torch._search.driver.options")
        Outputs.prepare()
    name, stop = " ".join(["sweep", *grid.swept]), signals.Stop()
    files = (*summary.FILES, *_HYDRAS_FILES)
    with (
        stop.stopping(),
        folder.claimed(grid.first["out"], name, grid.first["overwrite"], files) as out,
    ):
        typed = params(grid.first) | grid.swept
        unsettled = [] if composer.names_search else [k for k in typed if k.startswith("search")]
        parent = TrackedRun(store, name, {k: v for k, v in typed.items() if k not in unsettled})
        parent.wait(stop)
        here = out.absolute()
        board = Board(here / ".fjsp_torch_jobs")  # emptied unasked, so not a name users have
        task = SweepTask(
            here,
            board,
            tuple(grid.swept),
            composer.names_search,
            share,
            store,
            parent.id,
            Path.cwd(),
            os.getpid(),
        )
        with board.opened():
            outcomes, fault = _launch(composer, task, stop)
        if unsettled:
            parent.log_params(_searches(outcomes, {key: typed[key] for key in unsettled}))
        status = stop.exit_status if stop.is_set() else _exit_status(outcomes, fault)
        ending: Status = "KILLED" if stop.is_set() else "FAILED" if status else "FINISHED"
        _report(out, outcomes, fault, parent, ending)
    return status


def _launch(
    composer: config.Composer, task: SweepTask, stop: signals.Stop
) -> tuple[list[Outcome], Exception | None]:
    """The jobs that ended, and what cut the sweep short, if anything did."""
    overrides = [*composer.overrides(sweep=True), *task.share.overrides]
    overrides += [f"hydra.sweep.dir={quoted(str(task.out))}", "hydra.sweep.subdir=."]
    batches, fault = None, None
    try:
        with stop.abandoning(task.board.stop_jobs), config.translating():
            if task.share.launcher == "joblib":
                sharing.start_workers(composer.whole, task.share.workers)
            if not stop.is_set():
                batches = composer.hydra.multirun(composer.command.config_name, task, overrides)
    except Exception as error:
        fault = None if stop.is_set() else error
    # A node that does not share the sweep's folder is heard of only through what it returns.
    returned = [job.return_value.outcome for batch in batches or () for job in batch]
    by_number = {job.number: job for job in task.board.outcomes() + returned if job}
    return [by_number[number] for number in sorted(by_number)], fault


def _searches(outcomes: list[Outcome], default: dict[str, Any]) -> dict[str, Any]:
    """The parent's parameters for the search, which each job chose to suit its shop."""
    ran = sorted({outcome.search for outcome in outcomes if outcome.search})
    return default if ran in ([], [default["search"]]) else {"search": ",".join(ran)}


def _exit_status(outcomes: list[Outcome], fault: Exception | None) -> int:
    statuses = {outcome.status for outcome in outcomes}
    if isinstance(fault, InputError) or ("refused" in statuses and "failed" not in statuses):
        return 2
    return 1 if fault or "failed" in statuses else 0


def _report(
    out: Path, outcomes: list[Outcome], fault: Exception | None, parent: TrackedRun, status: Status
) -> None:
    for name in summary.FILES if outcomes else (*summary.FILES, *_HYDRAS_FILES):
        discard(out / name)  # an overwritten sweep's, or no work to show
    if all(outcome.value is None for outcome in outcomes):
        discard(out / _BEST_TRIAL)  # it would name a failure
    written = summary.write(outcomes, out) if outcomes else []
    failed = [outcome for outcome in outcomes if outcome.error]
    errors = [f"#{outcome.number} {outcome.name}: {outcome.error}" for outcome in failed]
    errors += [messages.describe(fault)] if fault else []
    parent.log(summary.metrics(outcomes), {"error": "\n".join(errors)} if errors else {})
    parent.close(status, written)
    if outcomes:
        rows = {"folder": out, "MLflow UI": parent.ui_command}
        lines = [f"{name:<12} {value}" for name, value in rows.items() if value]
        messages.tell("", *summary.lines(outcomes), "", *lines)
    for error in errors:
        messages.complain("error", error)
