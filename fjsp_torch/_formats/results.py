"""Stored results and schedules: writing ours, and reading or checking anyone's."""

import json
import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from fjsp_torch._formats.atomic import replacing
from fjsp_torch._formats.files import AnyPath, collection_paused
from fjsp_torch._formats.schedules.audit import Audit, audit
from fjsp_torch._formats.schedules.claims import FORMAT, read_claims
from fjsp_torch._problem.instance import Instance
from fjsp_torch._problem.limits import MAX_TOTAL_TICKS
from fjsp_torch._problem.result import Result
from fjsp_torch._problem.schedule import Schedule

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
)


def write_result(result: Result, path: AnyPath, extra: Mapping[str, Any] = {}) -> None:
    """Write result.json: a line for each field, for each improvement and for each operation."""
    fields = {
        "format": FORMAT,
        "instance": result.schedule.instance.name,
        **{name: getattr(result, name) for name in _FIGURES},
        **extra,
    }
    history = [{"seconds": s, "iteration": i, "makespan": m} for s, i, m in result.history]
    lines = [f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in fields.items()]
    lines += [_json_rows("history", history), _json_rows("schedule", result.schedule.rows())]
    with replacing(path) as temporary:
        temporary.write_text("{\n" + ",\n".join(lines) + "\n}\n", "ascii")


@collection_paused()
def audit_schedule(instance: Instance, path: AnyPath) -> Audit:
    """Each rule that the schedule in a JSON, CSV or xlsx file breaks, and its makespan."""
    return audit(instance, read_claims(path))


@collection_paused()
def read_schedule(instance: Instance, path: AnyPath) -> Schedule:
    """The schedule in a JSON, CSV or xlsx file. An infeasible one is an InputError."""
    claims = read_claims(path)
    found = audit(instance, claims)
    if found.faults:
        more = f" (and {len(found.faults) - 1:,} more)" if len(found.faults) > 1 else ""
        raise claims.place.error(f"not a schedule of {instance.name}: {found.faults[0]}{more}")
    start = list(map(math.floor, found.start))  # stays feasible, as durations are whole ticks
    if max(start) > MAX_TOTAL_TICKS:
        limit = instance.time(MAX_TOTAL_TICKS)
        raise claims.place.error(f"it starts operations after {limit:,}, the limit; count from 0")
    if start != found.start:
        claims.place.warn(f"starts are rounded down to multiples of {instance.time(1)}")
    return Schedule(instance, found.assignment, np.array(start))


def _json_rows(key: str, rows: list[dict[str, Any]]) -> str:
    # One call to the C encoder for all rows. In a name, a quote before a letter would be escaped.
    body = re.sub(r'\}, \{"(?=\w)', '},\n    {"', json.dumps(rows)[1:-1])
    return f'  "{key}": [\n    {body}\n  ]'
