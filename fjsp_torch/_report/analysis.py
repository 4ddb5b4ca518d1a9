"""What the Gantt charts show beside the bars."""

import numpy as np

from fjsp_torch._plan.timeline import NONE, Timeline
from fjsp_torch._problem.arrays import Ints
from fjsp_torch._problem.schedule import Schedule

_MOST_ROWS_WITH_IDLE = 64
_ROOM_FOR_DUE_DATES = 1.15  # of the plan's length


def critical_path(schedule: Schedule) -> list[int]:
    """Operations up to the makespan, each starting as soon as the one before it allows.

    The chain that reaches furthest back: to time 0 or a release, unless the schedule waits
    needlessly.
    """
    origin = schedule.start_ticks.tolist()  # when the longest chain into each operation begins
    held_up_by: dict[int, int] = {}
    for before, operation in _tight_arcs(Timeline(schedule)).tolist():
        if origin[before] <= origin[operation]:
            origin[operation], held_up_by[operation] = origin[before], before

    finishing = np.flatnonzero(schedule.end_ticks == schedule.makespan_ticks).tolist()
    path = [min(finishing, key=origin.__getitem__)]
    while path[-1] in held_up_by:
        path.append(held_up_by[path[-1]])
    return path[::-1]


def _tight_arcs(timeline: Timeline) -> Ints:
    """[arcs, 2], from the predecessors that end last to those that lose no time, in time order."""
    schedule, rules = timeline.schedule, timeline.rules
    machine, start, end = schedule.assignment, schedule.start_ticks, schedule.end_ticks
    queued = np.flatnonzero(timeline.previous != NONE)
    arcs = np.vstack([np.column_stack([timeline.previous[queued], queued]), rules.precedence.arcs])
    changed_over = rules.calendars.finish(machine, timeline.free, timeline.changeover)
    lagged = (end + rules.lag)[rules.precedence.arcs[:, 0]]
    allowed = np.concatenate([changed_over[queued], lagged])
    ready = np.minimum(rules.earliest, start)
    np.maximum.at(ready, arcs[:, 1], allowed)

    idle = timeline.working_time(ready, start)
    prompt = (idle <= 0) | (~rules.pauses & (idle < start - ready))
    before, after = arcs.T
    rank = np.lexsort((end, start)).argsort()  # rising along a path, which thus has no cycle
    tight = arcs[(allowed == ready[after]) & prompt[after] & (rank[before] < rank[after])]
    return tight[rank[tight[:, 1]].argsort(kind="stable")]


def machine_rows(schedule: Schedule) -> Ints:
    """The machines that get a row, in order. Idle ones are left out of a large shop."""
    machines = schedule.instance.num_machines
    if machines <= _MOST_ROWS_WITH_IDLE:
        return np.arange(machines)
    return np.unique(schedule.assignment)


def extent(timeline: Timeline) -> tuple[int, int]:
    """The ticks that the time axis spans: the plan, now, and due dates soon after its end."""
    begin, end, due = timeline.begin, timeline.schedule.makespan_ticks, timeline.rules.due
    near = due[due <= begin + (end - begin) * _ROOM_FOR_DUE_DATES]
    return begin, max(end, int(near.max(initial=0)), timeline.now or 0, begin + 1)
