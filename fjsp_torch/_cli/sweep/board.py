"""A sweep and its runs talk through files in a hidden folder, which works across processes."""

from __future__ import annotations

import json
import shutil
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from fjsp_torch._formats import atomic

_WIND_DOWN_SECONDS = 60

_slots: list[FileLock] = []  # These locks are held for as long as this process lives.


@dataclass(frozen=True)
class Outcome:
    """What the summary needs to know of one run."""

    number: int
    name: str
    setting: dict[str, Any]  # It holds the swept keys, except for the seed.
    # It is the search's status, or "refused" for bad input, "failed", or "lost" if its process
    # died.
    status: str
    metrics: dict[str, float | None] = field(default_factory=dict)
    error: str | None = None
    search: str | None = None  # It names the search that ran.
    objective: str = "makespan"
    params: dict[str, Any] = field(default_factory=dict)  # They are those logged to MLflow.
    folder: str = ""  # It lies inside the sweep's folder, and is "" if the run got none.

    @property
    def value(self) -> float | None:
        """The value of the objective, or None after a failure."""
        return self.metrics.get(self.objective)

    @property
    def is_finished(self) -> bool:
        """Whether it had its whole budget, or ended early for a good reason."""
        return self.value is not None and self.status != "interrupted"

    @property
    def unmet(self) -> int:
        """How many pins and longest waits its plan misses."""
        return int(self.metrics.get("unmet") or 0)

    @property
    def compares(self) -> bool:
        """Whether it finished, and missed only pins and waits that are proven impossible."""
        return self.is_finished and self.unmet == (self.metrics.get("unmet_impossible") or 0)


@dataclass(frozen=True)
class Board:
    folder: Path
    # On a node that does not share the folder, nobody clears away what earlier sweeps posted.
    sweep: str = field(default_factory=lambda: uuid.uuid4().hex)

    @contextmanager
    def opened(self) -> Iterator[None]:
        shutil.rmtree(self.folder, ignore_errors=True)  # A stopped sweep may have left one.
        self.folder.mkdir()
        try:
            yield
        finally:
            if not self.stopped:  # After a stop, the runs in Ray's queue still need to see it.
                shutil.rmtree(self.folder, ignore_errors=True)

    @contextmanager
    def working(self, number: int) -> Iterator[threading.Event]:
        """Mark a run that has something to lose. The event is set when the sweep is stopped."""
        stop = threading.Event()

        def watch() -> None:
            while not (self.stopped or stop.wait(0.1)):
                pass
            stop.set()

        mark = self.folder / f"{number}.working"
        self.folder.mkdir(parents=True, exist_ok=True)  # This node may not share the disk.
        mark.touch()
        try:
            # Checking before the mark is made could let the sweep miss this run and exit.
            if self.stopped:
                stop.set()
            threading.Thread(target=watch, daemon=True).start()
            yield stop
        finally:
            stop.set()
            mark.unlink(missing_ok=True)

    @property
    def stopped(self) -> bool:
        return (self.folder / "stop").exists()

    def stop_runs(self) -> None:
        """Ask all runs to stop, and wait until those at work have saved their results."""
        (self.folder / "stop").touch()
        deadline = time.monotonic() + _WIND_DOWN_SECONDS
        while any(self.folder.glob("*.working")) and time.monotonic() < deadline:
            time.sleep(0.02)

    def post(self, outcome: Outcome) -> None:
        """Save a run's outcome. A launcher returns no results at all if one run crashes."""
        posted = self.folder / f"{outcome.number}.{self.sweep}.outcome"
        atomic.write(json.dumps(asdict(outcome)).encode(), posted)

    def outcomes(self, number: int | str = "*") -> list[Outcome]:
        """Return the posted outcomes of all runs, or of the run with this number."""
        posted = self.folder.glob(f"{number}.{self.sweep}.outcome")
        return [Outcome(**json.loads(file.read_bytes())) for file in posted]

    def take_slot(self) -> int:
        """Take the lowest number that no other living worker has."""
        self.folder.mkdir(parents=True, exist_ok=True)
        number = 0
        while True:
            try:
                slot = FileLock(self.folder / f"{number}.slot", timeout=0)
                slot.acquire()
                _slots.append(slot)
                return number
            except Timeout:
                number += 1
