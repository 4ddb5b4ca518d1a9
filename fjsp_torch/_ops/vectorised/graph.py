"""A batch of candidates as graphs of job arcs and machine arcs, with their longest paths."""

import torch
from torch import Tensor
from torch.nn.functional import pad

from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.task import Task
from fjsp_torch._ops.vectorised.paths import longest_paths
from fjsp_torch._ops.vectorised.rows import Rows


class Common:
    """What all candidates share: the job arcs and the halt flag."""

    def __init__(self, shop: Shop, halt: Tensor | None) -> None:
        self.halt = halt
        self.last_of_job = shop.first_operation[1:].long() - 1
        self.job_arc = pad(shop.job.diff() == 0, (1, 1))[None]  # whether a job arc leads into each
        sentinel = shop.operations
        operation = torch.arange(shop.operations + 1, device=shop.device)
        self.job_prev = (operation - 1).where(self.job_arc[0], sentinel)
        self.job_next = (operation + 1).where(self.job_arc[0].roll(-1), sentinel)


class Graph(Rows):
    """The machines' queues stand one after another in `line`, which holds each operation once.

    `sentinel`, one past the operations, stands for a missing neighbour and has no length. It also
    closes the line, so all tensors but `candidate` are [batch, operations + 1].
    """

    end: Tensor
    remain: Tensor

    def __init__(self, task: Task, line: Tensor, machine_arc: Tensor) -> None:
        self.common = Common(task.shop, task.halt)
        self.sentinel = task.shop.operations
        self.candidate = torch.arange(len(line), device=line.device)  # its row in the task
        self.duration = pad(task.shop.ticks_on(task.assignment).long(), (0, 1))
        self.line = pad(line, (0, 1), value=self.sentinel)
        # This says whether an arc leads into each place from the one before it.
        self.machine_arc = pad(machine_arc, (0, 1))
        self.refresh()

    def refresh(self, only_longer: bool = False) -> None:
        """Brings `end` (head + duration) and `remain` (duration + tail) up to date.

        If no path has become shorter, it starts from the old lengths, which is quicker.
        """
        end, remain = (self.end, self.remain) if only_longer else (self.duration, self.duration)
        self.end = self._paths_to(end, self.duration)
        self.remain = self._paths_from(remain, self.duration)

    def job_head(self, operation: Tensor) -> Tensor:
        """Gives the least head that the operation's job allows, wherever it goes on its machine."""
        return self.end.gather(1, self.common.job_prev[operation])

    def job_tail(self, operation: Tensor) -> Tensor:
        return self.remain.gather(1, self.common.job_next[operation])

    def machine_neighbours(self) -> tuple[Tensor, Tensor]:
        """Gives each operation's predecessor and successor on its machine."""
        before = self.line.roll(1, 1).where(self.machine_arc, self.sentinel)
        after = self.line.where(self.machine_arc, self.sentinel).roll(-1, 1)
        return before.scatter(1, self.line, before), after.scatter(1, self.line, after)

    def leading_to(self, operation: Tensor) -> Tensor:
        """Whether a path leads from each operation to `operation`, which is [batch, 1]."""
        marked = torch.zeros_like(self.duration).scatter_(1, operation, 1)
        return self._paths_from(marked, marked) > 0

    def final_operation(self) -> Tensor:
        """Gives the operation that ends last, as [batch, 1]. The lowest job wins ties."""
        last = self.common.last_of_job
        return last[self.end[:, last].argmax(1, keepdim=True)]

    def makespan(self) -> Tensor:
        return self.end.amax(1)

    def publish(self, results: Schedules, rows: Tensor) -> None:
        """Makes these rows' schedules the results of their candidates."""
        candidate, duration = self.candidate[rows], self.duration[rows]
        results.start[candidate] = (self.end[rows] - duration)[:, :-1].int()
        results.tail[candidate] = (self.remain[rows] - duration)[:, :-1].int()
        results.makespan[candidate] = self.makespan()[rows].int()

    def _paths_to(self, at_least: Tensor, duration: Tensor) -> Tensor:
        job_arc, halt = self.common.job_arc, self.common.halt
        return longest_paths(at_least, duration, job_arc, self.line, self.machine_arc, halt)

    def _paths_from(self, at_least: Tensor, duration: Tensor) -> Tensor:
        """Runs `_paths_to` on the mirrored graph, which has reversed arcs and operation numbers."""
        return longest_paths(
            at_least.flip(1),
            duration.flip(1),
            self.common.job_arc.roll(-1, 1).flip(1),
            self.sentinel - self.line.flip(1),
            self.machine_arc.roll(-1, 1).flip(1),
            self.common.halt,
        ).flip(1)
