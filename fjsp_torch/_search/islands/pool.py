"""The driver's handle on its workers, whether they are Ray actors or objects in this process."""

import threading
import time
import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import replace
from typing import Any

from fjsp_torch._problem.errors import InputWarning
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.islands.worker import Device

POLL_SECONDS = 0.02  # How often a waiting driver looks whether it has been told to stop.
_START_SECONDS = 120
_GRACE_SECONDS = 3.0  # How long workers get to hand in their results once the search has ended.


class WorkerLost(Exception):
    """The worker's process or its node has died."""


class Pool(ABC):
    """A `Worker` for each island. They are numbered from 0, and each has `threads` threads."""

    def __init__(self, count: int, threads: int) -> None:
        self.alive, self.threads = list(range(count)), threads
        self._halted_at: float | None = None
        self._halts: list[Future[None]] = []

    @abstractmethod
    def call(self, number: int, method: str, *arguments: object) -> Future[Any]:
        """Start a method of a worker. Up to two calls of one worker must be able to run at once."""

    def result(self, call: Future[Any]) -> Any:
        """Return what a finished call returned. It raises the worker's error, or `WorkerLost`."""
        return call.result()

    def answer(self, number: int, call: Future[Any]) -> Any:
        """Return the result of a finished call, or None if its worker has died."""
        try:
            return self.result(call)
        except WorkerLost:
            self.give_up(number, "has died")
            return None

    def answers(self, calls: dict[int, Future[Any]], is_late: Callable[[], bool]) -> dict[int, Any]:
        """Wait for one call of each worker. A worker that is dead or late gives no answer."""
        while wait(calls.values(), POLL_SECONDS).not_done and not is_late():
            pass
        found = {n: self.answer(n, call) for n, call in calls.items() if call.done()}
        return {number: answer for number, answer in found.items() if answer is not None}

    def give_up(self, number: int, reason: str) -> None:
        self.alive.remove(number)
        sequel = "the others go on" if self.alive else "the search goes on in this process"
        warnings.warn(f"island {number + 1} {reason}; {sequel}", InputWarning, stacklevel=2)

    def prepare(
        self,
        instance: Instance,
        options: Options,
        init: Schedule | None,
        stop: threading.Event | None,
    ) -> dict[int, Device]:
        """Give every worker a new search, wait until they are ready, and return their devices."""
        wait(self._halts, _GRACE_SECONDS)  # A late halt must not reach the new search.
        self._halted_at, deadline = None, time.monotonic() + _START_SECONDS

        def is_late() -> bool:
            return time.monotonic() > deadline or bool(stop and stop.is_set())

        options = replace(options, threads=self.threads)
        calls = {n: self.call(n, "prepare", n, instance, options, init) for n in self.alive}
        devices = self.answers(calls, is_late)
        if time.monotonic() > deadline:
            for number in sorted(set(self.alive) - set(devices)):
                self.give_up(number, f"found no room on the cluster in {_START_SECONDS} s")
        return devices

    def halt(self) -> None:
        """Tell all workers to end their work, even in the middle of a kernel."""
        if self._halted_at is None:
            self._halted_at = time.monotonic()
            self._halts = [self.call(number, "halt") for number in self.alive]

    @property
    def is_overdue(self) -> bool:
        """Whether workers that have not answered since the halt are no longer worth a wait."""
        return self._halted_at is not None and time.monotonic() > self._halted_at + _GRACE_SECONDS
