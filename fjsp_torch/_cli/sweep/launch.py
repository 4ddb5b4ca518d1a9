"""Runs a sweep (`-m`) through Hydra's sweeper and launcher, with one folder and one parent run."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from typing import Any

from fjsp_torch._cli.common import config, messages, signals
from fjsp_torch._cli.common.arguments import quoted
from fjsp_torch._cli.common.loading import loading
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.execution import UNMET_STATUS
from fjsp_torch._cli.run.outputs import Outputs
from fjsp_torch._cli.run.request import params, require_instance_kept
from fjsp_torch._cli.sweep import ledger, sharing, summary
from fjsp_torch._cli.sweep.board import Board, Outcome
from fjsp_torch._cli.sweep.runner import Runner
from fjsp_torch._cli.sweep.space import Space
from fjsp_torch._formats import atomic
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.tracking import Status, TrackedRun

_BEST_TRIAL = "optimization_results.yaml"
_HYDRAS_FILES = ("multirun.yaml", _BEST_TRIAL)


def sweep(composer: config.Composer) -> int:
    space = Space.of(composer)
    require_instance_kept(space.first["instance"], space.first["out"])
    resumes = space.first["resume"]
    if resumes and not space.first["out"]:
        raise InputError("resume: needs out, the folder of the sweep to complete")
    store = config.store_of(space.first, composer.command)
    TrackedRun.prepare(store)
    share = sharing.share(composer.whole, space.batch)
    # Load the libraries now, while a signal can still end the process at once.
    if share.launcher == "basic":
        with loading():
            import_module("fjsp_torch._search.driver.options")
        Outputs.prepare()
    name, stop = " ".join(["sweep", *space.swept]), signals.Stop()
    files = (*summary.FILES, *_HYDRAS_FILES)
    with (
        stop.stopping(),
        claim.claimed(space.first["out"], name, space.first["overwrite"] or resumes, files) as out,
    ):
        typed = params(space.first) | space.swept | ({"resume": True} if resumes else {})
        unsettled = [] if composer.names_search else [k for k in typed if k.startswith("search")]
        name += f" out={typed['out']}" if "out" in typed else ""
        parent = TrackedRun(store, name, {k: v for k, v in typed.items() if k not in unsettled})
        parent.wait(stop)
        here = out.absolute()
        # It is emptied without asking, so its name is one that no user would choose.
        board = Board(here / ".fjsp_torch_jobs")
        runner = Runner(
            here,
            board,
            tuple(space.swept),
            composer.names_search,
            share,
            store,
            parent.id,
            Path.cwd(),
            os.getpid(),
            ledger.entries(here) if resumes else [],
        )
        with board.opened():
            outcomes, fault = _launch(composer, space, runner, stop)
        if unsettled:
            parent.log_params(_searches(outcomes, {key: typed[key] for key in unsettled}))
        status = stop.exit_status if stop.is_set() else _failure_status(outcomes, fault)
        ending: Status = "KILLED" if stop.is_set() else "FAILED" if status else "FINISHED"
        is_futile = resumes and all(outcome.value is None for outcome in outcomes)
        # After a typing error, the old tables stay.
        written = [] if is_futile else _write(out, outcomes)
        _report(out, outcomes, fault, parent, ending, written)
    return status or (UNMET_STATUS if any(outcome.unmet for outcome in outcomes) else 0)


def _launch(
    composer: config.Composer, space: Space, runner: Runner, stop: signals.Stop
) -> tuple[list[Outcome], Exception | None]:
    """Return the runs that ended, and the error that cut the sweep short, if there was one."""
    overrides = [*space.overrides, *runner.share.overrides]
    overrides += [f"hydra.sweep.dir={quoted(str(runner.out))}", "hydra.sweep.subdir=."]
    batches, fault = None, None
    try:
        with stop.abandoning(runner.board.stop_runs), config.translating():
            if runner.share.launcher == "joblib":
                sharing.start_workers(composer.whole, runner.share.workers)
            if not stop.is_set():
                batches = composer.hydra.multirun(composer.command.config_name, runner, overrides)
    except Exception as error:
        fault = None if stop.is_set() else error
    # A node that does not share the sweep's folder is heard of only through what it returns.
    returned = [run.return_value.outcome for batch in batches or () for run in batch]
    by_number = {run.number: run for run in runner.board.outcomes() + returned if run}
    return [by_number[number] for number in sorted(by_number)], fault


def _searches(outcomes: list[Outcome], default: dict[str, Any]) -> dict[str, Any]:
    """Return the parent's parameters for the search, which each run chose to suit its shop."""
    ran = sorted({outcome.search for outcome in outcomes if outcome.search})
    return default if ran in ([], [default["search"]]) else {"search": ",".join(ran)}


def _failure_status(outcomes: list[Outcome], fault: Exception | None) -> int:
    statuses = {outcome.status for outcome in outcomes}
    if isinstance(fault, InputError) or ("refused" in statuses and "failed" not in statuses):
        return 2
    return 1 if fault or "failed" in statuses else 0


def _write(out: Path, outcomes: list[Outcome]) -> list[Path]:
    for name in summary.FILES if outcomes else (*summary.FILES, *_HYDRAS_FILES):
        # They are left from an overwritten sweep, or there is no work to show.
        atomic.discard(out / name)
    if not any(outcome.compares for outcome in outcomes):
        atomic.discard(out / _BEST_TRIAL)  # It would name a failed trial.
    # Remove the plus signs that were put before the keys of a user's search.
    elif (best := out / _BEST_TRIAL).exists():
        atomic.write(best.read_bytes().replace(b"  ++search.", b"  search."), best)
    return summary.write(outcomes, out) if outcomes else []


def _report(
    out: Path,
    outcomes: list[Outcome],
    fault: Exception | None,
    parent: TrackedRun,
    status: Status,
    written: list[Path],
) -> None:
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
