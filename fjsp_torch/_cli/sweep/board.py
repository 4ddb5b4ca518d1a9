"""How a sweep and its runs, in whatever process, talk: files in a hidden folder of the sweep."""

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

_slots: list[FileLock] = []  # held for as long as this process lives


@dataclass(frozen=True)
class Outcome:
    """What the summary needs to know of one run."""

    number: int
    name: str
    setting: dict[str, Any]  # the swept keys but the seed
    status: str  # the search's, or "refused" for bad input, "failed", or "lost" with its process
    metrics: dict[str, float | None] = field(default_factory=dict)
    error: str | None = None
    search: str | None = None  # the one that ran
    objective: str = "makespan"
    params: dict[str, Any] = field(default_factory=dict)  # as in MLflow
    folder: str = ""  # its name inside the sweep's, if the run got one

    @property
    def value(self) -> float | None:
        """The objective's, or None after a failure."""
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
        """Whether it finished with a value not bought with misses that another run might avoid."""
        return self.is_finished and self.unmet == (self.metrics.get("unmet_impossible") or 0)


@dataclass(frozen=True)
class Board:
    folder: Path
    # On a node that does not share the folder, nobody clears away what earlier sweeps posted.
    sweep: str = field(default_factory=lambda: uuid.uuid4().hex)

    @contextmanager
    def opened(self) -> Iterator[None]:
        shutil.rmtree(self.folder, ignore_errors=True)  # that of a sweep which was stopped
        self.folder.mkdir()
        try:
            yield
        finally:
            if not self.stopped:  # else it stays, for the runs that are still in Ray's queue
                shutil.rmtree(self.folder, ignore_errors=True)

    @contextmanager
    def working(self, number: int) -> Iterator[threading.Event]:
        """Marks a run that has something to lose. The event is set when the sweep is stopped."""
        stop = threading.Event()

        def watch() -> None:
            while not (self.stopped or stop.wait(0.1)):
                pass
            stop.set()

        mark = self.folder / f"{number}.working"
        self.folder.mkdir(parents=True, exist_ok=True)  # this node may not share the sweep's disk
        mark.touch()
        try:
            if self.stopped:  # checked after marking, or the sweep could miss this run and leave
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
        """Ask them all to stop, and wait until those at work have saved theirs."""
        (self.folder / "stop").touch()
        deadline = time.monotonic() + _WIND_DOWN_SECONDS
        while any(self.folder.glob("*.working")) and time.monotonic() < deadline:
            time.sleep(0.02)

    def post(self, outcome: Outcome) -> None:
        """Launchers hand back all results or none; this way one crash does not hide the rest."""
        posted = self.folder / f"{outcome.number}.{self.sweep}.outcome"
        atomic.write(json.dumps(asdict(outcome)).encode(), posted)

    def outcomes(self, number: int | str = "*") -> list[Outcome]:
        """Of all runs, or of one."""
        posted = self.folder.glob(f"{number}.{self.sweep}.outcome")
        return [Outcome(**json.loads(file.read_bytes())) for file in posted]

    def take_slot(self) -> int:
        """The lowest number that no other live worker has."""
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
