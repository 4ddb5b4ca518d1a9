"""What runs in each worker: either an island's whole search, or shares of the driver's work."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.driver.engine import context_for
from fjsp_torch._search.driver.options import Options
from fjsp_torch._search.driver.supervision import with_own_threads
from fjsp_torch._search.islands.island import Island, Report


class Device(NamedTuple):
    backend: str
    lanes: int  # The number of candidates that it works on at once.


class Worker:
    """The driver calls these methods through a `Pool`, and `halt` may come during another."""

    def prepare(
        self, number: int, instance: Instance, options: Options, init: Schedule | None
    ) -> Device:
        """Load the kernels and the shop. The search has no limits until `report` starts it."""
        context = context_for(instance, options, init, stop=None)
        context.progress.time_limit = context.progress.iteration_limit = None
        self._context = replace(context, rng=np.random.default_rng([options.seed, number]))
        self._island = Island(self._context, options)
        return Device(context.evaluator.backend.name, context.evaluator.lanes)

    def report(self, arrivals: list[bytes], seconds_left: float | None, is_last: bool) -> Report:
        return self._island.report(arrivals, seconds_left, is_last)

    def do(
        self, work: Callable[[Context, Any], Any], share: Any, seed: Sequence[int]
    ) -> tuple[Any, int]:
        """Return `work(context, share)`, and the number of candidates that it has counted."""
        context = replace(self._context, rng=np.random.default_rng(seed))
        before = context.progress.evaluations
        value = with_own_threads(partial(work, context, share), context.evaluator.backend)
        return value, context.progress.evaluations - before

    def halt(self) -> None:
        self._island.halt()
