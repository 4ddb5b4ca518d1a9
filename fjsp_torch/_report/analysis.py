"""What the Gantt charts show beside the bars."""

import numpy as np
from numpy.typing import NDArray

from fjsp_torch._problem.instance import Ints
from fjsp_torch._problem.schedule import Schedule

_MOST_ROWS_WITH_IDLE = 64


def critical_path(schedule: Schedule) -> list[int]:
    """Operations up to the makespan, each starting as its job or machine predecessor ends.

    The chain that reaches furthest back: to time 0, unless the schedule waits needlessly.
    """
    job, machine = schedule.instance.job.tolist(), schedule.assignment.tolist()
    start, end = schedule.start_ticks.tolist(), schedule.end_ticks.tolist()
    origin = start.copy()  # when the longest chain into each operation begins
    held_up_by: dict[int, int] = {}
    last_on: dict[int, int] = {}
    for operation in np.lexsort((schedule.end_ticks, schedule.start_ticks)).tolist():
        in_job = operation - 1 if operation and job[operation - 1] == job[operation] else None
        for before in (last_on.get(machine[operation]), in_job):
            if before is None or end[before] < start[operation]:
                continue
            if origin[before] <= origin[operation]:
                origin[operation], held_up_by[operation] = origin[before], before
        last_on[machine[operation]] = operation

    finishing = np.flatnonzero(schedule.end_ticks == schedule.makespan_ticks).tolist()
    path = [min(finishing, key=origin.__getitem__)]
    while path[-1] in held_up_by:
        path.append(held_up_by[path[-1]])
    return path[::-1]


def utilisation(schedule: Schedule) -> NDArray[np.float64]:
    """[machines], the share of the makespan for which each is busy."""
    ticks = schedule.end_ticks - schedule.start_ticks
    busy = np.bincount(schedule.assignment, ticks, minlength=schedule.instance.num_machines)
    return busy / max(schedule.makespan_ticks, 1)


def machine_rows(schedule: Schedule) -> Ints:
    """The machines that get a row, in order. Idle ones are left out of a large shop."""
    machines = schedule.instance.num_machines
    if machines <= _MOST_ROWS_WITH_IDLE:
        return np.arange(machines)
    return np.unique(schedule.assignment)
