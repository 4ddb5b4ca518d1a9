"""The feasibility check that every schedule passes before it leaves the product."""

from collections.abc import Iterator

import numpy as np

from fjsp_torch._problem.instance import Instance, Ints


def violations(instance: Instance, machine: Ints, start: Ints, end: Ints) -> Iterator[str]:
    """Each broken rule, in the user's names and units. The arrays are [operations], in ticks."""
    time = instance.time

    def span(operation: int) -> str:
        return f"{label(instance, operation)} ({time(start[operation])} to {time(end[operation])})"

    def named(m: int) -> str:
        return instance.machine_names[m] if 0 <= m < instance.num_machines else f"machine {m}"

    ticks = instance.ticks_on(machine)
    for operation in np.flatnonzero(ticks < 0):
        yield f"{label(instance, operation)} cannot run on {named(machine[operation])}"
    for operation in np.flatnonzero((ticks >= 0) & (end - start != ticks)):
        yield f"{span(operation)} must take {time(ticks[operation])} on {named(machine[operation])}"
    for operation in np.flatnonzero(start < 0):
        yield f"{span(operation)} starts before time 0"
    same_job = instance.job[1:] == instance.job[:-1]
    for operation in np.flatnonzero(same_job & (start[1:] < end[:-1])):
        yield f"{span(operation + 1)} starts before {span(operation)} ends"
    for earlier, later in _overlaps(machine, start, end):
        yield f"{span(later)} overlaps {span(earlier)} on {named(machine[later])}"


def label(instance: Instance, operation: int) -> str:
    """An operation as the user knows it."""
    job = instance.job_names[instance.job[operation]]
    return f"job {job} operation {instance.operation_names[operation]}"


def _overlaps(machine: Ints, start: Ints, end: Ints) -> Iterator[tuple[int, int]]:
    """Pairs on one machine at once. A zero duration still takes its turn: never inside another."""
    turns = np.lexsort((end, start, machine))
    before, after = turns[:-1], turns[1:]
    if not np.any((machine[before] == machine[after]) & (end[before] > start[after])):
        return
    running = turns[0]  # the one on this machine that ends last so far
    for operation in after:
        same_machine = machine[operation] == machine[running]
        if same_machine and end[running] > start[operation]:
            yield running, operation
        if not same_machine or end[operation] > end[running]:
            running = operation
