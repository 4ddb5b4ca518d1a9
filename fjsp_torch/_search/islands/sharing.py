"""Shares out one search's work: the driver decides, and the workers run the kernels.

This serves the windows and periods of a large shop, and any other task with several candidates.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import chain, count, pairwise
from typing import Any

import torch
from torch import Tensor

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.cooperation import Item, Value
from fjsp_torch._search.core.evaluator import Evaluator, joined
from fjsp_torch._search.islands.pool import Pool
from fjsp_torch._search.islands.worker import Device


def sharing(alone: Context, pool: Pool, devices: dict[int, Device], seed: int) -> Context:
    """Return a context like `alone` whose tasks go to the workers. Each worker takes up to p."""
    workers, own = _Workers(alone, pool, devices, seed), alone.evaluator
    backend = _SharedBackend(**vars(own.backend), workers=workers)
    evaluator = _SharedEvaluator(own.shop, backend, own.p * len(devices), own.halt)
    return replace(alone, evaluator=evaluator, workers=workers)


class _Workers:
    """Implements `cooperation.Workers`. The driver does the work itself if no worker is left."""

    def __init__(self, alone: Context, pool: Pool, devices: dict[int, Device], seed: int) -> None:
        self._alone, self._pool, self._devices = alone, pool, devices
        self._seeds = ([seed, number] for number in count())

    @property
    def threads(self) -> int:
        return self._pool.threads * len(self._pool.alive) or self._alone.evaluator.backend.threads

    @property
    def lanes(self) -> int:
        return sum(self._devices[n].lanes for n in self._pool.alive) or self._alone.evaluator.lanes

    def map(
        self, work: Callable[[Context, Sequence[Item]], list[Value]], items: Sequence[Item]
    ) -> list[Value]:
        return [*chain(*self._done(work, [items[part] for part in self._parts(len(items))]))]

    def run(self, work: Callable[[Context, Task], Schedules], task: Task) -> Schedules:
        parts = self._parts(len(task.assignment))
        shares = [_moved(task.of_group(part), "cpu", self._alone.shop, None) for part in parts]
        found = self._done(partial(_on_device, work), shares)
        for last, (part, schedules) in enumerate(zip(parts, found, strict=True)):
            if len(schedules.makespan) < part.stop - part.start:
                return joined(found[: last + 1])  # It was halted. Later rows would be out of place.
        return joined(found)

    def _parts(self, items: int) -> list[slice]:
        parts = max(1, min(items, len(self._pool.alive)))
        edges = (items * part // parts for part in range(parts + 1))
        return [slice(*ends) for ends in pairwise(edges)]

    def _done(self, work: Callable[[Context, Any], Any], shares: list[Any]) -> list[Any]:
        """Return `work` of each share. The share of a worker that dies goes to another."""
        pool, progress, values = self._pool, self._alone.progress, {}
        seeds = [next(self._seeds) for _ in shares]

        def is_late() -> bool:
            if progress.halted_by:
                pool.halt()
            return pool.is_overdue

        left = list(range(len(shares)))
        while left and pool.alive and not progress.halted_by:
            given = dict(zip(pool.alive, left, strict=False))
            calls = {n: pool.call(n, "do", work, shares[i], seeds[i]) for n, i in given.items()}
            for number, (value, evaluations) in pool.answers(calls, is_late).items():
                values[given[number]] = value
                progress.evaluations += evaluations
                left.remove(given[number])
        values |= {index: work(self._alone, shares[index]) for index in left}
        return [values[index] for index in range(len(shares))]


@dataclass(frozen=True)
class _SharedBackend(Backend):
    workers: _Workers

    def run(self, task: Task) -> Schedules:
        """A single candidate gains nothing from a worker, and the workers' tasks can be halted."""
        if len(task.assignment) < 2 or task.halt is None:
            return super().run(task)
        return self.workers.run(_scheduled, task)


@dataclass(frozen=True)
class _SharedEvaluator(Evaluator):
    backend: _SharedBackend

    @property
    def lanes(self) -> int:
        return min(self.backend.workers.lanes, self.group_size)


def _scheduled(context: Context, task: Task) -> Schedules:
    return context.evaluator.scheduled(task)


def _on_device(
    work: Callable[[Context, Task], Schedules], context: Context, task: Task
) -> Schedules:
    return work(context, _moved(task, context.shop.device, None, context.shop)).map(Tensor.cpu)


def _moved(task: Task, device: torch.device | str, old: Shop | None, new: Any) -> Task:
    """Copy a task to a device, and if its shop is `old`, give it the `new` one.

    Every worker has the whole shop, so that one travels as None. The other tensors are copied even
    on the same device, since a pickled slice would carry the whole of its tensor.
    """

    def copy(whole: Any, **given: Any) -> Any:
        values = ((field.name, getattr(whole, field.name)) for field in fields(whole))
        tensors = {name: v.to(device, copy=True) for name, v in values if isinstance(v, Tensor)}
        return replace(whole, **tensors | given)

    return copy(task, shop=new if task.shop is old else copy(task.shop), halt=None)
