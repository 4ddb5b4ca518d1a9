"""What no schedule can undercut, operation by operation. All in ticks."""

from itertools import pairwise

import numpy as np

from fjsp_torch._problem.arrays import Ints, firsts, ranges
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, once_per_instance, rules_of

# Past these the figures are weaker but still true, which keeps large shops quick.
_MOST_LEVELS = 500
_MOST_FAMILY_PAIRS = 1_000_000


@once_per_instance
def least_times(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """Each operation's shortest duration, and the least time before its start and after its end.

    They count releases, precedence and lags, as if machines were always free.
    All callers share the arrays, so none may change them.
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


def least_changeovers(instance: Instance) -> Ints:
    """[options], into the operation's family from any other that the machine may be set up for."""
    rules, families = rules_of(instance), len(rules_of(instance).family_names)
    if not rules.changeovers:
        return np.zeros_like(instance.option_ticks)
    set_up = np.flatnonzero(rules.machine_family != ANY)
    of_options = instance.option_machine * families + rules.family[instance.option_operation]
    states = np.union1d(of_options, set_up * families + rules.machine_family[set_up])
    machine, family = np.divmod(states, families)
    first = firsts(machine, instance.num_machines)
    count = np.diff(first)[machine]
    count[(count == 1) | (count > _MOST_FAMILY_PAIRS // len(states))] = 0

    after, before = np.repeat(np.arange(len(states)), count), ranges(first[machine], count)
    after, before = after[after != before], before[after != before]
    ticks = rules.changeovers.ticks(machine[after], family[before], family[after])
    least = np.where(count > 0, ticks.max(initial=0), 0)
    np.minimum.at(least, after, ticks)
    return least[np.searchsorted(states, of_options)]


def earliest_times(instance: Instance, head: Ints, changeover: Ints) -> tuple[Ints, Ints]:
    """Each operation's earliest start and end, with breaks and with the machines' first state.

    `head` is from `least_times`, and `changeover` from `least_changeovers`.
    """
    rules, calendars = rules_of(instance), rules_of(instance).calendars
    machine, operation = instance.option_machine, instance.option_operation
    changes = rules.machine_family[machine] != ANY
    changes &= rules.machine_family[machine] != rules.family[operation]
    free = calendars.finish(machine, rules.machine_ready[machine], changeover * changes)

    start = head.copy()
    end = head + np.minimum.reduceat(instance.option_ticks, instance.first_option[:-1])
    first_successor, successors = rules.precedence.successors
    option_count, successor_count = np.diff(instance.first_option), np.diff(first_successor)
    for level in _levels(instance):
        count = option_count[level]
        options, first = ranges(instance.first_option[level], count), count.cumsum() - count
        ready = np.maximum(start[operation[options]], free[options])
        done = calendars.finish(machine[options], ready, instance.option_ticks[options])
        start[level], end[level] = (np.minimum.reduceat(at, first) for at in (ready, done))
        waiting = successors[ranges(first_successor[level], successor_count[level])]
        np.maximum.at(
            start, waiting, (end[level] + rules.lag[level]).repeat(successor_count[level])
        )
    return start, end


def _levels(instance: Instance) -> list[Ints]:
    """Sets of operations whose predecessors are all in the sets before."""
    ones = np.ones(instance.num_operations, np.int64)
    level = rules_of(instance).precedence.heads(0 * ones, ones)
    in_order = level.argsort(kind="stable")
    return [in_order[a:b] for a, b in pairwise(firsts(level, 0)[: _MOST_LEVELS + 1])]
