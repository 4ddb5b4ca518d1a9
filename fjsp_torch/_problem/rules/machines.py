"""When machines work, and that each does one thing at a time unless it is unlimited."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from fjsp_torch._problem.arrays import Bools, Ints
from fjsp_torch._problem.calendars import Calendars
from fjsp_torch._problem.rules.declarations import (
    Axis,
    Rule,
    ToTicks,
    Unit,
    column,
    part,
)

if TYPE_CHECKING:
    from fjsp_torch._problem.instance import Instance
    from fjsp_torch._problem.stated import StatedRules
    from fjsp_torch._problem.timetable import Timetable


@dataclass(frozen=True, eq=False)
class Machines(Rule):
    calendars: Calendars = part(lambda shop: Calendars.unbroken(shop.num_machines), Axis.MACHINE)
    pauses: Bools = column(Axis.OPERATION, Unit.FLAG, True, key="pause")
    unlimited: Bools = column(Axis.MACHINE, Unit.FLAG, False, key="unlimited")
    machine_ready: Ints = column(Axis.MACHINE, Unit.MOMENT)  # when it ends the work already begun

    @staticmethod
    def built(plain: Instance, stated: StatedRules, ticks: ToTicks) -> dict[str, Any]:
        return {"calendars": Calendars.stated(stated.breaks, plain.num_machines, ticks)}

    def kinds(self) -> dict[str, Any]:
        return {
            "breaks": self.calendars.last_break_end,
            "unlimited machines": self.unlimited.any(),
            "work begun": self.machine_ready.any(),
        }

    def faults(self, plan: Timetable) -> Iterator[str]:
        yield from self._duration_faults(plan)
        yield from self._clashes(plan)

    def must_move(self, plan: Timetable) -> Bools:
        is_mistimed = _has_wrong_end(plan) | self._starts_in_break(plan) | self._pauses_unduly(plan)
        return ~plan.is_eligible | is_mistimed

    def _duration_faults(self, plan: Timetable) -> Iterator[str]:
        for i in plan.where(~plan.is_eligible):
            yield f"{plan.span(i, times=False)} cannot run on {plan.machine_of(i)}"
        # Work that lacks an operator is reported by the operators' rule.
        is_timed, wrong = plan.is_eligible & plan.is_attended_in_full, _has_wrong_end(plan)
        for i in plan.where(is_timed & wrong):
            time = plan.time(plan.ticks[i])
            time += " of working time" if self.calendars.last_break_end else ""
            yield f"{plan.span(i)} must take {time} on {plan.machine_of(i)}"
        for i in plan.where(self._starts_in_break(plan)):
            yield f"{plan.span(i)} starts in a break of {plan.machine_of(i)}"
        for i in plan.where(is_timed & ~wrong & self._pauses_unduly(plan)):
            cause = f"a break of {plan.machine_of(i)}"
            cause += " or for an operator" if plan.is_manned[i] else ""
            yield f"{plan.span(i)} may not pause for {cause}"

    def _starts_in_break(self, plan: Timetable) -> Bools:
        if not self.calendars.last_break_end:
            return np.zeros(len(plan.start), bool)
        resumed = self.calendars.resume(plan.known_machine, plan.start)
        return plan.is_eligible & (plan.ticks > 0) & (plan.start >= 0) & (resumed > plan.start)

    def _pauses_unduly(self, plan: Timetable) -> Bools:
        return ~self.pauses & (plan.end - plan.start != plan.ticks)

    def _clashes(self, plan: Timetable) -> Iterator[str]:
        """An operation of no duration still takes its turn, so it may not lie inside another."""
        start, end = plan.start, plan.end
        after, _, is_first, free = plan.queues
        if np.any(~is_first & (start[after] < free)):
            running = after[0]  # the one on this machine that ends last so far
            for i, is_new in zip(after, is_first, strict=True):
                if not is_new and end[running] > start[i]:
                    yield f"{plan.span(i)} overlaps {plan.span(running)} on {plan.machine_of(i)}"
                if is_new or end[i] > end[running]:
                    running = i
        for i in after[is_first & (free > 0) & (start[after] < free)]:
            yield f"{plan.span(i)} starts before {plan.machine_of(i)} is free"


def _has_wrong_end(plan: Timetable) -> Bools:
    """An end before the start means that the sum of start and duration has overflowed."""
    return (plan.end != plan.due_end) | (plan.end < plan.start)
