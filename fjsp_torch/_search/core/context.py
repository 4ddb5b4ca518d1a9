"""The `Context` that every search works with, and the interface `Search` that each implements."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._kernels.timing import as_list
from fjsp_torch._ops.shop import HALTED, Schedules, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._search.core.construction import dispatch, global_minimum, most_work_remaining
from fjsp_torch._search.core.cooperation import Workers
from fjsp_torch._search.core.evaluator import Evaluator, joined, order_of
from fjsp_torch._search.core.inner import Insa
from fjsp_torch._search.core.parameters import Parameters
from fjsp_torch._search.core.penalties import Costs
from fjsp_torch._search.core.policies import Policies, Policy
from fjsp_torch._search.core.progress import Progress


@dataclass(frozen=True)
class Context:
    instance: Instance
    evaluator: Evaluator
    inner: Insa
    progress: Progress
    rng: np.random.Generator  # It draws on the host, so that every device gets the same numbers.
    init: Schedule | None
    workers: Workers | None = None  # They are there if `islands` shares out a large shop.

    @property
    def islands(self) -> int:
        """The number of islands that run this search side by side. It is usually 1."""
        return self.progress.migration.islands

    @property
    def shop(self) -> Shop:
        return self.evaluator.shop

    @cached_property
    def costs(self) -> Costs:
        return Costs(self.instance)

    def penalties(self, thrift: float) -> Tensor:
        """Return each option's penalty, as [options], scaled to suit the best makespan so far."""
        return self.tensor(self.costs.penalties(thrift, self.progress.makespan))

    def tensor(self, array: np.ndarray) -> Tensor:
        return torch.from_numpy(array.copy()).to(self.shop.device, non_blocking=True)

    def ints(self, array: np.ndarray) -> Tensor:
        """Return the array as the kernels take it. The tensor may share the array's memory."""
        return torch.from_numpy(np.ascontiguousarray(array, np.int32)).to(
            self.shop.device, non_blocking=True
        )

    def evaluate(self, count: int, task_of: Callable[[slice], Task]) -> Iterator[Schedules]:
        """Yield the groups of `Evaluator.groups`, and count their candidates.

        They are counted at the end, because a GPU returns a group before it has finished it.
        """
        makespans = []
        for group in self.evaluator.groups(count, task_of):
            makespans.append(group.makespan)
            yield group
        for makespan in makespans:
            self.progress.evaluations += int(np.count_nonzero(makespan.cpu().numpy() != HALTED))

    def scheduled(self, task: Task) -> Schedules:
        """Schedule a task's candidates. A halt between two groups leaves out the later ones."""
        count = task.assignment.shape[0]
        fits = count <= self.evaluator.group_size
        return joined(self.evaluate(count, (lambda _: task) if fits else task.of_group))

    def shared_out(self, work: Callable[["Context", Task], Schedules], task: Task) -> Schedules:
        """Return `work(context, task)`. Any workers each do it for some of the candidates."""
        return self.workers.run(work, task) if self.workers else work(self, task)

    def adopt(self, schedule: Schedule) -> Schedules:
        """Record a schedule that no kernel made, and return it without its needless waits.

        A halt cannot stop this.
        """
        assignment = self.tensor(schedule.assignment[None]).int()
        if self.shop.is_listed:
            order, attendant = (self.ints(part[None]) for part in as_list(schedule))
            task = Task("insa", self.shop, assignment, order, attendant=attendant)
        else:
            start, ticks = self.tensor(schedule.start_ticks[None]), self.shop.ticks_on(assignment)
            task = Task("insa", self.shop, assignment, order_of(start, ticks))
        row = self.at_once(task)
        # The original can be better, since the kernels may order tied operations differently.
        self.progress.record_schedule(schedule)
        return row

    def first_schedule(self) -> Schedules:
        """Record the user's schedule, or build one quickly, so that there is always an answer."""
        if self.init:
            return self.adopt(self.init)
        if self.shop.rules is not None:
            return self.at_once(self.dispatching([self.policies.usual]))
        assignment = global_minimum(self.instance)
        urgency = most_work_remaining(self.instance, assignment)
        return self.adopt(dispatch(self.instance, assignment, urgency))

    def timed(self, assignment: Ints, order: Ints) -> Schedules:
        """Record the schedule in which the machines follow `order`. A halt cannot stop this."""
        return self.at_once(
            Task("insa", self.shop, self.ints(assignment[None]), self.ints(order[None]))
        )

    @cached_property
    def policies(self) -> Policies:
        return Policies(self.instance, self.progress.objective)

    def dispatching(self, policies: Sequence[Policy]) -> Task:
        table = self.tensor(np.stack([self.policies.row(policy) for policy in policies]))
        unassigned = table.new_zeros(len(policies), self.shop.operations)
        penalty = self.tensor(self.costs.unfaded)
        return Task("dispatch", self.shop, unassigned, penalty=penalty, policy=table)

    def at_once(self, task: Task) -> Schedules:
        """Run a task of one candidate and record its schedule. A halt cannot stop this."""
        row = self.evaluator.backend.run(task)
        self.progress.evaluations += 1
        self.progress.record(row)
        return row


@dataclass(frozen=True)
class Search(Parameters, ABC):
    @abstractmethod
    def search(self, context: Context) -> None:
        """Record at least one schedule, and improve on it while `context.progress` is running."""

    def rehearse(self, context: Context) -> None:
        """Do the search's typical work from the start, so that a short trial shows its speed."""
        self.search(context)

    def require_installed(self) -> None:
        """Raise an InputError if an optional dependency is missing."""

    @property
    def needs_compiled_kernels(self) -> bool:
        return False
