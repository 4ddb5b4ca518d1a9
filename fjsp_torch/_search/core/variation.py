"""New assignments and orders: drawn at random, or made from parents.

All arithmetic on tensors is in integers, so that every device gives the same children.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from fjsp_torch._kernels.timing import ANYONE, SAME_LOAD
from fjsp_torch._ops.shop import Schedules, Shop
from fjsp_torch._ops.task import Kernel, Task
from fjsp_torch._problem.arrays import Bools, Floats, Ints
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.least import least_times
from fjsp_torch._search.core.context import Context
from fjsp_torch._search.core.evaluator import order_of, sorted_by

_WHOLE = 64  # shares are counted in these parts
_NOISE = 0.03  # of a mean duration: enough to choose at random among options of like cost
# In a flow shop, founders differ by this much in the logarithm of a job's work, and in that of a
# machine's weight.
_ORDER_NOISE, _WEIGHT_NOISE = 0.04, 0.3
_BOTTLENECK_POWER = 25  # a machine with 3% less load than the busiest has half of its weight
_SUPPLY_POWER = 0.25  # how much the work that a job brings to the bottlenecks counts


class Candidates(NamedTuple):
    """Schedules to be timed or improved. Each field is [batch, operations], as in a `Task`."""

    assignment: Tensor
    order: Tensor
    attendant: Tensor | None = None

    @classmethod
    def of(cls, shop: Shop, schedules: Schedules) -> Candidates:
        """Return the candidates that give these schedules again."""
        order = schedules.order
        if order is None:
            order = order_of(schedules.start, shop.ticks_on(schedules.assignment))
        return cls(schedules.assignment, order, schedules.attendant)

    def repeated(self, count: int) -> Candidates:
        return Candidates(*(part.repeat(count, 1) for part in self if part is not None))

    def task(self, kernel: Kernel, shop: Shop) -> Task:
        return Task(kernel, shop, self.assignment, self.order, attendant=self.attendant)


def midpoints(schedules: Schedules) -> Tensor:
    """[batch, operations], twice the middle of the time in which each operation can run."""
    if schedules.order is not None:  # in a list, only the order of the starts leaves no gaps
        return 2 * schedules.start.long()
    return schedules.start.long() + schedules.makespan[:, None] - schedules.tail


def random_candidates(context: Context, count: int) -> tuple[Tensor, Tensor]:
    """Draw assignments to cheap options, and orders that spread the jobs over the lower bound."""
    instance, rng = context.instance, context.rng
    shortest, head, tail = least_times(instance)
    costs = context.costs.of_options
    first = instance.first_option[:-1]

    def assignment() -> np.ndarray:
        noisy = costs - _NOISE * shortest.mean() * rng.gumbel(size=len(costs))
        cheapest = noisy == np.minimum.reduceat(noisy, first)[instance.option_operation]
        return np.maximum.reduceat(np.where(cheapest, instance.option_machine, 0), first)

    length = head + shortest + tail
    slack = np.maximum(context.progress.lower_bound - length, 0)
    stage = _stages(instance, (head + shortest / 2) / np.maximum(length, 1))
    # If all jobs pass one half of the machines before the other, the stages spread by a quarter.
    # `flow` is then 1, and it is near 0 if the routes are random.
    flow = min(1, 4 * stage.std()) ** 2
    noise = _ORDER_NOISE / max(flow, 0.02)
    # Of its slack, a job spends some before it begins, and some evenly between its operations.
    delay = _johnsons_order(context, shortest, stage > 0.5, count, noise)
    between = (1 - flow) * rng.random(delay.shape) / 2
    delay, between = delay[:, instance.job], between[:, instance.job]
    start = head + slack * (delay * (1 - between) + between * head / np.maximum(length, 1))
    assignments = np.stack([assignment() for _ in range(count)])
    return context.tensor(assignments).int(), sorted_by(context.tensor(start.astype(np.int64)))


def _stages(instance: Instance, progress: Floats) -> Floats:
    """[operations]: how far jobs have usually come, from 0 to 1, when they use its machines."""
    machine = instance.option_machine
    total, uses = np.bincount(machine, progress[instance.option_operation]), np.bincount(machine)
    return _mean_over_machines(instance, total / uses.clip(1))


def _mean_over_machines(instance: Instance, values: Floats) -> Floats:
    """From values for [..., machines], the mean over the machines of each of [..., operations]."""
    first = instance.first_option
    return np.add.reduceat(values[..., instance.option_machine], first[:-1], -1) / np.diff(first)


def _johnsons_order(
    context: Context, ticks: Ints, is_late: Bools, count: int, noise: float
) -> Floats:
    """[count, jobs], places from 0 to 1, after Johnson's rule (1954) for the shop as two stages.

    A job opens the schedule if it has little early work, and much for the late bottlenecks. It
    closes the schedule in the opposite case. A local search is slow to find that out, as it takes
    many steps to bring a job past another.
    """
    instance, rng = context.instance, context.rng
    shared = (ticks / np.diff(instance.first_option))[instance.option_operation]
    load = np.bincount(instance.option_machine, shared)
    weight = (load / max(load.max(), 1)) ** _BOTTLENECK_POWER
    weight = weight * rng.lognormal(0, _WEIGHT_NOISE, (count, len(load)))
    weight, jobs = _mean_over_machines(instance, weight), instance.num_jobs

    def work(counted: np.ndarray) -> Floats:
        total = np.add.reduceat(ticks * counted, instance.first_operation[:-1], -1) + 1e-9
        return total / total.mean(-1, keepdims=True) * rng.lognormal(0, noise, (count, jobs))

    opening = work(~is_late) / work(weight * is_late) ** _SUPPLY_POWER
    closing = work(is_late) / work(weight * ~is_late) ** _SUPPLY_POWER
    return np.where(opening < closing, -1 / opening, 1 / closing).argsort().argsort() / jobs


def children(context: Context, mothers: Schedules, fathers: Schedules, by_job: float) -> Candidates:
    """Return a child of each pair. A share `by_job` is crossed by job, and the rest are blended.

    Crossed by job, a child takes each job whole from one parent: a long jump, which can change the
    jobs that open and close the schedule. Blended, it lies on the path between its parents: it has
    a weighted mean of their times, which keeps every precedence they share, one's machines up to a
    moment and the other's after it.
    """
    count, rng = len(mothers.makespan), context.rng
    share = rng.integers(_WHOLE // 4, 3 * _WHOLE // 4, (count, 1), endpoint=True)
    from_mother = rng.integers(_WHOLE, size=(count, context.shop.jobs)) < share
    is_crossed = rng.random((count, 1)) < by_job
    weight = context.tensor(np.where(is_crossed, _WHOLE * from_mother, share))[:, context.shop.job]

    time = weight * midpoints(mothers) + (_WHOLE - weight) * midpoints(fathers)
    is_early = time < 2 * weight * mothers.makespan[:, None]
    takes_mother = (weight == _WHOLE) | is_early  # a weight of 0 is never early
    assignment = torch.where(takes_mother, mothers.assignment, fathers.assignment)
    if mothers.attendant is None or fathers.attendant is None:
        return Candidates(assignment, sorted_by(time))
    attendant = torch.where(takes_mother, mothers.attendant, fathers.attendant)
    # Operations that still have one machine and one time still share their load.
    moment = time * context.shop.machines + assignment
    order = sorted_by(moment).long()
    is_tied = moment.gather(1, order).diff(prepend=moment[:, :1] * 0 - 1) == 0
    shares = torch.empty_like(is_tied).scatter_(1, order, is_tied)
    attendant = torch.where(shares, SAME_LOAD, attendant.clamp(min=ANYONE))
    return Candidates(assignment, order.int(), attendant)


def shaken(context: Context, parent: Schedules, count: int, jobs: int) -> Tensor:
    """[count, operations], orders of a batch of one, each with a few jobs pressed to one end."""
    rng, shape = context.rng, (count, context.shop.jobs)
    is_pressed = rng.random(shape) < jobs / context.shop.jobs
    pressed_by = is_pressed * rng.integers(_WHOLE // 2, size=shape)
    pressed = context.tensor(pressed_by)[:, context.shop.job]
    to_end = context.tensor(rng.integers(2, size=shape))[:, context.shop.job]
    time = (_WHOLE - pressed) * midpoints(parent) + pressed * to_end * 2 * parent.makespan
    return sorted_by(time)
