"""Lower bounds on the makespan and on any objective's cost, from the instance alone."""

from collections import Counter

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.prices import machine_prices, priced_load

_GROUP_WORK = 20_000_000  # options scanned for machine groups; keeps large shops quick


def lower_bound(instance: Instance, prices: Ints | None = None) -> int:
    """The largest of job length, forced machine load, group load, total load and priced load."""
    shortest, head, tail = least_times(instance)
    bounds = [int((head + shortest + tail).max())]
    bounds.append(priced_load(instance, machine_prices(instance) if prices is None else prices))

    only_option = np.diff(instance.first_option) == 1
    forced = np.flatnonzero(only_option)
    machine = instance.option_machine[instance.first_option[forced]]
    for m in np.unique(machine):
        on = forced[machine == m]
        bounds.append(_one_machine(head[on], shortest[on], tail[on]))

    for group in _machine_groups(instance):
        inside = np.isin(instance.option_machine, group)
        on = np.logical_and.reduceat(inside, instance.first_option[:-1])
        bounds.append(_shared_load(len(group), head[on], shortest[on], tail[on]))
    return max(bounds)


def cost_bound(instance: Instance, objective: Objective) -> int:
    """No schedule costs less."""
    if not objective.is_sum:
        return lower_bound(instance)
    shortest, head, _ = least_times(instance)
    return objective.cost(np.maximum.reduceat(head + shortest, instance.first_operation[:-1]))


def least_times(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """Each operation's shortest duration, and the least time before its start and after its end.

    They count releases, precedence and lags, as if machines were always free.
    """
    rules = rules_of(instance)
    shortest = np.minimum.reduceat(instance.option_ticks, instance.first_option[:-1])
    if rules.constrain:
        head = rules.precedence.heads(rules.earliest, shortest + rules.lag)
        return shortest, head, rules.precedence.tails(np.zeros_like(head), shortest, rules.lag)
    done = np.concatenate([[0], np.cumsum(shortest)])
    head = done[:-1] - done[instance.first_operation[instance.job]]
    tail = done[instance.first_operation[instance.job + 1]] - done[1:]
    return shortest, head, tail


def _one_machine(head: Ints, duration: Ints, tail: Ints) -> int:
    """Any subset needs its least head, all its work and its least tail: try the latest heads."""
    bound = 0
    for before, after in ((head, tail), (tail, head)):
        latest = np.argsort(-before)
        lengths = before[latest] + duration[latest].cumsum() + np.minimum.accumulate(after[latest])
        bound = max(bound, int(lengths.max()))
    return bound


def _shared_load(machines: int, head: Ints, duration: Ints, tail: Ints) -> int:
    """Each machine in use waits out a head and a tail; a schedule may use any number of them."""
    used = np.arange(1, min(machines, len(head)) + 1)
    idle = (np.sort(head) + np.sort(tail))[: len(used)].cumsum()
    return int((-(-(duration.sum() + idle) // used)).min())


def _machine_groups(instance: Instance) -> list[tuple[int, ...]]:
    """All machines in use, then the sets of eligible machines that operations share most."""
    machines, first = instance.option_machine.tolist(), instance.first_option.tolist()
    eligible = (tuple(machines[first[i] : first[i + 1]]) for i in range(len(first) - 1))
    shared = Counter(group for group in eligible if len(group) > 1)
    most = min(32, _GROUP_WORK // len(machines))
    return [tuple(set(machines)), *(group for group, _ in shared.most_common(most))]
