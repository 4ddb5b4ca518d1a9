"""Writes result.json, and turns a schedule that a file states into a checked `Schedule`."""

import json
import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath, collection_paused
from fjsp_torch._formats.place import Place
from fjsp_torch._formats.plan.as_planned import as_planned
from fjsp_torch._formats.plan.json_rows import json_rows
from fjsp_torch._formats.schedules import planned
from fjsp_torch._formats.schedules.audit import audit
from fjsp_torch._formats.schedules.reading import from_json
from fjsp_torch._formats.schedules.stated import FORMAT, StatedSchedule
from fjsp_torch._formats.schedules.times import Dates
from fjsp_torch._plan.changes import changes
from fjsp_torch._plan.timeline import Timeline
from fjsp_torch._plan.unmet import unmet
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule
from fjsp_torch._problem.turns import Turns

_FIGURES = (
    "makespan",
    "lower_bound",
    "status",
    "seconds",
    "iterations",
    "evaluations",
    "search",
    "backend",
    "seed",
    "objective",
    "objective_value",
    "objective_bound",
)


@collection_paused()
def write_result(result: Result, path: AnyPath, extra: Mapping[str, Any] = {}) -> None:
    """Write result.json: a line for each field, for each improvement and for each operation."""
    schedule = result.schedule
    fields = {
        "format": FORMAT,
        "instance": schedule.instance.name,
        **{name: getattr(result, name) for name in _FIGURES},
        **({} if result.tardiness is None else {"tardiness": result.tardiness}),
        **_moments(schedule.instance),
        **extra,
    }
    lists = {
        "unmet": [json.dumps(miss._asdict()) for miss in unmet(schedule)],
        "history": list(map(json.dumps, _history(result))),
        "schedule": json_rows(schedule),
        **{key: list(map(json.dumps, rows)) for key, rows in _breaks_during(schedule).items()},
    }
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()]
    lines += [_json_list(key, rows) for key, rows in lists.items()]
    if found := changes(schedule):
        lines.append(f'  "changes": {json.dumps(found._as_json())}')
    if stored := _stored_facts(schedule):
        lines.append(_json_list(planned.KEY, list(map(json.dumps, stored))))
    with replacing(path) as temporary:
        temporary.write_text("{\n" + ",\n".join(lines) + "\n}\n", "ascii")


@collection_paused()
def schedule_in(instance: Instance, stated: StatedSchedule) -> Schedule:
    """The schedule that a file states. An infeasible one raises an InputError."""
    found = audit(instance, stated)
    if found.faults:
        more = f" (and {len(found.faults) - 1:,} more)" if len(found.faults) > 1 else ""
        raise stated.place.error(f"not a schedule of {instance.name}: {found.faults[0]}{more}")
    # Rounding down keeps the schedule feasible, as all durations are whole ticks.
    start = list(map(math.floor, found.start.tolist()))
    if max(start) > MAX_TOTAL_TICKS:
        limit = instance.time(MAX_TOTAL_TICKS)
        raise stated.place.error(f"it starts operations after {limit:,}, the limit; count from 0")
    if start != found.start.tolist():
        stated.place.warn(f"starts are rounded down to multiples of {instance.time(1)}")
    turns = Turns(
        *(np.array([*map(math.floor, column.tolist())], np.int64) for column in found.turns)
    )
    with stated.place.blamed():
        return Schedule(instance, found.assignment, np.array(start), turns)


@collection_paused()
def as_stated(schedule: Schedule, instance: Instance) -> StatedSchedule:
    """The schedule as its result.json would state it, when read for `instance`.

    That may be a later version of the schedule's own shop.
    """
    fields = {"format": FORMAT, "makespan": schedule.makespan, **_moments(schedule.instance)}
    fields |= {"schedule": schedule.rows(), planned.KEY: _stored_facts(schedule) or None}
    return from_json(fields, Place("init"), Dates(instance))


def _stored_facts(schedule: Schedule) -> list[list[str]]:
    """For each job, the text of `as_planned` for each of its operations."""
    texts, first = as_planned(Timeline(schedule)), schedule.instance.first_operation.tolist()
    return [texts[begin:end] for begin, end in pairwise(first)] if texts else []


def _breaks_during(schedule: Schedule) -> dict[str, list[dict[str, Any]]]:
    """The breaks of machines and operators until the plan's end, as result.json stores them."""
    instance, rules = schedule.instance, rules_of(schedule.instance)
    machines = _by_calendar(schedule, rules.calendars, "machines", instance.machine_names)
    people = _by_calendar(schedule, rules.operator_calendars, "operators", rules.operator_names)
    return {key: some for key, some in (("breaks", machines), ("operator_breaks", people)) if some}


def _by_calendar(
    schedule: Schedule, calendars: Calendars, key: str, names: Sequence[str]
) -> list[dict[str, Any]]:
    sharing = defaultdict(list)
    for resource, calendar in enumerate(calendars.of_resource.tolist()):
        sharing[calendar].append(resource)
    found = []
    for resources in sharing.values():
        breaks = calendars.breaks(resources[0])
        if spans := breaks[breaks[:, 0] < schedule.makespan_ticks].tolist():
            spans = [[*map(schedule.instance.time, span)] for span in spans]
            found.append({key: [names[resource] for resource in resources], "spans": spans})
    return found


def _moments(instance: Instance) -> dict[str, Any]:
    """The fields for time 0 of a shop with dates, and for the `now` of a replan."""
    clock, past = instance._clock, instance._past
    moments: dict[str, Any] = {"start": clock.start.isoformat()} if clock else {}
    if past:
        moments["now"] = instance.time(past.now)
    if past and clock:
        moments["now_time"] = clock.moment(moments["now"]).isoformat()
    return moments


def _history(result: Result) -> list[dict[str, Any]]:
    return [
        {"seconds": seconds, "iteration": iteration, "makespan": makespan, "objective_value": value}
        for (seconds, iteration, makespan), (*_, value) in zip(
            result.history, result._objective_history, strict=True
        )
    ]


def _json_list(key: str, rows: list[str]) -> str:
    body = ",\n    ".join(rows)
    return f'  "{key}": [\n    {body}\n  ]' if rows else f'  "{key}": []'
