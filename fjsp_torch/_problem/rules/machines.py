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

    def _duration_faults(self, plan: Timetable) -> Iterator[str]:
        start, end, ticks = plan.start, plan.end, plan.ticks
        for i in plan.where(~plan.is_eligible):
            yield f"{plan.span(i, times=False)} cannot run on {plan.machine_of(i)}"
        is_timed = plan.is_eligible & plan.is_attended_in_full  # or else the operators are at fault
        wrong = (end != plan.due_end) | (end < start)  # the second, if it overflowed
        has_breaks = self.calendars.last_break_end > 0
        for i in plan.where(is_timed & wrong):
            time = plan.time(ticks[i]) + (" of working time" if has_breaks else "")
            yield f"{plan.span(i)} must take {time} on {plan.machine_of(i)}"
        if has_breaks:
            resumed = self.calendars.resume(plan.known_machine, start)
            for i in plan.where(plan.is_eligible & (ticks > 0) & (start >= 0) & (resumed > start)):
                yield f"{plan.span(i)} starts in a break of {plan.machine_of(i)}"
        if not self.pauses.all():
            for i in plan.where(is_timed & ~self.pauses & ~wrong & (end - start != ticks)):
                cause = f"a break of {plan.machine_of(i)}"
                cause += " or for an operator" if plan.is_manned[i] else ""
                yield f"{plan.span(i)} may not pause for {cause}"

    def _clashes(self, plan: Timetable) -> Iterator[str]:
        """An operation of no duration still takes its turn, so it is never inside another."""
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
