"""Times a given plan, and says what decided each start of a schedule. See csrc/cpu/timing.hpp."""

import ctypes
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fjsp_torch._kernels.host import HostShop
from fjsp_torch._kernels.library import library
from fjsp_torch._problem.arrays import Ints, ranges
from fjsp_torch._problem.caching import computed_once
from fjsp_torch._problem.crews import NOBODY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.objective import Objective
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.turns import Turns

# In place of an operation's preferred operator.
ANYONE = -1
SAME_LOAD = -2  # it shares the load of the operation before it in the order, if it may


class Starts(NamedTuple):
    """What decided each start. Each array is [operations], and no time is after the start.

    Any time between `possible` and the start is slack, or a delay that keeps a longest wait.
    """

    ready: Ints  # by its release, its predecessors, their lags and the first share of an overlap
    awaited: Ints  # the predecessor that decided `ready`, or -1
    machine_free: Ints
    machine_holder: Ints  # the operation before it there, or -1
    tools_free: Ints
    tool: Ints  # the one that was free last, or -1
    tool_holder: Ints  # an operation, or -1
    unattended: Ints  # the earliest start after these, its changeover and its machine's breaks
    attended: Ints  # the same with an operator, as the plan has booked them
    possible: Ints  # also after the rest of its load, its pin and the last share of an overlap


_TIMES = ("ready", "machine_free", "tools_free", "unattended", "attended", "possible")


class _Plan(ctypes.Structure):
    _fields_ = [
        *(
            (n, ctypes.c_void_p)
            for n in ("not_before", "start", "end", "turns", "leader", "bounds")
        ),
        *((name, ctypes.c_int) for name in ("turn_count", "puts_off")),
    ]


def timed(
    instance: Instance,
    assignment: Ints,
    order: Ints,
    *,
    operator: Ints | None = None,
    not_before: Ints | None = None,
    puts_off: bool = True,
) -> Schedule:
    """Each operation as early as the rules allow, one by one. The arrays are [operations].

    Args:
        instance: A shop without a past.
        assignment: Where it is not eligible, the machine that ends the operation first is taken.
            A pin's machine always wins.
        order: An operation is held back until its predecessors have come.
        operator: The one to prefer, whose speed the operation then has; or ANYONE, or SAME_LOAD.
        not_before: A further limit on each start.
        puts_off: Whether an operation is put off if that keeps a longest wait after it.
    """
    count, room = instance.num_operations, _host_shop(instance).room
    machine, start, leader = np.empty((3, count), np.int32)
    turns = np.empty((room.turns, 4), np.int32)
    given = {"assignment": assignment.clip(-1, instance.num_machines), "order": order}
    given["attendant"] = np.full(count, ANYONE) if operator is None else operator
    plan = {"start": start, "turns": turns, "leader": leader, "not_before": not_before}
    found = _call("time", instance, given | {"new_assignment": machine}, plan, puts_off=puts_off)

    # Each operation of a load has the turns of the load's leader.
    turns = turns[turns[:found, 0].argsort(kind="stable")]
    first = turns[:, 0].searchsorted(np.arange(count + 1))
    counts = np.diff(first)[leader]
    columns = turns[ranges(first[leader], counts), 1:].T.astype(np.int64)
    return Schedule(
        instance,
        machine.astype(np.int64),
        start.astype(np.int64),
        Turns(np.arange(count).repeat(counts), *columns),
    )


def as_list(schedule: Schedule) -> tuple[Ints, Ints]:
    """An `order` and an `operator` for `timed` that follow the schedule's starts and turns."""
    plan, turns, count = schedule._timetable, schedule._turns, schedule.instance.num_operations
    rank = plan.rules.precedence.order.argsort()  # keeps zero durations after their predecessors
    is_member = plan.load != np.arange(count)
    order = np.lexsort((is_member, rank[plan.load], plan.end > plan.start, plan.start))
    operator = turns.main_operator(plan.turn_work > 0, np.full(count, ANYONE))
    return order, np.where(is_member, SAME_LOAD, operator)


def explained(schedule: Schedule) -> Starts:
    """Find what decided each start.

    The schedule's times are taken as facts, even if they were edited or lie in the past.
    """
    plan, shop = schedule._timetable, _as_planned(schedule)
    count, start, turns = shop.num_operations, schedule.start_ticks, schedule._turns
    order, attendant = as_list(schedule)
    by_rank = order.argsort()[turns.operation].argsort(kind="stable")
    # Without operators, only past work has turns, and those hold nothing up.
    if not rules_of(shop).has_operators:
        by_rank = by_rank[:0]
    bounds = np.empty((count, len(Starts._fields)), np.int32)
    _call(
        "explain",
        shop,
        {"assignment": schedule.assignment, "order": order, "attendant": attendant},
        {
            "start": start,
            "end": plan.end,
            "turns": np.column_stack(turns)[by_rank],
            "bounds": bounds,
        },
        turn_count=len(by_rank),
    )
    found = Starts(*bounds.T.astype(np.int64))
    ready = np.where(found.awaited < 0, plan.rules.earliest, found.ready)
    found = found._replace(ready=ready)
    return found._replace(**{name: np.minimum(getattr(found, name), start) for name in _TIMES})


def _as_planned(schedule: Schedule) -> Instance:
    """The shop with just the options that the schedule takes, even those that are gone since.

    A release at time 0 is left out, so that work before then can be followed back.
    """
    instance, plan = schedule.instance, schedule._timetable
    rules, count = rules_of(instance), instance.num_operations
    start, end = plan.start, plan.end
    own = np.where(plan.is_eligible, instance.option_ticks[plan.option], end - start)
    rules = replace(
        rules,
        crew=np.where(plan.is_eligible, plan.crew, NOBODY),
        skill=np.zeros(count, np.int64),
        earliest=np.where(rules.earliest > 0, rules.earliest, -MAX_TOTAL_TICKS),
    )
    return replace(
        instance,
        first_option=np.arange(count + 1),
        option_machine=schedule.assignment.copy(),
        option_ticks=own,
        _rules=rules,
        _past=None,
    )


@computed_once
def _host_shop(instance: Instance) -> HostShop:
    return HostShop(instance, Objective.of(instance, "makespan"))


def _call(
    entry: str, instance: Instance, given: dict[str, Any], plan: dict[str, Any], **figures: int
) -> int:
    """Call a kernel. Arrays of int32 are passed without a copy, so that it can fill them."""
    alive = []

    def pointers(arrays: dict[str, Any]) -> dict[str, int]:
        present = {name: array for name, array in arrays.items() if array is not None}
        alive.append({n: np.ascontiguousarray(array, np.int32) for n, array in present.items()})
        return {name: array.ctypes.data for name, array in alive[-1].items()}

    shop = _host_shop(instance)
    batch = shop.batch(**pointers(given), turns=shop.room.turns + figures.get("turn_count", 0))
    asked = _Plan(**pointers(plan), **figures)
    answer = getattr(library(), f"fjsp_{entry}")(ctypes.byref(batch), ctypes.byref(asked))
    assert answer >= 0, "the order holds each operation once"
    return answer
