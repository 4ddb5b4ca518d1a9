"""Does the runs of a sweep. Launchers pickle the runner, and may call it on another machine."""

from __future__ import annotations

import math
import os
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from threading import Event

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from fjsp_torch._cli.common import config, messages, signals
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.execution import execute
from fjsp_torch._cli.run.outputs import FILES, Outputs
from fjsp_torch._cli.run.request import Request, params, run_name
from fjsp_torch._cli.sweep import ledger, sharing
from fjsp_torch._cli.sweep.board import Board, Outcome
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.text import number
from fjsp_torch._report.tracking import Store, TrackedRun

# It is posted first, and replaced when the run ends.
_LOST = "began, but its process never reported back"


class Score(float):
    """A run returns this number to a tuner. It also carries the run's whole outcome.

    After a failure, a stop, or a miss that is not proven impossible, it is infinite, which steers
    a tuner away. NaN would end Optuna's study.
    """

    outcome: Outcome | None = None


@dataclass(frozen=True)
class Runner:
    out: Path  # This is the sweep's folder.
    board: Board
    swept: tuple[str, ...]
    names_search: bool
    share: sharing.Share
    store: Store | None
    parent: str | None  # It is the id of the sweep's MLflow run.
    cwd: Path
    pid: int  # It is that of the sweep's own process.
    entries: list[ledger.Entry]  # They come from the sweep that this one resumes.

    def __call__(self, composed: DictConfig) -> Score:
        if os.getpid() != self.pid:
            self._settle_in(composed.backend)
        with messages.plain_warnings():
            outcome = None if self.board.stopped else self._attempt(composed)
        value = outcome.value if outcome and outcome.compares else None
        score = Score(math.inf if value is None else value)
        score.outcome = outcome
        return score

    def _settle_in(self, backend: str) -> None:
        with suppress(OSError):  # On a node without that folder, only absolute paths can work.
            os.chdir(self.cwd)
        if self.share.launcher == "joblib":
            _listen_once()
        TrackedRun.prepare(self.store)
        if self.share.launcher == "joblib" and backend in ("auto", "cuda"):
            _take_gpu_once(self.board)

    def _attempt(self, composed: DictConfig) -> Outcome | None:
        """Do one run. This never raises, since Hydra's sweepers give up at the first exception."""
        position = HydraConfig.get().job.num
        earlier = self.board.outcomes(position)  # Ray repeats a run if its node dies.
        if earlier and earlier[0].status != "lost":
            return earlier[0]
        run = Outcome(position, "", {}, "lost", error=_LOST)
        try:
            options = config.resolved(composed) | {"out": None}
            run = self._named(run, options)
            if options["islands"] not in (None, 1) and self.share.launcher != "basic":
                raise InputError(
                    "islands: each run takes the whole cluster, so leave out hydra/launcher; "
                    "the variable RAY_ADDRESS names a remote cluster"
                )
            threads = self.share.threads if options["threads"] is None else options["threads"]
            request = Request.checked(options | {"threads": threads}, self.names_search)
            run = replace(run, name=run_name(request.params, self.swept), params=request.params)
            return self._complete(run, request, is_repeated=bool(earlier))
        except Exception as error:
            run = _failed(run, error)
            tracked = self._tracked(run)
            tracked.log({}, {"error": run.error})
            tracked.close("FAILED")
            return self._report(run)

    def _named(self, run: Outcome, options: config.Configuration) -> Outcome:
        """Add the run's name and setting. A config group is named by its file."""
        values = params(options)
        typed = config.flat(options) | dict(HydraConfig.get().runtime.choices)
        setting = {key: typed.get(key) for key in self.swept if key != "seed"}
        return replace(run, name=run_name(values, self.swept), setting=setting, params=values)

    def _complete(self, run: Outcome, request: Request, is_repeated: bool) -> Outcome | None:
        """Takes the run's outcome from the sweep that is resumed, or else does the run."""
        settings, overwrite = ledger.settings_of(request), request.options["overwrite"]
        run = replace(run, folder=f"{run.number:03}_{claim.slug(run.name)}")
        if entry := ledger.match(self.entries, run, settings, overwrite):
            if entry.outcome.is_finished and not entry.differences(settings):
                done = replace(entry.outcome, number=run.number, name=run.name, setting=run.setting)
                return self._report(done, " (done before)")
            run = replace(run, folder=entry.outcome.folder)
        Outputs.prepare()
        with self.board.working(run.number) as stop:
            if stop.is_set():
                return None
            out, replaces = str(self.out / run.folder), overwrite or is_repeated or bool(entry)
            with claim.claimed(out, run.name, replaces, FILES) as folder:
                self._post(run)
                ledger.keep(self.out, run, settings)
                run = self._executed(run, request, folder, stop)
                ledger.keep(self.out, run, settings)
            return self._report(run)

    def _executed(self, run: Outcome, request: Request, folder: Path, stop: Event) -> Outcome:
        try:
            done = execute(request, folder, self._tracked(run), stop, nullcontext(lambda _: None))
        except Exception as error:  # `execute` has already logged it.
            return _failed(run, error)
        result = done.result
        run = replace(run, status=result.status, metrics=done.metrics, error=None)
        return replace(run, search=result.search, objective=result.objective)

    def _tracked(self, run: Outcome) -> TrackedRun:
        return TrackedRun(self.store, run.name, run.params | {"out": self.out}, self.parent)

    def _post(self, outcome: Outcome) -> None:
        with messages.dispensable("record of the run for the summary"):
            self.board.post(outcome)

    def _report(self, outcome: Outcome, remark: str = "") -> Outcome:
        self._post(outcome)
        value = outcome.value
        ending = outcome.status if value is None else f"{outcome.objective} {number(value)}"
        ending += f", {outcome.unmet:,} unmet" if outcome.unmet else ""
        ending += ", cut short" if outcome.status == "interrupted" else ""
        messages.tell(f"#{outcome.number} {outcome.name}: {ending}{remark}")
        return outcome


def _failed(run: Outcome, error: Exception) -> Outcome:
    status = "refused" if messages.is_bad_input(error) else "failed"
    return replace(run, status=status, error=messages.describe(error))


@cache
def _listen_once() -> None:
    """Ctrl-C reaches joblib's workers too. They leave it to the sweep to stop them."""
    signals.Stop().listen()


@cache
def _take_gpu_once(board: Board) -> None:
    sharing.keep_to_one_gpu(board.take_slot())
