"""Finds where a further operation may fit in a plan, judging by machines and tools alone.

The estimates are quick and optimistic. They spare timing the whole plan for a place that cannot
work.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._problem.rules.declarations import WHOLE
from fjsp_torch._problem.timetable import Timetable

_MOST_PASSES = 300  # Each pass carries the deadlines one operation further back.


class Slot(NamedTuple):
    """A place in the plan for an operation."""

    end: int  # a lower bound on the operation's end there
    rank: int  # its position in the list of the other operations
    machine: int
    joins: bool  # whether it shares the load before it


def places(plan: Timetable, order: Ints, i: int, deadline: Ints) -> Iterator[list[Slot]]:
    """Yields the places for operation `i` on each machine that has any, by their estimated ends.

    `order` lists the operations that count, by their starts. It includes the predecessors of `i`.
    """
    shop, latest = plan.instance, _latest_times(plan, order, deadline)
    for option in range(*shop.first_option[i : i + 2]):
        machine, ticks = int(shop.option_machine[option]), int(shop.option_ticks[option])
        if found := sorted(_places_on(plan, order, i, machine, ticks, *latest)):
            yield found


def _places_on(
    plan: Timetable, order: Ints, i: int, m: int, ticks: int, latest_start: Ints, latest_end: Ints
) -> Iterator[Slot]:
    rules = plan.rules
    earlier = rules.precedence.arcs[rules.precedence.arcs[:, 1] == i, 0]
    passed = np.where(rules.overlap[earlier] < WHOLE, plan.start[earlier], plan.end[earlier])
    ready = (passed + rules.lag[earlier]).max(initial=max(rules.earliest[i], 0))
    last_start = (latest_end + rules.max_wait)[earlier].min(initial=NEVER)

    # It can go behind its predecessors, or behind any later user of its machine or its tools.
    user, tool = rules.tool_uses.T
    on_machine = np.flatnonzero((plan.machine[order] == m) & ~rules.unlimited[m])
    with_tool = np.flatnonzero(np.isin(order, user[np.isin(tool, tool[user == i])]))
    first = np.flatnonzero(np.isin(order, earlier)).max(initial=-1)
    rivals = np.union1d(on_machine, with_tool)
    load_ends = np.flatnonzero(np.diff(plan.load[order], append=-1)) + 1
    behind = np.append(rivals[rivals > first], first)
    rank = np.unique(np.append(0, load_ends)[np.append(0, load_ends).searchsorted(behind + 1)])

    queue, position = order[on_machine], on_machine.searchsorted(rank)
    machine, family = np.full_like(rank, m), np.full_like(rank, rules.family[i])
    free = np.append(rules.machine_ready[m], plan.end[queue])[position]
    family_before = np.append(rules.machine_family[m], rules.family[queue])[position]
    changeover = rules.changeovers.ticks(machine, family_before, family)
    start = np.maximum(rules.calendars.finish(machine, free, changeover), ready)
    end = rules.calendars.finish(machine, start, np.full_like(rank, ticks))
    fits = (end <= np.append(latest_start[queue], NEVER)[position]) & (start <= last_start)
    # Of the places that let it start when it is ready, the last holds up the least work.
    fits[:-1] &= ~(fits[1:] & (end[1:] <= end[:-1]) & (free[1:] + changeover[1:] <= ready))
    for time, place in zip(end[fits].tolist(), rank[fits].tolist(), strict=True):
        yield Slot(time, place, m, False)

    if rules.capacity[m]:
        for place in np.intersect1d(rank, on_machine + 1).tolist():
            other = order[place - 1]
            room = rules.capacity[m] - rules.size[plan.load == plan.load[other]].sum()
            is_in_time = ready <= latest_start[other] and plan.start[other] <= last_start
            if is_in_time and rules.family[other] == rules.family[i] and rules.size[i] <= room:
                yield Slot(int(max(plan.end[other], ready + ticks)), place, m, True)


def _latest_times(plan: Timetable, order: Ints, deadline: Ints) -> tuple[Ints, Ints]:
    """Gives each operation's latest start and end with which every job keeps its deadline."""
    rules, is_listed = plan.rules, np.isin(np.arange(len(plan.start)), order)
    arcs = rules.precedence.arcs
    earlier, later = arcs[is_listed[arcs[:, 1]]].T
    overlaps = rules.overlap[earlier] < WHOLE
    after, before, is_first, _ = plan.queues
    follows = ~is_first & is_listed[after] & is_listed[before]
    after, before = after[follows], before[follows]

    end = start = deadline[plan.instance.job]
    for _ in range(_MOST_PASSES):
        start = rules.calendars.latest_start(plan.machine, end, plan.ticks)
        start = np.where(end == NEVER, NEVER, np.where(rules.pin_start == NEVER, start, plan.start))
        was, end = end, end.copy()
        np.minimum.at(end, earlier, np.where(overlaps, was[later], start[later]))
        np.minimum.at(end, before, start[after])
        if np.array_equal(was, end := np.maximum(end, plan.end)):
            break
    return start, end
