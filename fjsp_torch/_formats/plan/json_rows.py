"""The rows of a schedule as the lines of result.json.

Each line is what `json.dumps` gives for that row of `Schedule.rows`. A run writes them every few
seconds while it searches, so they are built here from whole columns, which is much faster.
"""

import json
from collections.abc import Sequence

import numpy as np

from fjsp_torch._formats.plan.columns import Columns
from fjsp_torch._problem.arrays import Ints, picked
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.schedule import Schedule


def json_rows(schedule: Schedule) -> list[str]:
    instance, machines = schedule.instance, schedule.assignment
    everything = np.arange(instance.num_operations)
    columns = zip(
        instance.job.tolist(),
        (everything - instance.first_operation[instance.job]).tolist(),
        machines.tolist(),
        *_spans(instance, schedule.start_ticks, schedule.end_ticks),
        _names(instance.job_names, instance.job),
        _names(instance.operation_names, everything),
        _names(instance.machine_names, machines),
        _operators(schedule),
        strict=True,
    )
    return [
        f'{{"job": {job}, "operation": {operation}, "machine": {machine}, "start": {start}, '
        f'"end": {end}, "job_name": {job_name}, "operation_name": {name}, '
        f'"machine_name": {machine_name}{operators}{dates}}}'
        for job, operation, machine, start, end, dates, job_name, name, machine_name, operators in (
            columns
        )
    ]


def _operators(schedule: Schedule) -> list[str]:
    """For each operation, the key "operators" with its turns, or "" if it has none."""
    instance, turns = schedule.instance, schedule._turns
    listed = [""] * instance.num_operations
    for operation, name, start, end, dates in zip(
        turns.operation.tolist(),
        _names(rules_of(instance).operator_names, turns.operator),
        *_spans(instance, turns.start, turns.end),
        strict=True,
    ):
        listed[operation] += f', {{"name": {name}, "start": {start}, "end": {end}{dates}}}'
    return [some and f', "operators": [{some[2:]}]' for some in listed]


def _spans(instance: Instance, start: Ints, end: Ints) -> tuple[list[str], list[str], list[str]]:
    """The starts and the ends as numbers, and the keys that give them as dates in a dated shop."""
    ticks, position = np.unique(np.append(start, end), return_inverse=True)
    starts, ends = position[: len(start)], position[len(start) :]
    make, dates = Columns(instance), [""] * len(start)
    numbers = list(map(str, make.minutes("", ticks).values))
    if instance._clock:
        texts = [date.isoformat() for date in make.moments("", ticks).values]
        pairs = zip(picked(texts, starts), picked(texts, ends), strict=True)
        dates = [f', "start_time": "{first}", "end_time": "{last}"' for first, last in pairs]
    return picked(numbers, starts), picked(numbers, ends), dates


def _names(names: Sequence[str], positions: Ints) -> list[str]:
    encoded = {name: json.dumps(name) for name in set(names)}
    return picked(list(map(encoded.__getitem__, names)), positions)
