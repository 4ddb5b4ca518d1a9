"""A feasible schedule as near as can be to one that no longer is."""

import heapq
from contextlib import suppress

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import FOREVER
from fjsp_torch._problem.errors import InputError
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.turns import NO_TURNS, Turns
from fjsp_torch._replan.queues import Queues


def repaired(
    shop: Instance,
    is_planned: Bools,
    machine: Ints,
    start: Ints,
    end: Ints,
    turns: Turns = NO_TURNS,
) -> Schedule:
    """Planned operations keep their machines and their order, and start later only if they must.

    New ones follow them, unless a planned one waits for them. An operation without a machine
    that it may use takes the one that finishes it first. The arrays are [operations].
    """
    ticks = shop.ticks_on(machine)
    if is_planned.all() and (ticks >= 0).all():
        with suppress(InputError):
            return Schedule(shop, machine, start, turns)
    rules, machines = rules_of(shop), Queues(shop)
    first, successors = (array.tolist() for array in rules.precedence.successors)
    ready = np.where(is_planned, np.maximum(rules.earliest, start), rules.earliest).tolist()
    lag, kept = rules.lag.tolist(), np.column_stack([machine, ticks]).tolist()
    assignment, starts = np.zeros((2, shop.num_operations), np.int64)
    for operation in _in_turn(shop, is_planned, start, end):
        options = [kept[operation]] if kept[operation][1] >= 0 else _options(shop, operation)
        slot = min(machines.slot(operation, m, work, ready[operation]) for m, work in options)
        machines.take(operation, slot)
        assignment[operation], starts[operation] = slot.machine, slot.start
        for later in successors[first[operation] : first[operation + 1]]:
            ready[later] = max(ready[later], slot.end + lag[operation])
    return Schedule(shop, assignment, starts)


def _in_turn(shop: Instance, is_planned: Bools, start: Ints, end: Ints) -> list[int]:
    """The operations by their old times, each after its predecessors."""
    rules = rules_of(shop)
    precedence, none = rules.precedence, np.zeros_like(start)
    # A new operation goes just before the first planned one that waits for it, or else by due date.
    wanted = np.where(is_planned, start, FOREVER)
    wanted = np.where(is_planned, wanted, -precedence.tails(-wanted, none, none))
    tie = np.where(is_planned, end, rules.due[shop.job] - 2 * FOREVER)
    keys = list(zip(wanted.tolist(), tie.tolist(), range(len(start)), strict=True))
    first, successors = (array.tolist() for array in precedence.successors)
    waiting = np.diff(precedence.predecessors[0]).tolist()
    free = sorted(key for key, count in zip(keys, waiting, strict=True) if not count)
    order = []
    while free:
        order.append(operation := heapq.heappop(free)[-1])
        for later in successors[first[operation] : first[operation + 1]]:
            waiting[later] -= 1
            if not waiting[later]:
                heapq.heappush(free, keys[later])
    return order


def _options(shop: Instance, operation: int) -> list[list[int]]:
    own = slice(*shop.first_option[operation : operation + 2])
    return np.column_stack([shop.option_machine[own], shop.option_ticks[own]]).tolist()
