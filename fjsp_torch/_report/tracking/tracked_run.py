"""One MLflow run. Only `wait` and `close` block, and a failure costs one warning."""

from __future__ import annotations

import os
import textwrap
import threading
import time
import uuid
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Literal

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._report.tracking.connection import connect
from fjsp_torch._report.tracking.environment import environment
from fjsp_torch._report.tracking.store import Store, ui_command

Status = Literal["FINISHED", "FAILED", "KILLED"]
Metrics = Mapping[str, float | None]  # A metric that is None is left out.
Paths = Iterable[str | os.PathLike[str]]

_PATIENCE = 6.0  # After this many seconds of silence, a store counts as locked or unreachable.
_KILLED_PATIENCE = 0.7


def log_run(
    name: str,
    *,
    params: Mapping[str, Any],
    metrics: Metrics,
    artifacts: Paths = (),
    uri: str | None = None,
    experiment: str | None = None,
) -> str | None:
    """Log finished work. Gives the command that opens the UI, or None after a warning."""
    run = TrackedRun(Store.at(uri, experiment), name, params)
    run.log(metrics)
    run.close("FINISHED", artifacts)
    return run.ui_command


class TrackedRun:
    """With `store` None, tracking is off and every method does nothing."""

    def __init__(
        self, store: Store | None, name: str, params: Mapping[str, Any], parent: str | None = None
    ) -> None:
        self._store = store
        self._key = uuid.uuid4().hex
        self._connection = connect(store.uri) if store else None
        self._answers: list[Any] = []
        if store:
            tags = environment() | ({"mlflow.parentRunId": parent} if parent else {})
            self._ask(
                "open",
                experiment=store.experiment,
                name=_text(name, 250),
                params={key: _text(value) for key, value in params.items()},
                tags={key: _text(value) for key, value in tags.items()},
            )

    @staticmethod
    def prepare(store: Store | None) -> None:
        """Start loading MLflow, without touching the store."""
        if store:
            connect(store.uri)

    @property
    def id(self) -> str | None:
        return self._address[-1] if self._address else None

    @property
    def ui_command(self) -> str | None:
        return ui_command(*self._address) if self._address else None

    @property
    def cpu_seconds(self) -> float:
        """A clock of the processor time that MLflow uses."""
        return self._connection.cpu_seconds if self._connection else 0.0

    def wait(self, stop: threading.Event, patience: float = _PATIENCE) -> None:
        """Wait until the run is open, or the store has been silent for `patience` seconds."""
        if self._connection:
            self._connection.wait(self._answers[0], patience, stop)

    def log(self, metrics: Metrics, tags: Mapping[str, Any] = {}) -> None:
        now = round(1000 * time.time())
        points = [
            (key, float(value), now, 0) for key, value in metrics.items() if value is not None
        ]
        self._ask("log", points=points, tags={key: _text(value) for key, value in tags.items()})

    def log_params(self, params: Mapping[str, Any]) -> None:
        """Log further parameters. MLflow does not allow an earlier one to be changed."""
        self._ask("log_params", params={key: _text(value) for key, value in params.items()})

    def log_series(self, key: str, began: float, values: Mapping[int, float]) -> None:
        """Log `values` by their steps, which count milliseconds from the clock time `began`."""
        points = [(key, value, round(1000 * began) + step, step) for step, value in values.items()]
        self._ask("log", points=points, tags={})

    def close(self, status: Status, artifacts: Paths = ()) -> None:
        if not (self._store and self._connection):
            return
        self._ask("close", status=status, artifacts=[str(Path(p).absolute()) for p in artifacts])
        if status == "KILLED" and not self._answers[0].done():
            return  # The user wants to leave now. The worker opens and closes the run later.
        patience = _KILLED_PATIENCE if status == "KILLED" else _PATIENCE
        self._connection.wait(self._answers[-1], patience)
        if fault := self._fault():
            reason = textwrap.shorten(self._store.without_credentials(fault), 200)
            warnings.warn(
                f"the run is missing or incomplete in the MLflow store {self._store}: {reason}",
                InputWarning,
                stacklevel=2,
            )

    def _ask(self, method: str, **arguments: Any) -> None:
        if self._connection:
            self._answers.append(self._connection.ask(method, key=self._key, **arguments))

    @property
    def _address(self) -> list[str] | None:
        """The store's URI, the experiment's id and the run's id, once the run is open."""
        opened = self._answers and self._answers[0].done() and not self._answers[0].exception()
        return self._answers[0].result() if opened else None

    def _fault(self) -> str | None:
        assert self._connection
        for answer in self._answers:
            if not answer.done():
                ended = self._connection.ended
                return "MLflow's process ended" if ended else "it is locked or does not answer"
            if answer.exception():
                return str(answer.exception())
        return None


def _text(value: Any, longest: int = 5000) -> str:
    """Return text within MLflow's limits. A file name may hold bytes that are not Unicode."""
    return str(value).encode(errors="replace").decode()[:longest]
