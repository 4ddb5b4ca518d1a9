"""Cuts a plain shop's schedule into windows of time: small shops, to be improved as one batch.

A window is a run of one topological order, so the windows' new orders, one after another, are an
order of the whole shop, whatever each has done. A window sees the rest as heads and tails.
"""

import numpy as np
from torch import Tensor

from fjsp_torch._ops.shop import HALTED, INSIDE, Schedules, Shop
from fjsp_torch._ops.task import Kernel, Task
from fjsp_torch._problem.arrays import Floats, Ints, argsort, ranges
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import on_host

_MIXTURES = 8


class Windows:
    """`count` windows of one size. The few operations left over lie still between two of them.

    Where a job or a machine passes from one window to the next, it has some slack. With a `caution`
    of 1 the windows share that out, so that none can undo what another gains; but they soon run out
    of room. With 0, each counts on all of it, and together they can make the schedule worse.
    """

    def __init__(
        self, context: Context, schedule: Schedules, count: int, tries: int, caution: float
    ) -> None:
        instance, rng = context.instance, context.rng
        self._context, self._caution = context, caution
        self._assignment, start, tail = on_host(*(part[0] for part in schedule[:3]))
        ticks = instance.ticks_on(self._assignment)
        self._makespan = int(schedule.makespan)
        self._end, self._latest_start = start + ticks, self._makespan - tail - ticks

        # By the middle of each operation, in a mixture of its earliest and its latest time. Another
        # mixture in each round shifts the windows' edges.
        early = rng.integers(1, _MIXTURES)
        late = _MIXTURES - early
        self._order = argsort(early * (2 * start + ticks) + late * (2 * self._latest_start + ticks))

        # The order falls into runs: the windows, and the operations left over.
        size, left_over = divmod(instance.num_operations, count)
        spare_run = rng.integers(count + 1)
        sizes = np.insert(np.full(count, size), spare_run, left_over)
        run = np.empty_like(self._order)  # [operations], of each
        run[self._order] = np.repeat(np.arange(count + 1), sizes)
        self._is_inside = run[self._order] != spare_run  # by rank
        ranked = self._order[self._is_inside].reshape(count, size)
        self._operations = np.sort(ranked)  # [windows, size], so that each job is in a row
        local_number = np.empty_like(run)
        local_number[self._operations] = np.arange(size)
        self._local_order = local_number[ranked]

        passed = np.append(0, sizes.cumsum()) / instance.num_operations  # the share before each run
        jobs = [ends[self._operations] for ends in self._job_ends(run, passed)]
        machines = [np.delete(ends, spare_run, 0) for ends in self._machine_ends(run, passed)]
        self._options, self.shop = self._cut_shop(np.concatenate(jobs + machines, 1))
        self._window = np.arange(count * tries) % count  # of each candidate

    def task(self, kernel: Kernel) -> Task:
        """Return a task with a candidate for each try at each window."""
        ints, window = self._context.ints, self._window
        assignment, order = self._assignment[self._operations[window]], self._local_order[window]
        return Task(kernel, self.shop, ints(assignment), ints(order), window=ints(window))

    def of_options(self, values: Tensor) -> Tensor:
        """Pick the values of the windows' options from those of the whole shop's options."""
        return values[self._context.tensor(self._options)]

    def joined(self, found: Schedules) -> Schedules:
        """Record the whole schedule, with each window's best try. A halted one stays as it was."""
        machine, start, tail, makespan = on_host(*found[:4])
        by_makespan = makespan.argsort(kind="stable")[: np.count_nonzero(makespan != HALTED)]
        window, first = np.unique(self._window[by_makespan], return_index=True)
        best = by_makespan[first]
        assignment, order = self._assignment.copy(), self._order.copy()
        local = self._local_order.copy()
        assignment[self._operations[window]] = machine[best]
        local[window] = argsort(start[best] - tail[best])
        order[self._is_inside] = np.take_along_axis(self._operations, local, 1).ravel()
        return self._context.timed(assignment, order)

    def _cut_shop(self, boundaries: Ints) -> tuple[Ints, Shop]:
        """Return each window option's number in the whole shop, and the windows as a shop."""
        instance, ints = self._context.instance, self._context.ints
        counts = np.diff(instance.first_option)[self._operations].ravel()
        options = ranges(instance.first_option[self._operations].ravel(), counts)
        first_option, ticks = np.append(0, counts.cumsum()), instance.option_ticks[options]
        # The kernels count on no head or tail being longer than a whole shop's work may be.
        longest = np.maximum.reduceat(ticks, first_option[:-1]).reshape(self._operations.shape)
        room = MAX_TOTAL_TICKS - longest.sum(1, keepdims=True)
        return options, Shop(
            first_operation=ints(np.array([0, longest.size])),  # not read
            first_option=ints(first_option),
            option_machine=ints(instance.option_machine[options]),
            option_ticks=ints(ticks),
            machines=instance.num_machines,
            boundaries=ints(np.minimum(boundaries, room)),
        )

    def _job_ends(self, run: Ints, passed: Floats) -> tuple[Ints, Ints]:
        """[operations] each, the head and the tail that its job has outside its window."""
        first_operation = self._context.instance.first_operation
        head, tail = np.full((2, len(run)), INSIDE)
        before = np.flatnonzero(run[:-1] != run[1:])
        share = (passed[run[before] + 1] + passed[run[before + 1]]) / 2
        head[before + 1], tail[before] = self._split(
            self._end[before], self._latest_start[before + 1], share
        )
        head[first_operation[:-1]] = tail[first_operation[1:] - 1] = 0
        return head, tail

    def _machine_ends(self, run: Ints, passed: Floats) -> tuple[Ints, Ints]:
        """[runs, machines] each, the machine's head before the run and its tail after it."""
        shape = len(passed), self._context.instance.num_machines
        free, wanted = np.zeros(shape, np.int64), np.full(shape, self._makespan)
        cell = run * shape[1] + self._assignment
        np.maximum.at(free[1:].ravel(), cell, self._end)
        np.minimum.at(wanted.ravel(), cell, self._latest_start)
        free, wanted = np.maximum.accumulate(free), np.minimum.accumulate(wanted[::-1])[::-1]
        head, tail = self._split(free, wanted, passed[:, None])
        return head[:-1], tail[1:]

    def _split(self, free: Ints, wanted: Ints, share: Floats) -> tuple[Ints, Ints]:
        """Return the head of what comes after an edge, and the tail of what comes before it.

        The slack between them is the whole path's, so the earlier side's `share` grows with time.
        """
        slack = self._caution * (wanted - free)
        head, tail = free + share * slack, self._makespan - wanted + (1 - share) * slack
        return head.astype(np.int64), tail.astype(np.int64)
