"""What the Gantt charts show beside the bars."""

import numpy as np

from fjsp_torch._plan.stretches import Stretches
from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.rules import NEVER

_ROOM_FOR_DUE_DATES = 1.15  # of the plan's length


def critical_path(timeline: Timeline) -> list[int]:
    """A chain of operations that ends at the makespan, each starting as soon as the last allows.

    Of all such chains it is the one that reaches furthest back. That is to time 0 or to a release,
    unless the schedule waits needlessly.
    """
    schedule = timeline.schedule
    origin = schedule.start_ticks.tolist()  # when the longest chain into each operation begins
    held_up_by: dict[int, int] = {}
    for before, operation in zip(*_tight_arcs(timeline).T.tolist(), strict=True):
        if origin[before] <= origin[operation]:
            origin[operation], held_up_by[operation] = origin[before], before

    finishing = np.flatnonzero(schedule.end_ticks == schedule.makespan_ticks).tolist()
    path = [min(finishing, key=origin.__getitem__)]
    while path[-1] in held_up_by:
        path.append(held_up_by[path[-1]])
    return path[::-1]


def _tight_arcs(timeline: Timeline) -> Ints:
    """[arcs, 2], the arcs that a critical path may use, in the order of time.

    An arc leads to an operation that started as soon as it could, from the operation that it waited
    for last.
    """
    (everything, start, end), starts, rules = timeline.whole, timeline.starts, timeline.rules
    changeover = timeline.changeover[timeline.load]
    set_up = rules.calendars.finish(timeline.schedule.assignment, starts.machine_free, changeover)
    relieved = _relieved(timeline)
    holders = [starts.machine_holder, starts.tool_holder, relieved, starts.awaited]
    allowed = np.array([set_up, starts.tools_free, starts.attended, starts.ready])
    allowed = np.where(np.equal(holders, NONE), -NEVER, allowed)
    pin = np.where(rules.pin_start == NEVER, 0, rules.pin_start)
    ready = np.maximum(allowed.max(0), np.minimum(np.maximum(rules.earliest, pin), start))
    # A load begins with its last lot, so the others take that lot's arcs.
    by_time, last_lot = ready.argsort(kind="stable"), everything.copy()
    last_lot[timeline.load[by_time]] = by_time
    last_lot = last_lot[timeline.load]

    is_prompt = timeline.working_time(starts.possible, start) <= 0
    after, kind = np.nonzero(((allowed == ready)[:, last_lot] & is_prompt).T)
    before = np.array(holders)[kind, last_lot[after]]
    rank = np.lexsort((end, start)).argsort()  # rising along a path, which thus has no cycle
    tight = np.column_stack([before, after])[rank[before] < rank[after]]
    return tight[rank[tight[:, 1]].argsort(kind="stable")]


def _relieved(timeline: Timeline) -> Ints:
    """For each operation that waited for an operator, the operation that the operator came from.

    It is NONE unless the operator came straight from there.
    """
    operation, operator, start, end = timeline.schedule._turns
    turns = np.flatnonzero(timeline.leads[operation] & (start < end))
    turns = turns[np.lexsort((start[turns], operator[turns]))]
    before, after = turns[:-1], turns[1:]
    straight = (operator[before] == operator[after]) & (end[before] == start[after])
    straight &= start[after] <= timeline.whole.start[operation[after]]
    holder = np.full_like(timeline.load, NONE)
    holder[operation[after[straight]]] = operation[before[straight]]
    waited = timeline.starts.attended > timeline.starts.unattended
    return np.where(waited, holder[timeline.load], NONE)


def missed(timeline: Timeline) -> Stretches:
    """For each miss, the stretch from its operation's start to the nearest that keeps the rule."""
    rules, start, misses = timeline.rules, timeline.whole.start, timeline.schedule._misses
    operation = np.array([miss.operation for miss in misses], np.int64)
    pin = np.where(rules.pin_start == NEVER, start, rules.pin_start)
    limits = [
        pin[miss.operation] if miss.rule == "pin" else start[miss.operation] - miss.ticks
        for miss in misses
    ]
    ends = np.array([start[operation], limits], np.int64).clip(*extent(timeline))
    return Stretches(operation, *np.sort(ends, axis=0))


def extent(timeline: Timeline) -> tuple[int, int]:
    """The first and the last tick of the time axis.

    It spans the plan, now, and any due dates soon after the plan's end.
    """
    begin, end, due = timeline.begin, timeline.schedule.makespan_ticks, timeline.rules.due
    near = due[due <= begin + (end - begin) * _ROOM_FOR_DUE_DATES]
    return begin, max(end, int(near.max(initial=0)), timeline.now or 0, begin + 1)
