"""Which operators, tools and machines are scarce, and what work cannot do without them."""

from collections.abc import Iterator

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints, firsts, ranges
from fjsp_torch._problem.bottlenecks import Bottleneck, Capacity
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.least import labour_of, least_of, least_times, machine_time

# These keep large shops quick.
_BUSIEST, _MOST_SCANNED = 24, 5_000_000  # of each kind; options and spans over all of them


def bottlenecks(instance: Instance) -> Iterator[Bottleneck]:
    for kind in (_operators, _tools, _machines):
        yield from (found for found in kind(instance) if len(found.operations))


def _machines(instance: Instance) -> Iterator[Bottleneck]:
    rules, time = rules_of(instance), machine_time(instance)
    work = least_of(instance, time)
    for machines in map(np.array, dict.fromkeys(map(tuple, _machine_groups(instance, time)))):
        inside = np.isin(instance.option_machine, machines, kind="table")
        operations = _only(instance, inside)
        room = rules.capacity[machines]
        yield Bottleneck(
            len(machines),
            Capacity.of(rules.calendars, machines),
            operations,
            work[operations],
            in_loads=_time_in_loads(instance, operations, room.max()) if room.all() else 0,
            changes_over=True,
        )


def _machine_groups(instance: Instance, time: Ints) -> Iterator[Ints]:
    """The groups of machines to try as bottlenecks.

    They are each of the busiest machines, alone and with those that share its work, and all
    machines together.
    """
    machine, calendars = instance.option_machine, rules_of(instance).calendars
    load = _evenly_shared(instance, machine, time)
    busy_until = calendars.finish(np.arange(len(load)), 0 * load, load)
    for busy in _busiest(busy_until, len(machine) + len(calendars.opens)):
        if len(rivals := _alternatives(instance, machine, busy)):
            yield rivals
            yield np.array([busy])
    yield np.unique(machine)


def _time_in_loads(instance: Instance, operations: Ints, capacity: int) -> int:
    """The least time that the operations take in whole loads.

    Each family fills loads with its longest work first, as if lots could be split.
    """
    rules, (shortest, _, _) = rules_of(instance), least_times(instance)
    operations = operations[np.lexsort((-shortest[operations], rules.family[operations]))]
    family, size = rules.family[operations], rules.size[operations]
    before = size.cumsum() - size
    before -= before[np.searchsorted(family, family)]
    opened = -before // capacity - -(before + size) // capacity
    return int(opened @ shortest[operations])


def _operators(instance: Instance) -> Iterator[Bottleneck]:
    rules, ticks = rules_of(instance), instance.option_ticks
    if not rules.has_operators:
        return
    crews, labour = rules.crews, labour_of(instance, slice(None), ticks)
    # In a load, another operation may keep the operator to the end.
    alone = (ticks - labour) * (rules.capacity[instance.option_machine] == 0)
    work, unattended = least_of(instance, labour), least_of(instance, alone)
    for operators in map(np.array, dict.fromkeys(map(tuple, _operator_groups(instance, labour)))):
        is_inside = np.logical_and.reduceat(np.isin(crews.operator, operators), crews.first[:-1])
        needs = _only(instance, is_inside[rules.crew] & (labour > 0))
        capacity = Capacity.of(rules.operator_calendars, operators)
        yield Bottleneck(len(operators), capacity, needs, work[needs], unattended[needs])


def _operator_groups(instance: Instance, labour: Ints) -> Iterator[Ints]:
    """The groups of operators to try as bottlenecks.

    They are each of the busiest crews, alone and with those that share its work, and all operators
    together.
    """
    rules, crews = rules_of(instance), rules_of(instance).crews
    load, size = _evenly_shared(instance, rules.crew.clip(0), labour), np.diff(crews.first)
    scanned = len(labour) + len(crews.operator) + len(rules.operator_calendars.opens)
    for busy in _busiest(load // size[: len(load)], 2 * scanned):
        rivals = _alternatives(instance, rules.crew, busy)
        for some in (np.array([busy]), rivals[rivals != NOBODY]):
            if len(some):
                yield np.unique(crews.operator[ranges(crews.first[some], size[some])])
    yield np.unique(crews.operator)


def _tools(instance: Instance) -> Iterator[Bottleneck]:
    rules, (shortest, _, _) = rules_of(instance), least_times(instance)
    user, tool = rules.tool_uses[rules.tool_uses[:, 1].argsort(kind="stable")].T
    first, load = firsts(tool, 0), np.bincount(tool, shortest[user]).astype(np.int64)
    for busy in _busiest(load // rules.tool_count[: len(load)], 1):
        users, count = user[first[busy] : first[busy + 1]], int(rules.tool_count[busy])
        yield Bottleneck(count, Capacity.unbroken(count), users, shortest[users])


def _only(instance: Instance, is_inside: Bools) -> Ints:
    """The operations all of whose options are inside. `is_inside` is [options]."""
    return np.flatnonzero(np.logical_and.reduceat(is_inside, instance.first_option[:-1]))


def _evenly_shared(instance: Instance, resource: Ints, time: Ints) -> Ints:
    """Each resource's load if all operations spread evenly over their options.

    The arrays are [options].
    """
    count = np.diff(instance.first_option)[instance.option_operation]
    return np.bincount(resource, time / count).astype(np.int64)


def _alternatives(instance: Instance, resource: Ints, one: int) -> Ints:
    """All resources open to the operations that can use `one`. `resource` is [options]."""
    users = np.unique(instance.option_operation[resource == one])
    options = ranges(instance.first_option[users], np.diff(instance.first_option)[users])
    return np.unique(resource[options])


def _busiest(busy_until: Ints, scanned_for_each: int) -> Ints:
    return np.argsort(-busy_until, kind="stable")[
        : min(_BUSIEST, _MOST_SCANNED // scanned_for_each)
    ]
