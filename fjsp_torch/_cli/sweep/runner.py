"""Does the runs of a sweep. Launchers pickle the runner, and may call it on another machine."""

from __future__ import annotations

import math
import os
from contextlib import nullcontext, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig

from fjsp_torch._cli.common import config, messages, signals
from fjsp_torch._cli.run import claim
from fjsp_torch._cli.run.execution import execute
from fjsp_torch._cli.run.outputs import FILES, Outputs
from fjsp_torch._cli.run.request import Request, params, run_name
from fjsp_torch._cli.sweep import sharing
from fjsp_torch._cli.sweep.board import Board, Outcome
from fjsp_torch._problem.errors import InputError
from fjsp_torch._report.text import number
from fjsp_torch._report.tracking import Store, TrackedRun

_LOST = "began, but its process never reported back"  # stands until the run ends


class Score(float):
    """What a run returns: a number for a tuner, that carries the rest.

    After a failure, or a miss that is not proven impossible, it is infinite, which steers a tuner
    away. NaN would end Optuna's study.
    """

    outcome: Outcome | None = None


@dataclass(frozen=True)
class Runner:
    out: Path  # the sweep's folder
    board: Board
    swept: tuple[str, ...]
    names_search: bool
    share: sharing.Share
    store: Store | None
    parent: str | None  # the sweep's MLflow run
    cwd: Path
    pid: int  # of the sweep's own process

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
        with suppress(OSError):  # on a node without that folder, only absolute paths can work
            os.chdir(self.cwd)
        if self.share.launcher == "joblib":
            _listen_once()
        TrackedRun.prepare(self.store)
        if self.share.launcher == "joblib" and backend in ("auto", "cuda"):
            _take_gpu_once(self.board)

    def _attempt(self, composed: DictConfig) -> Outcome | None:
        """Never raises: Hydra's sweepers give up at the first exception."""
        position = HydraConfig.get().job.num
        earlier = self.board.outcomes(position)  # Ray repeats a run if its node dies
        if earlier and earlier[0].status != "lost":
            return earlier[0]
        values: dict[str, Any] = {}
        tracked, where = None, {"out": self.out}
        try:
            options = config.resolved(composed)
            values = params(options | {"out": None})
            threads = self.share.threads if options["threads"] is None else options["threads"]
            request = Request.checked(
                options | {"threads": threads, "out": None}, self.names_search
            )
            Outputs.prepare()
            name = run_name(request.params, self.swept)
            out = str(self.out / f"{position:03}_{claim.slug(name)}")
            with self.board.working(position) as stop:
                if stop.is_set():
                    return None
                setting = self._setting(values)
                with claim.claimed(out, name, options["overwrite"] or earlier != [], FILES) as own:
                    self._post(Outcome(position, name, setting, "lost", {}, _LOST))
                    tracked = TrackedRun(self.store, name, request.params | where, self.parent)
                    done = execute(request, own, tracked, stop, nullcontext(lambda _: None))
                result = done.result
                ran = result.status, done.metrics, None, result.search, result.objective
                return self._report(Outcome(position, name, setting, *ran))
        except Exception as error:
            name, reason = run_name(values, self.swept), messages.describe(error)
            if tracked is None:
                tracked = TrackedRun(self.store, name, values | where, self.parent)
                tracked.log({}, {"error": reason})
                tracked.close("FAILED")
            status = "refused" if isinstance(error, InputError) else "failed"
            return self._report(Outcome(position, name, self._setting(values), status, {}, reason))

    def _setting(self, values: dict[str, Any]) -> dict[str, Any]:
        return {key: values.get(key) for key in self.swept if key != "seed"}

    def _post(self, outcome: Outcome) -> None:
        with messages.dispensable("record of the run for the summary"):
            self.board.post(outcome)

    def _report(self, outcome: Outcome) -> Outcome:
        self._post(outcome)
        value = outcome.value
        ending = outcome.status if value is None else f"{outcome.objective} {number(value)}"
        ending += f", {outcome.unmet:,} unmet" if outcome.unmet else ""
        messages.tell(f"#{outcome.number} {outcome.name}: {ending}")
        return outcome


@cache
def _listen_once() -> None:
    """Ctrl-C reaches joblib's workers too. They leave it to the sweep to stop them."""
    signals.Stop().listen()


@cache
def _take_gpu_once(board: Board) -> None:
    sharing.keep_to_one_gpu(board.take_slot())
