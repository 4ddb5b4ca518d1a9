"""Schedules any number of candidates, in groups of at most p."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._ops.backend import Backend
from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.objective import Objective
from fjsp_torch._search.core.inner import Insa

_GROUP_OPERATIONS = 2**23  # bounds a group's memory on large shops, whatever p is


@dataclass(frozen=True)
class Evaluator:
    shop: Shop
    backend: Backend
    p: int
    halt: Tensor  # [1], on the host

    @classmethod
    def of(cls, instance: Instance, objective: Objective, backend: Backend, p: int) -> Evaluator:
        return cls(Shop.of(instance, backend.device, objective), backend, p, backend.halt_flag())

    @property
    def lanes(self) -> int:
        """The number of candidates that the device works on at once."""
        width = self.p if self.backend.name == "cuda" else self.backend.threads
        return min(width, self.group_size)

    @property
    def group_size(self) -> int:
        return min(self.p, max(1, _GROUP_OPERATIONS // self.shop.operations))

    def groups(self, count: int, task_of: Callable[[slice], Task]) -> Iterator[Schedules]:
        """Yield each group's schedules in turn. A group's task is built only when it is due."""
        size = self.group_size
        for first in range(0, count, size):
            task = task_of(slice(first, min(first + size, count)))
            yield self.backend.run(replace(task, halt=self.halt))
            if self.halt.item():
                return

    def scheduled(self, task: Task) -> Schedules:
        """Schedule all of a task's candidates, or fewer if it is halted between two groups."""
        count = len(task.assignment)
        if count <= self.group_size:
            return self.backend.run(replace(task, halt=self.halt))
        return joined(self.groups(count, task.of_group))

    def from_scratch(self, inner: Insa, assignment: Tensor) -> Iterator[Schedules]:
        """Schedule assignments that have no orders yet. An empty batch gives one empty group."""
        count = max(len(assignment), 1)
        return self.groups(count, lambda group: inner.task(self.shop, assignment[group]))


def joined(batches: Iterable[Schedules]) -> Schedules:
    first, *rest = batches
    fields = (batch.tensors for batch in (first, *rest))
    return Schedules(*map(torch.cat, zip(*fields, strict=True))) if rest else first


def on_host(*tensors: Tensor) -> list[Ints]:
    return [tensor.cpu().numpy().astype(np.int64) for tensor in tensors]


def rows(schedules: Schedules, index: Tensor) -> Schedules:
    """Return the schedules at `index`. Unlike indexing by a number, this waits for no device."""
    return schedules.map(lambda field: field.index_select(0, index))


def sort_key(schedules: Schedules) -> Tensor:
    """Return keys, [batch], that sort by cost. The makespan breaks ties unless the cost is huge."""
    cost = schedules.cost
    if cost.dtype == schedules.makespan.dtype:  # in a plain shop the cost is the makespan
        return cost
    return torch.where(cost < 2**30, cost << 31 | schedules.makespan, cost + 2**61)


def best_row(schedules: Schedules) -> Schedules:
    """Return the best schedule as a batch of one. The first wins a tie."""
    return rows(schedules, sort_key(schedules).argmin(0, keepdim=True))


def order_of(start: Tensor, ticks: Tensor) -> Tensor:
    """Return orders by start time. Of operations that start together, zero durations go first."""
    return sorted_by(2 * start.long() + (ticks > 0))


def sorted_by(priority: Tensor) -> Tensor:
    """Return orders by rising `priority`, which in a plain shop must never fall along a job.

    The kernels for rules hold an operation back until its predecessors have come.
    """
    return priority.argsort(dim=1, stable=True).int()
