"""Lower bounds for each operation, in ticks, such as its least duration and earliest start.

Callers share the arrays that are worked out once for each instance, so none may change them.
"""

from itertools import pairwise

import numpy as np

from fjsp_torch._problem.arrays import Ints, firsts, ranges
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.precedence import Precedence
from fjsp_torch._problem.rules.declarations import WHOLE

# These limits keep large shops quick. Beyond them the bounds are weaker, but still true.
_MOST_LEVELS = 500
_MOST_FAMILY_PAIRS = 1_000_000


@computed_once
def least_times(instance: Instance) -> tuple[Ints, Ints, Ints]:
    """Each operation's shortest duration, and the least time before its start and after its end.

    They count releases, precedence, lags and overlaps, as if machines were always free.
    """
    rules = rules_of(instance)
    shortest = least_of(instance, instance.option_ticks)
    if rules.constrain:
        first_share = share_of(shortest, passed_on(instance))
        head = rules.precedence.heads(rules.earliest, first_share + rules.lag)
        return shortest, head, least_tails(instance, rules.precedence, np.zeros_like(head))
    done = np.concatenate([[0], np.cumsum(shortest)])
    head = done[:-1] - done[instance.first_operation[instance.job]]
    tail = done[instance.first_operation[instance.job + 1]] - done[1:]
    return shortest, head, tail


def least_of(instance: Instance, of_options: Ints) -> Ints:
    """[operations], the least value among each one's options."""
    return np.minimum.reduceat(of_options, instance.first_option[:-1])


def least_tails(instance: Instance, precedence: Precedence, least: Ints) -> Ints:
    """[operations], the least time that must follow each one's end, and at least `least`.

    Only the arcs of `precedence` count. Of a successor that overlaps an operation, only the last
    share has to come after its end.
    """
    rules, work = rules_of(instance), least_of(instance, instance.option_ticks)
    if rules.has_overlaps:
        earlier, later = precedence.within.T
        np.minimum.at(work, later, share_of(work[later], rules.overlap[earlier]))
    return precedence.tails(least, work, rules.lag)


def passed_on(instance: Instance) -> Ints:
    """[operations], the share of each that its successors wait for.

    A successor in another job waits for all of it.
    """
    rules, share = rules_of(instance), np.full(instance.num_operations, WHOLE)
    earlier = rules.precedence.within[:, 0]
    share[earlier] = rules.overlap[earlier]
    return share


def share_of(ticks: Ints, share: Ints) -> Ints:
    """That share of the ticks, rounded up to a whole tick."""
    return -(-ticks * share // WHOLE)


def machine_time(instance: Instance) -> Ints:
    """[options], how long each option keeps its machine from other work.

    In an oven, that is in proportion to its share of a full load. On an unlimited machine it is 0.
    """
    return machine_time_of(instance, slice(None), instance.option_ticks)


def machine_time_of(instance: Instance, options: Ints | slice, ticks: Ints) -> Ints:
    """`machine_time` for some options, if they take `ticks`."""
    unlimited, time = rules_of(instance).unlimited, _in_a_full_load(instance, options, ticks)
    return time * ~unlimited[instance.option_machine[options]] if unlimited.any() else time


def labour_of(instance: Instance, options: Ints | slice, ticks: Ints) -> Ints:
    """How long some options keep an operator from other work, if they take `ticks`."""
    rules = rules_of(instance)
    attended = np.minimum(ticks, rules.attended[instance.option_operation[options]])
    return _in_a_full_load(instance, options, attended * (rules.crew[options] != NOBODY))


def _in_a_full_load(instance: Instance, options: Ints | slice, ticks: Ints) -> Ints:
    rules = rules_of(instance)
    if not rules.has_loads:
        return ticks
    capacity = rules.capacity[instance.option_machine[options]]
    size = rules.size[instance.option_operation[options]]
    return np.where(capacity > 0, ticks * size // capacity.clip(1), ticks)


@computed_once
def least_changeovers(instance: Instance) -> Ints:
    """[options], the shortest changeover into each option's family on its machine.

    It may come from any other family that the machine can be set up for.
    """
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


@computed_once
def earliest_times(instance: Instance) -> tuple[Ints, Ints]:
    """Each operation's earliest start and end, with breaks and with the machines' first state."""
    (shortest, head, _), changeover = least_times(instance), least_changeovers(instance)
    rules, calendars = rules_of(instance), rules_of(instance).calendars
    machine, operation = instance.option_machine, instance.option_operation
    changes = rules.machine_family[machine] != ANY
    changes &= rules.machine_family[machine] != rules.family[operation]
    free = calendars.finish(machine, rules.machine_ready[machine], changeover * changes)

    start, share = head.copy(), passed_on(instance)
    end = np.maximum(head + shortest, rules.last_share_from + share_of(shortest, rules.last_share))
    first_successor, successors = rules.precedence.successors
    option_count, successor_count = np.diff(instance.first_option), np.diff(first_successor)
    for level in _levels(instance):
        count = option_count[level]
        options, first = ranges(instance.first_option[level], count), count.cumsum() - count
        on, of, ticks = machine[options], operation[options], instance.option_ticks[options]
        ready = np.maximum(start[of], free[options])
        done = passed = calendars.finish(on, ready, ticks)
        if rules.has_overlaps:
            passed = calendars.finish(on, ready, share_of(ticks, share[of]))
        start[level], done, passed = (np.minimum.reduceat(t, first) for t in (ready, done, passed))
        end[level] = np.maximum(end[level], done)

        count = successor_count[level]
        earlier, later = level.repeat(count), successors[ranges(first_successor[level], count)]
        lag, last_share = rules.lag[earlier], share_of(shortest[later], share[earlier])
        np.maximum.at(start, later, passed.repeat(count) + lag)
        np.maximum.at(end, later, end[earlier] + lag + last_share)
    return start, end


def _levels(instance: Instance) -> list[Ints]:
    """Split the operations into levels, so that all predecessors are in earlier levels."""
    ones = np.ones(instance.num_operations, np.int64)
    level = rules_of(instance).precedence.heads(0 * ones, ones)
    in_order = level.argsort(kind="stable")
    return [in_order[a:b] for a, b in pairwise(firsts(level, 0)[: _MOST_LEVELS + 1])]
