"""The rows that a planner has marked as Pinned in an old plan, as pins of today's shop."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.claims import Claims
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.widening import fine_enough


def with_pins(instance: Instance, claims: Claims, now: Decimal | None) -> Instance:
    """Each such row keeps its machine and its start. One that has begun by `now` does so anyway."""
    starts = claims.times["start"]
    rows = [row for row in claims.pinned if now is None or starts[row] >= now]
    if not rows:
        return instance
    instance = fine_enough(instance, [starts[row] for row in rows])
    old, rules = OldPlan.of(instance, claims, None), rules_of(instance)
    pin_start, pin_machine = rules.pin_start.copy(), rules.pin_machine.copy()
    for row in rows:
        i, place = old.operation[row], claims.place.at(claims.rows[row])
        if i == UNKNOWN:
            place.warn("it is pinned, but its operation is not in the shop or is listed twice")
            continue
        label, machine, start = instance._label(i), old.machine[row], old.start[row]
        if not old.timetable.is_eligible[i]:
            name = quoted((claims.names or claims.labels)["machine"][row])
            raise place.error(f"{label} is pinned to {name}, which cannot run it")
        if start < 0:
            raise place.error(f"{label} is pinned before the plan's start; give now, or unpin it")
        if pin_start[i] not in (NEVER, start) or pin_machine[i] not in (ANY, machine):
            place.warn(f"the shop pins {label} differently; this row counts")
        pin_start[i], pin_machine[i] = start, machine
    pins = {"pin_start": pin_start, "pin_machine": pin_machine}
    if all(np.array_equal(getattr(rules, name), pins[name]) for name in pins):
        return instance
    return replace(instance, _rules=replace(rules, pin_start=pin_start, pin_machine=pin_machine))
