"""The feasibility check that every schedule passes before it leaves the product."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fjsp_torch._problem.instance import Instance, Ints

Ticks = NDArray[Any]  # integers, or Decimals where someone else's times fall between our ticks


def violations(
    instance: Instance, machine: Ints, start: Ticks, end: Ticks, placed: Ints | None = None
) -> Iterator[str]:
    """Each broken rule, in the user's names and units. The arrays are [operations].

    `placed` lists, in order, the operations to judge when a schedule lacks some.
    """
    placed = np.arange(instance.num_operations) if placed is None else placed

    def time(ticks: object) -> str:
        return f"{Decimal(str(ticks)).scaleb(-instance.decimals).normalize():f}"

    def span(operation: int) -> str:
        return f"{label(instance, operation)} ({time(start[operation])} to {time(end[operation])})"

    def named(m: int) -> str:
        return instance.machine_names[m] if 0 <= m < instance.num_machines else f"machine {m}"

    ticks = instance.ticks_on(machine)
    wrong_length = (end - start != ticks) | (end < start)  # the latter if the end overflowed
    for operation in placed[ticks[placed] < 0]:
        yield f"{label(instance, operation)} cannot run on {named(machine[operation])}"
    for operation in placed[((ticks >= 0) & wrong_length)[placed]]:
        yield f"{span(operation)} must take {time(ticks[operation])} on {named(machine[operation])}"
    for operation in placed[start[placed] < 0]:
        yield f"{span(operation)} starts before time 0"
    before, after = placed[:-1], placed[1:]
    early = (instance.job[before] == instance.job[after]) & (start[after] < end[before])
    for earlier, later in zip(before[early], after[early], strict=True):
        yield f"{span(later)} starts before {span(earlier)} ends"
    for earlier, later in _overlaps(machine, start, end, placed):
        yield f"{span(later)} overlaps {span(earlier)} on {named(machine[later])}"


def label(instance: Instance, operation: int) -> str:
    """An operation as the user knows it."""
    job = instance.job_names[instance.job[operation]]
    return f"job {job} operation {instance.operation_names[operation]}"


def _overlaps(machine: Ints, start: Ticks, end: Ticks, placed: Ints) -> Iterator[tuple[int, int]]:
    """Pairs on one machine at once. A zero duration still takes its turn: never inside another."""
    turns = placed[np.lexsort((end[placed], start[placed], machine[placed]))]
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
