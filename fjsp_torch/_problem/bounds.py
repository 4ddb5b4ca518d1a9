"""Lower bounds on the makespan and on any objective's cost, from the instance alone.

They leave out pins and longest waits, so they also hold for a schedule that misses some.
"""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.bottlenecks import shared_load
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import (
    earliest_times,
    least_changeovers,
    least_of,
    least_tails,
    least_times,
    machine_time,
)
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.prices import machine_prices, priced_load, priced_load_with_operators
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.scarcity import bottlenecks

# These keep large shops quick.
_GROUP_WORK = 20_000_000  # options scanned for machine groups
_QUEUED_JOBS = 30_000  # over all bottlenecks


def lower_bound(instance: Instance, prices: Ints | None = None) -> int:
    """A lower bound on the makespan in ticks, from the longest path and the resources' loads."""
    shortest, head, tail = least_times(instance)
    work = least_of(instance, machine_time(instance))
    bounds = [int((head + shortest + tail).max())]
    bounds.append(priced_load(instance, machine_prices(instance) if prices is None else prices))

    rules = rules_of(instance)
    if rules.constrain:
        head, end = earliest_times(instance)
        bounds.append(int((end + tail).max()))
        changeover = least_of(instance, least_changeovers(instance))
        for bottleneck in bottlenecks(instance):
            bounds.append(bottleneck.makespan(head, tail, rules.family, changeover))
        if rules.crews.extra.any():
            bounds.append(priced_load_with_operators(instance))
    return max(*bounds, *_load_bounds(instance, head, work, tail))


def cost_bound(instance: Instance, objective: Objective) -> int:
    """A lower bound on the cost.

    For a sum, that is what each job would cost if it were alone in the shop, plus what queues must
    add.
    """
    if not objective.is_sum:
        return lower_bound(instance)
    head, end = earliest_times(instance)
    job_end = np.maximum.reduceat(end, instance.first_operation[:-1])
    free_until = np.maximum(objective.charged_from, job_end)
    weight = np.where(objective.charged_from == NEVER, 0, objective.weight)
    return objective.cost(job_end) + _queueing_cost(instance, head, free_until, weight)


def _queueing_cost(instance: Instance, head: Ints, due: Ints, weight: Ints) -> int:
    """The cost that queues must add.

    That is the cost at the worst bottleneck or, if it is more, the total over several bottlenecks
    with each job charged at only one.
    """
    rules = rules_of(instance)
    own_arcs = replace(rules.precedence, between=rules.precedence.between[:0])
    tail = least_tails(instance, own_arcs, 0 * head)
    is_charged = np.zeros(instance.num_jobs, bool)
    worst = together = queued = 0
    for bottleneck in bottlenecks(instance):
        counts = weight[instance.job[bottleneck.operations]] > 0
        here = bottleneck.operations[counts]
        jobs, first = np.unique(instance.job[here], return_index=True)
        if not 0 < len(jobs) <= _QUEUED_JOBS - queued:
            continue
        queued += len(jobs)
        left = (tail[bottleneck.operations] + bottleneck.unattended)[counts]
        arrival, after = (np.minimum.reduceat(time, first) for time in (head[here], left))
        work = np.add.reduceat(bottleneck.work[counts], first)
        queue = np.stack([arrival, work, due[jobs] - after, weight[jobs]])
        worst = max(worst, bottleneck.delay_cost(*queue))
        is_new = ~is_charged[jobs]
        if is_new.any() and (cost := bottleneck.delay_cost(*queue[:, is_new])):
            together += cost
            is_charged[jobs] = True
    return max(worst, together)


def _load_bounds(instance: Instance, head: Ints, work: Ints, tail: Ints) -> Iterator[int]:
    """Bounds from the work that can run on only one machine, or only in one group of them."""
    forced = np.flatnonzero(np.diff(instance.first_option) == 1)
    machine = instance.option_machine[instance.first_option[forced]]
    for m in np.unique(machine):
        on = forced[machine == m]
        yield _one_machine(head[on], work[on], tail[on])

    for group in _machine_groups(instance):
        inside = np.isin(instance.option_machine, group)
        on = np.logical_and.reduceat(inside, instance.first_option[:-1])
        yield shared_load(len(group), head[on], work[on].sum(), tail[on])


def _one_machine(head: Ints, duration: Ints, tail: Ints) -> int:
    """A bound for one machine.

    Any set of its operations needs their least head, their work and their least tail. The sets
    tried are those with the longest heads or tails.
    """
    bound = 0
    for before, after in ((head, tail), (tail, head)):
        latest = np.argsort(-before)
        lengths = before[latest] + duration[latest].cumsum() + np.minimum.accumulate(after[latest])
        bound = max(bound, int(lengths.max()))
    return bound


def _machine_groups(instance: Instance) -> list[tuple[int, ...]]:
    """All machines in use, then the sets of eligible machines that operations share most."""
    machines, first = instance.option_machine.tolist(), instance.first_option.tolist()
    eligible = (tuple(machines[first[i] : first[i + 1]]) for i in range(len(first) - 1))
    shared = Counter(group for group in eligible if len(group) > 1)
    most = min(32, _GROUP_WORK // len(machines))
    return [tuple(set(machines)), *(group for group, _ in shared.most_common(most))]
