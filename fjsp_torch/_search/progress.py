"""The best schedule so far, the work done, and whether to go on."""

from __future__ import annotations

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

from torch import Tensor

from fjsp_torch._ops.shop import HALTED, Schedules
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.result import Status
from fjsp_torch._problem.schedule import Schedule


@dataclass(frozen=True)
class Record:
    """A new best. It is checked only if someone asks for it, which keeps that off the search."""

    instance: Instance
    row: Schedules  # a batch of one
    history: tuple[tuple[float, int, int | float], ...]

    @cached_property
    def schedule(self) -> Schedule:
        assignment, start = self.row.assignment[0].cpu(), self.row.start[0].cpu()
        return Schedule(self.instance, assignment.numpy(), start.numpy())


class Progress:
    """Written by the search's thread and read by the caller's. Makespans are in ticks."""

    def __init__(
        self, instance: Instance, time_limit: float | None, iterations: int | None, halt: Tensor
    ) -> None:
        self.instance = instance
        self.time_limit = time_limit
        self.iteration_limit = iterations
        self.halt_flag = halt  # [1], read by the kernels
        self.lower_bound = 0
        self.makespan = HALTED
        self.best: Record | None = None
        self.iterations = 0
        self.evaluations = 0
        self.halted_by: Status | None = None
        self.halted = threading.Event()
        self._began = time.perf_counter()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def status(self) -> Status:
        if self.makespan <= self.lower_bound:
            return "optimal"
        if self.halted_by:
            return self.halted_by
        if self.time_limit is not None and self.seconds >= self.time_limit:
            return "time_limit"
        if self.iteration_limit is not None and self.iterations >= self.iteration_limit:
            return "iterations"
        return "running"

    @property
    def running(self) -> bool:
        return self.status == "running"

    @property
    def spent(self) -> float:
        """The share of the budget that is gone. With no limit, it creeps towards 1."""
        limits = ((self.seconds, self.time_limit), (self.iterations, self.iteration_limit))
        shares = [used / limit for used, limit in limits if limit]
        return min(1, max(shares, default=self.iterations / (self.iterations + 1000)))

    def halt(self, reason: Status) -> None:
        """End the search, even in the middle of a kernel."""
        self.halted_by = self.halted_by or reason
        self.halt_flag.fill_(1)
        self.halted.set()

    @contextmanager
    def limited(self, seconds: float | None, iterations: int | None) -> Iterator[None]:
        """Other limits, for the first phase of a search."""
        whole = self.time_limit, self.iteration_limit
        self.time_limit, self.iteration_limit = seconds, iterations
        try:
            yield
        finally:
            self.time_limit, self.iteration_limit = whole

    def raise_bound(self, proven: int) -> None:
        self.lower_bound = max(self.lower_bound, proven)

    def record(self, row: Schedules) -> int:
        """Keep a batch of one if it is the best so far, and give its makespan."""
        makespan = int(row.makespan)
        if makespan < self.makespan:
            point = (self.seconds, self.iterations, self.instance.time(makespan))
            self.best = Record(
                self.instance, row, (*(self.best.history if self.best else ()), point)
            )
            self.makespan = makespan
        return makespan
