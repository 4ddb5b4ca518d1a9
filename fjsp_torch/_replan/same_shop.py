"""Decides whether a plan that does not fit a shop is worth repairing, or was given by mistake."""

import numpy as np

from fjsp_torch._formats.schedules.matching import UNKNOWN
from fjsp_torch._problem.timetable import machine_order
from fjsp_torch._replan.old_plan import OldPlan


def is_related(old: OldPlan) -> bool:
    """Whether the plan can be of an earlier version of the shop.

    Unrelated plain shops often have the same names, so there most machines must be eligible too.
    """
    if old.instance._rules or old.instance._clock:
        return bool(old.is_planned.any())
    is_eligible = old.instance.ticks_on(old.by_operation(old.machine)) >= 0
    return bool(2 * is_eligible.sum() > old.is_planned.sum())


def is_outdated(old: OldPlan) -> bool:
    """Whether a change to the shop can explain the file's faults.

    A plain shop has no rule that the file could have missed. But its machines can be new, and so
    can its durations, as when quantities are read.
    """
    instance = old.instance
    if instance._rules or instance._clock:
        return is_related(old)
    machine, start, end = map(old.by_operation, (old.machine, old.start, old.end))
    ticks, is_known = instance.ticks_on(machine), machine != UNKNOWN
    if UNKNOWN in old.operation or not old.is_planned.all() or (ticks < 0)[is_known].any():
        return False
    in_turn = machine_order(machine, start, end)
    in_turn = in_turn[is_known[in_turn]]
    overlaps = (np.diff(machine[in_turn]) == 0) & (start[in_turn[1:]] < end[in_turn[:-1]])
    overtakes = (np.diff(instance.job) == 0) & (start[1:] < end[:-1])
    return bool((end - start != ticks).any() and not (overlaps.any() or overtakes.any()))
