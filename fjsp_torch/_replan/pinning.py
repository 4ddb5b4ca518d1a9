"""Turns the rows that a planner has marked as Pinned in an old plan into pins of today's shop."""

from dataclasses import replace
from decimal import Decimal

from fjsp_torch._formats.place import quoted
from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._formats.schedules.stated import StatedSchedule
from fjsp_torch._problem.carried import Carried
from fjsp_torch._problem.changeovers import ANY
from fjsp_torch._problem.instance import Instance, rules_of
from fjsp_torch._problem.rules import NEVER
from fjsp_torch._replan.matched import Matched
from fjsp_torch._replan.old_plan import OldPlan
from fjsp_torch._replan.pieces import options_of
from fjsp_torch._replan.widening import fine_enough


def with_pins(
    instance: Instance, stated: StatedSchedule, now: Decimal | None, matched: Matched
) -> Instance:
    """Pins each marked row to its machine and start. A row that has begun by `now` needs no pin."""
    starts = stated.times["start"]
    rows = [row for row in stated.pinned if now is None or starts[row] >= now]
    if not rows:
        return instance
    instance = fine_enough(instance, [starts[row] for row in rows])
    old, rules = OldPlan.of(instance, stated, None, matched), rules_of(instance)
    pin_start, pin_machine, pinned = rules.pin_start.copy(), rules.pin_machine.copy(), []
    for row in rows:
        i, place = int(old.operation[row]), stated.place_of(row)
        if i == UNKNOWN:
            place.warn("it is pinned, but its operation is not in the shop or is listed twice")
            continue
        label, (machine, start) = instance._label(i), _pin(old, row)
        if machine not in options_of(instance, i):
            name = quoted(stated.named["machine"][row])
            raise place.error(f"{label} is pinned to {name}, which cannot run it")
        if start < 0:
            raise place.error(f"{label} is pinned before the plan's start; give now, or unpin it")
        if pin_start[i] not in (NEVER, start) or pin_machine[i] not in (ANY, machine):
            place.warn(f"the shop pins {label} differently; this row counts")
        pin_start[i], pin_machine[i] = start, machine
        pinned.append(i)
    rules = replace(rules, pin_start=pin_start, pin_machine=pin_machine)
    return replace(instance, _rules=rules, _carried=Carried(tuple(pinned))) if pinned else instance


def _pin(old: OldPlan, row: int) -> tuple[int, int]:
    """A row that missed its pin stays pinned to the start it missed, until the planner moves it."""
    planned, start = old.stated.planned(row), int(old.start[row])
    if planned and "pinned" in planned and start == old.planned_start[row]:
        start = max(old.tick(planned.time("pinned")), min(start, 0))
    return int(old.machine[row]), start
